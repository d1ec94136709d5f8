"""What a decoder may see of an outside recording."""

import mne
import numpy as np

from regrasp.research.analysis.accuracy.choices import Indices
from regrasp.research.analysis.masks import is_felt
from regrasp.research.analysis.usable import channels_of, signal_of
from regrasp.signals.chunk import Array


def sound_samples(raw: mne.io.BaseRaw) -> tuple[Array, list[str], list[str], Indices]:
    """The good electrodes, with NaN in bad spans; their names and types; each sample's stretch."""
    kinds = dict(zip(raw.ch_names, raw.get_channel_types(), strict=True))
    names = channels_of(raw, ("eeg", "emg"))
    data = np.array([signal_of(raw, name) for name in names]).reshape(-1, raw.n_times)
    marks, breaks = raw.annotations, []
    for label, onset, duration in zip(marks.description, marks.onset, marks.duration, strict=True):
        if label.upper().startswith("BAD"):
            start, stop = (round(each * raw.info["sfreq"]) for each in (onset, onset + duration))
            data[:, max(0, start) : max(0, stop)] = np.nan
            breaks += [start] if stop == start else []
    stretch = np.searchsorted(sorted(breaks), np.arange(raw.n_times), side="right")
    return data, names, [kinds[name] for name in names], stretch


def feedback_spans(raw: mne.io.BaseRaw) -> list[tuple[float, float]]:
    """An exported session still says when its patient was stimulated, moved or shown a movement."""
    marks = raw.annotations
    return [
        (onset, onset + length)
        for label, onset, length in zip(marks.description, marks.onset, marks.duration, strict=True)
        if is_felt(label)
    ]
