"""The tables as lines of JSON, which either database can read.

Their columns come from the revisions, and not from tables.py, which knows only the newest.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from functools import cache
from itertools import islice
from typing import Any
from zipfile import ZipFile

from sqlalchemy import (
    JSON,
    Connection,
    Date,
    DateTime,
    MetaData,
    Table,
    create_engine,
    event,
    func,
    select,
)

from regrasp.clinic.records import migrations
from regrasp.clinic.records.archive import as_json
from regrasp.clinic.records.database import is_sqlite
from regrasp.clinic.records.tables import Moment

FOLDER = "tables/"
_BATCH = 1000


def dump(connection: Connection, archive: ZipFile) -> None:
    for table in _tables_at(migrations.revisions()[0]):
        with archive.open(_member_of(table), "w", force_zip64=True) as file:
            for row in _stored_rows(connection, table):
                file.write(f"{as_json(dict(row))}\n".encode())


@contextmanager
def brought_up_to_date(archive: ZipFile, revision: str) -> Iterator[Connection]:
    """A database in memory, filled at the dump's revision, and then migrated as any other is."""
    with _in_memory(revision) as connection:
        tables = _tables_at(revision)
        dumped = {name for name in archive.namelist() if name.startswith(FOLDER)} - {FOLDER}
        if dumped != set(map(_member_of, tables)):
            raise ValueError(f"these are not the tables of revision {revision}")
        for table in tables:
            _insert(connection, table, _dumped_rows(archive, table))
        migrations.migrate(connection)
        yield connection


def copy(source: Connection, target: Connection) -> None:
    """From `brought_up_to_date`, in place of all that the target's tables hold."""
    tables = _tables_at(migrations.revisions()[0])
    for table in reversed(tables):
        target.execute(table.delete())
    for table in tables:
        _insert(target, table, _stored_rows(source, table))
        if not is_sqlite(target):  # SQLite follows the ids by itself
            sequence = func.pg_get_serial_sequence(table.name, "id")
            # Never backwards: a sequence is not rolled back if the restore fails.
            last = func.greatest(func.max(table.c.id), func.nextval(sequence))
            target.execute(select(func.setval(sequence, last)))


@contextmanager
def _in_memory(revision: str) -> Iterator[Connection]:
    engine = create_engine("sqlite://", hide_parameters=True)
    try:
        with engine.begin() as connection:
            migrations.migrate(connection, revision)
            yield connection
    finally:
        engine.dispose()


@cache
def _tables_at(revision: str) -> list[Table]:
    """With types that suit either database. Each comes after those that it refers to."""
    metadata = MetaData()

    @event.listens_for(metadata, "column_reflect")
    def generalise(_inspector: object, _table: Table, column: dict[str, Any]) -> None:
        kind = column["type"].as_generic()
        column["type"] = {DateTime: Moment(), JSON: JSON(none_as_null=True)}.get(type(kind), kind)

    with _in_memory(revision) as empty:
        metadata.reflect(empty, only=lambda name, _: name != "alembic_version")
    return metadata.sorted_tables


def _member_of(table: Table) -> str:
    return f"{FOLDER}{table.name}.jsonl"


def _insert(connection: Connection, table: Table, rows: Iterable[Mapping[Any, Any]]) -> None:
    left = map(dict, rows)
    while batch := list(islice(left, _BATCH)):
        connection.execute(table.insert(), batch)


def _stored_rows(connection: Connection, table: Table) -> Iterable[Mapping[Any, Any]]:
    return connection.execute(select(table).order_by(table.c.id)).mappings()


def _dumped_rows(archive: ZipFile, table: Table) -> Iterator[dict[str, Any]]:
    days = [column.name for column in table.c if isinstance(column.type, Date)]
    moments = [column.name for column in table.c if isinstance(column.type, Moment)]
    with archive.open(_member_of(table)) as file:
        for line in file:
            row = json.loads(line)
            if row.keys() != set(table.c.keys()):
                raise ValueError(f"{table.name} has other columns")
            row |= {name: date.fromisoformat(row[name]) for name in days if row[name]}
            yield row | {name: datetime.fromisoformat(row[name]) for name in moments if row[name]}
