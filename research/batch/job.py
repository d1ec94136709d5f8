"""One session's share of a cohort's work, as it travels to a worker and back."""

import hashlib
import json
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from regrasp.levels.errors import SettingsError
from regrasp.research.analysis.bids_sidecars import sidecars_of
from regrasp.research.analysis.kinds import analysis
from regrasp.research.analysis.material import Reading
from regrasp.research.batch.parcel import pack
from regrasp.session.summary import software_versions
from regrasp.signals.errors import InputError

_PACKAGES = ("research", "session", "decoding", "signals", "levels")
_NUMERICS = ("numpy", "scipy", "scikit-learn", "mne")


@dataclass(frozen=True)
class Job:
    """`path` is absolute, as a worker has another working folder."""

    kind: str
    path: str
    reading: Reading = field(default_factory=Reading)
    settings: dict[str, Any] = field(default_factory=dict)

    def key(self) -> str:
        """It changes with the files, the settings and the code."""
        others = [self.path, *self.settings.get("train", ())]
        files = [
            (str(file), file.stat().st_size, file.stat().st_mtime_ns)
            for path in others
            for file in _files_behind(str(path))
        ]
        text = json.dumps([asdict(self), files, code_version()], sort_keys=True, default=str)
        return hashlib.sha256(text.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Failure:
    reason: str


def work(job: Job, version: str) -> bytes | Failure:
    """The packed result. Whatever goes wrong with one session is only reported."""
    if version != code_version():
        return Failure("A worker has other versions of Regrasp or its libraries. Install the same.")
    try:
        # One thread, so that the figures are the same however the work is shared out.
        with threadpool_limits(1), redirect_stdout(sys.stderr):
            return pack(analysis(job.kind)(job.path, job.reading, **job.settings))
    except (InputError, SettingsError, OSError) as error:
        return Failure(str(error))
    except Exception as error:
        return Failure(f"The analysis failed on it ({type(error).__name__}: {error}).")


@cache
def code_version() -> str:
    versions = {name: v for name, v in software_versions().items() if name in _NUMERICS}
    digest = hashlib.sha256(json.dumps(versions).encode())
    for package in _PACKAGES:
        folder = Path(sys.modules[f"regrasp.{package}"].__path__[0])
        for file in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(file.read_text(encoding="utf-8").encode())
    return digest.hexdigest()


def _files_behind(source: str) -> Iterator[Path]:
    """A folder's files; or a file, those of its stem (BrainVision has three) and its sidecars."""
    path = Path(source)
    if path.is_dir():
        yield from sorted(file for file in path.rglob("*") if file.is_file())
    elif path.parent.is_dir():
        stem = Path(path.name.partition("#")[0]).stem
        beside = (f for f in path.parent.iterdir() if f.stem == stem or f == path)
        yield from sorted(file for file in beside if file.is_file())
        yield from sidecars_of(path).values()
