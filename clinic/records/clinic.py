"""A clinic's records: a database, and a folder for the recordings."""

import os
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, Self

from platformdirs import user_data_path
from sqlalchemy.exc import DatabaseError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.orm import Session

from regrasp.clinic.errors import MissingError
from regrasp.clinic.records import database, migrations
from regrasp.clinic.records.codes import check_code
from regrasp.clinic.records.files import check_connected
from regrasp.clinic.records.presence import Presence
from regrasp.signals.errors import InputError

DATABASE_FILE = "records.sqlite"


def default_folder() -> Path:
    return Path(os.environ.get("REGRASP_CLINIC") or user_data_path("regrasp", False) / "clinic")


def locate(folder: Path | None, url: str | None) -> tuple[Path, str]:
    """With the defaults filled in. An empty URL means SQLite."""
    url = os.environ.get("REGRASP_DATABASE", "") if url is None else url
    return Path(folder or default_folder()).expanduser().resolve(), url


class Clinic:
    """Any thread may use it. With `url=""` it is SQLite, whatever $REGRASP_DATABASE says."""

    def __init__(self, folder: Path | None = None, url: str | None = None) -> None:
        self.folder, url = locate(folder, url)
        self.station_file = self.folder / "station.toml"
        self.cohort_folder = self.folder / "cohort"
        self.presence = Presence(self.folder / "running")
        self._current = threading.local()
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            check_connected(self.folder / "patients")
            (self.folder / "patients").mkdir(mode=0o700, exist_ok=True)
            self.engine = (
                database.open_postgresql(url)
                if url
                else database.open_sqlite(self.folder / DATABASE_FILE)
            )
        except OSError as error:
            raise InputError(
                f"The records cannot be kept in {self.folder}: {error.strerror}. "
                "Choose another folder with --data."
            ) from error
        try:
            self._migrate()
        except BaseException:
            self.close()
            raise

    @classmethod
    def existing(cls, folder: Path | None = None, url: str | None = None) -> Self:
        """A mistyped folder must not pass for an empty clinic."""
        folder, url = locate(folder, url)
        if not (url or (folder / DATABASE_FILE).is_file()):
            raise MissingError(
                f"There are no clinic's records in {folder}. "
                "Set REGRASP_CLINIC to their folder, or begin them with `regrasp console`."
            )
        return cls(folder, url)

    def patient_folder(self, code: str) -> Path:
        """In capitals, so that one patient has one folder on every file system."""
        return self.folder / "patients" / check_code(code).upper()

    def transaction(self) -> AbstractContextManager[Session]:
        """For writing: all or nothing. One that is opened inside another joins it."""
        return self._session("writing", database.WRITING)

    def reading(self) -> AbstractContextManager[Session]:
        """One moment's view of the records, which waits for no writer."""
        snapshot = {"isolation_level": "REPEATABLE READ"}
        return self._session("reading", {} if database.is_sqlite(self.engine) else snapshot)

    def close(self) -> None:
        self.presence.release()
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _session(self, kind: str, options: dict[str, Any]) -> Iterator[Session]:
        if outer := getattr(self._current, "writing", None) or getattr(self._current, kind, None):
            yield outer
            return
        engine = self.engine.execution_options(**options)
        try:
            with Session(engine, expire_on_commit=False) as session, session.begin():
                setattr(self._current, kind, session)
                yield session
        except DBAPIError as error:
            # A plain DatabaseError is a damaged file; its other kinds are the caller's mistakes.
            if isinstance(error, OperationalError | InterfaceError) or type(error) is DatabaseError:
                raise database.trouble(self.engine, error) from None
            raise
        finally:
            setattr(self._current, kind, None)

    def _migrate(self) -> None:
        try:
            with self.reading() as db:
                revision = migrations.revision_of(db.connection())
            if revision != migrations.revisions()[0]:
                with self._session("writing", database.MIGRATING) as db:
                    migrations.migrate(db.connection())
                self.engine.dispose()
        except DBAPIError as error:
            raise database.trouble(self.engine, error) from None
