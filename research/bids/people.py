"""The tables about people: participants, and their scans."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from regrasp.research.bids.draft import Draft
from regrasp.research.bids.sidecar import ending_of
from regrasp.research.bids.tsv import add_rows, described
from regrasp.research.loading import Session
from regrasp.signals.movement import SIDES

PARTICIPANTS = Path("participants.tsv")
SHIFTED = "All of a participant's dates are shifted by the same secret number of days."
ID = {"participant_id": described("The participant's label.")}
_PARTICIPANTS = ID | {
    "patient_code": described("The code from which the label was made."),
    "affected_side": described("The arm that the stroke affects.", left="Left", right="Right"),
    "study_arm": described(
        "Their arm of a controlled study, unless it is concealed.",
        real="Feedback follows their own signal.",
        sham="Feedback follows another session's timing.",
    ),
    "invented": described("Whether this is a simulated or a demonstration patient, and no person."),
}
SINCE_STROKE = {"days_since_stroke": described("Whole days since the stroke.", "d")}
_SCANS = {
    "filename": described("The recording."),
    "acq_time": described(f"When the session began, by the station's clock. {SHIFTED}"),
    **SINCE_STROKE,
    "simulated": described("Whether the signal is simulated."),
    "sham": described("Whether the feedback followed another session's timing."),
    "ended": described(
        "How the session ended.",
        completed="It was played to its end.",
        stopped="A person ended it.",
        fault="A fault ended it.",
        interrupted="The program was cut off. All that it had saved is here.",
    ),
}


@dataclass(frozen=True)
class Person:
    """`record` is their row of `Tables.participants`, if there is one."""

    label: str
    code: str | None
    shift: timedelta
    record: dict[Any, Any]

    def days_since_stroke(self, day: date) -> int | None:
        stroke: Any = self.record.get("stroke_day")
        return None if pd.isna(stroke) else day.toordinal() - int(stroke.toordinal())


def rows_of(table: pd.DataFrame, code: str | None) -> list[dict[Any, Any]]:
    is_theirs = table["patient"].astype(str).str.casefold() == (code or "").casefold()
    return table[is_theirs].to_dict("records")


def add_participant(draft: Draft, person: Person, session: Session) -> None:
    record = person.record
    sides = (record.get("affected"), session.stated_side)
    row = {
        "participant_id": f"sub-{person.label}",
        "patient_code": person.code,
        "affected_side": next((side for side in sides if side in SIDES), None),
        "study_arm": record.get("arm") if record.get("arm") in ("real", "sham") else None,
        "invented": record.get("invented", None if person.code else session.simulated),
    }
    add_rows(draft, PARTICIPANTS, [row], _PARTICIPANTS, ["participant_id"])


def add_scan(draft: Draft, person: Person, session: Session, file: Path, *, is_new: bool) -> None:
    """The time is the wall clock's: in UTC, a change to summer time would give the date away."""
    subject, visit, *within = file.parts
    started = session.started
    row = {
        "filename": "/".join(within),
        "acq_time": started and f"{started + person.shift:%Y-%m-%dT%H:%M:%S}",
        "days_since_stroke": started and person.days_since_stroke(started.date()),
        "simulated": session.simulated,
        "sham": session.sham,
        "ended": ending_of(session),
    }
    scans = Path(subject, visit, f"{subject}_{visit}_scans.tsv")
    add_rows(draft, scans, [row], _SCANS, ["filename"], correct=is_new)
