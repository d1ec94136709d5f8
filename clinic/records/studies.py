"""Setting up and closing controlled studies. Nothing here gives out a seed before the end."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from regrasp.clinic.errors import ForbiddenError
from regrasp.clinic.records import audit
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.participations import check_open
from regrasp.clinic.records.randomisation import Design
from regrasp.clinic.records.rows import from_document, row_by_id, to_document, unless_taken
from regrasp.clinic.records.tables import DonorRow, ParticipationRow, PatientRow, StudyRow
from regrasp.clinic.records.text import folded
from regrasp.clinic.records.values import Line, Value, now
from regrasp.clinic.roles import Actor, Right


class _Name(Value):
    name: Line = Field(min_length=1)


@dataclass(frozen=True)
class Study:
    id: int
    name: str
    levels: tuple[str, ...]  # those that have a donor
    n_allocated: int
    created: datetime
    closed: datetime | None


@dataclass(frozen=True)
class Place:
    """In the allocation list. That of an erased patient has no code."""

    number: int
    arm: str
    code: str | None = None
    enrolled: datetime | None = None
    withdrawn: datetime | None = None
    unblinded: datetime | None = None


@dataclass(frozen=True)
class Allocation:
    study: Study
    design: Design
    places: tuple[Place, ...]


def create(clinic: Clinic, actor: Actor, name: str, design: Design) -> Study:
    actor.require(Right.STUDIES)
    name = _Name.of(name=name).name
    row = StudyRow(
        name=name,
        name_key=folded(name),
        design=to_document(design.but()),
        n_allocated=0,
        created=now(),
    )
    with clinic.transaction() as db:
        with unless_taken(db, f"There is a study {name} already. Choose another name."):
            db.add(row)
        audit.record(clinic, actor, "study set up", None, f"study {name}")
        return _study(db, row)


def every(clinic: Clinic, actor: Actor) -> list[Study]:
    """The newest first."""
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        rows = db.scalars(select(StudyRow).order_by(StudyRow.id.desc())).all()
        return [_study(db, row) for row in rows]


def get(clinic: Clinic, actor: Actor, study_id: int) -> Study:
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        return _study(db, row_by_id(db, StudyRow, study_id, "study"))


def close(clinic: Clinic, actor: Actor, study_id: int) -> Study:
    """Ends every patient's sham and blinding, for good."""
    actor.require(Right.STUDIES)
    with clinic.transaction() as db:
        check_open(row := row_by_id(db, StudyRow, study_id, "study", lock=True))
        row.closed = now()
        audit.record(clinic, actor, audit.STUDY_CLOSED, None, f"study {row.name}")
        return _study(db, row)


def allocation(clinic: Clinic, actor: Actor, study_id: int) -> Allocation:
    actor.require(Right.STUDIES)
    with clinic.reading() as db:
        study = row_by_id(db, StudyRow, study_id, "study")
        if study.closed is None:
            raise ForbiddenError(f"The arms of {study.name} are concealed until it is closed.")
        design = from_document(Design, study.design)
        members = select(ParticipationRow, PatientRow.code).join(PatientRow)
        kept = {
            row.number: Place(row.number, row.arm, code, row.enrolled, row.withdrawn, row.unblinded)
            for row, code in db.execute(members.where(ParticipationRow.study_id == study_id))
            if row.number and row.arm
        }
        numbers = range(1, study.n_allocated + 1)
        places = (kept.get(n) or Place(n, design.arm_of(n)) for n in numbers)
        return Allocation(_study(db, study), design, tuple(places))


def _study(db: Session, row: StudyRow) -> Study:
    levels = tuple(sorted(db.scalars(select(DonorRow.level).filter_by(study_id=row.id).distinct())))
    return Study(row.id, row.name, levels, row.n_allocated, row.created, row.closed)
