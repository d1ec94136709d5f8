"""From sessions' folders to a BIDS data set."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from regrasp.levels.schema import NAME_PATTERN, NAME_RULE
from regrasp.research.bids.about import introduce
from regrasp.research.bids.dataset import Dataset
from regrasp.research.bids.draft import drafting
from regrasp.research.bids.finding import Found, Given, choose, find_sessions
from regrasp.research.bids.ledger import LEDGER, Ledger, bare_label, read_ledger
from regrasp.research.bids.people import Person, add_participant, add_scan
from regrasp.research.bids.phenotype import add_assessments
from regrasp.research.bids.secret import Secret, key_path, make_secret, read_secret
from regrasp.research.deidentified import Tables
from regrasp.research.loading import Session
from regrasp.signals.errors import InputError

Records = Tables | Callable[[list[str]], Tables]
_LONGEST_TASK = 60


@dataclass(frozen=True)
class Exported:
    session: Path
    file: Path  # the recording, from the data set's root
    is_new: bool
    patient: str | None


@dataclass(frozen=True)
class Export:
    """`renamed` has the kind, the own name and the exported name of all that had to change."""

    root: Path
    key: Path
    recordings: list[Exported]
    renamed: list[tuple[str, str, str]]
    notes: list[str]


def export_bids(
    sessions: Given | Iterable[Given],
    root: str | PathLike[str],
    *,
    records: Records | None = None,
    subject: str | None = None,
    task: str | None = None,
    key: Path | None = None,
    progress: Callable[[Exported], None] = lambda exported: None,
) -> Export:
    """Add sessions, or all within a folder, to the data set in `root`: all of them, or none.

    `records` are the clinic's tables, or a function from patients' codes to them. `subject` is the
    code for sessions that have none, and `task` takes the place of the levels' names. `key` is the
    file from which the shifts of dates follow; it is made if there is none.
    """
    _check_labels(subject, task)
    root, key = Path(root).expanduser().resolve(), key_path(key)
    notes: list[str] = []
    given = [sessions] if isinstance(sessions, str | PathLike | Session) else sessions
    found = find_sessions(given, notes)
    _check_places(root, key, found)
    codes = sorted({code for session in found if (code := session.patient or subject)})
    tables = (records(codes) if callable(records) else records) or Tables()
    chosen = choose(found, tables, notes)
    recordings: list[Exported] = []
    people: dict[str, Person] = {}
    with drafting(root) as draft:
        ledger = read_ledger(root)
        secret = _secret_for(ledger, key, root, notes)
        ledger = ledger or Ledger(key=secret.digest("key"))
        dataset = Dataset(draft, ledger, secret, tables)
        for folder in chosen:
            session = Session(folder)
            earlier = dataset.earlier(session)
            person = dataset.person(session, session.patient or subject)
            file = earlier or dataset.add(session, person, task)
            if file.parts[0] != f"sub-{person.label}":
                raise InputError(
                    f"{folder} is in the data set already, as {file}, and cannot be another "
                    "subject's too. Leave it out, or give the same --subject as then."
                )
            add_participant(draft, people.setdefault(person.label, person), session)
            add_scan(draft, person, session, file, is_new=earlier is None)
            recordings.append(Exported(folder, file, earlier is None, person.code))
            progress(recordings[-1])
        if unknown := add_assessments(draft, people.values(), tables):
            notes.append(f"Scores of no known scale are left out: {', '.join(sorted(unknown))}.")
        introduce(draft)
        draft.write_json(LEDGER, ledger.model_dump())
    notes = list(dict.fromkeys([*notes, *tables.notes, *dataset.notes]))
    return Export(root, key, recordings, list(dict.fromkeys(dataset.renamed)), notes)


def _check_labels(subject: str | None, task: str | None) -> None:
    if subject is not None and not re.fullmatch(NAME_PATTERN, subject):
        raise InputError(f"--subject cannot be '{subject}'. Give a code, not a name: {NAME_RULE}.")
    if task is not None and not 0 < len(bare_label(task)) <= _LONGEST_TASK:
        raise InputError(
            f"--task cannot be '{task}'. Give 1 to {_LONGEST_TASK} Latin letters and digits."
        )


def _check_places(root: Path, key: Path, sessions: Iterable[Found]) -> None:
    if key.is_relative_to(root):
        raise InputError(
            f"The key {key} would be published with the data set, and give the dates away. "
            "Keep it outside that folder."
        )
    for session in sessions:
        if session.folder.is_relative_to(root) or root.is_relative_to(session.folder):
            raise InputError(
                f"{root} and the session {session.folder} lie one within the other, and a "
                "session's own files hold dates and free text. Give --bids a folder apart."
            )


def _secret_for(ledger: Ledger | None, key: Path, root: Path, notes: list[str]) -> Secret:
    secret = read_secret(key) if key.exists() else None
    if ledger and not (secret and secret.digest("key") == ledger.key):
        raise InputError(
            f"The dates in {root} were shifted with another key than {key}, so the days between "
            "sessions would be wrong. Give --key the one of the first export, or export to a new "
            "folder."
        )
    if secret is None:
        notes.append(f"{key} is a new key to the dates. Keep a copy, and never publish it.")
    return secret or make_secret(key)
