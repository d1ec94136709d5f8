"""What a restore undoes that somebody must do again, read from the audit log's later entries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from regrasp.clinic.records.audit import ENROLLED, ERASED, STUDY_CLOSED, UNBLINDED
from regrasp.clinic.records.tables import AccountRow, PatientRow, StudyRow

Later = Sequence[Mapping[str, Any]]

_SAFEGUARDS = {f"{w} changed": w for w in ("dose", "limits", "range", "screening", "consent")}
_SAFEGUARDS |= {ENROLLED: "enrolment in a study", UNBLINDED: "unblinding"}


def warnings(db: Session, later: Later) -> list[str]:
    """`db` holds the restored records, and `later` the entries that the backup lacks."""
    return [*_of_patients(db, later), *_of_studies(db, later), *_of_accounts(db, later)]


def _of_patients(db: Session, later: Later) -> Iterator[str]:
    actions = defaultdict(set)
    for entry in later:
        actions[(entry["code"] or "").lower()].add(entry["action"])
    for code in db.scalars(select(PatientRow.code).order_by(PatientRow.code_key)):
        theirs = actions[code.lower()]
        if ERASED in theirs:
            yield f"{code} was erased after this backup was made, and is back. Erase them again."
        elif changed := [word for action, word in _SAFEGUARDS.items() if action in theirs]:
            yield (
                f"Changes to {code} since this backup are undone: {', '.join(changed)}. "
                "Check them against the audit log before the next visit."
            )


def _of_studies(db: Session, later: Later) -> Iterator[str]:
    done = {(entry["action"], entry["detail"]) for entry in later}
    for name in db.scalars(select(StudyRow.name).order_by(StudyRow.name_key)):
        if (STUDY_CLOSED, f"study {name}") in done:
            yield f"The study {name} was closed after this backup, and is open. Close it again."
        elif (ENROLLED, f"study {name}") in done:
            yield (
                f"The study {name} has lost its later enrolments. To give each patient the same "
                "arm, enrol them again in the audit log's order, before anybody else."
            )


def _of_accounts(db: Session, later: Later) -> Iterator[str]:
    changed = {entry["actor"] for entry in later if entry["action"] == "password changed"} | {
        entry["detail"].partition(":")[0]
        for entry in later
        if entry["action"] in ("account changed", "password reset")
    }
    if names := sorted(changed.intersection(db.scalars(select(AccountRow.name)))):
        yield (
            "These accounts have their earlier password, role and access again: "
            f"{', '.join(names)}. Check them under Administration."
        )
