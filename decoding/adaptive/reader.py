"""One trial's samples into screened covariances. Calibration and play both read through here."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from regrasp.decoding.adaptive import screening
from regrasp.decoding.adaptive.bank import FilterBank
from regrasp.decoding.adaptive.geometry import transposed
from regrasp.decoding.adaptive.grid import Grid
from regrasp.decoding.adaptive.space import Space
from regrasp.decoding.sliding import SlidingWindow
from regrasp.signals.chunk import Array, Mask

_CACHE_LINE = 8  # samples
_USUAL_TRIAL_S = 7.0  # room is made beforehand, as making more would hold up a decision


@dataclass(frozen=True)
class Window:
    covariance: Array | None  # rhythms × components × components; None if it is spoilt
    unseen: Array | None  # as that: the share of each direction that failed electrodes hide
    missing: Mask  # for each channel
    dead: Mask
    loud: Mask
    level: float  # the median channel's log power, against its usual

    @property
    def has_signal(self) -> bool:
        return not screening.too_many(self.missing | self.dead)


@dataclass
class TrialReader:
    """Takes chunks of any size, from `tmin` on. `gain` scales the space's usual power."""

    space: Space
    grid: Grid
    sfreq: float
    gain: float = 1.0
    windows: list[Window] = field(default_factory=list)

    def __post_init__(self) -> None:
        n_channels = len(self.space.picks)
        self._bank = FilterBank(self.space.bands, self.sfreq, n_channels)
        room = max(0, self.grid.cue) + round(_USUAL_TRIAL_S * self.sfreq)
        self._raw = _grown(np.empty((n_channels, 0)), room)
        self._filtered = _grown(np.empty((len(self.space.bands), n_channels, 0)), room)
        self._sources = SlidingWindow(*self.space.filters.shape[:2], self.grid.window)
        self._n_taken = self._n_projected = 0
        self._n_stuck = min(max(8, round(screening.STUCK_S * self.sfreq)), self.grid.window - 1)
        self._stand_ins: dict[bytes, tuple[Array, Array]] = {}

    @property
    def raw(self) -> Array:
        """The decoded channels' samples so far."""
        return self._raw[:, : self._n_taken]

    @property
    def n_after_cue(self) -> int:
        return self._n_taken - self.grid.cue

    def push(self, data: Array) -> None:
        if not data.shape[1]:
            return
        stop = self._n_taken + data.shape[1]
        if stop > self._raw.shape[1]:
            self._raw, self._filtered = _grown(self._raw, stop), _grown(self._filtered, stop)
        fresh = slice(self._n_taken, stop)
        self._raw[:, fresh] = data[self.space.picks]
        self._filtered[:, :, fresh] = self._bank(self._raw[:, fresh])
        self._n_taken = stop

    def read(self) -> list[Window]:
        """The windows that have become whole since the last call. They join `windows`."""
        due = range(len(self.windows), self.grid.count(self.n_after_cue))
        new = [self._window(self.grid.end(index)) for index in due]
        self.windows += new
        return new

    def baseline(self) -> list[Window]:
        return [self._window(end) for end in self.grid.baseline_ends if end <= self.n_after_cue]

    def _window(self, end: int) -> Window:
        span = slice(self.grid.cue + end - self.grid.window, self.grid.cue + end)
        raw, samples = self._raw[:, span], self._filtered[:, :, span]
        missing = np.asarray(~np.isfinite(raw).all(axis=1))
        power = np.vecdot(samples, samples) / self.grid.window
        ratio = power / (self.gain * self.space.usual)
        dead = (screening.are_dead(ratio) | screening.are_stuck(raw, self._n_stuck)) & ~missing
        loud = screening.are_loud(ratio, self.space.bands) & ~dead & ~missing
        bad = missing | dead | loud
        covariance = unseen = None
        if not bad.any():
            is_baseline = end < self.grid.end(0)
            sources = self.space.filters @ samples[:-1] if is_baseline else self._sources_in(span)
            covariance = self._covariance(sources)
        elif not screening.too_many(bad):
            if (key := bad.tobytes()) not in self._stand_ins:
                self._stand_ins[key] = self.space.standing_in(bad)
            filters, unseen = self._stand_ins[key]
            covariance = self._covariance(filters @ samples[:-1, ~bad])
        typical = np.sort(ratio[:-1].mean(axis=0))[len(bad) // 2]
        level = float(np.log(min(max(typical, 1e-9), 1e9)))
        return Window(covariance, unseen, missing, dead, loud, level)

    def _sources_in(self, span: slice) -> Array:
        """A trial's windows come in order and overlap, so only what is new is projected."""
        fresh = slice(max(span.start, self._n_projected), span.stop)
        self._sources.push(self.space.filters @ self._filtered[:-1, :, fresh])
        self._n_projected = span.stop
        return self._sources.samples

    def _covariance(self, sources: Array) -> Array:
        return np.asarray(sources @ transposed(sources) / self.grid.window)


def clean_of(windows: Iterable[Window]) -> list[Window]:
    return [window for window in windows if window.covariance is not None]


def _grown(buffer: Array, length: int) -> Array:
    """Its rows are an odd number of cache lines long, so that they do not crowd each other out."""
    n_lines = -(-max(length, 2 * buffer.shape[-1]) // _CACHE_LINE) | 1
    grown = np.empty((*buffer.shape[:-1], n_lines * _CACHE_LINE))
    grown[..., : buffer.shape[-1]] = buffer
    return grown
