"""What an analysis works on: a signal and its trials, from a session or from outside."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import mne
import numpy as np
import pandas as pd

from regrasp.research.analysis import bids_sidecars
from regrasp.research.analysis.masks import is_felt
from regrasp.research.loading import Session, load_session
from regrasp.signals import trial_arrays
from regrasp.signals.chunk import SIGNAL_BREAK
from regrasp.signals.cue_map import CueMap
from regrasp.signals.electrode_sites import standard_spelling
from regrasp.signals.errors import InputError
from regrasp.signals.movement import EXTEND, FLEX, GRIPS, SIDES, TARGETS, Side
from regrasp.signals.recording import SESSION_SIGNAL, Recording, read_recording


@dataclass(frozen=True)
class Reading:
    """How outside recordings are read. Without `cues`, each event's label is its class."""

    cues: str | None = None
    channels: Sequence[str] = ()
    unit: str = ""
    sfreq: float | None = None
    affected: Side | None = None  # the affected hand, in place of a session's own


@dataclass(frozen=True)
class Material:
    """`trials` has `onset`, `sample`, `duration` and `cue`, and all that a session's have.

    Pooled material has no `session`. Its `parts` are the originals, and `trials` gain a `part`.
    """

    name: str
    raw: mne.io.BaseRaw
    trials: pd.DataFrame
    session: Session | None = None
    affected: Side | None = None
    simulated: bool = False
    notes: tuple[str, ...] = ()
    parts: tuple["Material", ...] = ()


One: TypeAlias = str | os.PathLike[str] | Session | mne.io.BaseRaw | Material
Source: TypeAlias = One | Sequence[One]

# The endings of those columns of a session's trials that are times since its first sample.
_MOMENTS = ("onset", "shown_at", "detection")
_KNOWN_CLASSES = {"rest", "onset", *SIDES, FLEX, EXTEND, *TARGETS, *GRIPS}


def material_of(source: Source, reading: Reading = Reading()) -> Material:
    if isinstance(source, list | tuple):
        return _pooled([material_of(each, reading) for each in source])
    if reading.affected not in (None, "left", "right"):
        raise InputError(f"The affected hand cannot be '{reading.affected}'. Say left or right.")
    material = _open(source, reading)
    return replace(material, affected=reading.affected or material.affected)


def session_folder(path: str | os.PathLike[str]) -> Path | None:
    """The session that `path` names, by its folder or by its signal file."""
    path = Path(path)
    if path.name == SESSION_SIGNAL and (path.parent / "level.toml").is_file():
        return path.parent
    return path if (path / SESSION_SIGNAL).is_file() else None


def _open(source: Any, reading: Reading) -> Material:
    if isinstance(source, Material):
        return source
    if isinstance(source, Session):
        return _from_session(source)
    if isinstance(source, mne.io.BaseRaw):
        name = next((Path(file).name for file in source.filenames if file), "recording")
        return _from_raw(name, source.copy().load_data(verbose=False), reading)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"A {type(source).__name__} cannot be analysed. Give a path, a session or an MNE Raw."
        )
    if folder := session_folder(source):
        return _from_session(load_session(folder))
    return _from_file(Path(source), reading)


def _from_file(path: Path, reading: Reading) -> Material:
    if path.suffix.lower() == trial_arrays.SUFFIX:
        raise InputError(
            f"{path.name} holds cut trials, which serve only accuracy and evaluation. "
            "Give a continuous recording."
        )
    recording = read_recording(
        path, reading.unit, channels=reading.channels, sfreq=reading.sfreq, shared=True
    )
    material = _from_raw(path.name, bids_sidecars.with_sidecars(_as_raw(recording), path), reading)
    simulated = recording.origin.simulated or bids_sidecars.is_simulated(path)
    return replace(material, simulated=simulated, notes=(*recording.warnings, *material.notes))


def _from_session(session: Session) -> Material:
    raw = _respelt(session.raw.copy())
    about = (session.affected, session.simulated, tuple(session.notes))
    return Material(session.folder.name, raw, session.trials, session, *about)


def _as_raw(recording: Recording) -> mne.io.BaseRaw:
    layout, markers = recording.layout, recording.markers
    info = mne.create_info(list(layout.ch_names), layout.sfreq, list(layout.ch_types))
    raw = mne.io.RawArray(recording.data, info, verbose=False)
    annotations = mne.Annotations(
        [marker.sample / layout.sfreq for marker in markers],
        [marker.duration for marker in markers],
        ["BAD boundary" if m.label == SIGNAL_BREAK else m.label for m in markers],
    )
    return raw.set_annotations(annotations, emit_warning=False, verbose=False)


