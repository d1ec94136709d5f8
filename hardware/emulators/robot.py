"""A robot's controller, as the joint outlet's manual describes one: it listens, and obeys."""

import contextlib
import math
import secrets
from collections.abc import Callable, Sequence

from regrasp.hardware.emulators.base import Fault
from regrasp.hardware.emulators.motions import Motion
from regrasp.hardware.emulators.threaded import Threaded
from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.signals.errors import InputError

ROBOT = "lsl"
_WAIT_S = 0.05


class RobotEmulator(Threaded):
    """`port` names the stream that it waits for. Each joint is at once where it is told to be."""

    def __init__(self, on_motion: Callable[[Motion], None] = lambda motion: None) -> None:
        self.port = f"regrasp-emulated-robot-{secrets.token_hex(4)}"
        self._pylsl, self._on_motion = load_pylsl(), on_motion
        self._last: dict[int, Motion] = {}
        super().__init__()

    def advance(self, time: float) -> None:
        """It goes by the samples' own stamps."""

    def inject(self, fault: Fault, channel: int | None = None) -> None:
        if fault != "unplugged":
            raise InputError(f"The robot cannot have the fault {fault!r}. Faults: unplugged.")
        self.close()

    def _serve(self) -> None:
        while not self._closing:
            for stream in self._pylsl.resolve_byprop("name", self.port, timeout=0.5):
                inlet = self._pylsl.StreamInlet(stream, recover=False)
                with contextlib.suppress(self._pylsl.util.LostError):
                    while (pulled := inlet.pull_sample(_WAIT_S))[0] or not self._closing:
                        self._obey(*pulled)
                inlet.close_stream()

    def _obey(self, sample: Sequence[float] | None, time: float) -> None:
        if not sample:
            return
        enable, _, *values = sample
        n_joints = len(values) // 2
        for channel, angle in enumerate(values[:n_joints]):
            last = self._last.get(channel)
            if enable and not math.isnan(angle):
                motion = Motion(time, channel, angle, values[n_joints + channel] != 0, angle)
            elif last:
                motion = Motion(time, channel, last.position, driving=False)
            else:
                continue
            if last is None or motion[1:] != last[1:]:
                self._last[channel] = motion
                self._on_motion(motion)
