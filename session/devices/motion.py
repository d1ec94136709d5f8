"""A session's movements of the limb, by an exoskeleton or through the joint outlet."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from regrasp.hardware.exoskeletons import joint_outlet
from regrasp.hardware.safety.client import SupervisorClient
from regrasp.hardware.safety.messages import HOLDING, MOVING, Report
from regrasp.hardware.safety.orders import MotionOrder
from regrasp.session.devices.kinematics import kinematics
from regrasp.session.devices.output import Feedback, Limb, Output
from regrasp.session.events import Event
from regrasp.session.recorder import Recorder
from regrasp.session.trial import Trial
from regrasp.signals.movement import EXTEND, FLEX, Side


class Motion(Output):
    """`note` logs an event, and keeps the models from learning what it disturbs."""

    def __init__(
        self,
        supervisor: SupervisorClient,
        order: MotionOrder,
        recorder: Recorder,
        note: Callable[[Event], None],
    ) -> None:
        super().__init__(supervisor, order, recorder)
        self.kind = "robot" if order.device.driver == joint_outlet.DRIVER else "exoskeleton"
        self._mode, self._note = order.exercise.mode, note
        self._is_one_way = order.exercise.course == "one-way"
        self._counts = dict.fromkeys(order.sides, 0)
        self._n_begun = 0
        self._is_holding = False  # away from rest, between two movements
        joints = order.exercise.joints(order.rig)
        self._joint = joints[0] if len(order.sides) == 1 else None  # the one that tells the extent
        self._target_deg = order.exercise.target_deg[joints[0].name]
        self._angle_deg: float | None = None
        self._strain_deg: float | None = None
        self._way_out: dict[str, list[tuple[float, float]]] = {}  # measured times and angles

    @property
    def is_acting(self) -> bool:
        return super().is_acting or self._is_holding

    @property
    def limb(self) -> Limb | None:
        """None until the device has told of it, and if it is on both sides."""
        if self._joint is None or self._angle_deg is None:
            return None
        rest_deg = self._joint.rest_deg
        way = self._target_deg - rest_deg
        extent = (self._angle_deg - rest_deg) / way if way else 0.0
        return Limb(min(1.0, max(0.0, extent)), self._strain_deg)

    def figures(self) -> dict[str, Any]:
        return {"device": self._device, "mode": self._mode, "confirmed": dict(self._counts)}

    def _aim(self, feedback: Feedback) -> dict[str, Any]:
        action = feedback.trial.action if feedback.trial else None
        if action is None and self._is_one_way:  # marked onsets come with no target
            action = EXTEND if (limb := self.limb) and limb.extent >= 0.5 else FLEX
        return {"action": action, "velocities": feedback.velocities, "homeward": feedback.homeward}

    def _log_command(self, report: Report, side: Side | None) -> None:
        # Never in the past: a replay must know of it no sooner than this session's models did.
        stamps = self._recorder.stamps
        sample = max(stamps.count, stamps.sample_after(report.time))
        event = self._event(sample, f"{self.kind}/{side or 'off'}")
        self._note(replace(event, written_at=self._written_at))

    def _count(self, report: Report) -> None:
        self._follow(report)
        is_new = report.kind == "confirmed" and report.is_on and report.movements > self._n_begun
        if is_new and report.side and self.trial:
            self._n_begun = report.movements
            self._counts[report.side] += 1
            self.trial.moved, self._way_out = True, {}
        if report.kind == "confirmed" and report.detail == MOVING and self.trial:
            self._measure(report, self.trial)

    def _measure(self, report: Report, trial: Trial) -> None:
        """A trial with several movements keeps its widest."""
        for joint in report.joints:
            if joint.measured_deg is not None:
                self._way_out.setdefault(joint.name, []).append((report.time, joint.measured_deg))
        found, earlier = kinematics(self._way_out), trial.kinematics
        if found and (earlier is None or found.range_deg >= earlier.range_deg):
            trial.kinematics = found

    def _follow(self, report: Report) -> None:
        if report.kind in ("commanded", "disarmed", "fault"):
            self._is_holding = report.kind == "commanded" and report.detail == HOLDING
        elif report.joints and report.detail != "stopped":
            joint = report.joints[0]
            measured = joint.measured_deg
            self._strain_deg = None if measured is None else measured - joint.commanded_deg
            self._angle_deg = joint.commanded_deg if measured is None else measured
