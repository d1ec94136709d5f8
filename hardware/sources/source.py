"""The one interface behind which every source stands."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import Any

import numpy as np

from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Chunk
from regrasp.signals.movement import Side
from regrasp.signals.origin import Origin
from regrasp.signals.prompt import Prompt


class SourceEndedError(EOFError):
    """A recording has been played to its end."""


class Source(ABC):
    name: str
    layout: Layout
    realtime: bool = True
    live: bool = False  # an amplifier on a person: no recording, replay or simulation
    origin: Origin
    marker_stream: str | None = None  # the stream or the channel whose events come with it
    block_s: float = 0.0  # the usual wait between deliveries of samples
    # A recording's events by label. None for whoever is there now, and takes cues from us.
    labels: Counter[str] | None = None
    warnings: tuple[str, ...] = ()  # it may grow during play
    # When the newest sample read was due. It falls behind the clock in a stall or a backlog.
    fresh_as_of: float = 0.0

    @property
    def stamp_offset(self) -> float:
        """What is now added to the stamps that other readers of the same stream get."""
        return 0.0

    @abstractmethod
    def start(self, time: float) -> None:
        """Begin with the sample of `time`, which is now."""

    @abstractmethod
    def read(self, max_samples: int, timeout: float) -> Chunk:
        """The next samples, or none after `timeout`. Raises SourceEndedError or FaultError."""

    def problem(self) -> str:
        """What is wrong with a source that still delivers; empty if nothing is."""
        return ""

    def joined_streams(self) -> list[dict[str, Any]]:
        """The `name`, `sfreq`, `ch_names` and `delay_s` of each stream beside the main one."""
        return []

    def see(self, prompt: Prompt) -> None:  # noqa: B027
        """Only the simulated patient has to be told what is on the screen."""

    def feel(self, side: Side | None, current_ma: float, frequency_hz: float) -> None:  # noqa: B027
        """Only the simulated patient has to be told what the stimulator does."""

    def close(self) -> None:  # noqa: B027
        """Let go of whatever the source holds open."""

    def _no_samples(self) -> Chunk:
        return Chunk(np.empty((len(self.layout.ch_names), 0)), np.empty(0))
