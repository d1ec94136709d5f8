"""The channels that a decoder reads, and that every file has."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from regrasp.signals.channels import Layout, canonical, is_scalp_site
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording
from regrasp.signals.roles import names_of_type
from regrasp.signals.trial_arrays import TrialArrays

Source = Recording | TrialArrays

_MOST_TIMES_LARGER = 50  # than another file's signal: no change of contact or effort does that


def shared_channels(played: Source, sources: Sequence[Source], reads: Sequence[str]) -> list[str]:
    """In the order of `played`. Refuses files of two rates, or with too few in common."""
    names, fewest = _readable(played.layout, reads), 2 if "eeg" in reads else 1
    kinds = " and ".join(map(str.upper, reads))
    for source in (played, *sources):
        if not math.isclose(source.layout.sfreq, played.layout.sfreq, rel_tol=1e-4):
            raise InputError(
                f"{source.name} is at {source.layout.sfreq:g} Hz and {played.name} at "
                f"{played.layout.sfreq:g} Hz. Give files of one rate, or resample them first."
            )
        own = _readable(source.layout, reads)
        shared = [name for name in names if canonical(name) in set(map(canonical, own))]
        if len(shared) < fewest:
            raise InputError(
                f"The files must share {fewest} or more {kinds} channels. {source.name} has "
                f"{', '.join(own) or 'none'}"
                + ("" if source is played else f", and the others have {', '.join(names)}")
                + f". Give {kinds} files of one montage"
                + ("." if own else ", or choose a --decoder that reads what they hold.")
            )
        names = shared
    return names


def unshared_channels(
    shared: Sequence[str], sources: Sequence[Source], reads: Sequence[str]
) -> Iterator[str]:
    """A warning, if any channel is left out."""
    used = set(map(canonical, shared))
    every = {canonical(name): name for each in sources for name in _readable(each.layout, reads)}
    if unused := [name for spelling, name in every.items() if spelling not in used]:
        yield f"Not every file has these channels, so they are not used: {', '.join(unused)}."


def other_units(shared: Sequence[str], sources: Sequence[Source]) -> Iterator[str]:
    """A warning, if one file's signal is far larger than another's."""
    sizes = {each.name: size for each in sources if (size := _usual_step(each, shared))}
    if sizes and (ratio := max(sizes.values()) / min(sizes.values())) > _MOST_TIMES_LARGER:
        least, *_, most = sorted(sizes, key=sizes.__getitem__)
        yield (
            f"The signal of {most} is {ratio:.0f} times as large as that of {least}. "
            "Check that both are in one unit."
        )


def _usual_step(source: Source, names: Sequence[str]) -> float:
    """The median channel's mean change between samples, which offsets and drift leave alone."""
    data = source.data if isinstance(source, Recording) else source.trials
    steps = (np.abs(np.diff(data[..., row, :])) for row in source.layout.rows(names))
    known = (each[np.isfinite(each)] for each in steps)
    return float(np.median([each.mean() if each.size else 0.0 for each in known]))


def _readable(layout: Layout, reads: Sequence[str]) -> list[str]:
    """A label that says nothing, such as `ch1`, counts as EEG. With no EMG, it may be a muscle."""
    names = names_of_type(layout, *reads)
    if names or "emg" not in reads:
        return names
    return [name for name in layout.eeg_names if not is_scalp_site(name)]
