"""A new protocol, given a recorded session's samples and inputs in their order."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from regrasp.decoding.model import Model
from regrasp.hardware.sources.source import SourceEndedError
from regrasp.levels.schema import Level
from regrasp.research.replay.original import Original, RecordedSignal
from regrasp.session import inputs
from regrasp.session.events import Decision, Event, as_logged
from regrasp.session.inputs import Entry
from regrasp.session.protocols import begin_protocol
from regrasp.session.scoring.rewards import Standing
from regrasp.session.trial import Trial
from regrasp.signals.chunk import Marker
from regrasp.signals.errors import FaultError

Figures = dict[str, Any]


class Rerun:
    """It opens no device and writes no file. What the protocol logs is kept for comparing."""

    def __init__(
        self, original: Original, level: Level, first_model: Any, *, realtime: bool = False
    ) -> None:
        """`first_model` is the one that the session began with, or that a cohort helped to fit."""
        self.events: list[Event] = []
        self.decisions: list[Decision] = []
        self.models: dict[int, tuple[int, Model]] = {}  # by number, with the sample it came at
        self.happenings: list[tuple[int, Marker]] = []  # what the models were told, and when
        self.summaries: list[Figures] = []  # of an interrupted session, as each was saved
        self.fault = ""
        self._original, opening = original, original.opening
        self._signal = RecordedSignal(original, realtime=realtime)
        stand_in = None if opening.has_model else first_model
        self.protocol = begin_protocol(level, opening, self._signal, self, self._log, (), stand_in)
        self.protocol.models.n_ready = 0
        if before := original.summary.get("progress", {}).get("before"):
            self.protocol.rewards.before = Standing(**before)
        if opening.has_model:
            self.protocol.models.begin_with(first_model)

    def play(self, after_input: Callable[[], None] = lambda: None) -> None:
        self._save_summary()
        try:
            for entry in self._original.inputs:
                try:
                    self._give(entry)
                except FaultError as error:  # what the engine did about it is among the inputs
                    self.fault = str(error)
                after_input()
        except SourceEndedError:
            pass  # a crash cuts the files at different moments
        finally:
            with suppress(FaultError):
                self.protocol.models.close()

    def figures(self) -> Figures:
        """The protocol's part of a summary, as JSON would hold it."""
        protocol = self.protocol
        figures: Figures = protocol.control.marked(protocol.figures()) | {
            "longest_streak": protocol.rewards.longest_streak,
            "difficulty": protocol.staircase.figures(),
            **({"changes": protocol.changes.rows} if protocol.changes.rows else {}),
        }
        return dict(json.loads(json.dumps(figures)))

    def add_model(self, number: int, decoder: Model) -> None:
        self.models[number] = self.protocol.position, decoder

    def add_refit(self, count: int, decoder: Model, trial: Trial) -> None:
        """Each trial's row says after how many it was decided."""

    def warn(self, sentence: str) -> None:
        """The session's summary has its warnings."""

    def _give(self, entry: Entry) -> None:
        name, arguments = entry
        if name == inputs.TAKE:
            self._take(*arguments)
        elif name == inputs.FITS:
            (self.protocol.models.n_ready,) = arguments
        elif name == inputs.SUMMARY:
            self._save_summary()
        elif name != inputs.CHECKSUM:
            if name == "pause":
                self.happenings.append(
                    (self.protocol.position, Marker(self.protocol.position, name))
                )
            getattr(self.protocol, name)(*arguments)

    def _take(self, count: int, markers: Sequence[Marker]) -> None:
        data = self._signal.read(count).data
        self.happenings += [(self.protocol.position + count, as_logged(m)) for m in markers]
        self.protocol.take(data, markers)

    def _save_summary(self) -> None:
        if self._original.was_interrupted:
            self.summaries.append(self.figures())

    def _log(self, entry: Event | Decision) -> None:
        if isinstance(entry, Decision):
            self.decisions.append(entry)
        else:
            self.events.append(entry)
            self.happenings.append((self.protocol.position, Marker(entry.sample, entry.trial_type)))


class FreeRerun(Rerun):
    """For another decoder, which has its own moments to decide at, and never waits for a fit."""

    def _give(self, entry: Entry) -> None:
        self.protocol.models.n_ready = None
        if entry.name != "confirm":
            super()._give(entry)

    def _take(self, count: int, markers: Sequence[Marker]) -> None:
        while 0 < (until_wake := self.protocol.wake - self.protocol.position) < count:
            super()._take(until_wake, markers)
            count, markers = count - until_wake, ()
        super()._take(count, markers)
