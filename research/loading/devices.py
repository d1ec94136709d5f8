"""What the stimulators and exoskeletons were told and what they answered, as data frames."""

import json
from collections.abc import Sequence

import pandas as pd

from regrasp.signals.chunk import Array

_COMMANDS = ("onset", "device", "kind", "side", "current_ma", "detail")
_ANGLES = ("commanded_deg", "measured_deg", "current_ma")


def report_frame(rows: Sequence[Sequence[str]], labels: list[str], onsets: Array) -> pd.DataFrame:
    reports = pd.DataFrame(list(rows), columns=labels, dtype=str).assign(onset=onsets)
    more = [name for name in labels if name not in (*_COMMANDS, "joints")]
    reports = reports.reindex(columns=[*_COMMANDS, *more, "joints"])
    return reports.assign(current_ma=pd.to_numeric(reports["current_ma"], errors="coerce"))


def command_frame(reports: pd.DataFrame) -> pd.DataFrame:
    """All reports but the angles that come ten times a second."""
    return reports[reports["kind"] != "measured"].drop(columns="joints").reset_index(drop=True)


def joint_frame(reports: pd.DataFrame) -> pd.DataFrame:
    columns = (reports[name] for name in ("onset", "device", "side", "kind", "joints"))
    rows = [
        (onset, device, side, joint["name"], kind, *(joint.get(name) for name in _ANGLES))
        for onset, device, side, kind, joints in zip(*columns, strict=True)
        for joint in json.loads(joints)
    ]
    joints = pd.DataFrame(rows, columns=["onset", "device", "side", "joint", "kind", *_ANGLES])
    return joints.astype(dict.fromkeys(("onset", *_ANGLES), float))
