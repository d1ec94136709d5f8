"""What the supervisor needs from the driver of any stimulator."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

from regrasp.signals.errors import FaultError


class DeviceError(FaultError):
    """A device or its port failed. The message names the port, the cause and the remedy."""


@dataclass(frozen=True)
class Capabilities:
    """What a device can do and sense. Each range includes both of its ends."""

    name: str
    channels: tuple[int, int]
    current_ma: tuple[int, int]
    width_us: tuple[int, int]
    frequency_hz: tuple[float, float]
    watchdog_s: float
    senses: frozenset[str]
    safe_state: str


@dataclass(frozen=True)
class Train:
    """All that stays the same from burst to burst."""

    channels: tuple[int, ...]
    width_us: int
    frequency_hz: float


class Stimulator(Protocol):
    """A driver. Each call is bounded, and raises `DeviceError` unless the device confirmed it."""

    capabilities: ClassVar[Capabilities]

    def __init__(self, port: str, ack_timeout_s: float) -> None: ...

    def connect(self, timeout_s: float) -> None:
        """Open the port afresh and shake hands, which leaves the output at zero."""

    def prepare(self, train: Train) -> None:
        """Get ready after `connect` or `stop`, so that a burst starts with a single command."""

    def stimulate(self, channel: int, current_ma: int) -> None:
        """Pulse on this channel and on no other."""

    def stop(self) -> None:
        """Go to the safe state. It is tried whatever has gone wrong before."""

    def check(self) -> None:
        """Raise any trouble that the device has reported. It does not wait."""

    def keep_alive(self) -> None:
        """Feed the watchdog. During a burst, also make sure that the device still answers."""

    def close(self) -> None:
        """Release the port."""
