"""What a kill has left of a visit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.endurance.counted_signal import SFREQ, Tally, counter_of
from benchmarks.visit import CODE
from regrasp.clinic.records import sessions, visits
from regrasp.clinic.records.clinic import DATABASE_FILE, Clinic
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.research.loading import load_session
from regrasp.signals.recording import read_recording


@dataclass(frozen=True)
class Aftermath:
    lost_s: float
    recording_flaw: str
    database_flaw: str

    def __str__(self) -> str:
        return f"{self.lost_s:.2f} s lost. {self.recording_flaw} {self.database_flaw}".strip()


def examine(clinic: Path, recording: Path, n_sent: int, saved_notes: Sequence[str]) -> Aftermath:
    """`n_sent` samples had left the amplifier at the kill. Any error at all is a flaw."""
    try:
        tally = _tally(recording)
        lost_s, recording_flaw = (
            (n_sent - 1 - tally.last) / SFREQ,
            str(tally) * (not tally.is_whole),
        )
    except Exception as error:
        lost_s, recording_flaw = math.inf, f"The recording does not open: {error!r}"
    try:
        database_flaw = _flaw_in_records(clinic, recording, saved_notes)
    except Exception as error:
        database_flaw = f"The records do not open: {error!r}"
    return Aftermath(lost_s, recording_flaw, database_flaw)


def _tally(recording: Path) -> Tally:
    """It must open both for a researcher and for play."""
    read_recording(recording)
    session = load_session(recording)
    for part in ("raw", "trials", "decisions", "commands"):
        getattr(session, part)
    return Tally.of(counter_of(session))


def _flaw_in_records(folder: Path, recording: Path, saved_notes: Sequence[str]) -> str:
    """As a console finds them when it next starts."""
    with Clinic.existing(folder, "") as clinic:
        with clinic.reading() as db:
            ask = db.connection().exec_driver_sql
            if (found := ask("PRAGMA integrity_check").scalars().all()) != ["ok"]:
                return f"{DATABASE_FILE} is damaged: {found}"
            if ask("PRAGMA foreign_key_check").all():
                return "A row has lost its parent."
        sessions.recover(clinic)
        held = visits.of_patient(clinic, COMMAND_LINE, CODE)
        played = sessions.of_patient(clinic, COMMAND_LINE, CODE)
    if not all(visit.ended for visit in held) or any(each.state == "running" for each in played):
        return "A visit or a session is still open."
    if missing := set(saved_notes) - {note.text for note in held[-1].notes}:
        return f"{len(missing)} notes that were saved are gone."
    if recording not in [folder / each.folder for each in played]:
        return "The recording is not in the patient's record."
    return ""
