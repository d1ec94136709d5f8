"""Placing another stream's stamps among a signal's samples, though its clock may have gone back."""

from itertools import pairwise
from math import ceil

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.stamp_line import SPAN_S, StampLine
from regrasp.signals.stamps import LARGEST_JITTER_S, find_steps, has_jitter, nearest_sample


def forward_runs(times: Array) -> list[slice]:
    """The stretches between the clock's steps back."""
    steps = np.flatnonzero(np.diff(times) < -LARGEST_JITTER_S) + 1
    return [slice(*ends) for ends in pairwise([0, *map(int, steps), len(times)])]


def without_jitter(times: Array, sfreq: float) -> Array:
    """The stamps off a running line, which follows a drift and begins anew after a gap."""
    if not has_jitter(times, sfreq):
        return times
    span, parts = max(2, ceil(SPAN_S * sfreq)), []
    for stretch in np.split(times, find_steps(times, sfreq)):
        line = StampLine(sfreq)
        parts += [line.follow(stretch[i : i + span], []) for i in range(0, len(stretch), span)]
    return np.concatenate(parts)


def place_stamps(times: Array, sfreq: float, stamps: Array, written: Array) -> list[int]:
    """The sample of each of `stamps`, which are in the order of their sending.

    A time that the clock passed twice is settled by that order, and then by `written`: about how
    many samples the file held when each stamp was added.
    """
    runs = forward_runs(times)
    samples: list[int] = []
    for stamp, hint in zip(stamps, written, strict=True):
        choices = []
        for run in runs:
            sample = run.start + nearest_sample(times[run], stamp, sfreq)
            outside = max(run.start - sample, sample - run.stop + 1, 0)
            is_early = bool(samples) and sample < samples[-1] - LARGEST_JITTER_S * sfreq
            choices.append((outside, is_early, abs(sample - hint), sample, run))
        *_, sample, run = min(choices, key=lambda choice: choice[:3])
        first, last = run.start or -np.inf, run.stop - 1 if run.stop < len(times) else np.inf
        samples.append(int(min(max(sample, first), last)))
    return samples
