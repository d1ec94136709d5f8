"""The levels that were played. The database has their figures, and their folders the rest."""

import json
import platform
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from regrasp.clinic.errors import MissingError
from regrasp.clinic.records import blinding
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.rows import patient_row, row_by_id, to_document
from regrasp.clinic.records.session_figures import Figures, figures_of, last_event_s
from regrasp.clinic.records.tables import (
    ParticipationRow,
    PatientRow,
    SessionRow,
    StudyRow,
    VisitRow,
)
from regrasp.clinic.records.values import now
from regrasp.clinic.roles import Actor, Right
from regrasp.session.events import ENDINGS
from regrasp.signals.errors import InputError

State = Literal["running", "completed", "stopped", "fault", "interrupted"]
_COLUMNS = ("id", "visit_id", "level", "folder", "station", "started", "state")


class SessionRecord(Figures):
    id: int
    visit_id: int
    code: str
    level: str
    folder: str  # `clinic.folder / folder` is the session's
    station: str
    started: datetime
    state: State
    withheld: blinding.Withheld = ""  # why it has its safety figures alone
    has_summary: bool = True  # or else its counts are unknown, and not 0


def begin(
    clinic: Clinic,
    actor: Actor,
    visit_id: int,
    level: str,
    folder: Path | str,
    *,
    started: datetime | None = None,
) -> SessionRecord:
    """`folder` lies in the patient's. It may be one in which this session alone makes its own."""
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        visit = row_by_id(db, VisitRow, visit_id, "visit", lock=True)
        home = clinic.patient_folder(db.get_one(PatientRow, visit.patient_id).code)
        path = (clinic.folder / folder).resolve()
        if home.resolve() not in path.parents:
            raise InputError(f"A session must be kept in its patient's folder, {home}.")
        row = SessionRow(
            patient_id=visit.patient_id,
            visit_id=visit_id,
            level=level,
            folder=(home.relative_to(clinic.folder) / path.relative_to(home.resolve())).as_posix(),
            station=platform.node(),
            holder=clinic.presence.hold(),
            started=started or now(),
            state="running",
            figures={},
        )
        db.add(row)
        db.flush()
        return get(clinic, actor, row.id)


def update(
    clinic: Clinic,
    actor: Actor,
    session_id: int,
    summary: Mapping[str, Any] | None = None,
    *,
    fault: str | None = None,
) -> SessionRecord:
    """Close a session with its last summary, or else with the one in its folder.

    `fault` is a cause that the summary does not know, such as the engine's death.
    """
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        row = row_by_id(db, SessionRow, session_id, "session", lock=True)
        if summary and db.get_one(VisitRow, row.visit_id).participation_id:
            # A blind session tells the console only a part of what it writes.
            ending = {key: summary.get(key) for key in ("ended", "fault")}
            summary = (_read_summary(clinic.folder / row.folder) or dict(summary)) | ending
        _close(clinic, row, summary)
        if fault:
            row.state, row.figures = "fault", row.figures | {"fault": fault}
        return get(clinic, actor, session_id)


def get(clinic: Clinic, actor: Actor, session_id: int) -> SessionRecord:
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        row_by_id(db, SessionRow, session_id, "session")
        return _records(db, actor, SessionRow.id == session_id)[0]


def of_visit(clinic: Clinic, actor: Actor, visit_id: int) -> list[SessionRecord]:
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        row_by_id(db, VisitRow, visit_id, "visit")
        return _records(db, actor, SessionRow.visit_id == visit_id)


def of_patient(clinic: Clinic, actor: Actor, code: str) -> list[SessionRecord]:
    """The oldest first."""
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        return _records(db, actor, SessionRow.patient_id == patient_row(db, code).id)


def summary(clinic: Clinic, actor: Actor, session_id: int) -> dict[str, Any]:
    """It holds the patient's screening and the station's paths, unless its results are withheld."""
    actor.require(Right.NAMES)
    record = get(clinic, actor, session_id)
    whole = whole_summary(clinic, record)
    return blinding.safety_summary(whole, record.withheld) if record.withheld else whole


