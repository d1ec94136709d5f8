"""Playing a level for a patient in a study. Only the last step here reads the arm, so whatever
is refused is refused in both."""

from dataclasses import replace
from pathlib import Path

from sqlalchemy import func, select

from regrasp.clinic.records import donors
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.participations import Participation
from regrasp.clinic.records.rows import row_by_id
from regrasp.clinic.records.tables import ParticipationRow, SessionRow, VisitRow
from regrasp.clinic.records.visit import Visit
from regrasp.clinic.station.last_model import is_simulation
from regrasp.levels.schema import LESSON, Level
from regrasp.session.options import PlayOptions
from regrasp.session.sham.timing import Timing, can_be_sham, misfit, save
from regrasp.signals.errors import InputError

_TIMING = "playing-timing.json"


def obstacle(clinic: Clinic, participation: Participation, level: Level, source: str) -> str:
    """Why the study does not allow the level, or "" if it does."""
    try:
        if level.protocol != LESSON:
            _timings(clinic, participation.study_id, level, source)
    except InputError as error:
        return str(error)
    return ""


def options_in_study(
    clinic: Clinic, visit: Visit, level: Level, options: PlayOptions
) -> PlayOptions:
    """A lesson is scripted, and so the same in both arms and outside any study."""
    if visit.participation_id is None or level.protocol == LESSON:
        return options
    with clinic.reading() as db:
        row = row_by_id(db, ParticipationRow, visit.participation_id, "enrolment")
        timings = _timings(clinic, row.study_id, level, options.source)
        theirs = VisitRow.participation_id == row.id, SessionRow.level == level.name
        n_played = db.scalar(select(func.count(SessionRow.id)).join(VisitRow).where(*theirs))
    # In turn for each level, however it is planned: a dose that repeats would tell the arm.
    timing = timings[((row.number or 0) + (n_played or 0)) % len(timings)]
    save(timing, path := timing_file(clinic, visit.code))  # in both arms, so the folder tells none
    return replace(options, blind=True, sham=path if row.arm == "sham" else None)


def timing_file(clinic: Clinic, code: str) -> Path:
    return clinic.patient_folder(code) / _TIMING


def _timings(clinic: Clinic, study_id: int, level: Level, source: str) -> list[Timing]:
    if reason := can_be_sham(level):
        raise InputError(f"This patient is in a study, and {reason}")
    lent = [each.timing for each in donors.kept_by(clinic, study_id)]
    if not (lent := [each for each in lent if each.level == level.name]):
        raise InputError(
            f"The study does not allow {level.title}, as it has no donor for it. "
            "Plan another level, or ask the study's researcher to add one."
        )
    if not (lent := [each for each in lent if is_simulation(source) or not each.simulated]):
        raise InputError(
            f"The study's donors for {level.title} are simulated, and serve no person. "
            "Ask the study's researcher to add a real session."
        )
    if not (fitting := [each for each in lent if not misfit(each, level)]):
        raise InputError(f"The study has no donor for these settings. {misfit(lent[0], level)}")
    return fitting
