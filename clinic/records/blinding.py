"""What the records hold back of a study's sessions. Both lists name what may be seen, so a figure
that is added later stays hidden."""

from collections.abc import Mapping
from typing import Any, Literal

from regrasp.clinic.records.tables import Document, ParticipationRow, StudyRow
from regrasp.session.sham.blinding import plain_verdict

# "blind" while the arm is concealed. After that "sham", whose results were never the patient's.
Withheld = Literal["", "blind", "sham"]

_SAFETY_FIGURES = (
    *("simulated", "on_person", "duration_s", "hurts", "fault", "movements", "stimulations"),
    *("current_ma", "charge_mc", "stimulated_s", "dose_is_upper_bound"),
)
_SAFETY_SUMMARY = (
    *("level", "patient", "visit", "started", "ended", "fault", "hurts", "simulated", "lesson"),
    *("stimulations", "dose", "movements", "quality"),
)
_SAFETY_SETTINGS = ("level", "on_person")


def is_concealed(participation: ParticipationRow, study: StudyRow) -> bool:
    return study.closed is None and participation.unblinded is None


def withheld(
    participation: ParticipationRow | None, study: StudyRow | None, figures: Document
) -> Withheld:
    """Of a session that was played under this participation."""
    if participation is None or study is None:
        return ""
    if is_concealed(participation, study):
        return "blind"
    return "sham" if participation.arm == "sham" and not figures.get("is_lesson") else ""


def safety_figures(figures: Document) -> Document:
    return _only(figures, _SAFETY_FIGURES)


def safety_summary(summary: Mapping[str, Any], why: Withheld) -> Document:
    settings = _only(summary.get("settings") or {}, _SAFETY_SETTINGS)
    # A model that is not usable drives no device, which the therapist has to know.
    models = [
        {"usable": each["usable"], "verdict": plain_verdict(each)}
        for each in summary.get("models") or ()
    ]
    more = {"settings": settings, "models": models, "withheld": why}
    return _only(summary, _SAFETY_SUMMARY) | more


def _only(document: Mapping[str, Any], keys: tuple[str, ...]) -> Document:
    return {key: document[key] for key in keys if key in document}
