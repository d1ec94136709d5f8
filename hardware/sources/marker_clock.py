"""Whether a marker program stamps on LSL's clock, or shares the amplifier's."""

from collections import deque

_TRANSPORT_S = 0.005
_REMEMBERED = 9
_FAR_APART_S = 1.0


class MarkerClock:
    """Judged by when the markers arrive: the signal is always behind, and would mislead."""

    def __init__(self) -> None:
        self._fits_amplifier = deque[bool](maxlen=_REMEMBERED)

    def note(self, stamp: float, signal_offset: float, arrived: tuple[float, float]) -> None:
        """A marker has come at some time between the two of `arrived`."""
        earliest, latest = arrived[0] - _TRANSPORT_S, arrived[1]
        own, shared = (max(earliest - t, t - latest, 0.0) for t in (stamp, stamp + signal_offset))
        if own != shared:
            self._fits_amplifier.append(shared < own / 2)

    def time_of(self, stamp: float, signal_offset: float, newest: float) -> float:
        """The stamp on our clock. `newest` is the time of the signal's last sample."""
        if abs(signal_offset) > _FAR_APART_S:  # one marker tells, even just after a step
            return min(stamp, stamp + signal_offset, key=lambda time: abs(time - newest))
        is_shared = 2 * sum(self._fits_amplifier) > len(self._fits_amplifier)
        return stamp + signal_offset * is_shared
