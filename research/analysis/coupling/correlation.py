"""The `cbpt` decoder's index for every pair, and what chance gives in its place."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from scipy import signal, stats

from regrasp.decoding.emg.coactivation import (
    EEG_SMOOTHING_S,
    EMG_SMOOTHING_S,
    band_passed,
    index_from,
    power_course,
)
from regrasp.research.analysis.coupling.settings import Settings
from regrasp.research.analysis.coupling.windows import Starts, Windows
from regrasp.research.analysis.statistics import max_statistic_p, shuffles_within
from regrasp.signals.chunk import Array

_N_UNTIMED = 100
_NOTCH_QUALITY = 30.0


def correlation_table(windows: Windows, settings: Settings) -> pd.DataFrame:
    """A row for each class, band, channel and muscle, with the mean `index` over trials.

    `shuffled` pairs each trial's EMG with the EEG of others in its class, and so keeps all that the
    cue alone explains. `p` tests against that, corrected over all rows. `untimed` pairs it with EEG
    from random moments: the index of two signals with nothing in common.
    """
    rng = np.random.default_rng(settings.seed)
    counts = [len(each) for each in windows.starts.values()]
    labels = np.repeat(list(windows.starts), counts)
    orders = shuffles_within(labels, settings.permutations, rng)
    starts = np.concatenate(list(windows.starts.values()))
    muscles = {name: _muscle_courses(windows, name, starts, settings) for name in windows.muscles}
    with_untimed = np.concatenate([starts, rng.choice(windows.anywhere, _N_UNTIMED)])
    rows, scores = [], []
    for band, channel, brain in _brain_courses(windows, with_untimed, settings):
        for label, muscle in product(windows.starts, muscles):
            own = np.flatnonzero(labels == label)
            emg, trials = muscles[muscle][own], np.arange(len(own))
            correlations = brain[own] @ emg.T
            crossed = index_from(correlations, windows.length)
            indices = crossed.diagonal()
            means = np.append(indices.mean(), crossed[orders[:, own] - own[0], trials].mean(axis=1))
            # Scaled, so that classes of few trials do not set the bar for all.
            scores.append((means - means.mean()) / max(means.std(), 1e-9))
            rows.append(
                {"class": label, "band": band, "channel": channel, "muscle": muscle}
                | {"n_trials": len(own), "index": indices.mean(), "sem": stats.sem(indices)}
                | {
                    "signed_r": correlations.diagonal().mean(),
                    "shuffled": crossed[trials != trials[:, None]].mean(),
                    "untimed": index_from(brain[len(starts) :] @ emg.T, windows.length).mean(),
                }
            )
    observed, *null = np.transpose(scores)
    table = pd.DataFrame(rows).assign(p=max_statistic_p(observed, null))
    places = {label: place for place, label in enumerate(windows.starts)}
    return table.sort_values("class", key=lambda c: c.map(places), kind="stable", ignore_index=True)


def _brain_courses(
    windows: Windows, starts: Starts, settings: Settings
) -> Iterator[tuple[str, str, Array]]:
    for (band, band_hz), name in product(settings.bands.items(), windows.channels):
        yield band, name, _courses(windows, windows.cut(name, starts), band_hz, EEG_SMOOTHING_S)


def _muscle_courses(windows: Windows, name: str, starts: Starts, settings: Settings) -> Array:
    data = windows.cut(name, starts)
    for line_hz in windows.emg_lines_hz:
        notch = signal.iirnotch(line_hz, _NOTCH_QUALITY, fs=windows.sfreq)
        data = signal.lfilter(*notch, data - data.mean(axis=1, keepdims=True))
    return _courses(windows, data, settings.emg_hz, EMG_SMOOTHING_S)


def _courses(
    windows: Windows, data: Array, band_hz: tuple[float, float], smoothing_s: float
) -> Array:
    """Centred and of unit length, so that a product of two is their correlation."""
    filtered = band_passed(data, band_hz, windows.sfreq)
    power = power_course(filtered, smoothing_s, windows.sfreq)[:, windows.lead :]
    centred: Array = power - power.mean(axis=1, keepdims=True)
    lengths: Array = np.linalg.norm(centred, axis=1, keepdims=True)
    return centred / np.where(lengths > 0, lengths, 1)
