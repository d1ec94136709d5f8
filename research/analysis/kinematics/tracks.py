"""Signals of movement: which channels are such, in what unit, and which belong together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError


class Unit(NamedTuple):
    factor: float  # to degrees or centimetres
    base: str
    is_rate: bool = False


_PER_RADIAN, _TURN = 180 / np.pi, 360.0
_DEGREES, _RADIANS, _A_SECOND = r"(â?°|deg(rees?)?)", r"rad(ians?)?", r" ?(/|_|_?per_?) ?s(ec)?"
_UNITS = {
    f"{_DEGREES}{_A_SECOND}|dps": Unit(1.0, "deg", is_rate=True),
    f"{_RADIANS}{_A_SECOND}": Unit(_PER_RADIAN, "deg", is_rate=True),
    _DEGREES: Unit(1.0, "deg"),
    _RADIANS: Unit(_PER_RADIAN, "deg"),
    "mm": Unit(0.1, "cm"),
    "cm": Unit(1.0, "cm"),
    "m": Unit(100.0, "cm"),
}
_COMMANDED = r"command|\bcmd|target|set.?point|desired|goal"
_NO_LIMB = r"gaze|\beye|pupil|\bacc|\bmag|force|torque|temp|switch|pedal"
_AXIS = r"(?<![a-z])[xyz](?![a-z])|(?<=gyro)[xyz]\b|(?<=gyr)[xyz]\b|(?<=pos)[xyz]\b|(?<=\bg)[xyz]\b"


@dataclass(frozen=True)
class Channel:
    """One column as it was recorded, with a time in seconds for each value."""

    name: str
    times: Array
    values: Array
    stated_unit: str = ""


@dataclass(frozen=True)
class Track:
    """`values` is axes × times, in `unit` or, if it `is_rate`, in that unit a second."""

    name: str
    times: Array
    values: Array
    unit: str
    is_rate: bool = False


def unit_named(text: str) -> Unit | None:
    spelling = text.strip().casefold()
    return next((unit for each, unit in _UNITS.items() if re.fullmatch(each, spelling)), None)


def tracks_of(
    channels: Sequence[Channel], wanted: Sequence[str], unit: str, notes: list[str]
) -> list[Track]:
    """The x, y and z of a position or a gyroscope make one track."""
    if unit and not unit_named(unit):
        raise InputError(
            f"The unit cannot be '{unit}'. Choose deg, rad, deg/s, rad/s, mm, cm or m."
        )
    tracks: dict[tuple[str, str, bool], Track] = {}
    assumed = []
    for channel in _chosen(channels, wanted, notes):
        name, own = _name_and_unit(channel)
        if not (own := own or unit_named(unit)) and (own := _usual_unit(name)):
            assumed.append(name)
        if own is None and wanted:
            raise InputError(f"{name} states no unit. Give it, for example with unit=deg.")
        if own is None:
            continue
        stem = _stem(name) if own.is_rate or own.base == "cm" else name
        values = channel.values * own.factor
        if own.base == "deg" and not own.is_rate:
            values = _unwrapped(values, name, notes)
        track = Track(stem, channel.times, values[None], own.base, own.is_rate)
        if (key := (stem, own.base, own.is_rate)) in tracks:
            track = replace(track, values=np.vstack([tracks[key].values, track.values]))
        tracks[key] = track
    if assumed:
        notes.append(f"No unit is stated, so these are taken in degrees: {', '.join(assumed)}.")
    names = [track.name for track in tracks.values()]
    return [
        replace(t, name=f"{t.name} ({t.unit}{'/s' * t.is_rate})") if names.count(t.name) > 1 else t
        for t in tracks.values()
    ]


def _unwrapped(degrees: Array, name: str, notes: list[str]) -> Array:
    """A sensor that passes ±180° or 360° jumps by a turn, which no limb does between two rows."""
    known = np.isfinite(degrees)
    steps = np.diff(degrees[known], prepend=degrees[known][:1])
    turns = np.where(np.abs(np.abs(steps) - _TURN) < _TURN / 4, np.sign(steps), 0)
    if not turns.any():
        return degrees
    notes.append(f"{name} jumps by a whole turn, and is unwrapped there.")
    unwrapped = degrees.copy()
    unwrapped[known] -= _TURN * np.cumsum(turns)
    return unwrapped


def _chosen(channels: Sequence[Channel], wanted: Sequence[str], notes: list[str]) -> list[Channel]:
    def spellings(channel: Channel) -> set[str]:
        name = _name_and_unit(channel)[0]
        return {each.casefold() for each in (channel.name, name, _stem(name))}

    for name in wanted:
        if not any(name.casefold() in spellings(channel) for channel in channels):
            known = ", ".join(channel.name for channel in channels) or "none"
            raise InputError(f"There is no signal of movement '{name}'. There are: {known}.")
    asked = {name.casefold() for name in wanted}
    words = {id(each): each.name.casefold().replace("_", " ") for each in channels}
    if asked:
        chosen = [channel for channel in channels if spellings(channel) & asked]
    else:
        chosen = [each for each in channels if not re.search(_NO_LIMB, words[id(each)])]
    commands = [each.name for each in chosen if re.search(_COMMANDED, words[id(each)])]
    if commands:
        fate = "They are analysed as asked" if asked else "They are left out"
        notes.append(f"These seem commanded, and not measured: {', '.join(commands)}. {fate}.")
    return [channel for channel in chosen if asked or channel.name not in commands]


def _name_and_unit(channel: Channel) -> tuple[str, Unit | None]:
    """From `elbow (deg)`, `elbow [deg]` or `elbow_deg`."""
    for pattern, unit in _UNITS.items():
        ending = rf"(.+?)(\s*[(\[]\s*({pattern})\s*[)\]]|[ _,]+(in )?({pattern}))"
        if match := re.fullmatch(ending, channel.name.strip(), re.IGNORECASE):
            return match[1], unit
    return channel.name, unit_named(channel.stated_unit)


def _usual_unit(name: str) -> Unit | None:
    if re.search(r"gyr", name, re.IGNORECASE):
        return unit_named("deg/s")
    return unit_named("deg") if re.search(r"joint|angle|gonio", name, re.IGNORECASE) else None


def _stem(name: str) -> str:
    bare = re.sub(_AXIS, " ", name, flags=re.IGNORECASE)
    bare = re.sub(r"(?<=[a-z])[XYZ]$", "", bare)
    return name if bare == name else " ".join(bare.split()).strip(" _.-:") or "xyz"
