"""A closed study's allocation list, as a table and as CSV. Each look at it is audited."""

from datetime import datetime

from regrasp.clinic.outcomes.course import local_day
from regrasp.clinic.outcomes.exports import Export
from regrasp.clinic.outcomes.tables import NO_VALUE, TextTable
from regrasp.clinic.records import audit, studies
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.studies import Allocation, Place
from regrasp.clinic.roles import Actor
from regrasp.signals import spreadsheet
from regrasp.signals.dates import spelled

COLUMNS = ("number", "code", "arm", "enrolled", "withdrawn", "unblinded")


def opened(clinic: Clinic, actor: Actor, study_id: int, how: str = "opened") -> Allocation:
    released = studies.allocation(clinic, actor, study_id)
    audit.record(clinic, actor, f"allocation {how}", None, f"study {released.study.name}")
    return released


def table(released: Allocation) -> TextTable:
    rows = (
        (
            *(str(place.number), place.code or "(erased)", place.arm),
            *(spelled(local_day(at)) if at else NO_VALUE for at in _moments(place)),
        )
        for place in released.places
    )
    return TextTable(tuple(map(str.capitalize, COLUMNS)), tuple(rows))


def export(clinic: Clinic, actor: Actor, study_id: int) -> Export:
    rows = (
        (
            *(place.number, place.code, place.arm),
            *(local_day(at).isoformat() if at else None for at in _moments(place)),
        )
        for place in opened(clinic, actor, study_id, "exported").places
    )
    content = spreadsheet.write(COLUMNS, rows, semicolons=False)
    return Export(f"study-{study_id}-allocation.csv", content)


def _moments(place: Place) -> tuple[datetime | None, ...]:
    return place.enrolled, place.withdrawn, place.unblinded
