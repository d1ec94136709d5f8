"""All of a session's devices, opened together and stopped together."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import sleep
from typing import Any

from regrasp.hardware.exoskeletons import joint_outlet
from regrasp.hardware.safety.client import SupervisorClient
from regrasp.hardware.safety.messages import Report
from regrasp.hardware.safety.orders import Order, StimulationOrder
from regrasp.hardware.sources.source import Source
from regrasp.hardware.switch.client import StopSwitch
from regrasp.session.devices.motion import Motion
from regrasp.session.devices.output import Feedback, Limb, Output
from regrasp.session.devices.stimulation import Stimulation
from regrasp.session.devices.triggers import Triggers
from regrasp.session.events import Event
from regrasp.session.keeping.journal import Journal
from regrasp.session.prescription import Prescription
from regrasp.session.trial import Trial
from regrasp.signals.clock import now
from regrasp.signals.movement import Side

# A woken supervisor is often queued on the engine's own core, and the game is about to draw.
_HEAD_START_S = 0.001


class Equipment:
    """Each output has a supervisor of its own, so a slow one never delays another's stop."""

    def __init__(
        self,
        prescription: Prescription,
        source: Source,
        folder: Path,
        time: float,
        stack: ExitStack,
    ) -> None:
        self._source, self._folder = source, folder
        self.has_real_output = prescription.has_real_output
        self.switch: StopSwitch | None = None
        self._triggers: Triggers | None = None
        self._outputs: list[Output] = []
        self._lost_one = False
        if choice := prescription.switch:
            if choice.emulated and choice.script is None:
                choice = replace(choice, script=folder / "emulated-switch.txt")
            self.switch = stack.enter_context(closing(StopSwitch(choice)))
        if table := prescription.trigger_box:
            self._triggers = stack.enter_context(closing(Triggers(table, realtime=source.realtime)))
        self._supervisors = [
            (order, stack.enter_context(closing(self._start(order, time))))
            for order in prescription.orders
        ]

    def join(
        self, journal: Journal, note: Callable[[Event], None], *, is_blind: bool = False
    ) -> None:
        """Begin to record. `note` logs an event that the models must know of."""
        self._journal, recorder = journal, journal.recorder
        self._outputs = [
            Stimulation(supervisor, order, recorder, self._source)
            if isinstance(order, StimulationOrder)
            else Motion(supervisor, order, recorder, note)
            for order, supervisor in self._supervisors
        ]
        for _, supervisor in self._supervisors:
            for warning in supervisor.warnings:
                journal.warn(warning)
        if self._triggers:
            recorder.on_event = partial(self._triggers.send, is_blind=is_blind)

    @property
    def outputs(self) -> list[tuple[Order, Output]]:
        orders = (order for order, _ in self._supervisors)
        return list(zip(orders, self._outputs, strict=True))

    @property
    def is_acting(self) -> bool:
        return any(output.is_acting for output in self._outputs)

    @property
    def trials(self) -> list[Trial]:
        """The only ones that `poll` and `close_outputs` can have marked."""
        return [output.trial for output in self._outputs if output.trial]

    @property
    def limb(self) -> Limb | None:
        return next((each.limb for each in self._outputs if isinstance(each, Motion)), None)

    def arm(self, time: float) -> None:
        for output in self._outputs:
            output.supervisor.arm(time)

    def stop(self, time: float, reason: str) -> None:
        for output in self._outputs:
            output.supervisor.stop(time, reason)

    def renew(self, time: float, feedback: Feedback) -> None:
        before = self._demanded()
        for output in self._outputs:
            output.renew(time, feedback)
        if self._source.realtime and self._demanded() != before:
            sleep(_HEAD_START_S)

    def poll(self) -> list[Report]:
        """Record what the devices have done, and return their faults."""
        if self._triggers:
            self._triggers.record(self._journal.recorder, self._journal.warn)
        faults = [fault for each in self._outputs for fault in each.take(each.supervisor.poll())]
        # A lost supervisor's fault waits for the engine's own stop. The other outputs must not.
        lost_one = any(each.supervisor.is_lost for each in self._outputs)
        if lost_one and not (faults or self._lost_one):
            self.stop(now(), "Another device's safety supervisor was lost.")
        self._lost_one = lost_one
        return faults

    def close_outputs(self, time: float) -> list[Report]:
        self.stop(time, "The session is over.")  # all of them, before waiting for any
        return [fault for each in self._outputs for fault in each.take(each.supervisor.close())]

    def close_triggers(self) -> None:
        if self._triggers:
            self._triggers.close()
            self._triggers.record(self._journal.recorder, self._journal.warn)

    def figures(self) -> dict[str, Any]:
        stimulation = next((each for each in self._outputs if isinstance(each, Stimulation)), None)
        return {
            "stimulations": stimulation.n_bursts if stimulation else 0,
            "dose": stimulation.figures() if stimulation else None,
            "movements": [each.figures() for each in self._outputs if isinstance(each, Motion)],
        }

    def _demanded(self) -> list[Side | None]:
        return [output.supervisor.side_demanded for output in self._outputs]

    def _start(self, order: Order, time: float) -> SupervisorClient:
        log = "pulses" if isinstance(order, StimulationOrder) else "motions"
        log = "robot" if order.device.driver == joint_outlet.DRIVER else log
        return SupervisorClient(
            order,
            realtime=self._source.realtime,
            start_time=time - 1,  # a fast run's clock starts just before its first sample
            pulse_log=self._folder / f"emulated-{log}.tsv" if order.device.emulated else None,
            switch_port=self.switch.port if self.switch else None,
        )
