"""Connecting to SQLite or PostgreSQL, and what differs between them."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from regrasp.signals.errors import FaultError, InputError

WRITING = {"regrasp_writes": True}
MIGRATING = WRITING | {"regrasp_migrates": True}  # such a connection must not be used again
_BUSY_TIMEOUT_S = 20
_CONNECT_TIMEOUT_S = 5
_POSTGRESQL_BUSY = ("55P03", "40P01")  # a lock timed out; a deadlock
_EXAMPLE = "postgresql://USER:PASSWORD@HOST/DATABASE"


def open_sqlite(path: Path) -> Engine:
    if not path.exists():  # closing the file would drop this process's locks on it
        path.touch(mode=0o600)  # SQLite gives its WAL the same mode
    engine = create_engine(
        URL.create("sqlite", database=str(path)),
        connect_args={"timeout": _BUSY_TIMEOUT_S, "isolation_level": None},
        hide_parameters=True,
        max_overflow=-1,
    )

    @event.listens_for(engine, "connect")
    def prepare(connection: sqlite3.Connection, _: Any) -> None:
        if connection.execute("PRAGMA journal_mode").fetchall() != [("wal",)]:
            with FileLock(path.with_name("opening.lock")):  # SQLite may fail here, and not wait
                connection.execute("PRAGMA journal_mode=WAL").close()
        for pragma in ("foreign_keys=ON", "secure_delete=ON"):
            connection.execute(f"PRAGMA {pragma}").close()

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        options = connection.get_execution_options()
        if options.get("regrasp_migrates"):  # it cannot be changed within a transaction
            connection.exec_driver_sql("PRAGMA foreign_keys=OFF")
        # A writer takes the lock at once: one that read first could only fail, not wait.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("regrasp_writes") else "BEGIN")

    return engine


def open_postgresql(text: str) -> Engine:
    try:
        url = make_url(text.strip())
    except (ArgumentError, ValueError):
        raise InputError(f"The database's address cannot be read. Write {_EXAMPLE}.") from None
    if url.drivername not in ("postgres", "postgresql", "postgresql+psycopg"):
        raise InputError(f"The database must be PostgreSQL: {_EXAMPLE}. For SQLite, give none.")
    if text.count("@") > 1:  # the password's tail would be taken for the host, and shown
        raise InputError("The database's address has more than one @. In a password, write %40.")
    url = url.set(drivername="postgresql+psycopg")
    defaults = {
        "client_encoding": "utf8",
        "connect_timeout": _CONNECT_TIMEOUT_S,
        # Neither a pulled cable nor a station that hangs with a lock may hold a page for ever.
        "tcp_user_timeout": _BUSY_TIMEOUT_S * 1000,
        "options": f"-c lock_timeout={_BUSY_TIMEOUT_S}s",
    }
    try:
        return create_engine(
            url,
            connect_args={key: value for key, value in defaults.items() if key not in url.query},
            hide_parameters=True,
            pool_pre_ping=True,
        )
    except ImportError:
        raise InputError(
            'PostgreSQL needs the psycopg package. Run: pip install "regrasp[postgresql]"'
        ) from None


def is_sqlite(engine: Engine | Connection) -> bool:
    return engine.dialect.name == "sqlite"


def describe(engine: Engine) -> str:
    """Never with the password."""
    url = engine.url
    if is_sqlite(engine):
        return str(url.database)
    port = f":{url.port}" if url.port else ""
    return f"{url.database or 'of the user'} at {url.host or 'this computer'}{port}"


def trouble(engine: Engine, error: DBAPIError) -> FaultError:
    is_busy = getattr(error.orig, "sqlite_errorname", "") == "SQLITE_BUSY"
    if is_busy or getattr(error.orig, "sqlstate", "") in _POSTGRESQL_BUSY:
        return FaultError("The records are busy, so nothing was saved. Try again in a moment.")
    cause = str(error.orig).partition("\n")[0].strip(" .")
    remedy = (
        "Check the disk, or restore a backup."
        if is_sqlite(engine)
        else "Check the server, the network and the address."
    )
    return FaultError(f"The database {describe(engine)} cannot be used: {cause}. {remedy}")


def scrub(engine: Engine) -> list[str]:
    """Clear deleted rows out of the database's own files. Returns what may be left."""
    if not is_sqlite(engine):
        return [
            "PostgreSQL's own files and logs keep deleted rows for a time: see docs/records.md."
        ]
    try:
        with closing(engine.raw_connection()) as connection:
            cursor = connection.cursor()
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            is_blocked = cursor.fetchall()[0][0]
    except sqlite3.OperationalError:
        is_blocked = True
    lingering = "The database was busy, so its files may hold traces until the console is closed."
    return [lingering] if is_blocked else []


def is_damaged(path: Path) -> bool:
    """Of a SQLite file."""
    if not path.is_file():
        return False
    try:
        with closing(sqlite3.connect(path, timeout=_BUSY_TIMEOUT_S)) as connection:
            return connection.execute("PRAGMA integrity_check").fetchall() != [("ok",)]
    except sqlite3.OperationalError:  # locked or out of reach, which opening it will explain
        return False
    except sqlite3.DatabaseError:
        return True
