"""A session's events as codes on a TTL trigger box."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from regrasp.hardware.emulators.trigger_box import TriggerBoxEmulator
from regrasp.hardware.port import check_port_exists
from regrasp.hardware.safety.messages import Report
from regrasp.hardware.trigger_box import TriggerBox
from regrasp.session.events import DETECTION, Event
from regrasp.session.recorder import Recorder
from regrasp.session.station import TriggerBoxTable
from regrasp.session.wiring import EMULATED


class Triggers:
    """The box acts on nobody, so its failure is a warning and the session goes on."""

    def __init__(self, table: TriggerBoxTable, *, realtime: bool) -> None:
        self._table, self._realtime = table, realtime
        with ExitStack() as stack:
            if (port := table.port) == EMULATED:
                port = stack.enter_context(TriggerBoxEmulator()).port
            check_port_exists(port)
            self._box = TriggerBox(port, table.baud, table.pulse_ms / 1000 if realtime else 0.0)
            stack.callback(self._box.close)
            self._opened = stack.pop_all()

    def send(self, event: Event, *, is_blind: bool = False) -> None:
        if is_blind and event.trial_type == DETECTION:  # the amplifier's screen would show it
            return
        if code := self._table.code_of(event.trial_type):
            self._box.send(code, event.trial_type)

    def record(self, recorder: Recorder, warn: Callable[[str], None]) -> None:
        """Log the codes that have gone out since the last call."""
        for sent in self._box.take_sent():
            time = sent.time if self._realtime else recorder.stamps.newest
            report = Report(time, "commanded", detail=f"{sent.code} for {sent.label}")
            recorder.add_report(report, f"trigger-box:{self._table.port}")
            sample = recorder.stamps.sample_after(time)
            event = Event(sample, "trigger", value=sent.code, detail=sent.label)
            recorder.add_event(replace(event, written_at=recorder.stamps.onset_of(time)))
        if failure := self._box.failure:
            warn(f"The trigger box has failed, and gets no more codes. {failure}")

    def close(self) -> None:
        self._opened.close()
