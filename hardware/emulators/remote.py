"""An emulator in a process of its own, as its parent sees it."""

import contextlib
from dataclasses import dataclass
from pathlib import Path

from regrasp.hardware.emulators.base import Fault
from regrasp.signals.errors import FaultError
from regrasp.signals.link import Child, LinkClosedError

# Many short waits and not one deadline, so that a parent that was suspended does not give up.
_WAITS, _WAIT_S = 300, 0.1


@dataclass(frozen=True)
class Setup:
    driver: str
    held_at: float | None
    pulse_log: Path | None


@dataclass(frozen=True)
class Inject:
    fault: Fault
    channel: int | None


QUIT = "quit"


class RemoteEmulator:
    """Outlives a killed parent until the device's watchdog has run out, then ends."""

    def __init__(self, setup: Setup) -> None:
        self._child = Child("regrasp.hardware.emulators.process")
        self._child.send(setup)
        self.pid = self._child.process.pid

    def wait_for_port(self) -> str:
        answer = self._answer()
        if not isinstance(answer, str):
            raise FaultError(f"The emulator did not start: {answer or 'its process is gone'}.")
        return answer

    def advance(self, time: float) -> None:
        """Move a held clock, and return once the device has caught up."""
        self._ask(time)

    def inject(self, fault: Fault, channel: int | None = None) -> None:
        self._ask(Inject(fault, channel))

    def close(self) -> None:
        self._child.send(QUIT)
        self._child.close()

    def _ask(self, request: object) -> None:
        # An emulator that has gone is left to the supervisor, which sees its port vanish.
        self._child.send(request)
        while self._answer() not in (request, None):
            pass

    def _answer(self) -> object | None:
        with contextlib.suppress(LinkClosedError):
            for _ in range(_WAITS):
                if (answer := self._child.receive(_WAIT_S)) is not None:
                    return answer
            self._child.process.kill()
        return None
