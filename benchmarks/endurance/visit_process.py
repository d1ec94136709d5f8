"""The console's part in a visit, without its pages, as a process that can be killed."""

import time
from itertools import count
from multiprocessing.connection import Connection
from pathlib import Path

from benchmarks.visit import CODE
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.clinic.station.briefing import brief
from regrasp.clinic.station.confirmation import Confirmation
from regrasp.clinic.station.station import Station
from regrasp.clinic.station.visit_start import start_visit

_LOGIN = "endurance"
_NOTE_EVERY_S = 0.05


def hold_visit(folder: Path, saved_notes: Connection) -> None:
    """It writes note after note, so that a kill can meet a write, and sends each once saved."""
    with Clinic(folder, "") as clinic:
        station, today = Station(clinic), brief(clinic, COMMAND_LINE, CODE, afresh=True)
        confirmation = Confirmation(COMMAND_LINE, today)
        visit = start_visit(station, COMMAND_LINE, _LOGIN, today, confirmation, afresh=True)
        numbers = count(1)
        while (moment := visit.look()).stage == "session":
            station.seen(_LOGIN)
            if moment.status.state == "paused" and not moment.status.obstacle:
                visit.resume(COMMAND_LINE, moment)
            if moment.status.folder:
                visit.add_note(COMMAND_LINE, note := f"Note {next(numbers)}")
                saved_notes.send(note)
            time.sleep(_NOTE_EVERY_S)
        station.close()
