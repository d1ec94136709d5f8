"""Finding, adding and changing patients."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import tomli_w
from sqlalchemy import ColumnElement, func, or_, select

from regrasp.clinic.records import audit
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.files import check_connected
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.patient_changes import audited_changes
from regrasp.clinic.records.rows import (
    check_version,
    from_document,
    patient_row,
    stamp,
    to_document,
    unless_taken,
)
from regrasp.clinic.records.screening import KINDS
from regrasp.clinic.records.tables import AuditRow, PatientRow, SessionRow
from regrasp.clinic.records.text import folded
from regrasp.clinic.records.values import check_past, now
from regrasp.clinic.roles import Actor, Right
from regrasp.signals.errors import InputError
from regrasp.signals.movement import Side
from regrasp.signals.whole_file import written_whole

_COLUMNS = ("code", "name", "invented", "archived", "version")
_VERSIONS_EACH = 100_000  # more than one patient's record ever has
_MOST_WORDS, _LONGEST_WORD = 10, 200


@dataclass(frozen=True)
class Listed:
    code: str
    name: str
    affected: Side | None
    invented: bool
    archived: bool
    last_session: datetime | None
    n_sessions: int


@dataclass(frozen=True)
class Found:
    rows: tuple[Listed, ...]
    total: int  # of all that match, on every page


def search(
    clinic: Clinic,
    actor: Actor,
    text: str = "",
    offset: int = 0,
    limit: int | None = 50,
    *,
    archived: bool | None = False,
) -> Found:
    """Those with every word in their code or name, the latest seen first.

    `archived=None` finds archived patients and the others alike.
    """
    actor.require(Right.FIGURES)
    named = actor.may(Right.NAMES)
    keys = (PatientRow.code_key, PatientRow.name_key) if named else (PatientRow.code_key,)
    wanted: list[ColumnElement[bool]] = [
        or_(*(key.contains(word[:_LONGEST_WORD], autoescape=True) for key in keys))
        for word in folded(text).replace(",", " ").split()[:_MOST_WORDS]
    ]
    if archived is not None:
        wanted.append(PatientRow.archived == archived)
    theirs = SessionRow.patient_id == PatientRow.id
    last = select(func.max(SessionRow.started)).where(theirs).scalar_subquery()
    count = select(func.count()).select_from(SessionRow).where(theirs).scalar_subquery()
    order = func.coalesce(last, PatientRow.created).desc(), PatientRow.id.desc()
    page = select(PatientRow, last, count).where(*wanted).order_by(*order)
    with clinic.reading() as db:
        rows = tuple(
            Listed(
                code=row.code,
                name=row.name if named else "",
                affected=row.details["body"]["affected"],
                invented=row.invented,
                archived=row.archived,
                last_session=last_session,
                n_sessions=n_sessions,
            )
            for row, last_session, n_sessions in db.execute(
                page.offset(max(offset, 0)).limit(limit)
            )
        )
        return Found(rows, db.scalar(select(func.count(PatientRow.id)).where(*wanted)) or 0)


def get(clinic: Clinic, actor: Actor, code: str) -> Patient:
    actor.require(Right.FIGURES)
    with clinic.reading() as db:
        patient = patient_from(patient_row(db, code))
    return patient if actor.may(Right.NAMES) else patient.without_names()


def create(clinic: Clinic, actor: Actor, patient: Patient) -> Patient:
    actor.require(Right.EDIT)
    patient = _checked(patient)
    row = PatientRow(code=patient.code, code_key=patient.code.lower(), created=now())
    with clinic.transaction() as db:
        # A page that is still open on an erased patient of this code must not pass for current.
        erased = AuditRow.action == audit.ERASED, func.lower(AuditRow.code) == row.code_key
        row.version = _VERSIONS_EACH * (db.scalar(select(func.count()).where(*erased)) or 0)
        audit.record(clinic, actor, audit.ADDED, patient.code)
        _fill(clinic, actor, row, Patient(code=patient.code), patient)
        with unless_taken(db, f"The code {patient.code} is taken. Choose another."):
            db.add(row)
        return patient_from(row)


def save(clinic: Clinic, actor: Actor, patient: Patient) -> Patient:
    """Returns the patient at their new version. A code cannot be changed."""
    actor.require(Right.EDIT)
    patient = _checked(patient)
    with clinic.transaction() as db:
        row = patient_row(db, patient.code, lock=True)
        check_version(row, patient.version, f"the record of {row.code}")
        _fill(clinic, actor, row, old := patient_from(row), patient)
        saved = patient_from(row)
        if old.consent.cohort and not saved.consent.cohort:
            erase_share(clinic, row.code)
        if _profile_path(clinic, row.code).exists():  # it must not outlive a lowered limit
            _write_profile(clinic, saved)
        return saved


def next_code(clinic: Clinic, actor: Actor) -> str:
    """P001, P002 and so on, never that of an erased patient."""
    actor.require(Right.EDIT)
    with clinic.reading() as db:
        used = db.scalars(select(PatientRow.code).union(select(AuditRow.code)))
        numbers = [int(code[1:]) for code in used if re.fullmatch(r"[Pp]\d{1,30}", code or "")]
    return f"P{max(numbers, default=0) + 1:03}"


def write_profile(clinic: Clinic, code: str) -> Path:
    """The file that a session takes as `patient`, as the record stands now."""
    with clinic.transaction() as db:
        return _write_profile(clinic, patient_from(patient_row(db, code, lock=True)))


def erase_share(clinic: Clinic, code: str) -> None:
    """From the cohort in the clinic's folder, if they have one there."""
    check_connected(clinic.cohort_folder)
    if clinic.cohort_folder.is_dir():
        from regrasp.session.cohort import Cohort  # slow: it brings the decoders

        try:
            with suppress(InputError):
                Cohort(clinic.cohort_folder).erase(code)
        except OSError as error:
            raise InputError(
                f"The share of {code} in {clinic.cohort_folder} cannot be deleted: "
                f"{error.strerror}. Check its permissions, and try again."
            ) from error


def patient_from(row: PatientRow) -> Patient:
    return from_document(Patient, row.details, **{key: getattr(row, key) for key in _COLUMNS})


def _profile_path(clinic: Clinic, code: str) -> Path:
    return clinic.patient_folder(code) / "profile.toml"


def _write_profile(clinic: Clinic, patient: Patient) -> Path:
    path = _profile_path(clinic, patient.code)
    path.parent.mkdir(parents=True, exist_ok=True)
    text = tomli_w.dumps(patient.profile().model_dump(exclude_none=True))
    with written_whole(path) as file:
        file.write(f"# Written from the clinic's records. Changes here are lost.\n{text}".encode())
    return path


def _checked(patient: Patient) -> Patient:
    patient = patient.but()
    days = {
        "the stroke": patient.stroke_date,
        "consent": patient.consent.therapy,
        "consent to the cohort": patient.consent.cohort,
    }
    for what, day in days.items():
        if day:
            check_past(day, what)
    return patient


def _fill(clinic: Clinic, actor: Actor, row: PatientRow, old: Patient, new: Patient) -> None:
    signed = {
        kind: checklist.but(by=actor.name, at=now())
        for kind in KINDS
        if (checklist := new.screenings.get(kind)) and checklist != old.screenings.get(kind)
    }
    new = new.but(screenings=new.screenings.but(**signed))
    row.name, row.name_key = new.name, folded(new.name)
    row.invented, row.archived = new.invented, new.archived
    row.details = to_document(new, *_COLUMNS)
    stamp(row, actor)
    for action, detail in audited_changes(old, new):
        audit.record(clinic, actor, action, row.code, detail)
