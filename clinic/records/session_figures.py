"""The figures that the database copies from a session's folder."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from regrasp.clinic.records.values import Value

_ONSET = re.compile(rb"^(\d{1,7}\.\d+)\t", re.MULTILINE)
_AS_THEY_ARE = (
    "simulated",
    "score",
    "accuracy",
    "chance_bound",
    "n_trials",
    "hit_rate",
    "false_activation_rate",
    "stimulations",
    "hurts",
    "fault",
)


class Figures(Value):
    """docs/formats.md defines them. None means that a figure does not apply, or is not known."""

    simulated: bool = False
    is_lesson: bool = False
    on_person: bool = False  # a real device was wired to the patient
    score: int | None = None
    accuracy: float | None = None
    chance_bound: float | None = None
    n_trials: int = 0  # those behind the accuracy
    hit_rate: float | None = None
    false_activation_rate: float | None = None
    false_per_minute: float | None = None  # of a self-paced level
    outcomes: dict[str, int] = Field(
        default={}
    )  # trials by outcome: hit, miss, rested, false, void
    stimulations: int = 0
    current_ma: dict[str, float] = Field(default={})  # by side
    charge_mc: float | None = None  # delivered, on both sides together
    stimulated_s: float | None = None
    dose_is_upper_bound: bool = False
    movements: int = 0  # confirmed by an exoskeleton
    duration_s: float | None = None  # from the first sample to the last event, with pauses
    hurts: int = 0
    fault: str | None = None


def figures_of(summary: Mapping[str, Any], played_s: float = 0.0) -> Figures:
    # The seconds whose quality was judged leave out stimulation, so they are only a floor.
    judged_s = (summary.get("quality") or {}).get("seconds") or 0
    dose = summary.get("dose") or {}
    sides = dose.values()
    return Figures.of(
        **{key: summary[key] for key in _AS_THEY_ARE if summary.get(key) is not None},
        false_per_minute=(summary.get("self_paced") or {}).get("false_positives_per_minute"),
        is_lesson=bool(summary.get("lesson")),
        on_person=bool((summary.get("settings") or {}).get("on_person")),
        outcomes=Counter(trial["outcome"] for trial in summary.get("trials") or ()),
        current_ma={side: each["current_ma"] for side, each in dose.items()},
        charge_mc=sum(each["charge_mc"] for each in sides) if dose else None,
        stimulated_s=sum(each["duration_s"] for each in sides) if dose else None,
        dose_is_upper_bound=any(each.get("upper_bound") for each in sides),
        movements=sum(sum(each["confirmed"].values()) for each in summary.get("movements") or ()),
        duration_s=max(played_s, judged_s) or None,
    )


def last_event_s(folder: Path) -> float:
    """From the first sample. A crash may have cut the table short, and left it unsorted."""
    try:
        rows = (folder / "events.tsv").read_bytes()
    except OSError:
        return 0.0
    return max(map(float, _ONSET.findall(rows)), default=0.0)
