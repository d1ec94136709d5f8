"""Exporting or erasing all that the clinic holds of one patient."""

import shutil
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from sqlalchemy import select

from regrasp.clinic.records import (
    assessments,
    audit,
    database,
    participations,
    patients,
    plans,
    sessions,
    setups,
    visits,
)
from regrasp.clinic.records.archive import (
    OUTGOING,
    SCRATCH,
    add_files,
    as_json,
    files_under,
    new_archive,
    undisturbed,
)
from regrasp.clinic.records.backup import COPIES
from regrasp.clinic.records.clinic import DATABASE_FILE, Clinic
from regrasp.clinic.records.files import check_connected
from regrasp.clinic.records.rows import patient_row, to_document
from regrasp.clinic.records.tables import SessionRow, VisitRow
from regrasp.clinic.roles import Actor, Right
from regrasp.signals.errors import InputError

KIND = "regrasp patient"
_LEFT_OUT = (
    "The recordings of a blind study and the game's progress are left out, as they tell the arm. "
    "Export again once the study is closed or the patient is unblinded."
)


def export_patient(clinic: Clinic, actor: Actor, code: str, path: Path) -> list[str]:
    """A zip file with their record, name included, and their recordings. Returns warnings."""
    from regrasp.session.cohort_file import file_name  # slow: it brings the decoders

    actor.require(Right.ADMINISTER)
    with undisturbed(clinic):
        check_connected(clinic.cohort_folder)
        record = _record(clinic, actor, code)
        code = record["patient"]["code"]
        with new_archive(clinic, path, KIND, code=code) as archive:
            archive.writestr("record.json", as_json(record, indent=2))
            add_files(archive, clinic, _their_files(clinic, record))
            add_files(archive, clinic, [clinic.cohort_folder / file_name(code)])
            audit.record(clinic, actor, "patient exported", code, "whole, with their name")
    absent = sessions.absent(clinic, [each["folder"] for each in record["sessions"]])
    return absent + [_LEFT_OUT] * _is_blind(record)


def erase_patient(clinic: Clinic, actor: Actor, code: str) -> list[str]:
    """Returns a warning for each known place that the erasure could not reach."""
    actor.require(Right.ADMINISTER)
    with undisturbed(clinic):
        sessions.recover(clinic)
        with clinic.transaction() as db:
            row = patient_row(db, code, lock=True)
            if visits.any_under_way(db, VisitRow.patient_id == row.id):
                raise InputError(f"{row.code} is in a visit. Erase them when it has ended.")
            folders = db.scalars(select(SessionRow.folder).filter_by(patient_id=row.id)).all()
            warnings = sessions.absent(clinic, folders)
            # The files go first: if one resists, the record is still there to try again.
            warnings += _erase_files(clinic, row.code)
            db.delete(row)
            audit.record(clinic, actor, audit.ERASED, row.code)
        warnings += database.scrub(clinic.engine)
    return warnings + _other_copies(clinic)


def _other_copies(clinic: Clinic) -> list[str]:
    origins = {
        f"{COPIES}/*": "a restore",
        f"*/{SCRATCH}*": "a restore",
        f"{OUTGOING}/*": "a download",
    }
    if not database.is_sqlite(clinic.engine):
        origins[DATABASE_FILE] = "before the move to PostgreSQL"
    return [
        f"{path} is from {origin}, and may still hold them."
        for pattern, origin in origins.items()
        for path in clinic.folder.glob(pattern)
    ]


def _record(clinic: Clinic, actor: Actor, code: str) -> dict[str, Any]:
    asked = clinic, actor, code
    with clinic.reading():
        plan, setup = plans.current(*asked), setups.current(*asked)
        log = audit.entries(clinic, actor, code=code, limit=None).rows
        return {
            "patient": to_document(patients.get(*asked)),
            "plan": to_document(plan) if plan else None,
            "setup": to_document(setup) if setup else None,
            "studies": [to_document(each) for each in participations.of_patient(*asked)],
            "visits": [to_document(each) for each in visits.of_patient(*asked)],
            "sessions": [to_document(each) for each in sessions.of_patient(*asked)],
            "assessments": [to_document(each) for each in assessments.of_patient(*asked)],
            "audit": [asdict(entry) for entry in reversed(_their_own(log))],
        }


def _is_blind(record: dict[str, Any]) -> bool:
    return any(each["enrolled"] and each["arm"] is None for each in record["studies"])


def _their_files(clinic: Clinic, record: dict[str, Any]) -> Iterator[Path]:
    home = clinic.patient_folder(record["patient"]["code"])
    if not _is_blind(record):
        yield from files_under(home)
        return
    # Only what is known to be harmless: a session that has just begun has no record yet.
    yield home / "profile.toml"
    for session in record["sessions"]:
        if session["withheld"] != "blind":
            yield from files_under(clinic.folder / session["folder"])


def _their_own(log: tuple[audit.Entry, ...]) -> tuple[audit.Entry, ...]:
    """The code may have been that of somebody who was erased. The newest entry comes first."""
    is_added = False
    for number, entry in enumerate(log):
        if is_added and entry.action == audit.ERASED:
            return log[:number]
        is_added |= entry.action == audit.ADDED
    return log


def _erase_files(clinic: Clinic, code: str) -> list[str]:
    folder = clinic.patient_folder(code)
    links = [folder] if folder.is_symlink() else [p for p in folder.rglob("*") if p.is_symlink()]
    warnings = [f"A link led to {link.resolve()}, which was not erased." for link in links]
    try:
        patients.erase_share(clinic, code)
        if folder.is_symlink():
            folder.unlink()
        elif folder.exists():
            shutil.rmtree(folder)
    except OSError as error:
        raise InputError(
            f"{error.filename} cannot be deleted: {error.strerror}. {code} is only partly erased. "
            "Close any program that has it open, and erase them again."
        ) from error
    return warnings
