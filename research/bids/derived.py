"""Trials, decisions, device commands and joint angles.

They come at uneven times, for which a raw recording has only its events. There they would bury
the cues, so each is an events table of its own in a derivative data set.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from regrasp.research.bids.draft import Draft
from regrasp.research.bids.event_table import WHEN
from regrasp.research.bids.event_types import meaning_of
from regrasp.research.bids.naming import Naming, driver_of
from regrasp.research.bids.plain import is_plain
from regrasp.research.bids.signal_files import beside
from regrasp.research.bids.tsv import Columns, described, write_table
from regrasp.research.loading import Session
from regrasp.research.loading.trials import UNFINISHED
from regrasp.signals.movement import ARM_JOINTS

DERIVED = Path("derivatives", "regrasp")
_MOMENT = {"onset": WHEN["onset"], "duration": described("Always 0.", "s")}
_TRIAL = {"trial": described("The trial, as in the recording's events.")}
_TRIALS = {
    "onset": WHEN["onset"],
    "duration": described("From the cue to the outcome.", "s"),
    **_TRIAL,
    "run": described("The run within the recording."),
    "run_kind": described("Calibration, feedback or lesson."),
    "cue": described("The class that was asked for."),
    "decoy": described("The cue that a rest trial showed."),
    "action": described("The action or object that the cue showed."),
    "outcome": described(f"As in the recording's events, or '{UNFINISHED}' at an interruption."),
    "stimulated": described("Whether the stimulator confirmed a burst."),
    "moved": described("Whether an exoskeleton or a robot confirmed a movement."),
    "sham": described("Whether the feedback followed another session's timing."),
    "shown_at": described("When the cue's frame was drawn, on the scale of onset.", "s"),
    "feedback_onset": described("When the virtual hand first moved, on that scale.", "s"),
    "stimulation_onset": described("When stimulation was first commanded, on that scale.", "s"),
    "own_onset": described("When the participant's own movement began, on that scale.", "s"),
    "points": described("The game's points."),
    "rating": described("The participant's, from 1 to 5."),
}
_DEVICE = _MOMENT | {
    "device": described("The device's driver."),
    "side": described("The arm."),
    "kind": described(
        "What the safety supervisor reports.",
        armed="Output is allowed.",
        disarmed="Output is no longer allowed.",
        commanded="A command is written to the device.",
        confirmed="The device has answered it.",
        delivered="A burst is over.",
        measured="The device reports its angles.",
        refused="A demand was outside the limits.",
        fault="Something failed, and output stops.",
    ),
}
_COMMANDS = _DEVICE | {"current_ma": described("A stimulator's current at this step.", "mA")}
_JOINTS = _DEVICE | {
    "joint": described("The joint."),
    "commanded_deg": described("The angle that it is told to have.", "deg"),
    "measured_deg": described("The angle that it has, if the device can tell.", "deg"),
    "current_ma": described("The motor's current, if the device can tell.", "mA"),
}


def write_derived(draft: Draft, session: Session, file: Path, naming: Naming) -> None:
    folder = DERIVED / file.parent.with_name("beh")
    joints = session.joints
    named = {name: naming.part("joint", name) for name in joints["joint"].unique()}
    tables: dict[str, tuple[pd.DataFrame, Columns]] = {
        "trials": (_trials(session.trials), _TRIALS),
        "decisions": _decisions(session.decisions),
        "commands": (_of_device(session.commands), _COMMANDS),
        "joints": (_of_device(joints).assign(joint=joints["joint"].map(named)), _JOINTS),
    }
    for kind, (table, columns) in tables.items():
        if len(table):
            name = folder / beside(file, f"desc-{kind}_events.tsv").name
            sources = [f"bids:raw:{file.as_posix()}"]
            ordered = table.sort_values("onset", kind="stable")
            write_table(draft, name, ordered, columns, Sources=sources)


def _trials(trials: pd.DataFrame) -> pd.DataFrame:
    known = trials.copy()
    for column in ("cue", "decoy", "action", "outcome"):
        is_ours = [x == UNFINISHED or bool(meaning_of(f"{column}/{x}")) for x in trials[column]]
        known[column] = trials[column].where(np.array(is_ours, bool))
    known["run_kind"] = [kind if is_plain(kind) else "" for kind in trials["run_kind"]]
    return known


def _decisions(decisions: pd.DataFrame) -> tuple[pd.DataFrame, Columns]:
    columns = _MOMENT | {"sample": described("It rests on the samples before this one."), **_TRIAL}
    for name in decisions.columns.difference(list(columns), sort=False):
        if name == "score":
            columns[name] = described("The self-paced decoder's score.")
        elif name in ARM_JOINTS:
            columns[name] = described(f"The decoded velocity of '{name}', in ranges a second.")
        elif is_plain(name):
            columns[name] = described(f"The probability of '{name}'; n/a if the signal was unfit.")
    return decisions.assign(duration=0), columns


def _of_device(reports: pd.DataFrame) -> pd.DataFrame:
    devices = [driver_of(device) for device in reports["device"]]
    return reports.assign(onset=reports["onset"].round(6), duration=0, device=devices)
