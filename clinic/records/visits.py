"""Beginning and ending visits, and their ratings, notes and adverse events."""

from collections import defaultdict
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from regrasp.clinic.errors import ConflictError
from regrasp.clinic.records import audit, participations
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.patient_changes import prescription_in_words
from regrasp.clinic.records.patients import patient_from
from regrasp.clinic.records.plan import Plan
from regrasp.clinic.records.rows import (
    check_version,
    from_document,
    patient_row,
    row_by_id,
    stamp,
    to_document,
)
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.records.tables import AdverseEventRow, NoteRow, PatientRow, VisitRow
from regrasp.clinic.records.values import now
from regrasp.clinic.records.visit import AdverseEvent, ConfirmedDose, Note, Ratings, Visit
from regrasp.clinic.roles import Actor, Right
from regrasp.signals.errors import InputError

_FILLED_IN = {"id", "visit_id", "by", "version"}
_LONGEST_VISIT = timedelta(days=1)  # one left open for longer is of a station that never came back


def begin(
    clinic: Clinic,
    actor: Actor,
    code: str,
    plan: Plan,
    setup: Setup,
    dose: ConfirmedDose | None = None,
    *,
    started: datetime | None = None,
) -> Visit:
    """Audits the dose, and refuses one that has changed since it was confirmed."""
    actor.require(Right.DEVICES)
    with clinic.transaction() as db:
        patient = patient_row(db, code, lock=True)
        theirs = VisitRow.patient_id == patient.id
        number = (db.scalar(select(func.max(VisitRow.number)).where(theirs)) or 0) + 1
        if dose:
            _accept(clinic, actor, dose, patient_from(patient), number)
        row = VisitRow(
            patient_id=patient.id,
            participation_id=participations.running_id(db, patient.id),
            number=number,
            started=started or now(),
            therapist=actor.name,
            holder=clinic.presence.hold(),
            plan=to_document(plan.but()),
            setup=to_document(setup.but()),
            dose=to_document(dose) if dose else None,
        )
        stamp(row, actor)
        db.add(row)
        db.flush()
        return get(clinic, actor, row.id)


def end(clinic: Clinic, actor: Actor, visit_id: int, *, ended: datetime | None = None) -> Visit:
    """A visit that has ended keeps its time."""
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        row = row_by_id(db, VisitRow, visit_id, "visit", lock=True)
        row.ended, row.holder = row.ended or ended or now(), None
        return get(clinic, actor, visit_id)


def discard(clinic: Clinic, actor: Actor, visit_id: int) -> None:
    """Take back a visit that could not start. One that has ended stays."""
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        row = row_by_id(db, VisitRow, visit_id, "visit", lock=True)
        if row.holder != clinic.presence.hold():
            raise InputError("A visit can be taken back only where it began, before it ends.")
        db.delete(row)


def any_under_way(db: Session, *which: ColumnElement[bool]) -> bool:
    is_open = VisitRow.holder.is_not(None), VisitRow.started > now() - _LONGEST_VISIT
    return db.scalar(select(VisitRow.id).where(*is_open, *which).limit(1)) is not None


def get(clinic: Clinic, actor: Actor, visit_id: int) -> Visit:
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        row_by_id(db, VisitRow, visit_id, "visit")
        return _visits(db, actor, VisitRow.id == visit_id)[0]


def of_patient(clinic: Clinic, actor: Actor, code: str) -> list[Visit]:
    """The oldest first."""
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        return _visits(db, actor, VisitRow.patient_id == patient_row(db, code).id)


def rate(clinic: Clinic, actor: Actor, visit_id: int, ratings: Ratings, version: int) -> Visit:
    """`version` is that of the visit as it was read."""
    actor.require(Right.EDIT)
    ratings = ratings.but()
    with clinic.transaction() as db:
        row = row_by_id(db, VisitRow, visit_id, "visit", lock=True)
        check_version(row, version, "this visit's ratings")
        row.pain, row.fatigue = ratings.pain, ratings.fatigue
        row.satisfaction = ratings.satisfaction
        stamp(row, actor)
        return get(clinic, actor, visit_id)


