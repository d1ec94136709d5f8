"""Further signs of an attempt, all of which must agree with the decoder before anything moves."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from regrasp.game.messages import View
from regrasp.session.events import Event
from regrasp.session.trial import Trial
from regrasp.signals.chunk import Array

Note = Callable[[Event], None]


class Gate(ABC):
    """Its answers are as of the last sample, and do not depend on how the samples are chunked."""

    practice_trials = 0
    """The scripted trials that it has to see before it can open."""

    @property
    def notice(self) -> str:
        """What keeps it shut that the therapist could mend, if anything."""
        return ""

    @abstractmethod
    def push(self, data: Array) -> None:
        """Take the next samples of every channel."""

    @abstractmethod
    def is_open(self, trial: Trial) -> bool:
        """Whether the trial's movement may begin."""

    def interrupts(self, trial: Trial) -> bool:
        """Whether a movement that has begun must end."""
        return False

    def begin(self, trial: Trial, note: Note) -> None:
        """The trial's cue is shown. Until its `end`, `note` takes the gate's own events."""
        return

    def end(self, trial: Trial) -> None:
        return

    def dress(self, view: View) -> View:
        return view

    def figures(self, trials: Sequence[Trial]) -> dict[str, Any]:
        """Its part of the session's summary."""
        return {}


class Gates(Gate):
    def __init__(self, gates: Sequence[Gate] = ()) -> None:
        self._gates = gates
        self.practice_trials = max((gate.practice_trials for gate in gates), default=0)

    @property
    def notice(self) -> str:
        return " ".join(gate.notice for gate in self._gates if gate.notice)

    def push(self, data: Array) -> None:
        for gate in self._gates:
            gate.push(data)

    def is_open(self, trial: Trial) -> bool:
        return all(gate.is_open(trial) for gate in self._gates)

    def interrupts(self, trial: Trial) -> bool:
        return any(gate.interrupts(trial) for gate in self._gates)

    def begin(self, trial: Trial, note: Note) -> None:
        for gate in self._gates:
            gate.begin(trial, note)

    def end(self, trial: Trial) -> None:
        for gate in self._gates:
            gate.end(trial)

    def dress(self, view: View) -> View:
        for gate in self._gates:
            view = gate.dress(view)
        return view

    def figures(self, trials: Sequence[Trial]) -> dict[str, Any]:
        return {key: value for gate in self._gates for key, value in gate.figures(trials).items()}
