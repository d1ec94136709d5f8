"""The timings that a study's sham arm follows, each copied from a real session."""

from dataclasses import dataclass

from sqlalchemy import select

from regrasp.clinic.errors import ConflictError
from regrasp.clinic.records import audit, sessions
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.participations import check_open
from regrasp.clinic.records.rows import from_document, row_by_id, to_document
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.clinic.records.tables import DonorRow, StudyRow, VisitRow
from regrasp.clinic.roles import Actor, Right
from regrasp.session.sham.timing import DonorError, Timing, borrow_timing
from regrasp.signals.errors import InputError


@dataclass(frozen=True)
class Donor:
    id: int
    timing: Timing


def of_study(clinic: Clinic, actor: Actor, study_id: int) -> list[Donor]:
    """Not for therapists, who could tell a sham by its donor's number of hits."""
    actor.require(Right.STUDIES)
    return kept_by(clinic, study_id)


def kept_by(clinic: Clinic, study_id: int) -> list[Donor]:
    """For the station's own use, and never to be shown."""
    with clinic.reading() as db:
        rows = db.scalars(select(DonorRow).filter_by(study_id=study_id).order_by(DonorRow.id))
        return [Donor(row.id, from_document(Timing, row.timing)) for row in rows]


def candidates(clinic: Clinic, actor: Actor, code: str) -> list[SessionRecord]:
    """A patient's sessions outside any study in which feedback was earned, the newest first."""
    actor.require(Right.STUDIES)
    with clinic.reading() as db:
        return [
            each
            for each in reversed(sessions.of_patient(clinic, actor, code))
            if each.outcomes.get("hit") and not db.get_one(VisitRow, each.visit_id).participation_id
        ]


def add(clinic: Clinic, actor: Actor, study_id: int, session_id: int) -> Donor:
    """From then on the study allows that session's level."""
    actor.require(Right.STUDIES)
    with clinic.transaction() as db:
        check_open(study := row_by_id(db, StudyRow, study_id, "study", lock=True))
        record = sessions.get(clinic, actor, session_id)
        # Before its folder is read: a sham's would be refused, and a real one's would not.
        if db.get_one(VisitRow, record.visit_id).participation_id:
            raise InputError("A session of a study cannot be a donor. Choose one outside any.")
        if record.state == "running":
            raise InputError("That session is still being played. Add it when it has ended.")
        timing = _borrow(clinic, record)
        if any(each.timing == timing for each in kept_by(clinic, study_id)):
            raise ConflictError(f"That session is a donor of {study.name} already.")
        db.add(row := DonorRow(study_id=study_id, level=timing.level, timing=to_document(timing)))
        db.flush()
        audit.record(clinic, actor, "donor added", record.code, f"study {study.name}: {row.level}")
        return Donor(row.id, timing)


def remove(clinic: Clinic, actor: Actor, study_id: int, donor_id: int) -> None:
    """Sessions that followed it keep their own copy."""
    actor.require(Right.STUDIES)
    with clinic.transaction() as db:
        check_open(study := row_by_id(db, StudyRow, study_id, "study", lock=True))
        if (row := row_by_id(db, DonorRow, donor_id, "donor")).study_id != study_id:
            raise InputError(f"That is no donor of {study.name}. Reload the page.")
        db.delete(row)
        audit.record(clinic, actor, "donor removed", None, f"study {study.name}: {row.level}")


def _borrow(clinic: Clinic, record: SessionRecord) -> Timing:
    folder = clinic.folder / record.folder
    try:
        return borrow_timing(folder)
    except DonorError as error:  # a researcher is not shown the station's paths
        raise DonorError(str(error).replace(str(folder), "That session")) from None
