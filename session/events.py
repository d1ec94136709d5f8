"""The entries of a session's log."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, get_args

from regrasp.signals.chunk import SIGNAL_BREAK, Marker

How = Literal["completed", "stopped", "fault"]
ENDINGS: tuple[How, ...] = get_args(How)  # a summary with none of them was interrupted

VOID = "outcome/void"
RUN_START = "run/start"
OPEN_LOOP = "open-loop"  # the signal is an outside recording, which felt none of this session
FROM_SOURCE = "marker/"  # before the label of an event that came with the signal
QUALITY = "quality/"  # before the new status of the electrodes that the detail names
CONFIRMED = "confirmed/"  # before the command that a device has answered
DECOY = "decoy/"
LESSON = "lesson/"
ACTION = "action/"  # before the object that a trial's cue shows
PICK = "pick/"  # before what the gaze now holds
INTERRUPTION = "interruption"  # a gate has ended a movement
DETECTION = "detection"  # a self-paced decoder's, before any gate
MOVEMENT_ONSET, TARGET_REACHED = "movement/onset", "target/reached"
RATING = "rating"
HURTS = "hurts"
DIFFICULTY = "difficulty"
CONSOLE = "console/"  # before what the therapist changed or marked there
BEHIND = "behind/"  # before the count of refits that a trial had to go without
LIMB_MOVERS = ("exoskeleton", "robot")  # before the side that a device is commanded to move
_DECOY_WITHIN_S = 0.1  # a marker program stamps a rest cue and its decoy one after the other


@dataclass(frozen=True)
class Event:
    """`sample` is the first one at or after the event. docs/formats.md lists the types."""

    sample: int
    trial_type: str
    duration: float = 0.0
    run: int | None = None
    trial: int | None = None
    value: float | None = None
    detail: str = ""
    # Of a device's command: when it was written and answered, on the scale of the samples' onsets.
    written_at: float | None = None
    answered_at: float | None = None


@dataclass(frozen=True)
class Decision:
    """Each class's probability, from the samples before `sample`; None if they were unusable."""

    sample: int
    probabilities: Mapping[str, float] | None


Log = Callable[[Event | Decision], None]


def as_logged(marker: Marker) -> Marker:
    """An event that came with the signal, under the label that the session's log gives it."""
    is_break = marker.label == SIGNAL_BREAK
    return marker if is_break else replace(marker, label=FROM_SOURCE + marker.label)


def decoy_of(cue: Marker, markers: Iterable[Marker], sfreq: float) -> str | None:
    """The movement whose cue a rest trial showed, if one of `markers` names it."""
    return named_with(cue, markers, DECOY, sfreq)


def named_with(cue: Marker, markers: Iterable[Marker], prefix: str, sfreq: float) -> str | None:
    """What follows `prefix` in a marker that came together with the cue."""
    for marker in markers:
        is_near = abs(marker.sample - cue.sample) <= _DECOY_WITHIN_S * sfreq
        if is_near and marker.label.startswith(prefix):
            return marker.label.removeprefix(prefix)
    return None


def refits_behind(label: str) -> int | None:
    """The count in a `behind/` label, and None for any other."""
    count = label.removeprefix(BEHIND)
    return int(count) if label.startswith(BEHIND) and count.isdecimal() else None


def is_own(label: str) -> bool:
    """Whether a recording's label is one that a session logs."""
    kinds = "run|phase|decoy|feedback|scripted|stimulation|outcome|behind|quality|marker"
    kinds += "|exoskeleton|robot|confirmed|delivered|action|pick|goal|lesson|console"
    words = f"trigger|shown|model|refit|pause|resume|fault|sham|{OPEN_LOOP}|{INTERRUPTION}"
    words += f"|{DETECTION}|{MOVEMENT_ONSET}|{TARGET_REACHED}|{RATING}|{HURTS}|{DIFFICULTY}"
    return re.fullmatch(f"({kinds})/.*|{words}", label) is not None
