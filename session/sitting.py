"""A session from its folder to its summary: the parts are joined, run and closed here."""

import json
from collections.abc import Callable
from contextlib import ExitStack, closing, nullcontext
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

import tomli_w

from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.devices.equipment import Equipment
from regrasp.session.engine import Ending, Engine
from regrasp.session.keeping.journal import Journal
from regrasp.session.keeping.portable import PortableSummary
from regrasp.session.keeping.publisher import Publisher, check_can_publish
from regrasp.session.options import PlayOptions
from regrasp.session.preparation import Preparation
from regrasp.session.prescription import Prescription
from regrasp.session.profile import Profile
from regrasp.session.protocols import Begin
from regrasp.session.recorder import Recorder, make_folder
from regrasp.session.remote.console import Console
from regrasp.session.remote.engine import RemoteEngine
from regrasp.session.scoring.progress import ProgressKeeper
from regrasp.session.scoring.score_sheet import ScoreTable
from regrasp.session.screen import Screen
from regrasp.session.sham.journal import BlindJournal
from regrasp.session.sham.timing import TIMING_FILE
from regrasp.session.short_pauses import short_pauses
from regrasp.session.station import load_station
from regrasp.session.summary import FORMAT_VERSION, software_versions
from regrasp.session.terminal import Terminal
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError

Say = Callable[[str], None]


@dataclass(frozen=True)
class Parts:
    options: PlayOptions
    level: Level
    profile: Profile | None
    prescription: Prescription
    seed: int
    source: Source
    screen: Screen
    preparation: Preparation


