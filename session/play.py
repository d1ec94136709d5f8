"""Playing one session: the parts are made, joined, run and closed here."""

import json
import secrets
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, cast

import tomli_w
from threadpoolctl import threadpool_limits

from regrasp.game.messages import Setup
from regrasp.hardware.safety.client import SupervisorClient
from regrasp.hardware.sources.lsl import LslOptions
from regrasp.hardware.sources.opening import open_source, stream_name
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.cue_givers import MarkedCues, OwnCues
from regrasp.session.engine import Ending, Engine
from regrasp.session.journal import Journal
from regrasp.session.models import Models
from regrasp.session.options import PlayOptions
from regrasp.session.preparation import Preparation, prepare
from regrasp.session.prescription import Prescription, prescribe
from regrasp.session.profile import Profile, load_profile
from regrasp.session.provenance import check_provenance
from regrasp.session.recorder import Recorder, make_folder
from regrasp.session.screen import Screen, has_display
from regrasp.session.stimulation import Stimulation
from regrasp.session.summary import FORMAT_VERSION, figures, software_versions
from regrasp.session.terminal import Terminal
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.movement import Movement

Say = Callable[[str], None]


def play(options: PlayOptions, say: Say = lambda line: None) -> dict[str, Any]:
    """Play a session and return its summary, whose `ended` says whether a fault cut it short.

    Raises InputError, SettingsError or FaultError if it cannot begin.
    """
    level = options.load_level()
    profile = load_profile(options.patient) if options.patient else None
    prescription = prescribe(options, profile)
    if not (options.headless or has_display()):
        raise InputError("There is no display for the game's window. Add --headless.")
    seed = _seed(options)
    movement = cast(Movement, level.task.movement)
    setup = Setup(level.title, movement, not options.headless, not options.fast, level.scene.bar)
    with ExitStack() as stack:
        screen = stack.enter_context(closing(Screen(setup)))
        source = stack.enter_context(closing(_open_source(options, seed)))
        if prescription:
            prescription.check_source(source)
        # One thread: small products are faster so, and the sums come out the same everywhere.
        stack.enter_context(threadpool_limits(1))
        preparation = prepare(options, level, source, seed, profile.code if profile else None)
        on_person = bool(prescription and prescription.on_person)
        doubts = check_provenance(preparation.fitted_on, preparation.origin, on_person=on_person)
        preparation.warnings.extend(doubts)
        preparation.warnings.extend(screen.wait_until_ready())
        parts = _Parts(
            options, level, profile, prescription, on_person, seed, source, screen, preparation
        )
        return _Session(parts, say, stack).run()


@dataclass(frozen=True)
class _Parts:
    options: PlayOptions
    level: Level
    profile: Profile | None
    prescription: Prescription | None
    on_person: bool
    seed: int
    source: Source
    screen: Screen
    preparation: Preparation


