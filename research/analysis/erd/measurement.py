"""The band power of every trial that can be used, and the tables that follow from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from regrasp.research.analysis import excerpts
from regrasp.research.analysis.clean_eeg import Eeg
from regrasp.research.analysis.erd import power
from regrasp.research.analysis.erd.laterality import MEASURES, laterality
from regrasp.research.analysis.erd.settings import Settings
from regrasp.research.analysis.excerpts import Events, Span, mean_of
from regrasp.research.analysis.lesion import hand_of
from regrasp.research.analysis.masks import Mask
from regrasp.research.analysis.result import NotApplicable
from regrasp.signals.chunk import Array

STEP_S = 0.05
_CLEAR_OF_NYQUIST_HZ = 2.0
_LONGEST_MARK_S = 0.5  # an event no longer than this marks a moment, and not a trial's length
_LEAST_SHARE_DRAWN, _LEAST_DRAWN = 0.25, 3


@dataclass(frozen=True)
class Powers:
    """`values` is kept trials × channels × bands × times, NaN where it cannot be trusted."""

    values: Array
    times: Array
    at: NDArray[np.int64]  # kept trials × times: the samples
    classes: dict[str, Mask]
    bands: dict[str, Span]
    baseline: Mask
    task: Mask
    trials: pd.DataFrame  # all of them, kept or not
    notes: list[str]

    def mean_in(self, window: Mask) -> Array:
        """Trials × channels × bands."""
        return mean_of(self.values[..., window], axis=-1)

    def drawn(self, members: Mask) -> tuple[NDArray[np.int64], Mask]:
        """How many of a class's trials there are at each time, and where that is enough."""
        count = (~np.isnan(self.values[members, 0, 0])).sum(axis=0)
        return count, count >= max(
            _LEAST_SHARE_DRAWN * members.sum(), min(_LEAST_DRAWN, members.sum())
        )


def measure(eeg: Eeg, events: Events, settings: Settings, name: str) -> Powers:
    bands, notes = _bands(settings, eeg.sfreq, name)
    baseline_s, task_s, span = settings.windows(events.lock)
    times = excerpts.time_grid(span, STEP_S)
    baseline = excerpts.inside(times, baseline_s, "baseline_s")
    task = excerpts.inside(times, task_s, "task_s")
    samples = events.rows["sample"].to_numpy()
    at = samples[:, None] + np.rint(times * eeg.sfreq).astype(np.int64)
    valid = excerpts.trusted(eeg, samples, times, power.REACH_S)
    valid &= times <= _ends(events, eeg.sfreq, task_s)[:, None]
    kernels = power.band_kernels(list(bands.values()), eeg.sfreq)
    values = np.stack([power.power_at(row, at, kernels) for row in eeg.data], axis=1)
    sizes = np.sqrt((values * valid[:, None, None]).max(axis=-1)).reshape(len(at), -1)
    trials = excerpts.screen(eeg, events, valid, times, (baseline, task), sizes, settings.reject)
    remedy = (
        f"A trial needs signal from {baseline_s[0]:g} to {baseline_s[1]:g} s and from "
        f"{task_s[0]:g} to {task_s[1]:g} s; set baseline_s and task_s to windows that they have."
    )
    notes += excerpts.account(trials, name, remedy)
    kept = (trials["left_out"] == "").to_numpy()
    values = np.where(valid[kept, None, None], values[kept], np.nan)
    cues = trials["class"].to_numpy()[kept]
    classes = {cue: cues == cue for cue in excerpts.in_order(cues)}
    notes += _overlaps(events, eeg.sfreq, baseline_s, kept)
    return Powers(values, times, at[kept], classes, bands, baseline, task, trials, notes)


def _bands(settings: Settings, sfreq: float, name: str) -> tuple[dict[str, Span], list[str]]:
    asked = {"mu": settings.mu_hz, "beta": settings.beta_hz}
    bands = {n: band for n, band in asked.items() if band[1] <= sfreq / 2 - _CLEAR_OF_NYQUIST_HZ}
    if not bands:
        raise NotApplicable(f"At {sfreq:g} Hz, {name} holds neither band. Record at a higher rate.")
    return bands, [f"At {sfreq:g} Hz there is no {n} band." for n in asked if n not in bands]


def _ends(events: Events, sfreq: float, task: Span) -> Array:
    """Each trial's last second: its next cue, or its own end if that cuts the task short."""
    onsets, lengths = events.rows["sample"].to_numpy() / sfreq, events.rows["duration"].to_numpy()
    later = np.searchsorted(onsets, onsets + _LONGEST_MARK_S)
    ends = np.append(onsets, np.inf)[later] - onsets
    short = (lengths > _LONGEST_MARK_S) & (lengths < task[1])
    return np.asarray(np.where(short, np.minimum(ends, lengths), ends) + 1e-9)


