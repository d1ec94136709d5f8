"""A recording's events.tsv. No text is copied: each is chosen from what is known, or left out."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from regrasp.research.bids.event_types import meaning_of
from regrasp.research.bids.naming import Naming, driver_of
from regrasp.research.bids.plain import is_plain
from regrasp.research.bids.stimulation import Stimulation
from regrasp.research.bids.tsv import Columns, described
from regrasp.research.loading import Session
from regrasp.research.loading.mne_objects import BREAK
from regrasp.signals.chunk import SIGNAL_BREAK

_ON_SCALE = "on the scale of onset"
WHEN = {
    "onset": described(
        "From the first sample, counted in samples at the nominal rate, so that a drift of the "
        "amplifier's clock does not move it.",
        "s",
    ),
    "duration": described(
        "Of a cue, as planned. Of a stimulation or a movement, up to the command that ended it.",
        "s",
    ),
}
_COLUMNS = WHEN | {
    "trial_type": described("What happened."),
    "sample": described("The event's sample, counted from 0."),
    "run": described("The run within this recording, from 1. It is not the file name's run."),
    "trial": described("The trial, from 1, counting calibration."),
    "shown_at": described(
        f"When the frame that showed the cue was drawn, {_ON_SCALE}. The display's own delay "
        "is not added.",
        "s",
    ),
    "written_at": described(f"When the command was written to the device, {_ON_SCALE}.", "s"),
    "answered_at": described(f"When the device's answer came, {_ON_SCALE}.", "s"),
    "device": described("The driver of the stimulator, exoskeleton or robot."),
    "muscle": described("The stimulated muscle, or those of a sequence."),
    "current_ma": described("The current that was set; of several muscles, the highest.", "mA"),
    "pulse_width_us": described("The width of one phase of a pulse.", "us"),
    "frequency_hz": described("The rate of the pulses.", "Hz"),
    "ramp_s": described("How long the current takes to rise.", "s"),
    "charge_mc": described("The charge of one phase, summed over the burst.", "mC"),
    "points": described("The game's points for the trial."),
    "score": described("The self-paced decoder's score."),
    "rating": described("From 1, the worst match, to 5."),
    "difficulty": described("From 0, the easiest, to 1."),
    "number": described(
        "A trigger's code, a model's or a note's number, a count of refits, or a run's new length."
    ),
    "channels": described("The electrodes whose quality changed."),
    "detail": described("A run's kind, an onset's sensor, a trigger's event, or 'sham'."),
}
# The recording's own `value` means something else in each kind of row, and readers of BIDS take
# a column of that name for an event's code.
_VALUE_COLUMNS = {
    "outcome": "points",
    "detection": "score",
    "rating": "rating",
    "difficulty": "difficulty",
    "console/difficulty": "difficulty",
    "stimulation": "current_ma",
    "delivered": "charge_mc",
    "shown": "shown_at",
    **dict.fromkeys(("trigger", "model", "refit", "console"), "number"),
}
_OF_DEVICES = ("stimulation", "exoskeleton", "robot", "confirmed", "delivered")
_WITH_DETAIL = ("run", "cue", "onset", "trigger")
_COPIED = ("duration", "sample", "run", "trial", "shown_at", "written_at", "answered_at")


def event_table(
    session: Session,
    naming: Naming,
    stimulation: Stimulation | None,
    spans: Sequence[tuple[str, int, int]],
) -> pd.DataFrame:
    """`spans` are further rows: a label, a first sample and a length.

    What lies outside the signal, as after an interruption, is cut off.
    """
    n_samples, sfreq = len(session.stamps), session.sfreq
    events = session.events[session.events["sample"].between(0, n_samples)]
    left_s = (n_samples - events["sample"]) / sfreq
    events = events.assign(duration=events["duration"].clip(0, left_s))
    channels = naming.channels(session.layout)
    rows = [_row(event, naming, channels, stimulation) for event in events.to_dict("records")]
    breaks = [(BREAK, row["sample"], 0) for row in rows if row["trial_type"] == SIGNAL_BREAK]
    rows += [
        {"trial_type": label, "sample": start, "duration": length / sfreq}
        for label, start, length in (*breaks, *spans)
    ]
    table = pd.DataFrame(rows, columns=list(_COLUMNS))
    table["onset"] = table["sample"] / sfreq
    return table.sort_values("sample", kind="stable", ignore_index=True)


def event_columns(table: pd.DataFrame) -> Columns:
    outside = "An event that came with the signal, from another program or an earlier session."
    levels = {label: meaning_of(label) or outside for label in sorted(set(table["trial_type"]))}
    return _COLUMNS | {"trial_type": _COLUMNS["trial_type"] | {"Levels": levels}}


def _row(
    event: Mapping[Any, Any],
    naming: Naming,
    channels: Mapping[str, str],
    stimulation: Stimulation | None,
) -> dict[str, Any]:
    label, detail = naming.trial_type(event["trial_type"]), event["detail"]
    kind, _, side = label.partition("/")
    row = {name: event[name] for name in _COPIED} | {"trial_type": label}
    if column := _VALUE_COLUMNS.get(label) or _VALUE_COLUMNS.get(kind):
        row[column] = event["value"]
    if kind in _OF_DEVICES:
        row["device"] = driver_of(detail)
    elif kind == "quality":
        named = set(detail.replace(", ", ",").split(",")) | set(detail.split())
        row["channels"] = ", ".join(new for old, new in channels.items() if old in named)
    elif detail == "sham" or (kind in _WITH_DETAIL and (is_plain(detail) or meaning_of(detail))):
        row["detail"] = detail
    if stimulation and kind == "stimulation" and side != "off":
        row |= stimulation.columns(side)
    elif stimulation and kind == "delivered":
        row["muscle"] = stimulation.muscle_in(side, detail)
    return row
