"""From a photodiode's signal, and the times of the frames that lit its patch, to the delay."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

FEWEST_FLASHES = 5
EARLIEST_S, LATEST_S = -0.05, 0.25  # a frame can be on the screen before its time is read
_LEVEL_S = 0.1  # the dark before a flash, and the light after, are each measured for so long
_LEAST_CONTRAST = 6.0  # from dark to light, in standard deviations of the dark
_LEAST_SHARE = 0.7
_HELD_S = 0.02  # a backlight that is dimmed by pulses is lit again within this
_REMEDY = (
    "Hold the photodiode against the patch, shade it from the room's light, and name its channel "
    "with --channel."
)


@dataclass(frozen=True)
class DisplayDelay:
    """From each frame's time to the middle of its flash's rise; `n_frames` counts unseen ones."""

    channel: str
    delays_ms: tuple[float, ...]
    n_frames: int
    resolution_ms: float

    @property
    def median_ms(self) -> float:
        return round(float(np.median(self.delays_ms)), 2)

    @property
    def spread_ms(self) -> float:
        """The interquartile range."""
        return round(float(np.subtract(*np.percentile(self.delays_ms, (75, 25)))), 2)


def channel_row(layout: Layout, channel: str | None) -> int:
    """The row of the channel with this label, or of the only one that is named for a photodiode."""
    names = [name.casefold() for name in layout.ch_names]
    if channel:
        rows = [row for row, name in enumerate(names) if name == channel.strip().casefold()]
    else:
        rows = [row for row, name in enumerate(names) if "photo" in name or "diode" in name]
    if len(rows) != 1:
        which = f"named '{channel}'" if channel else "named for a photodiode"
        raise InputError(
            f"No one channel is {which}. Give --channel one of {', '.join(layout.ch_names)}."
        )
    return rows[0]


def measure_delay(
    line: Array, sfreq: float, frames_s: Sequence[float], channel: str
) -> DisplayDelay:
    """`frames_s` are on the scale of the samples' onsets. Light may drive `line` either way."""
    if len(frames_s) < FEWEST_FLASHES:
        raise InputError(
            f"The patch was lit only {len(frames_s)} times, and a measurement needs "
            f"{FEWEST_FLASHES}. Play a longer session."
        )
    found = [rise for frame in frames_s if (rise := _find_rise(line, sfreq, frame))]
    usual_way = np.sign(sum(way for _, way in found))
    delays_ms = tuple(round(1000 * delay_s, 3) for delay_s, way in found if way == usual_way)
    if len(delays_ms) < max(FEWEST_FLASHES, _LEAST_SHARE * len(frames_s)):
        raise InputError(
            f"The channel {channel} shows {len(delays_ms) or 'none'} of the {len(frames_s)} "
            f"flashes within {LATEST_S * 1000:.0f} ms of their frames. {_REMEDY}"
        )
    return DisplayDelay(channel, delays_ms, len(frames_s), round(1000 / sfreq, 3))


def _find_rise(line: Array, sfreq: float, frame_s: float) -> tuple[float, int] | None:
    """The delay of one flash, and 1 or -1 for its way; None if the line shows no clear step."""
    first, start, end, last = (
        round((frame_s + seconds) * sfreq)
        for seconds in (EARLIEST_S - _LEVEL_S, EARLIEST_S, LATEST_S, LATEST_S + _LEVEL_S)
    )
    if first < 0 or last > len(line) or not np.isfinite(line[first:last]).all():
        return None
    dark = line[first:start]
    change = line[start - 1 : last] - dark.mean()
    way = 1 if change.max() >= -change.min() else -1
    change *= way
    # A high quantile, as a pulsed backlight or an AC-coupled input does not stay at its peak.
    height = float(np.quantile(change, 0.9))
    if height <= _LEAST_CONTRAST * dark.std():
        return None
    is_lit = change >= height / 2
    held = max(2, round(_HELD_S * sfreq))
    for index in np.flatnonzero(is_lit[1 : end - start + 1] & ~is_lit[: end - start]) + 1:
        if is_lit[index + held : index + 2 * held].any():  # and so no spike
            share = (height / 2 - change[index - 1]) / (change[index] - change[index - 1])
            is_step = change[max(0, index - 2 * held)] < height / 4 and not is_lit[0]
            return (float(start + index - 2 + share) / sfreq - frame_s, way) if is_step else None
    return None
