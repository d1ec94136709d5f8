"""The zip files of backups and exports."""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from filelock import FileLock, Timeout

from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.files import check_connected
from regrasp.clinic.records.text import storable
from regrasp.clinic.records.values import now
from regrasp.signals.errors import InputError
from regrasp.signals.whole_file import written_whole

FORMAT_VERSION = 1
MANIFEST, FILES = "manifest.json", "files/"
KEPT_FOLDERS = ("patients", "cohort", "levels")
OUTGOING = "outgoing"  # where the console's downloads wait
SCRATCH = ".restore-"  # begins the names of a restore's working folders


@contextmanager
def undisturbed(clinic: Clinic) -> Iterator[None]:
    """An erasure in the middle of a backup would leave rows without their recordings."""
    lock = FileLock(clinic.folder / "upkeep.lock")
    try:
        lock.acquire(timeout=1)
    except Timeout:
        raise InputError(
            "A backup, restore, export or erasure is under way. Try again when it has finished."
        ) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def new_archive(clinic: Clinic, path: Path, kind: str, **facts: Any) -> Iterator[ZipFile]:
    """It appears only once it is whole, and never in place of another file."""
    if path.exists() or path.is_symlink():
        raise InputError(f"{path} exists already. Give the name of a new file.")
    if any(path.resolve().is_relative_to((clinic.folder / n).resolve()) for n in KEPT_FOLDERS):
        raise InputError(f"{path} lies among the records themselves. Choose another folder.")
    with (
        written_whole(path) as file,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        yield archive
        manifest = {
            "format": kind,
            "format_version": FORMAT_VERSION,
            "created": now(),
            **facts,
            "members": {member.filename: member.file_size for member in archive.infolist()},
        }
        archive.writestr(MANIFEST, as_json(manifest, indent=2))


def as_json(value: object, indent: int | None = None) -> str:
    return storable(json.dumps(value, indent=indent, ensure_ascii=False, default=_date_text))


def _date_text(value: date) -> str:
    return value.isoformat()


def add_files(archive: ZipFile, clinic: Clinic, paths: Iterable[Path]) -> None:
    for path in paths:
        name = FILES + path.relative_to(clinic.folder).as_posix()
        if name != storable(name):
            raise InputError(f"The name of {storable(str(path))} is not valid text. Rename it.")
        try:
            source = path.open("rb")
        except FileNotFoundError:  # a running session's draft
            continue
        except OSError as error:
            raise _unreadable(error) from error
        with source, archive.open(name, "w", force_zip64=True) as target:
            shutil.copyfileobj(source, target)


def files_under(folder: Path) -> Iterator[Path]:
    """Through links too, as recordings may have been moved to a larger disk."""
    if not folder.is_dir():
        check_connected(folder)
        return
    above = {parent.resolve() for parent in folder.parents}
    if folder.resolve() in above:  # a link that leads in a circle
        return
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise _unreadable(error) from error
    for path in paths:
        if path.is_file():
            yield path
        elif not path.name.startswith(SCRATCH):
            yield from files_under(path)


def _unreadable(error: OSError) -> InputError:
    return InputError(f"{error.filename} cannot be read: {error.strerror}. Check its permissions.")
