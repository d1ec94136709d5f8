"""A session's signal and trials in MNE's terms."""

from collections.abc import Sequence
from typing import Any

import mne
import numpy as np
import pandas as pd

from regrasp.research.loading.survey import survey
from regrasp.signals.channels import Layout, canonical
from regrasp.signals.chunk import SIGNAL_BREAK, Array
from regrasp.signals.errors import InputError

GAP, BREAK = "BAD_gap", "BAD boundary"  # MNE leaves out an epoch that meets either
_BLOCK_SAMPLES = 4096


def make_raw(data: Array, layout: Layout, events: pd.DataFrame) -> mne.io.RawArray:
    """It holds `data` itself, and no copy."""
    info = mne.create_info(list(layout.ch_names), layout.sfreq, list(layout.ch_types))
    raw = mne.io.RawArray(data, info, verbose="error")
    _place_electrodes(raw, layout.eeg_names)
    inside = events[events["sample"].between(0, data.shape[1])]
    marks = list(zip(inside["onset"], inside["duration"], inside["trial_type"], strict=True))
    marks += [(onset, 0.0, BREAK) for onset, _, label in marks if label == SIGNAL_BREAK]
    blocks = np.array_split(data, 1 + data.shape[1] // _BLOCK_SAMPLES, axis=1)
    gaps = survey(blocks, layout).gaps
    marks += [(start / layout.sfreq, n / layout.sfreq, GAP) for start, n in gaps]
    if marks:
        raw.set_annotations(mne.Annotations(*zip(*marks, strict=True)), emit_warning=False)
    return raw


def make_epochs(
    raw: mne.io.BaseRaw, trials: pd.DataFrame, around: str, **options: Any
) -> mne.Epochs:
    times = [name for name in trials.columns if name.endswith(("onset", "_at", "detection"))]
    if around not in times:
        raise InputError(f"Epochs cannot be cut around '{around}'. Choose from {', '.join(times)}.")
    timed = trials[trials[around].notna()].reset_index(drop=True)
    if timed.empty:
        raise InputError(f"No trial of this session has a time for '{around}'. Choose another.")
    codes = {cue: code for code, cue in enumerate(sorted(set(timed["cue"])), 1)}
    samples = np.rint(timed[around].to_numpy(float) * raw.info["sfreq"]).astype(int)
    events = np.column_stack((samples, np.zeros_like(samples), timed["cue"].map(codes)))
    usual = {"baseline": None, "preload": True, "verbose": "error"}
    return mne.Epochs(raw, events, codes, metadata=timed, **(usual | options))


def _place_electrodes(raw: mne.io.BaseRaw, names: Sequence[str]) -> None:
    positions = mne.channels.make_standard_montage("colin27_1005").get_positions()
    known = {canonical(name): place for name, place in positions["ch_pos"].items()}
    if own := {name: known[canonical(name)] for name in names if canonical(name) in known}:
        placed = mne.channels.make_dig_montage(**(positions | {"ch_pos": own}))
        raw.set_montage(placed, on_missing="ignore", verbose="error")
