"""Where a session's rewards start from, and whether they count for a patient."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import Any

from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.options import PlayOptions
from regrasp.session.profile import Profile
from regrasp.session.scoring.progress_file import ForeignFileError, ProgressFile
from regrasp.session.scoring.rewards import Rewards, Standing


class ProgressKeeper:
    """Only a patient's own live play counts. Trouble with the file never stops a session."""

    def __init__(
        self,
        options: PlayOptions,
        level: Level,
        profile: Profile | None,
        source: Source,
        rewards: Rewards,
        warn: Callable[[str], None],
    ) -> None:
        self._rewards, self._warn = rewards, warn
        self._level, self._place = level.name, level.scene.place
        self._file: ProgressFile | None = None
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="progress")
        self._is_saved, self._trouble = False, ""
        if options.growth is not None:
            rewards.before = Standing(growth=options.growth)
        elif profile and options.patient:
            file = ProgressFile(Path(options.patient).parent, profile.code)
            if self._read(file) and source.live and not source.origin.simulated:
                self._file = file

    def save(self) -> None:
        if self._file and self._rewards.n_scored:
            self._writer.submit(self._write, self._file, self._rewards.standing)

    def close(self) -> None:
        self._writer.shutdown()
        if self._trouble:
            self._warn(self._trouble)

    def figures(self) -> dict[str, Any]:
        return {
            "place": self._place,
            "before": asdict(self._rewards.before),
            "after": asdict(self._rewards.standing),
            "saved_in": str(self._file.path) if self._file and self._is_saved else None,
        }

    def _read(self, file: ProgressFile) -> bool:
        try:
            progress, warning = file.read()
        except (OSError, ForeignFileError) as error:
            self._warn(_not_saved(file, error))
            return False
        self._rewards.before = progress.standing(self._level, self._place)
        if warning:
            self._warn(warning)
        return True

    def _write(self, file: ProgressFile, standing: Standing) -> None:
        try:
            file.record(standing, self._level, self._place)
            self._is_saved, self._trouble = True, ""
        except (OSError, ForeignFileError) as error:
            self._is_saved, self._trouble = False, _not_saved(file, error)


def _not_saved(file: ProgressFile, error: Exception) -> str:
    cause = (
        f"{file.path} cannot be used ({error.strerror})" if isinstance(error, OSError) else error
    )
    return f"{cause}, so today's progress is in the session's summary alone."