def add_note(clinic: Clinic, actor: Actor, visit_id: int, text: str) -> Note:
    actor.require(Right.EDIT)
    note = Note.of(text=text, by=actor.name)
    if not note.text:
        raise InputError("The note is empty. Write something first.")
    with clinic.transaction() as db:
        row_by_id(db, VisitRow, visit_id, "visit", lock=True)
        db.add(row := NoteRow(visit_id=visit_id, **note.model_dump(exclude={"id"})))
        db.flush()
        return note.but(id=row.id)


def add_adverse_event(
    clinic: Clinic, actor: Actor, visit_id: int, event: AdverseEvent
) -> AdverseEvent:
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        row_by_id(db, VisitRow, visit_id, "visit", lock=True)
        row = AdverseEventRow(visit_id=visit_id, by=actor.name)
        return _store_event(clinic, db, actor, row, event, "adverse event recorded")


def save_adverse_event(clinic: Clinic, actor: Actor, event: AdverseEvent) -> AdverseEvent:
    """For a correction, or an outcome that is known only later."""
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        row = row_by_id(db, AdverseEventRow, event.id, "adverse event", lock=True)
        check_version(row, event.version, "this adverse event")
        return _store_event(clinic, db, actor, row, event, "adverse event changed")


def _accept(clinic: Clinic, actor: Actor, dose: ConfirmedDose, patient: Patient, n: int) -> None:
    if not dose.is_that_of(patient):
        raise ConflictError(
            "The dose, the limits or the range changed after they were confirmed. "
            "Reload the page, and confirm them again."
        )
    detail = f"visit {n}: {prescription_in_words(patient)}"
    audit.record(clinic, actor, "dose confirmed", patient.code, detail)


def _store_event(
    clinic: Clinic,
    db: Session,
    actor: Actor,
    row: AdverseEventRow,
    event: AdverseEvent,
    action: str,
) -> AdverseEvent:
    for key, value in event.but().model_dump(exclude=_FILLED_IN).items():
        setattr(row, key, value)
    stamp(row, actor)
    db.add(row)
    db.flush()
    visit = get(clinic, actor, row.visit_id)
    audit.record(clinic, actor, action, visit.code, f"visit {visit.number}")
    return AdverseEvent.model_validate(row, from_attributes=True)


def _visits(db: Session, actor: Actor, which: ColumnElement[bool]) -> list[Visit]:
    notes, events = defaultdict(list), defaultdict(list)
    for note in db.scalars(select(NoteRow).join(VisitRow).where(which).order_by(NoteRow.id)):
        notes[note.visit_id].append(Note.model_validate(note, from_attributes=True))
    reported = select(AdverseEventRow).join(VisitRow).where(which).order_by(AdverseEventRow.id)
    for event in db.scalars(reported):
        events[event.visit_id].append(AdverseEvent.model_validate(event, from_attributes=True))
    query = select(VisitRow, PatientRow.code).join(PatientRow).where(which)
    found = [
        Visit(
            id=row.id,
            code=code,
            participation_id=row.participation_id,
            number=row.number,
            started=row.started,
            ended=row.ended,
            therapist=row.therapist,
            plan=from_document(Plan, row.plan),
            setup=from_document(Setup, row.setup),
            dose=from_document(ConfirmedDose, row.dose) if row.dose else None,
            ratings=Ratings.model_validate(row, from_attributes=True),
            notes=tuple(notes[row.id]),
            adverse_events=tuple(events[row.id]),
            version=row.version,
        )
        for row, code in db.execute(query.order_by(VisitRow.number))
    ]
    return found if actor.may(Right.NAMES) else [visit.without_names() for visit in found]
