"""What a BIDS data set says of a recording, in the tables beside it."""

import re
from pathlib import Path

import mne
import pandas as pd

from regrasp.signals.errors import InputError

_SIGNAL = re.compile(r"(sub-.+)_(i?eeg|emg)")


def sidecars_of(path: Path) -> dict[str, Path]:
    """Those of `events` and `channels` that the recording has."""
    if not (name := _SIGNAL.fullmatch(path.stem)):
        return {}
    files = {kind: path.with_name(f"{name[1]}_{kind}.tsv") for kind in ("events", "channels")}
    return {kind: file for kind, file in files.items() if file.is_file()}


def is_simulated(path: Path) -> bool:
    """As `regrasp export` names such a recording."""
    return "acq-simulated" in path.stem.split("_")


def with_sidecars(raw: mne.io.BaseRaw, path: Path) -> mne.io.BaseRaw:
    """Their events take the place of the file's own, and their bad channels are marked."""
    files = sidecars_of(path)
    if "events" in files:
        raw.set_annotations(_annotations(files["events"]), emit_warning=False, verbose=False)
    if "channels" in files:
        channels = _table(files["channels"]).reindex(columns=["name", "status"])
        bad = set(channels["name"][channels["status"] == "bad"])
        raw.info["bads"] = [name for name in raw.ch_names if name in bad]
    return raw


def _annotations(file: Path) -> mne.Annotations:
    events = _table(file).reindex(columns=["onset", "duration", "trial_type", "value"])
    labels = events["trial_type"].astype(object).fillna(events["value"])
    onsets, durations = (pd.to_numeric(events[n], errors="coerce") for n in ("onset", "duration"))
    known = labels.notna() & onsets.notna()
    if len(events) and not known.any():
        raise InputError(f"No event of {file} has an onset and a trial_type. Add those columns.")
    return mne.Annotations(onsets[known], durations[known].fillna(0), list(labels[known]))


def _table(file: Path) -> pd.DataFrame:
    try:
        return pd.read_csv(file, sep="\t", dtype=str, na_values=["n/a", ""], keep_default_na=False)
    except ValueError as error:
        raise InputError(f"{file} is no table ({error}). Check it with the validator.") from error
