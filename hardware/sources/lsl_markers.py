"""An LSL marker stream, whose events are placed among a signal's samples."""

from typing import Any

from regrasp.hardware.sources.lsl_description import as_text
from regrasp.hardware.sources.lsl_inlet import Inlet
from regrasp.hardware.sources.marker_clock import MarkerClock
from regrasp.signals.chunk import Marker, parse_duration
from regrasp.signals.clock import now
from regrasp.signals.readers.events import is_held
from regrasp.signals.stamps import RecentStamps

_ODD_MARKER_S = 5.0
_ODD_MARKERS = (
    "The markers are not stamped on LSL's clock, so each is placed where it arrived. "
    "Have their sender stamp them with local_clock()."
)
_PULL = 64


class MarkerStream:
    def __init__(self, inlet: Inlet, lsl_to_clock: float) -> None:
        self.inlet = inlet
        self.warning = ""
        self._lsl_to_clock = lsl_to_clock
        self._waiting: list[tuple[list[str], float]] = []
        self._last_label, self._last_stamp = "", 0.0
        self._clock = MarkerClock()
        self._looked_at = now()

    def collect(self, signal_offset: float) -> None:
        """`signal_offset` leads from the amplifier's clock to ours."""
        looked_before, self._looked_at = self._looked_at, now()
        while True:
            samples, stamps = self.inlet.pull(0.0, _PULL)
            for sample, stamp in zip(samples.tolist(), stamps.tolist(), strict=True):
                values = [_text(value) for value in sample]
                if values[0].strip() and not self._is_held(values[0], stamp):
                    time = stamp + self._lsl_to_clock
                    self._clock.note(time, signal_offset, (looked_before, now()))
                    self._waiting.append((values, time))
                self._last_label, self._last_stamp = values[0], stamp
            if self.inlet.lost:
                self.warning = f"Regrasp lost the markers of {self.inlet.name}. Restart it."
            if len(stamps) < _PULL:
                return

    def place(self, stamps: RecentStamps, signal_offset: float) -> list[Marker]:
        """Give each marker its sample, once that sample has come."""
        if not stamps.count:
            return []
        placed, waiting = [], []
        for values, stamp in self._waiting:
            time = self._clock.time_of(stamp, signal_offset, stamps.newest)
            if not stamps.newest - _ODD_MARKER_S < time < now() + _ODD_MARKER_S:
                time, self.warning = stamps.newest, _ODD_MARKERS
            if (sample := stamps.sample_at(time)) >= stamps.count:
                waiting.append((values, stamp))
            else:
                duration = parse_duration(self.inlet.description.labels, values)
                placed.append(Marker(sample, values[0], duration))
        self._waiting = waiting
        return placed

    def _is_held(self, label: str, stamp: float) -> bool:
        sfreq = self.inlet.description.sfreq
        return label == self._last_label and is_held(stamp - self._last_stamp, sfreq)


def _text(value: Any) -> str:
    return as_text(value) if isinstance(value, bytes) else str(value)
