"""Scores on clinical scales."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from regrasp.clinic.outcomes import scales
from regrasp.clinic.records import audit
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.rows import check_version, patient_row, row_by_id, stamp
from regrasp.clinic.records.tables import AssessmentRow, PatientRow
from regrasp.clinic.records.values import Line, Text, Value, check_past
from regrasp.clinic.roles import Actor, Right


class Assessment(Value):
    code: str
    scale: str
    day: date
    scores: dict[str, float]
    note: Text = ""
    assessor: Line = ""  # whoever saves it, if left empty
    id: int = 0
    version: int = 0


def add(clinic: Clinic, actor: Actor, assessment: Assessment) -> Assessment:
    return add_many(clinic, actor, [assessment])[0]


def add_many(clinic: Clinic, actor: Actor, assessments: Iterable[Assessment]) -> list[Assessment]:
    """All of them, or none."""
    actor.require(Right.EDIT)
    checked = [_checked(each) for each in assessments]
    with clinic.transaction() as db:
        # Always in one order, so that two imports cannot wait for each other.
        codes = sorted({each.code for each in checked}, key=str.lower)
        patients = {code: patient_row(db, code, lock=True) for code in codes}
        rows = [
            _filled(AssessmentRow(patient_id=patients[each.code].id), actor, each)
            for each in checked
        ]
        db.add_all(rows)
        db.flush()
        pairs = zip(rows, checked, strict=True)
        return [_assessment(row, patients[each.code].code, actor) for row, each in pairs]


def save(clinic: Clinic, actor: Actor, assessment: Assessment) -> Assessment:
    """It stays with the patient whom it was added to."""
    actor.require(Right.EDIT)
    assessment = _checked(assessment)
    with clinic.transaction() as db:
        row, code = _claim(db, assessment)
        audit.record(clinic, actor, "assessment changed", code, f"{row.scale} of {row.day}")
        return _assessment(_filled(row, actor, assessment), code, actor)


def delete(clinic: Clinic, actor: Actor, assessment: Assessment) -> None:
    actor.require(Right.EDIT)
    with clinic.transaction() as db:
        row, code = _claim(db, assessment)
        audit.record(clinic, actor, "assessment deleted", code, f"{row.scale} of {row.day}")
        db.delete(row)


def of_patient(clinic: Clinic, actor: Actor, code: str) -> list[Assessment]:
    """The oldest first."""
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        return _assessments(db, actor, AssessmentRow.patient_id == patient_row(db, code).id)


def of_all(clinic: Clinic, actor: Actor) -> list[Assessment]:
    """By code, and then the oldest first."""
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        return sorted(_assessments(db, actor), key=lambda each: each.code.lower())


def _checked(assessment: Assessment) -> Assessment:
    assessment = assessment.but()
    check_past(assessment.day, "an assessment")
    return assessment.but(scores=scales.check(assessment.scale, assessment.scores))


def _claim(db: Session, assessment: Assessment) -> tuple[AssessmentRow, str]:
    row = row_by_id(db, AssessmentRow, assessment.id, "assessment", lock=True)
    check_version(row, assessment.version, "this assessment")
    return row, db.get_one(PatientRow, row.patient_id).code


def _filled(row: AssessmentRow, actor: Actor, assessment: Assessment) -> AssessmentRow:
    row.scale, row.day, row.scores = assessment.scale, assessment.day, assessment.scores
    row.note, row.assessor = assessment.note, assessment.assessor or actor.name
    stamp(row, actor)
    return row


def _assessments(db: Session, actor: Actor, *which: ColumnElement[bool]) -> list[Assessment]:
    query = select(AssessmentRow, PatientRow.code).join(PatientRow).where(*which)
    rows = db.execute(query.order_by(AssessmentRow.day, AssessmentRow.id))
    return [_assessment(row, code, actor) for row, code in rows]


def _assessment(row: AssessmentRow, code: str, actor: Actor) -> Assessment:
    named = actor.may(Right.NAMES)
    return Assessment(
        code=code,
        scale=row.scale,
        day=row.day,
        scores=row.scores,
        note=row.note if named else "",
        assessor=row.assessor if named else "",
        id=row.id,
        version=row.version,
    )
