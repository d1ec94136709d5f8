"""A session's stimulation, and the dose that it has come to."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from regrasp.hardware.safety.client import SupervisorClient
from regrasp.hardware.safety.messages import Report
from regrasp.hardware.safety.orders import StimulationOrder
from regrasp.hardware.sources.source import Source
from regrasp.session.devices.output import Feedback, Output
from regrasp.session.recorder import Recorder
from regrasp.signals.movement import Side


@dataclass
class _Delivered:
    charge_mc: float = 0.0
    duration_s: float = 0.0
    upper_bound: bool = False


class Stimulation(Output):
    kind = "stimulation"

    def __init__(
        self,
        supervisor: SupervisorClient,
        order: StimulationOrder,
        recorder: Recorder,
        source: Source,
    ) -> None:
        super().__init__(supervisor, order, recorder)
        self._dose, self._source = order.dose, source
        self._watchdog_s = order.device.capabilities.watchdog_s
        self._leads = {side: order.dose.leads(side) for side in order.sides}
        self._bursts = dict.fromkeys(order.sides, 0)  # that the device confirmed
        self._delivered = {
            side: {lead.muscle: _Delivered() for lead in leads}
            for side, leads in self._leads.items()
        }
        self._stopped_at: float | None = None  # when the end of the last burst was confirmed
        self._unaccounted: tuple[Side, float] | None = None  # a burst, and when it began
        self._felt: Side | None = None

    @property
    def n_bursts(self) -> int:
        return sum(self._bursts.values())

    def renew(self, time: float, feedback: Feedback) -> None:
        """A calibration trial may set a robot off, but no model has earned it a current."""
        if feedback.trial and feedback.trial.triggered:
            feedback = replace(feedback, side=None)
        super().renew(time, feedback)

    def figures(self) -> dict[Side, dict[str, Any]]:
        """For each side, its muscles together; and each by itself if they are a sequence."""
        figures: dict[Side, dict[str, Any]] = {}
        for side, leads in self._leads.items():
            totals = self._delivered[side]
            figures[side] = {
                "muscle": ", ".join(totals),
                "current_ma": self._highest_ma(side),
                "bursts": self._bursts[side],
                "charge_mc": round(sum(total.charge_mc for total in totals.values()), 6),
                "duration_s": max(total.duration_s for total in totals.values()),
                "upper_bound": any(total.upper_bound for total in totals.values()),
            }
            if side in self._dose.sequences:
                figures[side]["sequence"] = [asdict(x) | asdict(totals[x.muscle]) for x in leads]
        return figures

    def _highest_ma(self, side: Side) -> int:
        return max(lead.current_ma for lead in self._leads[side])

    def _log_command(self, report: Report, side: Side | None) -> None:
        if side:
            self._unaccounted, self._stopped_at = (side, report.time), None
        current_ma = self._highest_ma(side) if side else 0
        event = self._event_at(report, f"{self.kind}/{side or 'off'}", current_ma)
        self._recorder.add_event(replace(event, written_at=self._written_at))

    def _count(self, report: Report) -> None:
        if report.kind in ("confirmed", "fault"):
            if (side := self._confirmed) and side != self._felt and self.trial:
                self._bursts[side] += 1
                self.trial.stimulated = True
            self._felt = side
            self._source.feel(side, report.current_ma, self._dose.frequency_hz)
        if report.kind == "confirmed" and not report.is_on:
            self._stopped_at = report.time
        elif report.kind == "delivered" and report.side:
            self._add(report.side, report)
        elif report.kind == "fault" and self._unaccounted:
            self._add_lost_burst(report, *self._unaccounted)

    def _add_lost_burst(self, fault: Report, side: Side, began_at: float) -> None:
        """Its supervisor did not live to report it, so it counts as the most that it could be."""
        duration_s = (self._stopped_at or fault.time + self._watchdog_s) - began_at
        n_pulses = 1 + duration_s * self._dose.frequency_hz
        most = replace(fault, duration_s=duration_s, upper_bound=True)
        for lead in self._leads[side]:
            charge_mc = n_pulses * lead.current_ma * self._dose.width_us * 1e-6
            self._add(side, replace(most, muscle=lead.muscle, charge_mc=charge_mc))

    def _add(self, side: Side, burst: Report) -> None:
        self._unaccounted, total = None, self._delivered[side][burst.muscle]
        total.charge_mc = round(total.charge_mc + burst.charge_mc, 6)
        total.duration_s = round(total.duration_s + burst.duration_s, 6)
        total.upper_bound |= burst.upper_bound
        muscle = burst.muscle if side in self._dose.sequences else ""
        event = self._event_at(burst, f"delivered/{side}", round(burst.charge_mc, 6))
        self._recorder.add_event(replace(event, detail=f"{self._device} {muscle}".strip()))
