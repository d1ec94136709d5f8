"""The entries of a session's log."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from regrasp.signals.chunk import Array

VOID = "outcome/void"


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


@dataclass(frozen=True)
class Decision:
    """Each hand's probability, from the samples before `sample`; None if those were unusable."""

    sample: int
    probabilities: Array | None


Log = Callable[[Event | Decision], None]


def starts_stimulation(label: str) -> bool:
    return re.search(r"\bstimulation/(left|right)$", label) is not None


def starts_feedback(label: str) -> bool:
    return label in ("feedback/left", "feedback/right")


def is_own(label: str) -> bool:
    """Whether a recording's label is one that a session logs."""
    kinds = "run|phase|feedback|scripted|stimulation|outcome|marker"
    return re.fullmatch(f"({kinds})/.*|shown|model|pause|resume|fault", label) is not None
