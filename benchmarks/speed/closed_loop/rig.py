"""Both ends of a session, outside its processes: the amplifier, and the stimulator's line."""

import select
from contextlib import ExitStack

from benchmarks.endurance.amplifier import CountingAmplifier
from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.hardware.emulators.wire import TerminalWire
from regrasp.hardware.stimulators.sciencemode2 import Command, Parser
from regrasp.signals.clock import now

BLOCK = 8  # samples in each push
_SWITCHES_ON: dict[int, bool] = {Command.START_CHANNEL_LIST: True, Command.STOP_CHANNEL_LIST: False}


class _TappedWire(TerminalWire):
    def __init__(self) -> None:
        super().__init__()
        self.heard: list[tuple[float, bytes]] = []
        self._readable_at: float | None = None

    def wait(self, timeout: float) -> None:
        """The time is noted here, so that the emulator's own work before it reads is left out."""
        if select.select([self._device_end], [], [], timeout)[0]:
            self._readable_at = now()

    def read(self) -> bytes:
        if data := super().read():
            self.heard.append((self._readable_at or now(), data))
        self._readable_at = None
        return data


class Rig(ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self.amplifier = CountingAmplifier(BLOCK)
        self.callback(self.amplifier.close)
        self._wire = _TappedWire()
        port = self.enter_context(EmulatorServer("rehastim2", wire=self._wire)).port
        self.stimulator = f"rehastim2:{port}"

    def switchings(self) -> list[tuple[float, bool]]:
        """When the first byte of each start or stop came, and whether it was a start."""
        parser, found, began_at = Parser(), list[tuple[float, bool]](), 0.0
        for time, data in list(self._wire.heard):
            for byte in data:
                began_at = began_at if parser.mid_frame else time
                for packet in parser.feed(bytes([byte])):
                    if packet.command in _SWITCHES_ON:
                        found.append((began_at, _SWITCHES_ON[packet.command]))
        return found
