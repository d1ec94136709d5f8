"""What the self-paced and the steered protocols share: a decoder that learns from whole runs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Generic

from regrasp.decoding.registry import decoder_class, make_decoder
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.classes import level_settings
from regrasp.session.events import Log
from regrasp.session.first_model import check_same_rate
from regrasp.session.fits import AnyModel, Listener
from regrasp.session.gating.for_level import gates_for
from regrasp.session.plan import Run, plan_runs
from regrasp.session.player import Stage
from regrasp.session.protocol import Protocol
from regrasp.session.run_models import RunModels, without_pauses
from regrasp.session.sham.control import Control
from regrasp.signals.channels import canonical, check_labels
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording
from regrasp.signals.roles import names_of_type

Warn = Callable[[str], None]


class RunMethod(ABC, Generic[AnyModel]):
    """A level on one source. Making one raises InputError if the two do not suit each other."""

    columns: ClassVar[tuple[str, ...]]  # of its decisions
    rehearsed_trials: ClassVar[int]
    is_marked = False  # the signal's own events time the trials

    def __init__(
        self, level: Level, source: Source, cues: str | None, onsets: Sequence[int] = ()
    ) -> None:
        """`onsets` are the samples of a recording's movements, if they have been found already."""
        self.level, self.source, self.cues, self.onsets = level, source, cues, list(onsets)
        layout = source.layout
        check_labels(layout.ch_names, len(layout.ch_names), source.name)
        self._new_decoder([]).check_settings()
        gates_for(level, layout)

    def plan(self, *, has_model: bool) -> list[Run]:
        return plan_runs(self.level, has_model=has_model)

    def fit(self, recordings: Sequence[Recording], warn: Warn) -> AnyModel:
        for recording in recordings:
            check_same_rate(recording.name, recording.layout.sfreq, self.source.layout)
            check_labels(recording.layout.ch_names, len(recording.data), recording.name)
        decoder = self._new_decoder(recordings)
        return self._fit(decoder, [without_pauses(each) for each in recordings], warn)

    def begin(
        self, runs: Sequence[Run], listener: Listener, log: Log, seed: int, control: Control
    ) -> Protocol[RunModels[AnyModel]]:
        layout, felt = self.source.layout, self.source.origin.feedback_felt

        models = RunModels(
            layout, runs, self.fit_on_session, listener, realtime=self.source.realtime
        )
        gates = gates_for(self.level, layout)
        stage = Stage(self.level, runs, layout.sfreq, models, log, felt, gates, control)
        return self._protocol(stage, seed)

    @abstractmethod
    def _fit(self, decoder: AnyModel, recordings: Sequence[Recording], warn: Warn) -> AnyModel: ...

    @abstractmethod
    def _protocol(
        self, stage: Stage[RunModels[AnyModel]], seed: int
    ) -> Protocol[RunModels[AnyModel]]: ...

    def fit_on_session(self, recording: Recording) -> AnyModel:
        """It runs in the fit's thread, which may not write to the log."""
        return self.fit([recording], lambda _: None)

    def _new_decoder(self, recordings: Sequence[Recording]) -> Any:
        """On the channels that the recordings share with the signal to be played."""
        level, layout = self.level, self.source.layout
        name = level.decoder.name
        reads = decoder_class(name).reads
        names, kind = names_of_type(layout, *reads), " or ".join(reads).upper()
        if not names:
            raise InputError(
                f"{name} needs {kind} channels, and {self.source.name} has none among "
                f"{', '.join(layout.ch_names)}. Name them with --channels, or change the source."
            )
        for recording in recordings:
            present = set(map(canonical, recording.layout.ch_names))
            if not (names := [each for each in names if canonical(each) in present]):
                raise InputError(
                    f"{recording.name} shares no {kind} channel with {self.source.name}. "
                    "Calibrate with the montage that you play with."
                )
        return make_decoder(name, sfreq=layout.sfreq, ch_names=names, **level_settings(level))