def whole_summary(clinic: Clinic, record: SessionRecord) -> dict[str, Any]:
    """For the station's own use, and never to be shown: it tells a study's arm."""
    if (found := _read_summary(clinic.folder / record.folder)) is None:
        raise MissingError(
            f"{record.folder} holds no summary that can be read. It may be on another station."
        )
    return found


def recover(clinic: Clinic) -> int:
    """Close the visits and sessions of programs that have died. Returns how many sessions."""
    return sum(close_left_open(clinic, holder) for holder in clinic.presence.departed())


def close_left_open(clinic: Clinic, holder: str) -> int:
    with clinic.transaction() as db:
        visits = db.scalars(select(VisitRow).filter_by(holder=holder).with_for_update()).all()
        left = db.scalars(select(SessionRow).filter_by(holder=holder).with_for_update()).all()
        for row in left:
            _close(clinic, row, None)
            if row.state == "fault":  # an engine that outlives its console ends so
                row.state = "interrupted"
        for visit in visits:
            ends = (
                row.started + timedelta(seconds=row.figures.get("duration_s") or 0)
                for row in db.scalars(select(SessionRow).filter_by(visit_id=visit.id))
            )
            visit.ended, visit.holder = max(ends, default=visit.started), None
        return len(left)


def absent(clinic: Clinic, folders: Iterable[str]) -> list[str]:
    """A warning, if some of these sessions' folders are not on this station."""
    count = sum(not (clinic.folder / folder).is_dir() for folder in folders)
    warning = f"Sessions with no recording in {clinic.folder}: {count}. Look on the other stations."
    return [warning] if count else []


def _close(clinic: Clinic, row: SessionRow, summary: Mapping[str, Any] | None) -> None:
    inside = list((clinic.folder / row.folder).glob("*/summary.json"))
    if len(inside) == 1:
        row.folder += f"/{inside[0].parent.name}"
    if summary is None:
        summary = _read_summary(clinic.folder / row.folder) or {}
    row.state, row.holder = "interrupted", None
    # A damaged summary must not keep a session open for ever.
    with suppress(InputError, LookupError, TypeError, AttributeError):
        if summary:
            row.figures = to_document(figures_of(summary, last_event_s(clinic.folder / row.folder)))
        if summary.get("ended") in ENDINGS:
            row.state = summary["ended"]


def _read_summary(folder: Path) -> dict[str, Any] | None:
    try:
        found = json.loads((folder / "summary.json").read_bytes())
    except (OSError, ValueError):
        return None
    return found if isinstance(found, dict) else None


def _records(db: Session, actor: Actor, which: ColumnElement[bool]) -> list[SessionRecord]:
    query = (
        select(SessionRow, PatientRow.code, ParticipationRow, StudyRow)
        .join(PatientRow, SessionRow.patient_id == PatientRow.id)
        .join(VisitRow, SessionRow.visit_id == VisitRow.id)
        .outerjoin(ParticipationRow, VisitRow.participation_id == ParticipationRow.id)
        .outerjoin(StudyRow, ParticipationRow.study_id == StudyRow.id)
        .where(which)
        .order_by(SessionRow.started, SessionRow.id)
    )
    return [
        _record(actor, row, code, blinding.withheld(participation, study, row.figures))
        for row, code, participation, study in db.execute(query)
    ]


def _record(actor: Actor, row: SessionRow, code: str, withheld: blinding.Withheld) -> SessionRecord:
    figures = blinding.safety_figures(row.figures) if withheld else row.figures
    known = {"code": code, "withheld": withheld, "has_summary": "stimulations" in row.figures}
    # A fault's sentence can quote a path or a stream's name.
    hidden = {} if actor.may(Right.NAMES) else {"fault": None, "station": ""}
    columns = {key: getattr(row, key) for key in _COLUMNS}
    return SessionRecord.model_validate(figures | columns | known | hidden)
