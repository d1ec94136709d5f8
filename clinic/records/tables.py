"""Every table. A change here needs a revision in migrations/versions."""

from datetime import UTC, date, datetime
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    MetaData,
    Text,
    TypeDecorator,
    UniqueConstraint,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from regrasp.clinic.records.text import storable
from regrasp.clinic.records.values import now

Document = dict[str, Any]
# Otherwise SQLite gives a deleted row's id to the next, and an open page would edit a stranger.
_FRESH_IDS = {"sqlite_autoincrement": True}


class AnyText(TypeDecorator[str]):
    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return None if value is None else storable(value)


class Moment(TypeDecorator[datetime]):
    """Stored in UTC, as SQLite keeps no time zone."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar = {
        str: AnyText,
        float: Double,
        datetime: Moment,
        Document: JSON(none_as_null=True),
    }
    __table_args__: Any = _FRESH_IDS

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)


class Edited:
    version: Mapped[int] = mapped_column(default=1)
    changed_by: Mapped[str] = mapped_column(default="")
    changed_at: Mapped[datetime] = mapped_column(default=now)


def _part_of(table: str, **options: Any) -> Mapped[Any]:
    return mapped_column(ForeignKey(f"{table}.id", ondelete="CASCADE"), **options)


class AccountRow(Edited, Base):
    __tablename__ = "accounts"

    name: Mapped[str] = mapped_column(unique=True)
    password_hash: Mapped[str]
    role: Mapped[str]
    disabled: Mapped[bool] = mapped_column(default=False)
    failed_attempts: Mapped[int] = mapped_column(default=0)
    locked_until: Mapped[datetime | None]


class AuditRow(Base):
    """It holds a code and no key, so that it outlasts an erasure."""

    __tablename__ = "audit"

    at: Mapped[datetime]
    actor: Mapped[str]
    action: Mapped[str] = mapped_column(index=True)
    code: Mapped[str | None] = mapped_column(index=True)
    detail: Mapped[str]


class PatientRow(Edited, Base):
    __tablename__ = "patients"

    code: Mapped[str]
    code_key: Mapped[str] = mapped_column(unique=True)  # in lower case
    name: Mapped[str]
    name_key: Mapped[str]  # folded
    invented: Mapped[bool]
    archived: Mapped[bool]
    created: Mapped[datetime]
    details: Mapped[Document]  # the rest of a Patient


class PlanRow(Edited, Base):
    __tablename__ = "plans"

    patient_id: Mapped[int] = _part_of("patients", unique=True)
    content: Mapped[Document]


class SetupRow(Edited, Base):
    __tablename__ = "setups"

    patient_id: Mapped[int] = _part_of("patients", unique=True)
    content: Mapped[Document]


class TemplateRow(Edited, Base):
    __tablename__ = "templates"

    name: Mapped[str]
    name_key: Mapped[str] = mapped_column(unique=True)
    content: Mapped[Document]


class StudyRow(Base):
    __tablename__ = "studies"

    name: Mapped[str]
    name_key: Mapped[str] = mapped_column(unique=True)
    design: Mapped[Document]  # the seed and the block sizes
    n_allocated: Mapped[int]  # it outlasts an erasure, so that no place in the list is given twice
    created: Mapped[datetime]
    closed: Mapped[datetime | None]


class DonorRow(Base):
    """It holds times alone, and nothing that leads back to the patient who played."""

    __tablename__ = "donors"

    study_id: Mapped[int] = _part_of("studies", index=True)
    level: Mapped[str]
    timing: Mapped[Document]


class ParticipationRow(Base):
    __tablename__ = "participations"
    __table_args__ = (
        UniqueConstraint("patient_id", "study_id"),
        UniqueConstraint("study_id", "number"),
        _FRESH_IDS,
    )

    patient_id: Mapped[int] = _part_of("patients")
    study_id: Mapped[int] = _part_of("studies")
    consented: Mapped[date]
    enrolled: Mapped[datetime | None]
    number: Mapped[int | None]  # the place in the allocation list, from 1
    arm: Mapped[str | None]
    withdrawn: Mapped[datetime | None]
    unblinded: Mapped[datetime | None]
    unblinded_by: Mapped[str] = mapped_column(default="")
    unblinding_reason: Mapped[str] = mapped_column(default="")


class VisitRow(Edited, Base):
    __tablename__ = "visits"
    __table_args__ = (UniqueConstraint("patient_id", "number"), _FRESH_IDS)

    patient_id: Mapped[int] = _part_of("patients")
    participation_id: Mapped[int | None] = _part_of("participations")  # of a visit in a study
    number: Mapped[int]
    started: Mapped[datetime]
    ended: Mapped[datetime | None]
    therapist: Mapped[str]
    holder: Mapped[str | None] = mapped_column(index=True)  # see presence.py
    plan: Mapped[Document]
    setup: Mapped[Document]
    dose: Mapped[Document | None]
    pain: Mapped[int | None]
    fatigue: Mapped[int | None]
    satisfaction: Mapped[int | None]


class NoteRow(Base):
    __tablename__ = "notes"

    visit_id: Mapped[int] = _part_of("visits", index=True)
    at: Mapped[datetime]
    by: Mapped[str]
    text: Mapped[str]


class AdverseEventRow(Edited, Base):
    __tablename__ = "adverse_events"

    visit_id: Mapped[int] = _part_of("visits", index=True)
    at: Mapped[datetime]
    by: Mapped[str]
    kind: Mapped[str]
    severity: Mapped[str]
    related_to: Mapped[str]
    description: Mapped[str]
    action_taken: Mapped[str]
    outcome: Mapped[str]


class SessionRow(Base):
    __tablename__ = "sessions"
    __table_args__ = (Index(None, "patient_id", "started"), _FRESH_IDS)

    patient_id: Mapped[int] = _part_of("patients")
    visit_id: Mapped[int] = _part_of("visits", index=True)
    level: Mapped[str]
    folder: Mapped[str]  # from the clinic's folder, with forward slashes
    station: Mapped[str]
    holder: Mapped[str | None] = mapped_column(index=True)
    started: Mapped[datetime]
    state: Mapped[str]
    figures: Mapped[Document]


class AssessmentRow(Edited, Base):
    __tablename__ = "assessments"

    patient_id: Mapped[int] = _part_of("patients", index=True)
    scale: Mapped[str]
    day: Mapped[date]
    scores: Mapped[Document]
    note: Mapped[str]
    assessor: Mapped[str]
