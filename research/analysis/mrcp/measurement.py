"""The slow potential of every trial that can be used, its averages and their peaks."""

from dataclasses import dataclass
from itertools import pairwise

import mne
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import signal

from regrasp.research.analysis import excerpts
from regrasp.research.analysis.clean_eeg import Eeg
from regrasp.research.analysis.excerpts import Events, Span, margin_of, mean_of
from regrasp.research.analysis.masks import Mask
from regrasp.research.analysis.mrcp.settings import Settings
from regrasp.research.analysis.result import NotApplicable
from regrasp.research.analysis.statistics import permutation_p
from regrasp.signals.chunk import Array

STEP_S = 0.02
_REACH_CYCLES = 0.25  # of the low-pass: nearer to a gap, a value rests much on the line across it
_LEAST_SHARE = 0.5
_FLIPS = 999


@dataclass(frozen=True)
class Potentials:
    """`classes` holds trials × channels × times in µV from the baseline, NaN where not trusted."""

    classes: dict[str, Array]
    times: Array
    search: Mask
    at: NDArray[np.int64]  # kept trials × times: the samples
    trials: pd.DataFrame  # all of them, kept or not
    notes: list[str]


def measure(eeg: Eeg, events: Events, settings: Settings, name: str) -> Potentials:
    if settings.band_hz[1] >= eeg.sfreq / 2:
        raise NotApplicable(
            f"At {eeg.sfreq:g} Hz, {name} holds nothing at {settings.band_hz[1]:g} Hz. "
            "Lower band_hz."
        )
    baseline_s, search_s, span = settings.windows(events.lock)
    times = excerpts.time_grid(span, STEP_S)
    baseline = excerpts.inside(times, baseline_s, "baseline_s")
    search = excerpts.inside(times, search_s, "search_s")
    samples = events.rows["sample"].to_numpy()
    at, every = samples[:, None] + times * eeg.sfreq, np.arange(eeg.data.shape[1])
    slow = _filtered(eeg, settings.band_hz)
    values = 1e6 * np.stack([np.interp(at, every, row) for row in slow], axis=1)
    valid = excerpts.trusted(eeg, samples, times, _REACH_CYCLES / settings.band_hz[1])
    values = np.where(valid[:, None], values, np.nan)
    values -= mean_of(values[..., baseline], axis=-1)[..., None]
    sizes = np.fmax.reduce(values, axis=-1) - np.fmin.reduce(values, axis=-1)
    trials = excerpts.screen(eeg, events, valid, times, (baseline, search), sizes, settings.reject)
    remedy = (
        f"A trial needs signal from {baseline_s[0]:g} to {baseline_s[1]:g} s and from "
        f"{search_s[0]:g} to {search_s[1]:g} s; set baseline_s and search_s to windows that they "
        "have."
    )
    notes = excerpts.account(trials, name, remedy)
    kept = (trials["left_out"] == "").to_numpy()
    cues = trials["class"].to_numpy()
    classes = {
        cue: _well_covered(values[kept & (cues == cue)]) for cue in excerpts.in_order(cues[kept])
    }
    if crowded := int((np.diff(samples) < -baseline_s[0] * eeg.sfreq)[kept[1:]].sum()):
        notes.append(f"{crowded} baselines begin before the previous event, and may be no rest.")
    return Potentials(classes, times, search, np.rint(at[kept]).astype(np.int64), trials, notes)


def _filtered(eeg: Eeg, band: Span) -> Array:
    """Each unbroken run apart. Mirrored ends keep an offset or mains from ringing.

    MNE's filter is flat over the whole band. The decoder's Butterworth falls off within it, which
    does no harm to a detection, but shrinks an amplitude.
    """
    slow = np.empty_like(eeg.data)
    for start, stop in pairwise(eeg.edges):
        run = slow[:, start:stop]
        for row, recorded in enumerate(eeg.data[:, start:stop]):
            run[row] = signal.detrend(recorded, type="linear" if band[0] else "constant")
        run[:] = mne.filter.filter_data(
            run, eeg.sfreq, band[0] or None, band[1], pad="reflect", copy=False, verbose="error"
        )
    return slow


def _well_covered(values: Array) -> Array:
    """Where most trials are masked, the few others would give the noisiest and so deepest peak."""
    return np.where((~np.isnan(values)).mean(axis=0) >= _LEAST_SHARE, values, np.nan)


def course_table(potentials: Potentials, names: list[str]) -> pd.DataFrame:
    times, parts = potentials.times, []
    for cue, values in potentials.classes.items():
        mean, margin = mean_of(values).ravel(), margin_of(values).ravel()
        keys = {"class": cue, "channel": np.repeat(names, len(times))}
        course = {"time_s": np.tile(times, len(names)), "amplitude_uv": mean}
        count = (~np.isnan(values)).sum(axis=0).ravel()
        ends = {"low": mean - margin, "high": mean + margin, "n_trials": count}
        parts.append(pd.DataFrame(keys | course | ends))
    return pd.concat(parts, ignore_index=True)


def peak_table(courses: pd.DataFrame, search: Span) -> pd.DataFrame:
    """The most negative point of each course. `at_edge` if it is still falling there."""
    within = courses[courses["time_s"].between(search[0] - 1e-9, search[1] + 1e-9)]
    within = within.dropna(subset="amplitude_uv")
    each = within.groupby(["class", "channel"], sort=False)
    peaks = within.loc[each["amplitude_uv"].idxmin()].reset_index(drop=True)
    ends = each["time_s"].agg(["min", "max"]).to_numpy()
    peaks["at_edge"] = (peaks[["time_s"]].to_numpy() == ends).any(axis=1)
    peaks["time_s"] = (1000 * peaks["time_s"]).round()
    return peaks.rename(columns={"time_s": "latency_ms", "amplitude_uv": "peak_uv"})


def peak_p(values: Array, seed: int) -> float:
    """How often trials × times, with their signs flipped at random, average to so deep a peak.

    The lowest point of mere noise is negative too, and the interval there ignores the search.
    """
    values = values[:, ~np.isnan(values).all(axis=0)]
    shares = np.nan_to_num(values) / (~np.isnan(values)).sum(axis=0)
    signs = np.random.default_rng(seed).choice([-1.0, 1.0], (_FLIPS, len(values)))
    return float(permutation_p(-shares.sum(axis=0).min(), -(signs @ shares).min(axis=1)))
