"""Finding the lines that the mains has left in a recording."""

from collections.abc import Sequence

import mne
import numpy as np
from scipy import signal

from regrasp.research.analysis.masks import Stretch

MAINS_HELP = "The mains frequency. Unset, lines at multiples of 50 and 60 Hz are sought; 0 is none."

_MAINS_HZ = (50.0, 60.0)
_PROMINENCE = 3.0  # in power, over the spectrum 3–6 Hz to either side
_LEAST_S, _MOST_S = 20, 120


def mains_lines(
    raw: mne.io.BaseRaw, names: Sequence[str], stretches: Sequence[Stretch], mains_hz: float | None
) -> list[float]:
    """The multiples of `mains_hz`; or without it, those of 50 or 60 Hz that stand out."""
    nyquist_hz = raw.info["sfreq"] / 2
    if mains_hz is not None:
        return _multiples(mains_hz, nyquist_hz) if mains_hz else []
    n = round(raw.info["sfreq"])
    starts = [at for start, stop in stretches for at in range(start, stop - n + 1, n)]
    if not starts:
        return []
    rows = [raw.ch_names.index(name) for name in names]
    seconds = [raw.get_data(rows, at, at + n) for at in starts[:: -(-len(starts) // _MOST_S)]]
    hz, powers = signal.periodogram(seconds, raw.info["sfreq"], "hann")
    power = powers.mean(axis=0)
    # A spectrum from a few seconds is rough, so a line must stand out further.
    prominence = _PROMINENCE * max(1.0, _LEAST_S / len(seconds)) ** 0.5

    def stands_out(line_hz: float) -> bool:
        away = np.abs(hz - line_hz)
        beside = np.median(power[:, (away > 2.5) & (away < 6.5)], axis=1)
        return bool((power[:, away.argmin()] > prominence * beside).any())

    mains = [each for each in _MAINS_HZ if each < nyquist_hz and stands_out(each)]
    return sorted({hz for each in mains for hz in _multiples(each, nyquist_hz) if stands_out(hz)})


def mains_note(lines_hz: Sequence[float], where: str = "") -> list[str]:
    listed = ", ".join(f"{hz:g}" for hz in lines_hz)
    note = f"Mains is notched out{where} at {listed} Hz. If that is signal, set mains_hz=0."
    return [note] if lines_hz else []


def _multiples(hz: float, nyquist_hz: float) -> list[float]:
    return [float(each) for each in np.arange(hz, nyquist_hz, hz)]
