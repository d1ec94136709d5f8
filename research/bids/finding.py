"""Which sessions an export takes, and in what order."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from os import PathLike
from pathlib import Path

import pandas as pd

from regrasp.research.bids.people import rows_of
from regrasp.research.bids.signal_files import datatype_of
from regrasp.research.deidentified import Tables
from regrasp.research.loading import Session, load_session
from regrasp.signals.errors import InputError
from regrasp.signals.recording import SESSION_SIGNAL

Given = str | PathLike[str] | Session


@dataclass(frozen=True)
class Found:
    """No more than choosing needs, as hundreds of open sessions would fill the memory."""

    folder: Path
    is_named: bool  # itself, and not only as one within a folder
    patient: str | None
    started: datetime
    is_blind: bool


def find_sessions(sessions: Iterable[Given], notes: list[str]) -> list[Found]:
    named: dict[Path, bool] = {}
    for given in sessions:
        path = given.folder if isinstance(given, Session) else Path(given).expanduser()
        within = [] if (path / SESSION_SIGNAL).exists() else sorted(path.rglob(SESSION_SIGNAL))
        for file in within:
            named.setdefault(file.parent.resolve(), False)
        if not within:
            named[load_session(path).folder] = True
    found = []
    for folder, is_named in named.items():
        try:
            found.append(_looked_at(Session(folder), is_named))
        except InputError as error:
            _leave_out(str(error), is_named, notes)
    return found


def choose(found: Iterable[Found], tables: Tables, notes: list[str]) -> list[Path]:
    """The oldest first. What is said of a blind session is the same in both arms."""
    chosen = []
    for each in found:
        if _is_concealed(each, tables):
            why = f"{each.folder} would tell an arm that is still concealed."
            _leave_out(f"{why} Export it once its study is closed.", each.is_named, notes)
        else:
            chosen.append(each)
    if not chosen:
        raise InputError(" ".join(["There is no session to export.", *notes[:3]]))
    if any(each.is_blind for each in chosen):
        notes.append("The export tells the arm of sessions that were played blind.")
    # A code that is a valid label comes before one that would be made into the same.
    chosen.sort(key=lambda each: (not (each.patient or "").isalnum(), each.started, each.folder))
    return [each.folder for each in chosen]


def _is_concealed(session: Found, tables: Tables) -> bool:
    """A blind session's folder may have been copied or moved from where the records have it."""
    if not session.is_blind:
        return session.folder in tables.concealed
    records = rows_of(tables.participants, session.patient)
    is_hidden = any(pd.notna(row.get("study")) and pd.isna(row.get("arm")) for row in records)
    return is_hidden or session.folder.name in {folder.name for folder in tables.concealed}


def _looked_at(session: Session, is_named: bool) -> Found:
    if datatype_of(session) is None:
        raise InputError(f"{session.folder} has neither EEG nor EMG. Leave it out.")
    started = (session.started or datetime.max).replace(tzinfo=None)
    is_blind = bool(session.summary.get("blind"))
    return Found(session.folder, is_named, session.patient, started, is_blind)


def _leave_out(why: str, is_named: bool, notes: list[str]) -> None:
    if is_named:
        raise InputError(why)
    notes.append(f"Not exported: {why}")
