"""Simulated EEG whose rhythms and slow potentials are known."""

import mne
import numpy as np

MOTOR = ("C3", "Cz", "C4")
GRID = ("FC3", "FCz", "FC4", "C3", "Cz", "C4", "P3", "Pz", "P4")
EVERY_S = 8.0


def as_raw(data, names, sfreq, onsets, labels, duration=0.0, kind="eeg"):
    raw = mne.io.RawArray(data, mne.create_info(list(names), sfreq, kind), verbose="error")
    return raw.set_annotations(mne.Annotations(onsets, duration, labels), emit_warning=False)


def _background(names, n_trials, sfreq, seed, noise):
    onsets = EVERY_S * (np.arange(n_trials) + 0.5)
    times = np.arange(round(EVERY_S * n_trials * sfreq)) / sfreq
    return onsets, times, np.random.default_rng(seed).normal(0, noise, (len(names), len(times)))


def rhythms(names=MOTOR, n_trials=12, sfreq=128.0, seed=0, duration=4.0):
    """Left and right in turn. For 3 s from each cue, the power at 10 Hz falls by 75 % in the
    opposite hemisphere and by 19 % in the same one, and that at 20 Hz by 36 % in the opposite.

    The first and the last channel stand for the hemispheres, unless there are C3 and C4.
    """
    onsets, times, data = _background(names, n_trials, sfreq, seed, 3e-7)
    labels = [("left", "right")[number % 2] for number in range(n_trials)]
    left, right = (names.index("C3"), names.index("C4")) if "C4" in names else (0, -1)
    mu, beta = np.ones((2, *data.shape))
    for onset, label in zip(onsets, labels, strict=True):
        during = (times >= onset) & (times < onset + 3)
        opposite, same = (right, left) if label == "left" else (left, right)
        mu[opposite, during], mu[same, during], beta[opposite, during] = 0.5, 0.9, 0.8
    phases = np.arange(len(names))[:, None]
    data += 1e-5 * mu * np.sin(2 * np.pi * 10 * times + phases)
    data += 5e-6 * beta * np.sin(2 * np.pi * 20 * times + phases) * (sfreq > 60)
    return as_raw(data, names, sfreq, onsets, labels, duration)


def potentials(scalp, n_trials=12, sfreq=100.0, seed=0, label="onset", peak_s=-0.1, noise=1e-6):
    """A bell of 0.35 s deviation that reaches each channel's microvolts in `scalp` at `peak_s`."""
    onsets, times, data = _background(scalp, n_trials, sfreq, seed, noise)
    wave = np.exp(-0.5 * ((times[:, None] - onsets - peak_s) / 0.35) ** 2).sum(axis=1)
    data += 1e-6 * np.outer(list(scalp.values()), wave)
    return as_raw(data, scalp, sfreq, onsets, [label] * n_trials)


def during(raw, start, stop):
    """The samples between two times, as a view to write in."""
    return raw._data[:, round(start * raw.info["sfreq"]) : round(stop * raw.info["sfreq"])]


def with_offsets_and_mains(raw):
    raw._data += 0.02 * np.arange(1, len(raw.ch_names) + 1)[:, None] + 2e-6 * raw.times
    raw._data += 3e-4 * np.sin(2 * np.pi * 49.97 * raw.times + 1)
    return raw


def stimulate(raw, start, stop):
    """An artefact a thousand times the EEG, annotated as a session does."""
    span = during(raw, start, stop)
    span += np.random.default_rng(1).normal(5e-3, 1e-2, span.shape)
    raw.annotations.append(start, stop - start, "stimulation/right")


def said(result, words):
    return any(words in note for note in result.notes)
