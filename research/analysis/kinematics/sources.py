"""The movement signals, trials and help of a session, a recording or a table."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from regrasp.research.analysis.kinematics.settings import Settings
from regrasp.research.analysis.kinematics.tracks import Channel, Track, tracks_of, unit_named
from regrasp.research.analysis.material import Material, Reading, Source, material_of
from regrasp.research.analysis.result import NotApplicable
from regrasp.research.loading import Session
from regrasp.signals.channels import is_scalp_site, volts_per
from regrasp.signals.chunk import SIGNAL_BREAK
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.readers import formats
from regrasp.signals.readers.content import Given
from regrasp.signals.readers.text import read_text
from regrasp.signals.roles import role_of

_HELPERS = {"stimulation": "stimulation", "exoskeleton": "device", "robot": "device"}


@dataclass(frozen=True)
class Motion:
    """`trials` has `onset` and `cue`. `helped` has what helped the limb, from when and to when."""

    name: str
    tracks: list[Track]
    trials: pd.DataFrame
    notes: list[str]
    simulated: bool = False
    helped: list[tuple[str, float, float]] = field(default_factory=list)
    breaks: list[float] = field(default_factory=list)


def motions_of(source: Source, reading: Reading, settings: Settings) -> list[Motion]:
    if isinstance(source, list | tuple):
        return [motion for each in source for motion in motions_of(each, reading, settings)]
    if isinstance(source, str | os.PathLike) and _is_table(Path(source)):
        return [_from_table(Path(source), reading, settings)]
    material = material_of(source, reading)
    return [_from_material(part, settings) for part in material.parts or (material,)]


def _is_table(path: Path) -> bool:
    is_text = path.is_file() and formats.suffix_of(path) in formats.TEXT_SUFFIXES
    return is_text and not formats.is_packed(path)


def _from_table(path: Path, reading: Reading, settings: Settings) -> Motion:
    """Read apart from other recordings, whose rows are evenly spaced and become volts."""
    try:
        formats.check_format(path, formats.suffix_of(path), str(path))
        content = read_text(path, str(path), Given(tuple(reading.channels), sfreq=reading.sfreq))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check it.") from error
    n_rows, notes = content.data.shape[1], list(content.notes)
    times = np.arange(n_rows) / content.sfreq if content.times is None else content.times
    if content.times is not None:
        notes = [note for note in notes if "its time stamps, it is" not in note]
    if len(back := np.flatnonzero(np.diff(times) < 0)):
        raise InputError(
            f"The time in {path.name} goes back after row {back[0] + 1} of its numbers. "
            "Sort the rows by time, or give each recording a file of its own."
        )
    times = times - times[0]
    channels = [
        Channel(name or f"column {row + 1}", times, content.data[row], unit if name else "")
        for row, (name, unit) in enumerate(zip(content.names, content.units, strict=True))
        if not name or not _is_electrode(name, content.types[row], unit)
    ]
    cues = CueMap.parse(reading.cues, any_class=True)
    events = [
        (times[min(marker.sample, n_rows - 1)], cue)
        for marker in content.markers
        if marker.label != SIGNAL_BREAK
        and (cue := cues.get(marker.label) if reading.cues else marker.label)
    ]
    unit = settings.unit or (reading.unit if unit_named(reading.unit) else "")
    tracks = tracks_of(channels, settings.signals, unit, notes)
    if not tracks:
        raise _no_signal(path.name)
    return Motion(path.name, tracks, pd.DataFrame(sorted(events), columns=["onset", "cue"]), notes)


def _is_electrode(name: str, kind: str, unit: str) -> bool:
    return kind in ("emg", "eog", "ecg") or is_scalp_site(name) or bool(volts_per(unit))


def _from_material(material: Material, settings: Settings) -> Motion:
    raw, session, notes = material.raw, material.session, list(material.notes)
    units = {"gyro": "deg/s", "joint": "deg"} if session else {}
    channels = [
        Channel(name, raw.times, raw.get_data([row])[0], units.get(role_of(name) or "", ""))
        for row, (name, kind) in enumerate(zip(raw.ch_names, raw.get_channel_types(), strict=True))
        if kind == "misc"
    ]
    channels += _measured_joints(session, notes) if session else []
    if not (tracks := tracks_of(channels, settings.signals, settings.unit, notes)):
        if session and len(session.joints):
            raise NotApplicable(
                f"The device of {material.name} measured no angle, and a commanded one says "
                "nothing of the limb. Record a motion sensor, or use a device that measures."
            )
        raise _no_signal(material.name)
    marks = raw.annotations
    spans = list(zip(marks.description, marks.onset, marks.onset + marks.duration, strict=True))
    is_felt = "open-loop" not in marks.description
    helped = [
        (_HELPERS[kind], start, stop)
        for label, start, stop in spans
        if is_felt and (kind := label.partition("/")[0]) in _HELPERS and not label.endswith("/off")
    ]
    breaks = [start for label, start, _ in spans if label.endswith("boundary")]
    trials = material.trials[["onset", "cue"]].sort_values("onset", kind="stable")
    return Motion(material.name, tracks, trials, notes, material.simulated, helped, breaks)


def _measured_joints(session: Session, notes: list[str]) -> list[Channel]:
    channels, unmeasured = [], []
    several = session.joints["device"].nunique() > 1
    for (device, joint), own in session.joints.groupby(["device", "joint"], sort=False):
        name = f"{joint} of {device}" if several else str(joint)
        known = own.dropna(subset="measured_deg").sort_values("onset", kind="stable")
        # The two kinds of report lag by different times, and together they would make a jitter.
        if (polled := known["kind"] == "measured").any():
            known = known[polled]
        if known.empty:
            unmeasured.append(name)
        else:
            angles = known["measured_deg"].to_numpy()
            channels.append(Channel(name, known["onset"].to_numpy(), angles, "deg"))
    if unmeasured:
        notes.append(f"Commanded but not measured, and so left out: {', '.join(unmeasured)}.")
    return channels


def _no_signal(name: str) -> NotApplicable:
    return NotApplicable(
        f"{name} has no measured angle, position or gyroscope. If its labels do not show that "
        "they are such, say so with signals=NAME and unit=deg."
    )
