"""One patient's course of therapy: all that the charts and the report are made from."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from pathlib import Path

from regrasp.clinic.outcomes.change import ScaleHistory, histories
from regrasp.clinic.planning.catalogue import base_level
from regrasp.clinic.records import assessments, patients, sessions, visits
from regrasp.clinic.records.assessments import Assessment
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.clinic.records.visit import Visit
from regrasp.clinic.roles import Actor
from regrasp.levels.errors import SettingsError
from regrasp.signals.dates import spelled
from regrasp.signals.errors import InputError

CUT_SHORT = ("stopped", "fault", "interrupted")


@dataclass(frozen=True)
class Course:
    """Each list has the oldest first."""

    patient: Patient
    visits: tuple[Visit, ...]
    sessions: tuple[SessionRecord, ...]
    assessments: tuple[Assessment, ...]
    titles: dict[str, str]  # of the levels, by their names

    @cached_property
    def scales(self) -> list[ScaleHistory]:
        return histories(self.assessments, self.patient.stroke_date)

    @cached_property
    def levels(self) -> dict[str, list[SessionRecord]]:
        """Each level's sessions, the most played first."""
        found: dict[str, list[SessionRecord]] = {}
        for session in self.sessions:
            found.setdefault(session.level, []).append(session)
        return dict(sorted(found.items(), key=lambda pair: -len(pair[1])))

    @cached_property
    def days(self) -> list[date]:
        """On which anything happened."""
        visited = (local_day(visit.started) for visit in self.visits)
        return sorted({*visited, *(each.day for each in self.assessments)})

    def sessions_of(self, visit: Visit) -> list[SessionRecord]:
        return [session for session in self.sessions if session.visit_id == visit.id]


def load_course(
    clinic: Clinic, actor: Actor, code: str, first: date | None = None, last: date | None = None
) -> Course:
    """From the day `first` to the day `last`, both included."""
    if first and last and first > last:
        raise InputError(f"The period ends on {spelled(last)}, before it begins. Swap the dates.")

    def within(day: date) -> bool:
        return (first or date.min) <= day <= (last or date.max)

    with clinic.reading():
        patient = patients.get(clinic, actor, code)
        visited = {
            visit.id: visit
            for visit in visits.of_patient(clinic, actor, code)
            if within(local_day(visit.started))
        }
        played = sessions.of_patient(clinic, actor, code)
        assessed = assessments.of_patient(clinic, actor, code)
    return Course(
        patient,
        tuple(sorted(visited.values(), key=lambda visit: visit.started)),
        tuple(session for session in played if session.visit_id in visited),
        tuple(each for each in assessed if within(each.day)),
        {name: _title(name, clinic.folder) for name in {session.level for session in played}},
    )


def local_day(moment: datetime) -> date:
    return moment.astimezone().date()


def _title(name: str, folder: Path) -> str:
    try:
        return base_level(name, folder).title
    except (SettingsError, InputError):  # its file is gone or broken
        return name


def score_of(session: SessionRecord) -> int | None:
    """None if no trial counted: the summary's 0 would look like a bad day."""
    counted = sum(n for outcome, n in session.outcomes.items() if outcome != "void")
    return session.score if counted or session.score else None