def _overlaps(events: Events, sfreq: float, baseline: Span, kept: Mask) -> list[str]:
    """A baseline within the movement before is no rest."""
    rows = events.rows
    onsets = rows["sample"] / sfreq
    ends = (onsets + rows["duration"].fillna(0)).where(rows["cue"].str.casefold() != "rest")
    late = (ends.shift() > onsets + baseline[0] + STEP_S) & kept
    counts = ", ".join(f"{cue} ({n})" for cue, n in rows["cue"][late].value_counts().items())
    return [f"Some baselines lie in the trial before, and may be no rest: {counts}."] * bool(counts)


def channel_table(powers: Powers, names: list[str]) -> pd.DataFrame:
    task, rest = powers.mean_in(powers.task), powers.mean_in(powers.baseline)
    parts = []
    for cue, members in powers.classes.items():
        percent, low, high = power.percent_change(task[members], rest[members])
        for column, band in enumerate(powers.bands):
            change = {"percent": percent[:, column], "low": low[:, column], "high": high[:, column]}
            rows = pd.DataFrame({"class": cue, "band": band, "channel": names} | change)
            parts.append(rows.assign(ratio=1 + rows["percent"] / 100, n_trials=members.sum()))
    return pd.concat(parts, ignore_index=True)


def course_table(
    powers: Powers, names: list[str], sites: list[str], smoothing: float
) -> pd.DataFrame:
    rest, parts = powers.mean_in(powers.baseline), []
    for cue, members in powers.classes.items():
        count, enough = powers.drawn(members)
        for column, band in enumerate(powers.bands):
            for site in sites:
                own = (members, names.index(site), column)
                course = power.smoothed(powers.values[own], round(smoothing / STEP_S / 2))
                change = power.percent_change(course, rest[own][:, None])
                keys = {"class": cue, "band": band, "channel": site, "time_s": powers.times}
                ends = dict(
                    zip(("percent", "low", "high"), np.where(enough, change, np.nan), strict=True)
                )
                parts.append(pd.DataFrame(keys | ends | {"n_trials": count}))
    return pd.concat(parts, ignore_index=True)


def perturbation_table(powers: Powers, eeg: Eeg, sites: list[str], spectrum: Span) -> pd.DataFrame:
    """Decibels from the baseline at each whole frequency."""
    top = min(spectrum[1], eeg.sfreq / 2 - _CLEAR_OF_NYQUIST_HZ)
    frequencies = excerpts.time_grid((min(spectrum[0], top - 2), top), 1.0)
    kernels, parts = power.wavelet_kernels(frequencies, eeg.sfreq), []
    hz, seconds = (each.ravel() for each in np.meshgrid(frequencies, powers.times, indexing="ij"))
    for site in sites:
        values = power.power_at(eeg.data[eeg.names.index(site)], powers.at, kernels)
        values = np.where(np.isnan(powers.values[:, 0, :1]), np.nan, values)
        rest = mean_of(values[..., powers.baseline], axis=-1)[..., None]
        for cue, members in powers.classes.items():
            decibels = 10 * np.log10(power.ratio(values[members], rest[members]))
            decibels[:, ~powers.drawn(members)[1]] = np.nan
            keys = {"class": cue, "channel": site, "frequency_hz": hz, "time_s": seconds}
            parts.append(pd.DataFrame(keys | {"db": decibels.ravel()}))
    return pd.concat(parts, ignore_index=True)


def laterality_table(
    powers: Powers, names: list[str], sides: dict[str, list[str]], affected: str | None, seed: int
) -> pd.DataFrame:
    """A row for each band of each class whose hand is known."""
    task, rest = powers.mean_in(powers.task), powers.mean_in(powers.baseline)
    rows = []
    for cue, members in powers.classes.items():
        if not (sides and (hand := hand_of(cue, affected))):
            continue
        contra = [names.index(name) for name in sides["right" if hand == "left" else "left"]]
        ipsi = [names.index(name) for name in sides[hand]]
        for column, band in enumerate(powers.bands):
            found = laterality(
                task[members, :, column], rest[members, :, column], contra, ipsi, seed
            )
            rows.append({"class": cue, "hand": hand, "band": band, **found})
    return pd.DataFrame(rows, columns=["class", "hand", "band", *MEASURES, "low", "high"])
