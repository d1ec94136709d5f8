"""The engine's end of the line to one device's safety supervisor."""

import contextlib
import math
import queue
import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from regrasp.hardware.driver import DeviceError
from regrasp.hardware.emulators import remote
from regrasp.hardware.emulators.server import check_has_emulator
from regrasp.hardware.exoskeletons import joint_outlet
from regrasp.hardware.port import check_port_exists
from regrasp.hardware.safety.messages import (
    Arm,
    Command,
    Demand,
    Ended,
    Heartbeat,
    Quit,
    Report,
    Step,
    Stepped,
    Stop,
)
from regrasp.hardware.safety.orders import Order, Setup
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.link import Child, LinkClosedError
from regrasp.signals.movement import Side

OWN_STOP_S = 1.0
START_S = 30.0
FAST_FROZEN_S = 10.0
# An engine that was itself held up must first get to read the heartbeats that came meanwhile.
GRACE_S = 0.1
_WAIT_S = 0.02


class SupervisorClient:
    """Starts the supervisor, and an emulator if the port is `emulated`. Use it from one thread.

    In real time only `close` waits. Otherwise the clock is the times passed in, and each call
    returns once the supervisor and the emulator have got there. With `switch_port`, a supervisor
    in real time listens to the stop switch for itself.
    """

    def __init__(
        self,
        order: Order,
        *,
        realtime: bool,
        start_time: float,
        pulse_log: Path | None = None,
        switch_port: int | None = None,
    ) -> None:
        _check(order, realtime)
        self._order, self._realtime, self._time = order, realtime, start_time
        self._reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._steps = 0
        self._stepped = Stepped(-1, math.inf)
        self._heartbeat_by = self._frozen_at = math.inf
        self._side_on: Side | None = None
        self.side_demanded: Side | None = None
        self._gone = self._closed = False
        self.warnings: tuple[str, ...] = ()  # of the handshake
        self._own_stop: threading.Thread | None = None
        self.emulator: remote.RemoteEmulator | None = None
        self._child = Child("regrasp.hardware.safety.process", label=str(order.device))
        self.pid = self._child.process.pid
        try:
            self._start(pulse_log, switch_port if realtime else None)
        except BaseException:
            self._child.process.kill()
            self._end_processes()
            raise

    @property
    def is_lost(self) -> bool:
        """The supervisor died or froze. The fault is reported later, with how the stop went."""
        return self._own_stop is not None

    def arm(self, time: float) -> None:
        """A person arms, or clears a fault. The answer is an `armed` or a `fault` report."""
        if self._gone:
            detail = "The safety supervisor is gone, so nothing can be armed. Start a new session."
            self._reports.put(Report(self._clock(), "fault", detail=detail, fatal=True))
        self._send(time, Arm(now() if self._realtime else max(time, self._time)))

    def demand(
        self,
        time: float,
        side: Side | None,
        data_time: float,
        usable: bool,
        effort: float = 1.0,
        **aim: Any,
    ) -> None:
        """Say which side should be on: at every change, and at least every 50 ms.

        `aim` holds any further fields of the `Demand`.
        """
        repeated_rest = side is None and self.side_demanded is None
        self.side_demanded = side
        if not self._realtime and repeated_rest and time < self._stepped.next_due:
            self._time = max(self._time, time)
            return  # it would change nothing, and most of a fast run is like it
        made_at = min(time, now()) if self._realtime else time
        self._send(
            time, Demand(float(made_at), side, float(data_time), bool(usable), float(effort), **aim)
        )

    def stop(self, time: float, reason: str) -> None:
        """Turn the output off, and keep it off until the next `arm`."""
        self._send(time, Stop(reason))

    def poll(self) -> list[Report]:
        """Return the new reports. Call it often: it also watches over the supervisor."""
        self._listen()
        return [self._reports.get() for _ in range(self._reports.qsize())]

    def close(self) -> list[Report]:
        """Stop the output, end the processes, and return the last reports."""
        if not self._closed:
            self._closed = True
            try:
                self._send(self._time, Quit())
                self._wait_for(lambda: self._gone)
                if self._own_stop:
                    self._own_stop.join()
            finally:
                self._gone = True
                self._end_processes()
        return self.poll()

    def _start(self, emulator_log: Path | None, switch_port: int | None) -> None:
        held_at = None if self._realtime else float(self._time)
        order: Any = self._order  # either kind, with a device of that kind
        if order.device.emulated:
            setup = remote.Setup(order.device.driver, held_at, emulator_log)
            self.emulator = remote.RemoteEmulator(setup)
            device = replace(order.device, port=self.emulator.wait_for_port())
            self._order = replace(order, device=device)
        self._child.send(Setup(self._order, held_at, switch_port))
        answer = None
        with contextlib.suppress(LinkClosedError):
            answer = self._child.receive(START_S)
        if isinstance(answer, InputError | FaultError):
            raise answer
        if not isinstance(answer, Stepped):
            raise FaultError(f"The safety supervisor for {order.device} did not start.")
        self._stepped, self.warnings = answer, answer.warnings
        if self._realtime:
            self._heartbeat_by = now() + OWN_STOP_S

    def _end_processes(self) -> None:
        self._child.close()
        if self.emulator:
            self.emulator.close()

    def _clock(self) -> float:
        return now() if self._realtime else self._time

    def _send(self, time: float, command: Command) -> None:
        if self._realtime or (self._gone and self._closed):
            if not self._gone:
                self._child.send(command)
            return
        while not self._gone and self._stepped.next_due < time < math.inf:
            self._step(self._stepped.next_due, None)
        self._step(time, command)

    def _step(self, time: float, command: Command | None) -> None:
        if self._time < time < math.inf:
            self._time = time
        if self.emulator:
            self.emulator.advance(float(self._time))
        if not self._gone:
            self._steps += 1
            self._child.send(Step(self._steps, float(self._time), command))
            self._wait_for(lambda: self._stepped.number == self._steps)

    def _wait_for(self, done: Callable[[], bool]) -> None:
        # Waits are counted and not timed, as the engine itself may be suspended meanwhile.
        for _ in range(round(FAST_FROZEN_S / _WAIT_S)):
            self._listen(_WAIT_S)
            if self._gone or done():
                return
        self._take_over("froze")

    def _listen(self, timeout: float = 0.0) -> None:
        try:
            while not self._gone and (message := self._child.receive(timeout)) is not None:
                self._note(message)
                timeout = 0.0
        except LinkClosedError:
            self._take_over("died")
        if self._gone or not self._realtime or now() < self._heartbeat_by:
            self._frozen_at = math.inf
        elif now() >= self._frozen_at:
            self._take_over("froze")
        else:
            self._frozen_at = min(self._frozen_at, now() + GRACE_S)

    def _note(self, message: object) -> None:
        match message:
            case Report():
                if message.is_on or message.kind == "confirmed":
                    self._side_on = message.side if message.is_on else None
                self._reports.put(message)
            case Heartbeat():
                self._heartbeat_by = message.next_by
            case Stepped():
                self._stepped = message
            case Ended():
                self._gone = True

    def _take_over(self, fate: str) -> None:
        self._gone = True
        self._child.process.kill()
        self._own_stop = threading.Thread(target=self._stop_device, args=(fate,))
        self._own_stop.start()
        if not self._realtime:
            self._own_stop.join()

    def _stop_device(self, fate: str) -> None:
        self._child.process.wait()  # until then it holds the port
        device, side, confirmed = self._order.device, self._side_on, False
        driver = self._order.make_driver(OWN_STOP_S)
        if side:
            self._reports.put(Report(self._clock(), "commanded", side))
        with contextlib.closing(driver), contextlib.suppress(DeviceError, InputError):
            driver.connect(OWN_STOP_S)
            confirmed = True
            if side:
                stopped_at = getattr(driver, "stopped_at", None) if self._realtime else None
                self._reports.put(Report(stopped_at or self._clock(), "confirmed", side))
        detail = (
            f"The safety supervisor {fate}, so the engine tried a stop of its own on "
            f"{device.port}. Start a new session. " + self._order.stop_outcome(confirmed)
        )
        self._reports.put(Report(self._clock(), "fault", side, detail=detail, fatal=True))


def _check(order: Order, realtime: bool) -> None:
    order.check()
    device = order.device
    if device.emulated:
        check_has_emulator(device.driver)
    elif not realtime:
        raise InputError(
            f"A fast run cannot drive the real port {device.port}. "
            f"Run in real time, or use {device.driver}:emulated."
        )
    elif device.driver != joint_outlet.DRIVER:
        check_port_exists(device.port)
