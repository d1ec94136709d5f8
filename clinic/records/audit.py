"""The audit log. It only grows, and holds codes but no patient's name or free text."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, func, select

from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.tables import AuditRow
from regrasp.clinic.records.values import now
from regrasp.clinic.roles import Actor, Right

ADDED, ERASED = "patient added", "patient erased"
ENROLLED, UNBLINDED, STUDY_CLOSED = "patient enrolled", "patient unblinded", "study closed"


@dataclass(frozen=True)
class Entry:
    id: int
    at: datetime
    actor: str
    action: str
    code: str | None
    detail: str


@dataclass(frozen=True)
class Entries:
    rows: tuple[Entry, ...]
    total: int  # of all that match, on every page


def record(
    clinic: Clinic, actor: Actor, action: str, code: str | None = None, detail: str = ""
) -> None:
    """Inside `clinic.transaction()`, it stands or falls with the change that it tells of."""
    with clinic.transaction() as db:
        db.add(AuditRow(at=now(), actor=actor.name, action=action, code=code, detail=detail))


def entries(
    clinic: Clinic,
    actor: Actor,
    *,
    code: str | None = None,
    action: str | None = None,
    by: str | None = None,
    offset: int = 0,
    limit: int | None = 50,
) -> Entries:
    """The newest first."""
    actor.require(Right.ADMINISTER)
    wanted: list[ColumnElement[bool]] = []
    if code:
        wanted.append(func.lower(AuditRow.code) == code.strip().lower())
    if action:
        wanted.append(AuditRow.action == action)
    if by:
        wanted.append(AuditRow.actor == by)
    page = select(AuditRow).where(*wanted).order_by(AuditRow.id.desc())
    with clinic.reading() as db:
        rows = db.scalars(page.offset(max(offset, 0)).limit(limit))
        found = tuple(Entry(r.id, r.at, r.actor, r.action, r.code, r.detail) for r in rows)
        return Entries(found, db.scalar(select(func.count(AuditRow.id)).where(*wanted)) or 0)


def actions(clinic: Clinic, actor: Actor) -> list[str]:
    """Those that the log holds, to filter by."""
    actor.require(Right.ADMINISTER)
    with clinic.reading() as db:
        return sorted(db.scalars(select(AuditRow.action).distinct()))
