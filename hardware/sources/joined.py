"""A main source and the LSL streams beside it, as one signal at the main source's rate."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from time import sleep
from typing import Any

import numpy as np

from regrasp.hardware.sources.lateness import LONGEST_WAIT_S
from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.hardware.sources.lsl import LslOptions
from regrasp.hardware.sources.lsl_finder import find_sides
from regrasp.hardware.sources.side_stream import SideStream
from regrasp.hardware.sources.source import Source
from regrasp.signals import bounds
from regrasp.signals.chunk import Chunk, RawSamples
from regrasp.signals.clock import now
from regrasp.signals.errors import InputError
from regrasp.signals.joining.labels import join_layouts
from regrasp.signals.joining.smoothing import StampSmoother
from regrasp.signals.movement import Side
from regrasp.signals.prompt import Prompt

_PROBE_S = 2.0
_POLL_S = 0.002


def join_streams(main: Source, options: LslOptions) -> "JoinedSource":
    """Connect to `options.joined` and check what they send. If that fails, `main` is closed."""
    with ExitStack() as stack:
        stack.enter_context(closing(main))
        pylsl = load_pylsl(network=options.network)
        names = [request.name for request in options.joined]
        streams = zip(find_sides(pylsl, names, options.patience_s), options.joined, strict=True)
        sides = [
            stack.enter_context(closing(SideStream(pylsl, found, request, main.layout.sfreq)))
            for found, request in streams
        ]
        source = JoinedSource(main, sides)
        source.probe(any_size=options.any_size)
        stack.pop_all()
    return source


class JoinedSource(Source):
    def __init__(self, main: Source, sides: Sequence[SideStream]) -> None:
        self.main, self.sides = main, sides
        self.name, self.labels, self.marker_stream = main.name, main.labels, main.marker_stream
        parts: list[Source | SideStream] = [main, *sides]
        self.layout = join_layouts([(part.name, part.layout) for part in parts])
        bounds.check_channels(len(self.layout.ch_names), "The joined signal")
        self.live = all(part.live for part in parts)
        simulated = main.origin.simulated or any(side.simulated for side in sides)
        self.origin = replace(main.origin, simulated=simulated)
        if main.live and not self.live:  # a refusal must name the stream that is no person
            self.name += " with " + " and ".join(side.name for side in sides if not side.live)
        self.block_s = main.block_s + LONGEST_WAIT_S
        self._smoother = StampSmoother(self.layout.sfreq)

    @property
    def stamp_offset(self) -> float:
        return self.main.stamp_offset

    def probe(self, *, any_size: bool) -> None:
        """Listen to all at once. A replay is in volts, and listening would set it off."""
        heard = [side for side in self.sides if not side.is_replay]
        for side in heard:
            side.open()
        deadline = now() + _PROBE_S
        while heard and now() < deadline:
            sleep(_POLL_S)
            for side in heard:
                side.overhear()
        for side in heard:
            side.settle(any_size=any_size)
            if problem := side.problem():
                raise InputError(problem)
        self._follow()

    def start(self, time: float) -> None:
        for side in self.sides:
            if side.is_replay:
                side.open()
            else:
                side.collect()  # what came before the start is not recorded
        self.main.start(time)
        self._follow()

    def read(self, max_samples: int, timeout: float) -> Chunk:
        chunk = self.main.read(max_samples, timeout)
        raw = self._collect()
        data = self._no_samples().data
        if len(chunk):
            times = self._smoother.smooth(chunk.times)
            # Counted from when the sample was due, so that waits never add up.
            deadline = min(now(), self.main.fresh_as_of) + LONGEST_WAIT_S
            for side in self.sides:
                while now() < deadline and side.is_awaited(times[-1]):
                    sleep(_POLL_S)
                    raw += side.collect()
            raw += self._collect()
            data = np.vstack([chunk.data, *(side.at(times) for side in self.sides)])
        self._follow()
        return replace(chunk, data=data, raw=tuple(raw))

    def problem(self) -> str:
        problems = [self.main.problem(), *(side.problem() for side in self.sides)]
        return " ".join(filter(None, problems))

    def joined_streams(self) -> list[dict[str, Any]]:
        return [
            {
                "name": side.channels.raw.name,
                "sfreq": side.channels.raw.sfreq,
                "ch_names": list(side.layout.ch_names),
                "delay_s": side.lateness.delay_s,
            }
            for side in self.sides
        ]

    def see(self, prompt: Prompt) -> None:
        self.main.see(prompt)

    def feel(self, side: Side | None, current_ma: float, frequency_hz: float) -> None:
        self.main.feel(side, current_ma, frequency_hz)

    def close(self) -> None:
        for side in self.sides:
            side.close()
        self.main.close()

    def _collect(self) -> list[RawSamples]:
        return [samples for side in self.sides for samples in side.collect()]

    def _follow(self) -> None:
        self.fresh_as_of = self.main.fresh_as_of
        self.warnings = (*self.main.warnings, *(w for side in self.sides for w in side.warnings))
