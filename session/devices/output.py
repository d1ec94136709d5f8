"""The engine's dealings with one device's safety supervisor."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

from regrasp.hardware.safety.client import SupervisorClient
from regrasp.hardware.safety.messages import Report
from regrasp.hardware.safety.orders import Order
from regrasp.session.events import CONFIRMED, Event
from regrasp.session.recorder import Recorder
from regrasp.session.trial import Trial
from regrasp.signals.movement import Posture, Side

_RENEW_EVERY_S = 0.035


@dataclass(frozen=True)
class Feedback:
    """What `trial` has earned now, if anything, and the state of the signal."""

    side: Side | None
    effort: float
    trial: Trial | None
    data_time: float
    usable: bool
    velocities: Posture | None = None  # of a free arm's joints, in ranges a second
    homeward: bool = False  # play is over, so a limb that is held away from rest comes back


@dataclass(frozen=True)
class Limb:
    """An arm in an exoskeleton."""

    extent: float  # from 0 at rest to 1 at the exercise's target; measured, if the device can
    # How far it is measured from where it is told to be. A servo holds it, so a push shows as a
    # degree or so, which the angle itself would lose beside the servo's own movements.
    strain_deg: float | None


class Output(ABC):
    """Asks for output, and records what the supervisor and the device made of it."""

    kind: str  # the first word of its events

    def __init__(self, supervisor: SupervisorClient, order: Order, recorder: Recorder) -> None:
        self.supervisor = supervisor
        self.commanded: Side | None = None
        self.is_armed = False  # as the supervisor last reported
        self.trial: Trial | None = None  # the last that asked for output, which gets its marks
        self._confirmed: Side | None = None
        self._device, self._sides = str(order.device), order.sides
        self._recorder = recorder
        self._wanted: tuple[Side | None, bool] = (None, True)
        self._renewed_at = -math.inf
        self._written_at: float | None = None  # of the last change of `commanded`

    @property
    def is_acting(self) -> bool:
        return self.commanded is not None

    def renew(self, time: float, feedback: Feedback) -> None:
        side, usable = feedback.side, feedback.usable
        if side not in self._sides or feedback.trial is None:
            side = None
        else:
            self.trial = feedback.trial
        if (side, usable) != self._wanted or time - self._renewed_at >= _RENEW_EVERY_S:
            self._wanted, self._renewed_at = (side, usable), time
            effort = feedback.effort if side else 0.0
            aim = self._aim(feedback)
            self.supervisor.demand(time, side, feedback.data_time, usable, effort, **aim)

    def take(self, reports: list[Report]) -> list[Report]:
        """Record the reports, and return the faults among them."""
        for report in reports:
            self._recorder.add_report(report, self._device)
            side = report.side if report.is_on else None
            if report.kind in ("armed", "disarmed", "fault"):
                self.is_armed = report.kind == "armed"
            if report.kind == "commanded":
                self._note_command(report, side)
            elif report.kind == "confirmed" and side != self._confirmed:
                self._confirmed = side
                self._log_answer(report, side)
            elif report.kind == "fault":
                self._note_command(report, None)
                self._confirmed = None
            self._count(report)
        return [report for report in reports if report.kind == "fault"]

    @abstractmethod
    def _log_command(self, report: Report, side: Side | None) -> None:
        """Output on `side` has been commanded, or its end."""

    @abstractmethod
    def _count(self, report: Report) -> None:
        """Keep the books that the summary shows."""

    def _aim(self, feedback: Feedback) -> dict[str, Any]:
        """The fields of a demand that only this kind of output has."""
        return {}

    def _note_command(self, report: Report, side: Side | None) -> None:
        if side != self.commanded:
            self.commanded = side
            is_write = report.kind == "commanded"  # a fault ends output with none of its own
            self._written_at = self._recorder.stamps.onset_of(report.time) if is_write else None
            self._log_command(report, side)

    def _log_answer(self, report: Report, side: Side | None) -> None:
        answer = self._event_at(report, f"{CONFIRMED}{self.kind}/{side or 'off'}")
        written_at = self._written_at if side == self.commanded else None
        answered_at = self._recorder.stamps.onset_of(report.time)
        self._recorder.add_event(replace(answer, written_at=written_at, answered_at=answered_at))

    def _event_at(self, report: Report, trial_type: str, value: float | None = None) -> Event:
        return self._event(self._recorder.stamps.sample_after(report.time), trial_type, value)

    def _event(self, sample: int, trial_type: str, value: float | None = None) -> Event:
        trial = self.trial
        run, number = (trial.run.number, trial.number) if trial else (None, None)
        return Event(sample, trial_type, 0.0, run, number, value, self._device)