class Sitting:
    def __init__(
        self, parts: Parts, begin: Begin, say: Say, stack: ExitStack, console: Console | None
    ) -> None:
        self._parts, self._score_table = parts, ScoreTable()
        self._portable = PortableSummary(parts.options)
        options, level, source = parts.options, parts.level, parts.source
        preparation, on_person = parts.preparation, parts.prescription.on_person
        terminal = stack.enter_context(Terminal())
        if on_person and not (terminal.attended or console):
            raise InputError(
                "A device on a person needs a stop key that works whatever the game does. "
                "Start the session from a terminal, in the foreground."
            )

        check_can_publish(options)
        self._photodiode = load_station(options.station).photodiode
        self._pictures = picture_folder(options.screenshots)
        label = f"{level.name}_{parts.profile.code}" if parts.profile else level.name
        folder, start_time = make_folder(options.out, label), now()
        self._started = datetime.now().astimezone().isoformat(timespec="seconds")
        if options.keep_pictures and not self._pictures:
            self._pictures = picture_folder(folder / "pictures")
        if self._pictures:
            parts.screen.take_pictures(self._pictures)
        equipment = self._open_equipment(folder, start_time, stack)

        origin = preparation.origin
        recorder = Recorder(folder, source.layout, origin, start_time, preparation.columns)
        self._recorder = stack.enter_context(closing(recorder))
        recorder.save("level.toml", tomli_w.dumps(level.model_dump(exclude_none=True)))
        if timing := parts.prescription.timing:
            recorder.save(TIMING_FILE, timing.to_json())
        fitted_on, loan = preparation.fitted_on, preparation.loan
        make_journal = BlindJournal if options.blind else Journal
        self._journal = journal = make_journal(
            recorder, say, level.decoder.name, origin, fitted_on, loan, on_person=on_person
        )
        stack.callback(journal.archive.close)
        say(f"Recording to {folder}")
        if options.publish:
            publisher = Publisher(options, source, recorder.stamps, preparation.columns)
            recorder.on_entry = stack.enter_context(closing(publisher)).send
            say(f"Publishing {publisher.listing} over LSL.")
        if source.live:
            markers = source.marker_stream
            say(f"The cues come from {f'the markers of {markers!r}' if markers else 'the level'}.")
        for warning in preparation.warnings:
            journal.warn(warning)

        protocol = begin(journal)
        if preparation.decoder:
            protocol.models.begin_with(preparation.decoder)
            journal.archive.wait_for_models()
        self._progress = ProgressKeeper(
            options, level, parts.profile, source, protocol.rewards, journal.warn
        )
        stack.callback(self._progress.close)
        equipment.join(journal, protocol.note, is_blind=options.blind)
        make_engine = partial(RemoteEngine, console=console) if console else Engine
        self._engine: Engine = make_engine(
            source=source,
            protocol=protocol,
            journal=journal,
            screen=parts.screen,
            equipment=equipment,
            terminal=terminal,
            on_person=on_person,
            after_trial=self._after_trial,
        )

    def run(self) -> dict[str, Any]:
        self._save_summary()
        with short_pauses() if self._parts.source.realtime else nullcontext():
            ending = self._engine.run()
        self._progress.save()
        self._progress.close()
        self._journal.archive.close()
        self._save_summary(ending)
        self._recorder.close()
        try:
            self._recorder.check()
        except FaultError as error:
            ending = Ending("fault", str(error))
        self._engine.show_end()
        return self._summary(ending)

    def _open_equipment(self, folder: Path, time: float, stack: ExitStack) -> Equipment:
        try:
            return Equipment(self._parts.prescription, self._parts.source, folder, time, stack)
        except (InputError, FaultError):
            if not any(folder.iterdir()):
                folder.rmdir()
            raise

    def _after_trial(self) -> None:
        self._progress.save()
        self._save_summary()

    def _save_summary(self, ending: Ending | None = None) -> None:
        summary = self._portable.of(self._summary(ending))
        # Indenting takes ten times as long, which the loop does not have.
        text = json.dumps(summary, indent=2 if ending else None, allow_nan=False)
        self._recorder.save("summary.json", text + "\n")
        self._recorder.save("scores.tsv", self._score_table.text(summary["trials"]))

    def _summary(self, ending: Ending | None) -> dict[str, Any]:
        parts, engine = self._parts, self._engine
        protocol = engine.protocol
        origin, prescription = parts.preparation.origin, parts.prescription
        delay_ms = self._photodiode.delay_ms if self._photodiode else None
        settings = {
            "options": asdict(parts.options),
            "level": parts.level.model_dump(),
            "profile": parts.profile.model_dump() if parts.profile else None,
            "outputs": [asdict(order) for order in prescription.orders],
            "on_person": prescription.on_person,
            "stop_switch": prescription.switch,
            "photodiode": self._photodiode and self._photodiode.model_dump(),
            "trigger_box": prescription.trigger_box and prescription.trigger_box.model_dump(),
        }
        return {
            "format_version": FORMAT_VERSION,
            "session": str(self._recorder.folder),
            "level": parts.level.name,
            "decoder": parts.level.decoder.name,
            "patient": parts.profile.code if parts.profile else None,
            "visit": parts.options.visit,
            "started": self._started,
            "ended": ending.how if ending else "interrupted",
            "fault": ending.cause if ending and ending.cause else None,
            "hurts": engine.n_hurts,
            "simulated": origin.simulated,
            **engine.equipment.figures(),
            **protocol.control.marked(protocol.figures()),
            "longest_streak": protocol.rewards.longest_streak,
            "difficulty": protocol.staircase.figures(),
            **({"changes": protocol.changes.rows} if protocol.changes.rows else {}),
            "progress": self._progress.figures(),
            "models": self._journal.models,
            "cohort": parts.preparation.loan.figures(protocol.models.decoder),
            "unknown_markers": dict(protocol.unknown_markers),
            "quality": engine.quality.report(),
            "warnings": self._journal.warnings,
            "display_delay_s": None if delay_ms is None else round(delay_ms / 1000, 6),
            "screenshots": str(self._pictures) if self._pictures else None,
            "seed": parts.seed,
            "settings": json.loads(json.dumps(settings, default=str)),
            "software": software_versions(),
        }


def picture_folder(folder: Path | None) -> Path | None:
    if folder is None:
        return None
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"No pictures can be saved in {folder}: {error.strerror}. "
            "Choose another place with --screenshots."
        ) from error
    return folder.resolve()
