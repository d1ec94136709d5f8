"""An emulator on a port, served by a thread."""

import threading
from collections.abc import Callable, Mapping
from time import sleep

from regrasp.hardware.emulators.base import Emulator, Fault
from regrasp.hardware.emulators.dynamixel import DynamixelEmulator
from regrasp.hardware.emulators.maestro import MaestroEmulator
from regrasp.hardware.emulators.mid_level import P24Emulator, RehaMove3Emulator
from regrasp.hardware.emulators.motions import Motion
from regrasp.hardware.emulators.pulses import Pulse
from regrasp.hardware.emulators.rehastim2 import RehaStim2Emulator
from regrasp.hardware.emulators.robot import ROBOT
from regrasp.hardware.emulators.sciencemode1 import MotionStim8Emulator, RehaStim1Emulator
from regrasp.hardware.emulators.servos import ServoEmulator
from regrasp.hardware.emulators.threaded import Threaded
from regrasp.hardware.emulators.wire import Wire, open_wire
from regrasp.signals.clock import now
from regrasp.signals.errors import InputError

EMULATORS: Mapping[str, type[Emulator]] = {
    "rehastim2": RehaStim2Emulator,
    "rehamove3": RehaMove3Emulator,
    "p24": P24Emulator,
    "rehastim1": RehaStim1Emulator,
    "motionstim8": MotionStim8Emulator,
}
SERVO_EMULATORS: Mapping[str, type[ServoEmulator]] = {
    "maestro": MaestroEmulator,
    "dynamixel": DynamixelEmulator,
}
_LONGEST_WAIT_S = 0.02


def check_has_emulator(driver: str) -> None:
    if driver not in (known := [*EMULATORS, *SERVO_EMULATORS, ROBOT]):
        raise InputError(
            f"The driver {driver} has no emulator. Give it a real port, or choose from: "
            f"{', '.join(known)}."
        )


class EmulatorServer(Threaded):
    """Serves at once; hand `port` to a driver as if it were a real one.

    Pulses go to `on_pulse`, or else collect in `pulses`; and so for a servo's motions. With
    `held_at`, the device's clock stands at that time and moves only by `advance`.
    """

    def __init__(
        self,
        driver: str = "rehastim2",
        *,
        on_pulse: Callable[[Pulse], None] | None = None,
        on_motion: Callable[[Motion], None] | None = None,
        held_at: float | None = None,
        wire: Wire | None = None,
    ) -> None:
        self.pulses: list[Pulse] = []
        self.motions: list[Motion] = []
        self._held_at = held_at
        self._offset = 0.0
        self.device: Emulator = (
            SERVO_EMULATORS[driver](self._time(), on_motion or self.motions.append)
            if driver in SERVO_EMULATORS
            else EMULATORS[driver](self._time(), on_pulse or self.pulses.append)
        )
        self._wire = wire or open_wire()
        self.port = self._wire.port
        self._plugged = True
        self._lock = threading.Lock()
        super().__init__()

    def advance(self, time: float) -> None:
        with self._lock:
            self._exchange()  # bytes that are already on the wire belong to the old time
            self._held_at = time
            self.device.advance(time)
            self._flush()

    def release_clock(self) -> None:
        """Let a held clock run on from where it stands."""
        with self._lock:
            self._offset, self._held_at = self._time() - now(), None

    def inject(self, fault: Fault, channel: int | None = None) -> None:
        with self._lock:
            self._exchange()
            self.device.inject(fault, channel)
            self._flush()

    def repair(self) -> None:
        with self._lock:
            self.device.faults.clear()

    def _time(self) -> float:
        return now() + self._offset if self._held_at is None else self._held_at

    def _serve(self) -> None:
        try:
            while not self._closing:
                with self._lock:
                    self._exchange()
                    if "unplugged" in self.device.faults:
                        self._unplug()
                    timeout = _LONGEST_WAIT_S
                    if self._held_at is None:
                        timeout = min(timeout, max(0.0, self.device.next_event - self._time()))
                (self._wire.wait if self._plugged else sleep)(timeout)
        finally:
            with self._lock:
                self._unplug()

    def _exchange(self) -> None:
        self.device.advance(self._time())
        if self._plugged and (data := self._wire.read()):
            self.device.receive(data)
            if self._held_at is not None:
                self.device.repeat_greeting()
        self._flush()

    def _flush(self) -> None:
        if (output := self.device.take_output()) and self._plugged:
            self._wire.write(output)

    def _unplug(self) -> None:
        if self._plugged:
            self._plugged = False
            self._wire.close()
