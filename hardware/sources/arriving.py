"""What all sources share whose samples arrive at the sender's pace: checks, clock and triggers."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from regrasp.hardware.sources.source import Source
from regrasp.hardware.sources.stream_timing import StreamTiming, rate_problem
from regrasp.hardware.sources.trigger_line import TriggerLine
from regrasp.signals.chunk import SIGNAL_BREAK, Array, Chunk, Marker
from regrasp.signals.clock import now
from regrasp.signals.errors import InputError
from regrasp.signals.stamps import RecentStamps
from regrasp.signals.units import scale_to_volts, size_problem

_PROBE_S = 2.0
_LONGEST_PROBE_S = 5.0  # for long blocks
_FEWEST_BLOCKS = 4


class ArrivingSource(Source):
    """A subclass sets `name` and `layout` before it calls this constructor."""

    def __init__(self, *, follows_drift: bool = True, age_s: float = 0.0) -> None:
        self._scale = np.ones(len(self.layout.ch_names))
        self._timing = StreamTiming(self.layout.sfreq, follows_drift=follows_drift, age_s=age_s)
        self._stamps = RecentStamps(self.layout.sfreq, now())
        self._trigger: TriggerLine | None = None

    def problem(self) -> str:
        return self._timing.problem and f"The signal of {self.name} {self._timing.problem}"

    @abstractmethod
    def _overhear(self, timeout: float) -> Array:
        """All the samples that have come, as channels × samples in the sender's units."""

    def _probe(self, units: Sequence[str], unit: str, *, any_size: bool) -> None:
        """Listen for a moment, to settle the unit and to refuse what cannot be EEG as declared."""
        data, measured_hz, self.block_s = self._listen()
        types = self.layout.ch_types
        to_volts, notes = scale_to_volts(data * self._scale[:, None], units, types, unit)
        self._scale *= to_volts
        self.warnings += tuple(notes)
        if problem := rate_problem(self.layout.sfreq, measured_hz):
            raise InputError(f"The signal of {self.name} {problem}")
        if problem := size_problem(data * self._scale[:, None], types):
            sentence = f"The signal of {self.name} {problem} A unit can be set with --unit."
            if not any_size:
                raise InputError(sentence)
            self.warnings += (sentence,)

    def _listen(self) -> tuple[Array, float, float]:
        """Some samples, the rate at which they arrived, and the usual wait between blocks."""
        parts: list[Array] = []
        arrivals: list[float] = []
        began = now()
        for span_s in np.arange(_PROBE_S, _LONGEST_PROBE_S + 1):
            while now() < began + span_s:
                if (part := self._overhear(0.1)).size:
                    parts.append(part)
                    arrivals.append(now())
            waits = np.diff(arrivals)
            if len(waits) < _FEWEST_BLOCKS:
                continue
            block_s = float(np.median(np.sort(waits)[-5:]))
            # A block can come in several pulls, of which only the last tells the rate.
            ends = np.flatnonzero(waits >= 0.1 * waits.mean())
            if len(ends) >= _FEWEST_BLOCKS:
                counts = np.cumsum([part.shape[1] for part in parts])
                rate = _steady_rate(np.array(arrivals)[ends], counts[ends])
                return np.hstack(parts), rate, block_s
        raise InputError(
            f"Hardly any samples come from {self.name}. Start its acquisition, and set its "
            "blocks to 100 ms or less."
        )

    def _follow_trigger(self, row: int) -> None:
        self._trigger = TriggerLine(row)
        self.marker_stream = self.layout.ch_names[row]

    def _deliver(self, values: Array, stamps: Array, *, drained: bool) -> Chunk:
        """`values` are in the sender's units; `drained` says that no more were waiting."""
        times, breaks = self._timing.place(stamps, now(), drained=drained)
        self.fresh_as_of = self._timing.fresh_as_of
        first = self._stamps.count
        markers = [Marker(first + index, SIGNAL_BREAK) for index in breaks]
        if self._trigger:
            markers += self._trigger.markers(values, first)
        self._stamps.extend(times)
        return Chunk(values * self._scale[:, None], times, tuple(markers))


def _steady_rate(arrivals: Array, counts: Array) -> float:
    """The median slope across half of the span, which one hiccup or backlog does not move."""
    half = len(arrivals) // 2
    return float(np.median((counts[half:] - counts[:-half]) / (arrivals[half:] - arrivals[:-half])))
