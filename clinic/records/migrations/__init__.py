"""Bringing a database up to this version's tables."""

import threading
from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

from regrasp.clinic.records.database import is_sqlite
from regrasp.signals.errors import FaultError, InputError

_FOLDER = Path(__file__).parent
_ADVISORY_LOCK = int.from_bytes(b"regrasp")
_one_at_a_time = threading.Lock()  # Alembic keeps its context in a module


@cache
def revisions() -> tuple[str, ...]:
    """The newest first."""
    return tuple(each.revision for each in ScriptDirectory(str(_FOLDER)).walk_revisions())


def revision_of(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def migrate(connection: Connection, revision: str = "head") -> None:
    """Within a writing transaction, so that another station waits and then finds it done.

    SQLite must have its foreign keys off: it alters a table by dropping it for a copy, which
    would delete every row that refers to it. They are checked at the end instead.
    """
    if not is_sqlite(connection):
        connection.execute(select(func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
    if revision_of(connection) not in (None, *revisions()):
        raise InputError(
            "These records were written by a newer Regrasp. Update Regrasp on this computer."
        )
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    with _one_at_a_time:
        command.upgrade(config, revision)
    if is_sqlite(connection) and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise FaultError("The records are damaged: a row refers to none. Restore a backup.")
