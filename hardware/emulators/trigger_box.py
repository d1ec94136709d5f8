"""A TTL trigger box on a pseudo-terminal, served by a thread."""

from itertools import pairwise
from typing import NamedTuple

from regrasp.hardware.emulators.threaded import Threaded
from regrasp.hardware.emulators.wire import open_wire
from regrasp.signals.clock import now

_LONGEST_WAIT_S = 0.02


class Level(NamedTuple):
    time: float
    lines: int


class TriggerBoxEmulator(Threaded):
    """`levels` has every byte that it was sent. Closing it pulls the cable."""

    def __init__(self) -> None:
        self.levels: list[Level] = []
        self._wire = open_wire()
        self.port = self._wire.port
        super().__init__()

    @property
    def markers(self) -> list[Level]:
        """What an amplifier would note: each rise from all lines low."""
        pairs = pairwise([Level(0.0, 0), *self.levels])
        return [level for before, level in pairs if level.lines and not before.lines]

    def set_inputs(self, lines: bytes) -> None:
        self._wire.write(lines)

    def _serve(self) -> None:
        try:
            while not self._closing:
                self._wire.wait(_LONGEST_WAIT_S)
                self._take_bytes()
            while self._take_bytes():
                pass
        finally:
            self._wire.close()

    def _take_bytes(self) -> bool:
        data, time = self._wire.read(), now()
        self.levels += [Level(time, lines) for lines in data]
        return bool(data)
