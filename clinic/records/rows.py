"""Finding rows, and changing them without overwriting somebody else's change."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from regrasp.clinic.errors import ConflictError, MissingError, StaleVersionError
from regrasp.clinic.records.codes import is_code
from regrasp.clinic.records.tables import Base, Document, Edited, PatientRow
from regrasp.clinic.records.values import now
from regrasp.clinic.roles import Actor

Row = TypeVar("Row", bound=Base)
Model = TypeVar("Model", bound=BaseModel)
LARGEST_ID = 2**31 - 1


def patient_row(db: Session, code: str, *, lock: bool = False) -> PatientRow:
    """With `lock`, other writers of this patient wait until the transaction ends."""
    if not is_code(code):
        raise MissingError("There is no patient with that code.")
    query = select(PatientRow).where(PatientRow.code_key == code.lower())
    if lock:
        query = query.with_for_update().execution_options(populate_existing=True)
    if (row := db.scalar(query)) is None:
        raise MissingError(f"There is no patient {code}.")
    return row


def row_by_id(db: Session, table: type[Row], id: int, what: str, *, lock: bool = False) -> Row:
    row = db.get(table, id, with_for_update=lock or None) if 0 < id <= LARGEST_ID else None
    if row is None:
        raise MissingError(f"There is no such {what}. It may have been deleted.")
    return row


def check_version(row: Edited, version: int, what: str) -> None:
    """The row must be locked."""
    if row.version != version:
        when = row.changed_at.astimezone().strftime("%H:%M on %d %b %Y")
        who = row.changed_by or "Somebody"
        raise StaleVersionError(f"{who} changed {what} at {when}, after you opened it")


def stamp(row: Edited, actor: Actor) -> None:
    """Mark a new or changed row as the actor's."""
    row.version, row.changed_by, row.changed_at = (row.version or 0) + 1, actor.name, now()


@contextmanager
def unless_taken(db: Session, refusal: str) -> Iterator[None]:
    """For adding a row with a unique key, which only the database can judge between stations."""
    try:
        with db.begin_nested():
            yield
    except IntegrityError:
        raise ConflictError(refusal) from None


def to_document(value: BaseModel, *leave_out: str) -> Document:
    return value.model_dump(mode="json", exclude=set(leave_out))


def from_document(model: type[Model], document: Document, **more: Any) -> Model:
    return model.model_validate_json(json.dumps(document | more))
