"""The whole clinic in one file, and back."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from uuid import uuid4

from sqlalchemy import func, select, text
from sqlalchemy.orm import Session

from regrasp.clinic.records import (
    audit,
    kept_key,
    participations,
    sessions,
    table_dump,
    undone,
    visits,
)
from regrasp.clinic.records.archive import (
    FILES,
    KEPT_FOLDERS,
    add_files,
    files_under,
    new_archive,
    undisturbed,
)
from regrasp.clinic.records.backup_check import KIND, STATION, open_checked
from regrasp.clinic.records.clinic import DATABASE_FILE, Clinic
from regrasp.clinic.records.codes import is_code
from regrasp.clinic.records.database import describe, is_damaged, is_sqlite
from regrasp.clinic.records.folder_swap import unpacked
from regrasp.clinic.records.migrations import revisions
from regrasp.clinic.records.tables import AuditRow, Base, PatientRow, SessionRow, VisitRow
from regrasp.clinic.roles import Actor, Right
from regrasp.signals.errors import InputError

COPIES = "before-restore"
_TABLES = Base.metadata.sorted_tables
_TELLS_ARMS = (
    "This backup tells the arms of a study that is still blind. "
    "Nobody who treats or assesses its patients may look inside it."
)


@dataclass(frozen=True)
class Outcome:
    n_patients: int
    n_sessions: int
    warnings: tuple[str, ...]
    copy: Path | None = None  # of the records that a restore replaced


def backup(clinic: Clinic, actor: Actor, path: Path) -> Outcome:
    """The clinic can go on working meanwhile."""
    actor.require(Right.ADMINISTER)
    with undisturbed(clinic):
        outcome = _write(clinic, path)
    try:
        audit.record(clinic, actor, "backup made", None, _counts(outcome))
    except BaseException:
        path.unlink()  # no copy of the records may exist unlogged
        raise
    return outcome


def restore(clinic: Clinic, actor: Actor, path: Path, replace: bool = False) -> Outcome:
    """With `replace`, records that are there already are first backed up in `COPIES`."""
    actor.require(Right.ADMINISTER)
    with open_checked(path) as checked, undisturbed(clinic):
        archive = checked.archive
        sessions.recover(clinic)
        with clinic.reading() as db:
            _needs_copy(clinic, db, replace)  # refuse before the long wait
        with unpacked(archive, clinic.folder) as swap_files, clinic.transaction() as db:
            if not is_sqlite(clinic.engine):
                names = ", ".join(table.name for table in _TABLES)
                db.execute(text(f"LOCK TABLE {names} IN EXCLUSIVE MODE"))
            copy = None
            if _needs_copy(clinic, db, replace):
                _write(clinic, copy := _new_copy(clinic.folder).with_suffix(".zip"))
            log = _log(db)
            table_dump.copy(checked.tables, db.connection())
            warnings = _carry_over(db, log)
            swap_files()
            for holder in db.scalars(
                select(VisitRow.holder).union(select(SessionRow.holder))
            ).all():
                if holder:
                    sessions.close_left_open(clinic, holder)
            outcome = _outcome(clinic, db, *warnings)
            detail = f"of {checked.created}: {_counts(outcome)}"
            audit.record(clinic, actor, "backup restored", None, detail)
        # A station keeps its own wiring: another's could send current to the wrong muscle.
        if FILES + STATION in archive.namelist() and not clinic.station_file.exists():
            clinic.station_file.write_bytes(archive.read(FILES + STATION))
        warnings = [*outcome.warnings, *kept_key.put_back(archive)]
    return Outcome(outcome.n_patients, outcome.n_sessions, tuple(warnings), copy)


def set_aside_if_damaged(folder: Path, path: Path, replace: bool) -> Path | None:
    """Make way for restoring the backup at `path` over a SQLite file that cannot be read."""
    if not is_damaged(folder / DATABASE_FILE):
        return None
    with open_checked(path):
        if not replace:
            raise InputError(
                f"The database in {folder} is damaged. Add --replace to set it aside and restore."
            )
    (aside := _new_copy(folder)).mkdir()
    for each in folder.glob(f"{DATABASE_FILE}*"):
        each.rename(aside / each.name)
    return aside


def _write(clinic: Clinic, path: Path) -> Outcome:
    with new_archive(clinic, path, KIND, revision=revisions()[0]) as archive:
        # The tables come first, so that every session in them has its files.
        with clinic.reading() as db:
            table_dump.dump(db.connection(), archive)
            outcome = _outcome(clinic, db, *[_TELLS_ARMS] * participations.any_concealed(db))
        add_files(archive, clinic, _kept_files(clinic))
        add_files(archive, clinic, [clinic.station_file])
        kept_key.add(archive)
    return outcome


def _kept_files(clinic: Clinic) -> Iterator[Path]:
    for name in KEPT_FOLDERS:
        yield from files_under(clinic.folder / name)


def _needs_copy(clinic: Clinic, db: Session, replace: bool) -> bool:
    if visits.any_under_way(db):
        raise InputError("A visit is under way. Restore when it has ended.")
    tables = (table for table in _TABLES if table is not AuditRow.__table__)
    in_use = any(db.scalar(select(table.c.id).limit(1)) for table in tables)
    if (in_use := in_use or any(_kept_files(clinic))) and not replace:
        raise InputError(
            "This clinic has records already. Add --replace to put the backup in their place; "
            f"a copy of them is then kept in {clinic.folder / COPIES}."
        )
    return in_use


def _new_copy(folder: Path) -> Path:
    (folder / COPIES).mkdir(mode=0o700, exist_ok=True)
    return folder / COPIES / f"{datetime.now():%Y-%m-%d_%H%M%S}_{uuid4().hex[:6]}"


def _log(db: Session) -> list[dict[str, Any]]:
    columns = AuditRow.at, AuditRow.actor, AuditRow.action, AuditRow.code, AuditRow.detail
    return [dict(row) for row in db.execute(select(*columns).order_by(AuditRow.id)).mappings()]


def _carry_over(db: Session, log: list[dict[str, Any]]) -> list[str]:
    """A restore takes nothing out of the audit log. Warns of what it undoes."""
    restored = {tuple(entry.values()) for entry in _log(db)}
    later = [entry for entry in log if tuple(entry.values()) not in restored]
    db.add_all(AuditRow(**entry) for entry in later)
    return undone.warnings(db, later)


def _outcome(clinic: Clinic, db: Session, *warnings: str) -> Outcome:
    folders = db.scalars(select(SessionRow.folder)).all()
    n_patients = db.scalar(select(func.count(PatientRow.id))) or 0
    warnings += (*sessions.absent(clinic, folders), *_strangers(clinic, db))
    return Outcome(n_patients, len(folders), warnings)


def _strangers(clinic: Clinic, db: Session) -> list[str]:
    """A forgotten --database would pass the SQLite file's old or empty tables for a backup."""
    known = set(db.scalars(select(PatientRow.code_key)))
    names = (path.name for path in (clinic.folder / "patients").iterdir() if path.is_dir())
    count = sum(is_code(name) and name.lower() not in known for name in names)
    warning = (
        f"Patients' folders with no record in {describe(clinic.engine)}: {count}. "
        "If the console uses another database, give it with --database."
    )
    return [warning] if count else []


def _counts(outcome: Outcome) -> str:
    return f"patients {outcome.n_patients}, sessions {outcome.n_sessions}"
