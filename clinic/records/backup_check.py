"""Whether a backup can be restored, found out before anything is touched."""

import json
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any
from zipfile import BadZipFile, ZipFile

from sqlalchemy import Connection, select
from sqlalchemy.exc import StatementError
from sqlalchemy.orm import Session

from regrasp.clinic.records import kept_key, table_dump
from regrasp.clinic.records.archive import FILES, FORMAT_VERSION, KEPT_FOLDERS, MANIFEST
from regrasp.clinic.records.migrations import revisions
from regrasp.clinic.records.patients import patient_from
from regrasp.clinic.records.tables import PatientRow, SessionRow
from regrasp.signals.errors import FaultError, InputError

KIND = "regrasp backup"
STATION = "station.toml"
_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, OSError, RuntimeError),  # of the zip file
    *(ValueError, LookupError, TypeError, AttributeError, OverflowError),
    *(StatementError, FaultError),  # of its tables
)


@dataclass(frozen=True)
class CheckedBackup:
    archive: ZipFile
    tables: Connection  # at this version's revision, whichever they were written at
    created: str | None


def check_there(path: Path) -> None:
    if not path.is_file():
        raise InputError(f"There is no backup {path}. Check the path.")


@contextmanager
def open_checked(path: Path) -> Iterator[CheckedBackup]:
    """Every byte is read, and the tables are tried in a database in memory."""
    check_there(path)
    with ExitStack() as stack:
        try:
            archive = stack.enter_context(ZipFile(path))
            manifest = dict(json.loads(archive.read(MANIFEST)))
            if not (flaw := _flaw_in_files(archive, manifest)):
                upgraded = table_dump.brought_up_to_date(archive, manifest["revision"])
                flaw = _flaw_in_tables(tables := stack.enter_context(upgraded))
        except PermissionError as error:
            flaw = f"cannot be read: {error.strerror}. Check its permissions"
        except _DAMAGE:
            flaw = "is damaged, or is not a Regrasp backup. Try another copy"
        if flaw:
            raise InputError(f"{path} {flaw}. Nothing was changed.")
        yield CheckedBackup(archive, tables, manifest.get("created"))


def _flaw_in_files(archive: ZipFile, manifest: dict[str, Any]) -> str:
    if manifest["format"] != KIND:
        return "is not a backup of a whole clinic. Give a file from `regrasp clinic backup`"
    if manifest["format_version"] > FORMAT_VERSION or manifest["revision"] not in revisions():
        return "was written by a newer Regrasp. Update Regrasp on this computer"
    # A zip program that repacks the file adds entries for the folders.
    members = [m for m in archive.infolist() if m.filename != MANIFEST and not m.is_dir()]
    for name in (member.filename for member in members):
        is_file = name.startswith(FILES) and _belongs(name.removeprefix(FILES))
        if not (is_file or name.startswith(table_dump.FOLDER) or name == kept_key.MEMBER):
            return f"holds {name!r}, which has no place in the clinic's folder. Try another copy"
    if sorted((m.filename, m.file_size) for m in members) != sorted(manifest["members"].items()):
        return "is damaged: files were added, changed or taken out. Try another copy"
    if name := archive.testzip() or "":
        return f"is damaged at {name!r}. Try another copy"
    return ""


def _flaw_in_tables(tables: Connection) -> str:
    with Session(tables) as db:
        for row in db.scalars(select(PatientRow)):
            patient_from(row)
        if not all(map(_belongs, db.scalars(select(SessionRow.folder)))):
            return "puts a session outside the clinic's folder. Try another copy"
    return ""


def _belongs(name: str) -> bool:
    """Whether this path stays within what a backup keeps, as Windows reads it too."""
    top, *rest = parts = name.split("/")
    if {"", ".", ".."} & {*parts, *PureWindowsPath(name).parts}:
        return False
    if os.name == "nt" and ":" in name:
        return False
    return name == STATION or (top in KEPT_FOLDERS and bool(rest))
