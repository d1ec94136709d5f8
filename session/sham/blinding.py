"""What a blind operator may be told. Whatever is not listed here is withheld."""

from collections.abc import Mapping
from typing import Any

PLAYED = "played"  # stands for every outcome but void

_SHOWN = (
    *("format_version", "software", "seed", "session", "screenshots", "level", "decoder"),
    *("patient", "visit", "started", "simulated", "ended", "fault", "hurts", "blind"),
    *("stimulations", "dose", "movements", "calibration_trials", "cohort", "quality"),
    *("unknown_markers", "warnings", "lesson"),
)
_SHOWN_OF_A_TRIAL = ("trial", "run", "onset", "cue", "stimulated", "moved", "void_reason")
_UNCHECKED = "Usable, but its false activations are unknown."


def operator_summary(summary: Mapping[str, Any]) -> dict[str, Any]:
    """A blind session's summary with null for all that would tell. Any other's is kept whole."""
    settings = summary.get("settings") or {}
    if not (options := settings.get("options") or {}).get("blind"):
        return dict(summary)
    told = {key: value if key in _SHOWN else None for key, value in summary.items()}
    told |= {
        "blind": True,
        "settings": {**settings, "options": {**options, "sham": None}},
        "trials": [_trial(row) for row in summary["trials"]],
        "models": [_model(row) for row in summary["models"]],
    }
    if changes := summary.get("changes"):
        told["changes"] = [_change(row) for row in changes]
    return told


def plain_verdict(model: Mapping[str, Any]) -> dict[str, Any]:
    """Of a row of the summary's `models`: whether it is usable, and not how good it is."""
    if "reasons" not in (verdict := model["verdict"]):  # it is plain already
        return dict(verdict)
    if not model["usable"]:
        return {"headline": "Not usable.", "advice": list(verdict["advice"])}
    is_unchecked = "detection" in model and model["detection"] is None
    return {"headline": _UNCHECKED if is_unchecked else "Usable.", "advice": []}


def without_reasons(difficulty_change: str) -> str:
    """What follows its colon can count the false activations."""
    return difficulty_change.partition(":")[0]


def _trial(row: Mapping[str, Any]) -> dict[str, Any]:
    outcome = "void" if row["outcome"] == "void" else PLAYED
    return {key: row[key] for key in _SHOWN_OF_A_TRIAL} | {"outcome": outcome}


def _model(row: Mapping[str, Any]) -> dict[str, Any]:
    return {"model": row["model"], "usable": row["usable"], "verdict": plain_verdict(row)}


def _change(row: Mapping[str, Any]) -> dict[str, Any]:
    is_difficulty = row["kind"] == "difficulty"
    return {**row, "detail": without_reasons(row["detail"]) if is_difficulty else row["detail"]}
