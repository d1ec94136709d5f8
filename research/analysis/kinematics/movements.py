"""Finding the movements in a track, and measuring each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import integrate, interpolate, ndimage, signal

from regrasp.research.analysis.kinematics.settings import Settings
from regrasp.research.analysis.kinematics.smoothness import log_jerk, sparc, speed_peaks
from regrasp.research.analysis.kinematics.tracks import Track
from regrasp.signals.chunk import Array

_RATES_HZ = (100.0, 2000.0)  # between which a track is made even
_FEWEST_ROWS = 5
_GAP_S, _GAP_STEPS = 0.25, 5  # a gap is longer than both
_QUIET_S, _QUIET_SHARE = 0.4, 0.1
_FLOOR_OF_TOP = (0.002, 0.15)  # in a track that never rests, the quiet part is no noise
_NOISE_SPREADS = 6.0
_CUT_OFF = 0.3  # of the peak speed, at the edge of the signal
_SHORTEST_S = 0.1


@dataclass(frozen=True)
class Stretch:
    """Unbroken, evenly sampled and smoothed. `place` and `velocity` are axes × times."""

    times: Array
    place: Array
    velocity: Array
    noise: float  # of the place, as recorded

    @property
    def rate(self) -> float:
        return float(1 / (self.times[1] - self.times[0]))


@dataclass(frozen=True)
class Movement:
    """`speed` runs from its start to its end, in even steps."""

    start_s: float
    time_s: float
    peak_s: float
    direction: str  # + or −, along the axis that changed most
    range: float
    path: float
    peak_speed: float
    speed_peaks: int | None
    sparc: float
    log_jerk: float
    speed: Array


def stretches_of(track: Track, breaks: Sequence[float], low_pass_hz: float) -> list[Stretch]:
    known = np.isfinite(track.values).all(axis=0)
    times, row = np.unique(track.times[known], return_inverse=True)
    if len(times) < _FEWEST_ROWS:
        return []
    values = np.array([np.bincount(row, axis[known]) for axis in track.values]) / np.bincount(row)
    steps = np.diff(times)
    gaps = np.flatnonzero(steps > max(_GAP_S, _GAP_STEPS * float(np.median(steps)))) + 1
    edges = np.unique([0, *gaps, *np.searchsorted(times, breaks), len(times)])
    return [
        _evened(times[start:stop], values[:, start:stop], track.is_rate, low_pass_hz)
        for start, stop in pairwise(edges)
        if stop - start >= _FEWEST_ROWS and times[stop - 1] - times[start] >= _SHORTEST_S
    ]


def movements_in(stretch: Stretch, settings: Settings) -> tuple[list[Movement], int]:
    """The whole movements, and the number that an edge of the stretch cuts off."""
    speed = np.linalg.norm(stretch.velocity, axis=0)
    power = ndimage.uniform_filter1d(speed**2, round(_QUIET_S * stretch.rate))
    quiet = np.sqrt(max(0.0, np.quantile(power, _QUIET_SHARE)))
    floor = float(np.clip(3 * quiet, *np.multiply(_FLOOR_OF_TOP, speed.max())))
    least = max(settings.least_range, _NOISE_SPREADS * stretch.noise)
    pause = settings.pause_s * stretch.rate
    # Joined twice: first a slow movement's small steps, then across a tremor's small returns.
    pieces = _joined(list(_pieces(stretch.velocity, speed > floor)), stretch.place, pause)
    pieces = [each for each in pieces if _range(stretch.place[:, each]) >= least]
    found, n_cut = [], 0
    for piece in _joined(pieces, stretch.place, pause):
        at_edges = [speed[at] for at in (0, len(speed) - 1) if piece.start <= at < piece.stop]
        if max(at_edges, default=0.0) > _CUT_OFF * speed[piece].max():
            n_cut += 1
        elif movement := _measured(stretch, speed, _to_rest(piece, speed), settings.threshold):
            found.append(movement)
    return found, n_cut


def _evened(times: Array, values: Array, is_rate: bool, low_pass_hz: float) -> Stretch:
    own_rate = (len(times) - 1) / (times[-1] - times[0])
    rate = float(np.clip(own_rate, *_RATES_HZ))
    even = times[0] + np.arange(int((times[-1] - times[0]) * rate + 1e-6) + 1) / rate
    # This interpolation does not overshoot between rows that came almost together.
    resampled = interpolate.PchipInterpolator(times, values, axis=1)(even)
    sections = signal.butter(3, min(low_pass_hz, 0.4 * own_rate), fs=rate, output="sos")
    smooth = signal.sosfiltfilt(sections, resampled, padlen=min(len(even) - 1, round(rate)))
    if is_rate:
        velocity = smooth - _offset(smooth, rate)
        return Stretch(even, integrate.cumulative_trapezoid(velocity, even, initial=0), velocity, 0)
    unsmooth = values - np.array([np.interp(times, even, axis) for axis in smooth])
    noise = 1.48 * float(np.linalg.norm(np.median(np.abs(unsmooth), axis=1)))
    return Stretch(even, smooth, np.gradient(smooth, even, axis=1), noise)


def _offset(rates: Array, rate: float) -> Array:
    """What a gyroscope reads where it is steadiest, unless that is too much for an offset."""
    width = round(_QUIET_S * rate)
    change = ndimage.uniform_filter1d(np.abs(np.gradient(rates, axis=1)).sum(axis=0), width)
    steady = rates[:, change <= np.quantile(change, _QUIET_SHARE)]
    offset = np.median(steady, axis=1, keepdims=True)
    scatter = np.median(np.abs(steady - offset))
    return np.asarray(offset if scatter < np.linalg.norm(offset) else 0 * offset)


def _pieces(velocity: Array, is_moving: np.ndarray) -> Iterator[slice]:
    """Each ends where the limb stops or turns back."""
    goes_on = is_moving[:-1] & is_moving[1:] & ((velocity[:, :-1] * velocity[:, 1:]).sum(0) > 0)
    for (run,) in ndimage.find_objects(ndimage.label(goes_on)[0]):
        yield slice(run.start, run.stop + 1)


def _joined(pieces: list[slice], place: Array, pause: float) -> list[slice]:
    def way(piece: slice) -> Array:
        return np.asarray(place[:, piece.stop - 1] - place[:, piece.start])

    joined = pieces[:1]
    for piece in pieces[1:]:
        last = joined[-1]
        # A flicker of noise beside a movement is no part of it.
        sizes = sorted(float(np.linalg.norm(way(each))) for each in (last, piece))
        is_alike = way(last) @ way(piece) > 0 and sizes[0] > 0.02 * sizes[1]
        if is_alike and piece.start - last.stop < pause:
            joined[-1] = slice(last.start, piece.stop)
        else:
            joined.append(piece)
    return joined


def _to_rest(piece: slice, speed: Array) -> slice:
    """Widened for as long as the speed falls, since the slow ends are part of the range."""
    first, last = piece.start, piece.stop - 1
    while first > 0 and speed[first - 1] < speed[first]:
        first -= 1
    while last < len(speed) - 1 and speed[last + 1] < speed[last]:
        last += 1
    return slice(first, last + 1)


def _range(place: Array) -> float:
    """Of one axis, from its least to its most. Of several, the furthest from the start."""
    if len(place) == 1:
        return float(np.ptp(place))
    return float(np.linalg.norm(place - place[:, :1], axis=0).max())


def _measured(stretch: Stretch, speeds: Array, piece: slice, threshold: float) -> Movement | None:
    times, speed, place = stretch.times[piece], speeds[piece], stretch.place[:, piece]
    level = threshold * speed.max()
    first, last = np.flatnonzero(speed >= level)[[0, -1]]
    start, end = (
        float(np.interp(level, speed[[outer, inner]], times[[outer, inner]]))
        for outer, inner in ((max(first - 1, 0), first), (min(last + 1, len(speed) - 1), last))
    )
    if end - start < _SHORTEST_S:
        return None
    within, way = slice(first, last + 1), place[:, -1] - place[:, 0]
    return Movement(
        start_s=start,
        time_s=end - start,
        peak_s=float(times[speed.argmax()]),
        direction="+" if way[np.abs(way).argmax()] > 0 else "−",
        range=_range(place),
        path=float(np.trapezoid(speed, times)),
        peak_speed=float(speed.max()),
        speed_peaks=speed_peaks(speed[within]),
        sparc=sparc(speed[within], stretch.rate),
        log_jerk=log_jerk(stretch.velocity[:, piece][:, within], stretch.rate),
        speed=speed[within],
    )