def _from_raw(name: str, raw: mne.io.BaseRaw, reading: Reading) -> Material:
    if raw.first_samp:  # so that an onset and a sample both count from the data's start
        annotations = raw.annotations
        onsets = annotations.onset - raw.first_time
        raw = mne.io.RawArray(raw.get_data(), raw.info, verbose=False)
        shifted = mne.Annotations(onsets, annotations.duration, annotations.description)
        raw.set_annotations(shifted, emit_warning=False, verbose=False)
    sfreq, found = raw.info["sfreq"], raw.annotations
    labels = [str(label) for label in found.description]
    cues, notes = _classes(labels, reading.cues, name)
    sample = np.rint(found.onset * sfreq).astype(np.int64)
    columns = {"onset": sample / sfreq, "sample": sample, "duration": found.duration}
    trials = pd.DataFrame(columns | {"cue": pd.Series(cues, dtype="str")})
    trials = trials[[cue is not None for cue in cues]] if cues else trials
    return Material(name, _respelt(raw), trials.reset_index(drop=True), notes=notes)


def _classes(
    labels: list[str], cues: str | None, name: str
) -> tuple[list[str | None], tuple[str, ...]]:
    """Each label's class, or None where it is no trial; and notes."""
    cue_map = CueMap.parse(cues, any_class=True)
    if cues:
        cue_map.count(Counter(labels), name)
    elif not any(label.startswith("cue/") for label in labels):
        classes = [label if _is_trial(label) else None for label in labels]
        return classes, _unexplained(classes)
    notes = tuple(f"{name} has no event '{label}'." for label in cue_map.unmatched(labels))
    return [cue_map.get(label) for label in labels], notes


def _is_trial(label: str) -> bool:
    return not (label.upper().startswith(("BAD", "EDGE")) or is_felt(label))


def _unexplained(classes: list[str | None]) -> tuple[str, ...]:
    """A label such as T0 may mean rest, and would be averaged into the markers of movement."""
    found = sorted(set(filter(None, classes)))
    if len(found) < 2 or {label.casefold() for label in found} <= _KNOWN_CLASSES:
        return ()
    return (
        "With no --cues, every kind of event but 'rest' counts as a movement, in the markers too. "
        "Say what the events mean, as in --cues T0=rest,T1=left,T2=right.",
    )


def _respelt(raw: mne.io.BaseRaw) -> mne.io.BaseRaw:
    """So that `C3..` and `EEG C3` are one channel when recordings are pooled or averaged."""
    kinds = zip(raw.ch_names, raw.get_channel_types(), strict=True)
    names = {name: standard_spelling(name) for name, kind in kinds if kind == "eeg"}
    if len({names.get(name, name) for name in raw.ch_names}) == len(raw.ch_names):
        raw.rename_channels(names, verbose=False)
    return raw


def _pooled(parts: list[Material]) -> Material:
    if not parts:
        raise InputError("There is nothing to analyse. Give a session or a recording.")
    first = parts[0]
    if len(parts) == 1:
        return first
    for part in parts:
        _check_alike(first, part)
    names = [name for name in first.raw.ch_names if all(name in p.raw.ch_names for p in parts)]
    if not names:
        raise InputError("The recordings share no channel, so they cannot be pooled.")
    notes = list(dict.fromkeys(note for part in parts for note in part.notes))
    if lost := sorted({name for part in parts for name in part.raw.ch_names} - set(names)):
        notes.append(f"Not every recording has {', '.join(lost)}, so those are left out.")
    raws = [part.raw.copy().pick(names) for part in parts]
    bads = sorted({name for raw in raws for name in raw.info["bads"]})
    trials, start = [], 0
    for number, (part, raw) in enumerate(zip(parts, raws, strict=True)):
        raw.info["bads"] = bads
        own = part.trials.assign(part=number, sample=part.trials["sample"] + start)
        for column in own.columns[own.columns.str.endswith(_MOMENTS)]:
            own[column] = own[column] + start / raw.info["sfreq"]
        trials.append(own)
        start += raw.n_times
    return Material(
        f"{first.name} and {len(parts) - 1} more",
        mne.concatenate_raws(raws, on_mismatch="ignore", verbose=False),
        pd.concat(trials, ignore_index=True),
        affected=next((part.affected for part in parts if part.affected), None),
        simulated=first.simulated,
        notes=tuple(notes),
        parts=tuple(parts),
    )


def _check_alike(first: Material, other: Material) -> None:
    difference = ""
    if first.raw.info["sfreq"] != other.raw.info["sfreq"]:
        difference = "their sampling rates differ"
    elif first.simulated != other.simulated:
        difference = "only one is simulated"
    elif {first.affected, other.affected} == {"left", "right"}:
        difference = "their affected hands differ"
    elif len({part.session.patient for part in (first, other) if part.session} - {None}) > 1:
        difference = "they are of two patients"
    if difference:
        raise InputError(
            f"{first.name} and {other.name} cannot be pooled, as {difference}. "
            "Analyse them as a cohort, without --pool."
        )
