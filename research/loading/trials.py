"""A row for each trial. The events say what happened, and the summary adds its own figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from regrasp.session.events import MOVEMENT_ONSET, RATING

UNFINISHED = "unfinished"  # the outcome of a trial that an interruption cut short
_TYPES = {
    "trial": "int64",
    "run": "int64",
    "run_kind": "str",
    "onset": "float64",
    "sample": "int64",
    "duration": "float64",
    "cue": "str",
    "decoy": "object",
    "action": "object",
    "outcome": "str",
    "void_reason": "object",
    "stimulated": "bool",
    "moved": "bool",
    "scripted": "bool",
    "sham": "bool",
    "shown_at": "float64",
    "feedback_onset": "float64",
    "stimulation_onset": "float64",
    "movement_onset": "float64",
    "own_onset": "float64",
    "detection": "float64",
    "points": "float64",
    "rating": "float64",
}


def trial_frame(events: pd.DataFrame, summary: Mapping[str, Any]) -> pd.DataFrame:
    rows: dict[int, dict[str, Any]] = {}
    numbered = events[events["trial"].notna()].to_dict("records")
    for event in numbered:
        if event["trial_type"].startswith("cue/"):
            rows[event["trial"]] = _begun(event)
    for event in numbered:
        if row := rows.get(event["trial"]):
            _take(row, event)
    for figures in summary.get("trials") or ():
        if row := rows.get(figures.get("trial")):
            for name, value in _flat(figures).items():
                if row.get(name) is None or name in ("stimulated", "moved"):
                    row[name] = value
    trials = pd.DataFrame(list(rows.values()))
    more = [name for name in trials.columns if name not in _TYPES]
    trials = trials.reindex(columns=[*_TYPES, *more]).astype(_TYPES)
    trials["own_onset"] = _first_within(trials, events, "onset")
    return trials


def _begun(cue: Mapping[Any, Any]) -> dict[str, Any]:
    return {
        **{name: cue[name] for name in ("trial", "run", "onset", "sample", "duration", "shown_at")},
        "run_kind": cue["detail"],
        "cue": cue["trial_type"].removeprefix("cue/"),
        "outcome": UNFINISHED,
        "scripted": cue["detail"] != "feedback",
        **dict.fromkeys(("stimulated", "moved", "sham"), False),
        **dict.fromkeys(("decoy", "action", "void_reason")),
    }


def _take(row: dict[str, Any], event: Mapping[Any, Any]) -> None:
    label, onset = event["trial_type"], event["onset"]
    kind, _, name = label.partition("/")
    is_on = not label.endswith("/off")
    if kind in ("decoy", "action"):
        row[kind] = name
    elif kind == "outcome":
        row |= {"outcome": name, "points": event["value"], "duration": onset - row["onset"]}
        row["void_reason"] = event["detail"] if name == "void" else None
    elif kind in ("feedback", "scripted") and is_on:
        row.setdefault("feedback_onset", onset)
    elif kind == "stimulation" and is_on:
        row.setdefault("stimulation_onset", onset)
    elif kind == "confirmed" and is_on:
        row["stimulated" if name.startswith("stimulation/") else "moved"] = True
    elif label == MOVEMENT_ONSET:
        row.setdefault("movement_onset", onset)
    elif label == "sham":
        row["sham"] = True
    elif label == RATING:
        row["rating"] = event["value"]


def _flat(figures: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """`{"motor": {"points": 3}}` gives `motor_points`."""
    flat: dict[str, Any] = {}
    for name, value in figures.items():
        if isinstance(value, Mapping):
            flat |= _flat(value, f"{prefix}{name}_")
        else:
            flat[prefix + name] = value
    return flat


def _first_within(trials: pd.DataFrame, events: pd.DataFrame, label: str) -> np.ndarray:
    """The onset of each trial's first such event, for those that are logged with no trial."""
    onsets = np.append(events.loc[events["trial_type"] == label, "onset"], np.nan)
    first = onsets[np.searchsorted(onsets[:-1], trials["onset"])]
    return np.where(first <= trials["onset"] + trials["duration"], first, np.nan)
