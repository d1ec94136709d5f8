"""A patient in a study: consent, enrolment, withdrawal and unblinding.

No refusal here, and no entry in the audit log, depends on the arm.
"""

from datetime import date, datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from regrasp.clinic.errors import ConflictError
from regrasp.clinic.records import audit
from regrasp.clinic.records.blinding import is_concealed
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.randomisation import Arm, Design
from regrasp.clinic.records.rows import from_document, patient_row, row_by_id
from regrasp.clinic.records.tables import DonorRow, ParticipationRow, PatientRow, StudyRow
from regrasp.clinic.records.values import Text, Value, check_past, now
from regrasp.clinic.roles import Actor, Right
from regrasp.signals.errors import InputError


class Unblinding(Value):
    at: datetime
    by: str
    reason: Text


class Participation(Value):
    id: int
    study_id: int
    study: str
    consented: date | None  # hidden from researchers
    enrolled: datetime | None
    withdrawn: datetime | None
    closed: datetime | None  # the study
    unblinding: Unblinding | None
    arm: Arm | None  # None while it is concealed

    @property
    def is_running(self) -> bool:
        """Whether a visit that begins now is one of the study's."""
        return bool(self.enrolled) and not (self.withdrawn or self.closed)

    @property
    def is_concealed(self) -> bool:
        return bool(self.enrolled) and self.arm is None


def of_patient(clinic: Clinic, actor: Actor, code: str) -> list[Participation]:
    """The oldest first."""
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        theirs = select(ParticipationRow, StudyRow).join(StudyRow)
        theirs = theirs.where(ParticipationRow.patient_id == patient_row(db, code).id)
        found = db.execute(theirs.order_by(ParticipationRow.id))
        return [_shown(row, study, actor) for row, study in found]


def running(clinic: Clinic, actor: Actor, code: str) -> Participation | None:
    return next((each for each in of_patient(clinic, actor, code) if each.is_running), None)


def running_id(db: Session, patient_id: int) -> int | None:
    query = select(ParticipationRow.id).join(StudyRow)
    return db.scalar(
        query.where(
            ParticipationRow.patient_id == patient_id,
            ParticipationRow.enrolled.is_not(None),
            ParticipationRow.withdrawn.is_(None),
            StudyRow.closed.is_(None),
        )
    )


def any_concealed(db: Session) -> bool:
    enrolled = select(ParticipationRow, StudyRow).join(StudyRow)
    found = db.execute(enrolled.where(ParticipationRow.enrolled.is_not(None))).all()
    return any(is_concealed(row, study) for row, study in found)


def record_consent(
    clinic: Clinic, actor: Actor, code: str, study_id: int, day: date
) -> Participation:
    actor.require(Right.EDIT)
    check_past(day, "consent to the study")
    with clinic.transaction() as db:
        patient, study, row = _locked(db, code, study_id)
        check_open(study)
        _check_not_enrolled(patient, study, row)
        row = row or ParticipationRow(patient_id=patient.id, study_id=study.id)
        row.consented, row.withdrawn = day, None
        db.add(row)
        db.flush()
        audit.record(clinic, actor, "consent changed", patient.code, f"study {study.name}: given")
        return _shown(row, study, actor)


def enrol(clinic: Clinic, actor: Actor, code: str, study_id: int) -> Participation:
    """Gives them the next place in the allocation list, for good."""
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        patient, study, row = _locked(db, code, study_id)
        check_open(study)
        _check_not_enrolled(patient, study, row)
        if row is None or row.withdrawn:
            raise InputError(
                f"{patient.code} has not consented to {study.name}. Record their consent first."
            )
        if running_id(db, patient.id):
            raise InputError(
                f"{patient.code} is in another study. Enrol them once they have left that one."
            )
        if db.scalar(select(DonorRow.id).filter_by(study_id=study.id).limit(1)) is None:
            raise InputError(f"{study.name} allows no level yet. Ask its researcher to add one.")
        study.n_allocated += 1
        row.number, row.enrolled = study.n_allocated, now()
        row.arm = from_document(Design, study.design).arm_of(row.number)
        audit.record(clinic, actor, audit.ENROLLED, patient.code, f"study {study.name}")
        return _shown(row, study, actor)


def withdraw(clinic: Clinic, actor: Actor, code: str, study_id: int) -> Participation:
    """Later visits are ordinary therapy. The earlier ones stay blind."""
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        patient, study, row = _locked(db, code, study_id)
        if row is None or row.withdrawn:
            raise ConflictError(
                f"{patient.code} has no consent to {study.name} to withdraw. Reload the page."
            )
        row.withdrawn = now()
        detail = f"study {study.name}: withdrawn"
        audit.record(clinic, actor, "consent changed", patient.code, detail)
        return _shown(row, study, actor)


def unblind(clinic: Clinic, actor: Actor, code: str, study_id: int, reason: str) -> Participation:
    """The reason is free text, so it is kept with the patient and not in the audit log."""
    actor.require(Right.EDIT)
    asked = Unblinding.of(at=now(), by=actor.name, reason=reason)
    if not asked.reason:
        raise InputError("An unblinding needs a reason. Say why the arm must be known.")
    with clinic.transaction() as db:
        patient, study, row = _locked(db, code, study_id)
        if row is None or row.enrolled is None:
            raise InputError(f"{patient.code} is not enrolled in {study.name}, so has no arm.")
        if not is_concealed(row, study):
            raise ConflictError(f"The arm of {patient.code} is known already. Reload the page.")
        row.unblinded, row.unblinded_by, row.unblinding_reason = asked.at, asked.by, asked.reason
        audit.record(clinic, actor, audit.UNBLINDED, patient.code, f"study {study.name}")
        return _shown(row, study, actor)


def check_open(study: StudyRow) -> None:
    if study.closed:
        raise ConflictError(f"{study.name} is closed, and cannot be changed. Use another study.")


def _locked(
    db: Session, code: str, study_id: int
) -> tuple[PatientRow, StudyRow, ParticipationRow | None]:
    """Always the patient first, so that two stations cannot wait for each other."""
    patient = patient_row(db, code, lock=True)
    study = row_by_id(db, StudyRow, study_id, "study", lock=True)
    row = db.scalar(select(ParticipationRow).filter_by(patient_id=patient.id, study_id=study.id))
    return patient, study, row


def _check_not_enrolled(patient: PatientRow, study: StudyRow, row: ParticipationRow | None) -> None:
    if row and row.enrolled:
        raise ConflictError(
            f"{patient.code} has been enrolled in {study.name} already. Nobody is allocated twice."
        )


def _shown(row: ParticipationRow, study: StudyRow, actor: Actor) -> Participation:
    named = actor.may(Right.NAMES)
    by, reason = (row.unblinded_by, row.unblinding_reason) if named else ("", "")
    return Participation.of(
        id=row.id,
        study_id=study.id,
        study=study.name,
        consented=row.consented if named else None,
        enrolled=row.enrolled,
        withdrawn=row.withdrawn,
        closed=study.closed,
        unblinding=row.unblinded and Unblinding(at=row.unblinded, by=by, reason=reason),
        arm=None if is_concealed(row, study) else row.arm,
    )