class _Session:
    def __init__(self, parts: _Parts, say: Say, stack: ExitStack) -> None:
        self._parts = parts
        options, level, source, on_person = (
            parts.options,
            parts.level,
            parts.source,
            parts.on_person,
        )
        terminal = stack.enter_context(Terminal())
        if on_person and not terminal.attended:
            raise InputError(
                "A stimulator on a person needs a stop key that works whatever the game does. "
                "Start the session from a terminal, in the foreground."
            )

        self._pictures = _picture_folder(options.screenshots)
        label = f"{level.name}_{parts.profile.code}" if parts.profile else level.name
        folder, start_time = make_folder(options.out, label), now()
        self._started = datetime.now().astimezone().isoformat(timespec="seconds")
        if options.keep_pictures and not self._pictures:
            self._pictures = _picture_folder(folder / "pictures")
        if self._pictures:
            parts.screen.take_pictures(self._pictures)
        supervisor = self._start_supervisor(folder, start_time, stack)

        origin = parts.preparation.origin
        recorder = Recorder(folder, source.layout, origin, start_time)
        self._recorder = stack.enter_context(closing(recorder))
        recorder.save("level.toml", tomli_w.dumps(level.model_dump()))
        self._journal = journal = Journal(
            recorder, say, level.decoder.name, origin, on_person=on_person
        )
        say(f"Recording to {folder}")
        if source.live:
            markers = source.marker_stream
            say(f"The cues come from {f'the stream {markers!r}' if markers else 'the level'}.")
        for warning in parts.preparation.warnings:
            journal.warn(warning)

        models = Models(
            level,
            source.layout,
            realtime=source.realtime,
            adopted=journal.add_model,
            warn=journal.warn,
        )
        if parts.preparation.decoder:
            models.adopt(parts.preparation.decoder, parts.preparation.fitted_on)
        common = level, parts.preparation.runs, source.layout.sfreq, models, journal.log
        cues = parts.preparation.cues
        protocol = MarkedCues(*common, cues) if cues else OwnCues(*common, parts.seed)
        stimulation = None
        if supervisor and parts.prescription:
            stimulation = Stimulation(supervisor, parts.prescription.dose, recorder, source)
        self._engine = Engine(
            source=source,
            protocol=protocol,
            models=models,
            journal=journal,
            screen=parts.screen,
            stimulation=stimulation,
            terminal=terminal,
            on_person=on_person,
            after_trial=self._save_summary,
        )

    def run(self) -> dict[str, Any]:
        self._save_summary()
        ending = self._engine.run()
        self._save_summary(ending)
        self._recorder.close()
        try:
            self._recorder.check()
        except FaultError as error:
            ending = Ending("fault", str(error))
        self._engine.show_end()
        return self._summary(ending)

    def _start_supervisor(
        self, folder: Path, time: float, stack: ExitStack
    ) -> SupervisorClient | None:
        if (prescription := self._parts.prescription) is None:
            return None
        try:
            supervisor = SupervisorClient(
                prescription.device,
                prescription.dose,
                prescription.limits,
                realtime=self._parts.source.realtime,
                start_time=time - 1,  # a fast run's clock starts just before its first sample
                pulse_log=folder / "emulated-pulses.tsv" if prescription.device.emulated else None,
            )
        except (InputError, FaultError):
            if not any(folder.iterdir()):
                folder.rmdir()
            raise
        return stack.enter_context(closing(supervisor))

    def _save_summary(self, ending: Ending | None = None) -> None:
        text = json.dumps(self._summary(ending), indent=2, allow_nan=False)
        self._recorder.save("summary.json", text + "\n")

    def _summary(self, ending: Ending | None) -> dict[str, Any]:
        parts, engine = self._parts, self._engine
        source, protocol = parts.source, engine.protocol
        origin = parts.preparation.origin
        settings = {
            "options": asdict(parts.options),
            "level": parts.level.model_dump(),
            "profile": parts.profile.model_dump() if parts.profile else None,
            "stimulation": asdict(parts.prescription) if parts.prescription else None,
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
            "simulated": origin.simulated,
            "stimulations": engine.stimulation.n_bursts if engine.stimulation else 0,
            **figures(protocol.trials, source.layout.sfreq, feedback_felt=origin.feedback_felt),
            "models": [
                {**asdict(model.calibration_), "usable": model.calibration_.usable}
                for model in engine.models.used
            ],
            "unknown_markers": dict(getattr(protocol, "unknown_markers", {})),
            "warnings": self._journal.warnings,
            "screenshots": str(self._pictures) if self._pictures else None,
            "seed": parts.seed,
            "settings": json.loads(json.dumps(settings, default=str)),
            "software": software_versions(),
        }


def _seed(options: PlayOptions) -> int:
    """A patient must not learn the order of the cues; anything else should repeat."""
    if options.seed is not None:
        return options.seed
    return 0 if stream_name(options.source) is None else secrets.randbits(31)


def _open_source(options: PlayOptions, seed: int) -> Source:
    wants_markers = options.markers != "none" and bool(options.cues or options.markers)
    lsl = LslOptions(
        network=options.network,
        markers=(options.markers or "") if wants_markers else None,
        markers_optional=bool(options.calibrate) and not options.markers,  # --cues is for the files
        channels=tuple(options.channels),
        unit=options.unit,
    )
    return open_source(options.source, realtime=not options.fast, seed=seed, lsl=lsl)


def _picture_folder(folder: Path | None) -> Path | None:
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
