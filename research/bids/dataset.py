"""A data set that sessions are added to, each under labels that nothing else has."""

import re
from contextlib import suppress
from pathlib import Path

from mne_bids import BIDSPath

from regrasp.levels.errors import SettingsError
from regrasp.levels.loader import built_in_names
from regrasp.research.bids.derived import write_derived
from regrasp.research.bids.draft import Draft
from regrasp.research.bids.event_table import event_columns, event_table
from regrasp.research.bids.ledger import Ledger, Recording, bare_label, free_label
from regrasp.research.bids.naming import Naming
from regrasp.research.bids.people import PARTICIPANTS, Person, rows_of
from regrasp.research.bids.plain import is_plain
from regrasp.research.bids.secret import Secret
from regrasp.research.bids.sidecar import recording_sidecar
from regrasp.research.bids.signal_files import beside, datatype_of, write_signal
from regrasp.research.bids.stimulation import stimulation_of
from regrasp.research.bids.tsv import bare, read_table, write_table
from regrasp.research.deidentified import Tables
from regrasp.research.loading import Session
from regrasp.signals.errors import InputError


class Dataset:
    """`renamed` and `notes` are for the user: they hold the very texts that the export omits."""

    def __init__(self, draft: Draft, ledger: Ledger, secret: Secret, tables: Tables) -> None:
        self._draft, self._ledger, self._secret, self._tables = draft, ledger, secret, tables
        self.renamed: list[tuple[str, str, str]] = []
        self.notes: list[str] = []

    def person(self, session: Session, code: str | None) -> Person:
        """With no code, nothing says that two signals are one person's, so each is another."""
        who = code.casefold() if code else f"signal {session.origin.signal_id}"
        labels, key = self._ledger.subjects, self._secret.digest("subject", who)
        if key not in labels:
            labels[key] = self._new_subject(code, session.simulated)
        if code and labels[key] != code:
            self.renamed.append(("patient", code, f"sub-{labels[key]}"))
        records = rows_of(self._tables.participants, code)
        return Person(labels[key], code, self._secret.shift(who), records[0] if records else {})

    def earlier(self, session: Session) -> Path | None:
        """Its file, if it has been exported and is still there."""
        found = self._ledger.recordings.get(self._identity(session))
        if found is None or not self._draft.current(Path(found.file)).exists():
            return None
        if found.n_samples < len(session.stamps):
            self.notes.append(
                f"{session.folder.name} has grown since it was exported. To export all of it, "
                f"delete {found.file}."
            )
        return Path(found.file)

    def add(self, session: Session, person: Person, task: str | None) -> Path:
        draft, naming = self._draft, Naming(self._ledger, self._secret)
        path = self._path(session, person, task)
        stimulation = stimulation_of(session, naming)
        sidecar = recording_sidecar(session, path.datatype, stimulation)
        written = write_signal(draft, session, path, naming.channels(session.layout), sidecar)
        events = event_table(session, naming, stimulation, written.spans)
        if len(events):
            write_table(draft, beside(written.file, "events.tsv"), events, event_columns(events))
        write_derived(draft, session, written.file, naming)
        file = written.file.as_posix()
        # A recording that was deleted has no claim to its name.
        others = {key: x for key, x in self._ledger.recordings.items() if x.file != file}
        own = Recording(file=file, n_samples=len(session.stamps))
        self._ledger.recordings = others | {self._identity(session): own}
        self.notes += [f"{session.folder.name}: {note}" for note in session.notes]
        for name in written.clocks:
            naming.changed.pop(("channel", name), None)
            self.notes.append(f"The channel {name} is left out: it looks like a clock.")
        self.renamed += [(kind, old, new) for (kind, old), new in naming.changed.items()]
        return written.file

    def _identity(self, session: Session) -> str:
        """The same for a copy of the folder, and another for a second play of the same signal."""
        played = (session.started, session.summary.get("level"), session.summary.get("seed"))
        return self._secret.digest("session", session.origin.signal_id, *map(str, played))

    def _new_subject(self, code: str | None, simulated: bool) -> str:
        _, rows = read_table(self._draft, PARTICIPANTS, "participant_id")
        listed = [bare(row.get("participant_id", "")) for row in rows]
        folders = [path.name for path in self._draft.matching("sub-*")]
        present = {name.removeprefix("sub-") for name in (*listed, *folders)}
        ours = set(self._ledger.subjects.values())
        if not code:
            return free_label(
                "simulated" if simulated else "uncoded", present | ours, numbered=True
            )
        for label in sorted(present - ours):
            if label.casefold() == code.casefold():
                self.notes.append(f"The data set's own sub-{label} is taken to be {code}.")
                return label
        return free_label(bare_label(code), present | ours)

    def _task(self, session: Session, given: str | None) -> str:
        """A level's name may hold a patient's: one that is not plain gives way to its movement."""
        name = wanted = given or _level_name(session)
        if not (given or is_plain(name)):
            movement = session.settings.get("level", {}).get("task", {}).get("movement", "")
            wanted = f"own {movement}" if is_plain(movement) else "own"
        labels, key = self._ledger.tasks, self._secret.digest("task", name)
        if key not in labels:
            reserved = [bare_label(x) for x in built_in_names() if x != name and not given]
            labels[key] = free_label(bare_label(wanted), [*labels.values(), *reserved])
        if labels[key] != name:
            self.renamed.append(("task", name, f"task-{labels[key]}"))
        return labels[key]

    def _path(self, session: Session, person: Person, task: str | None) -> BIDSPath:
        """A day is a BIDS session, so its label is the same whatever the order of the exports."""
        day = f"{session.started + person.shift:%Y%m%d}" if session.started else "undated"
        label = self._task(session, task)
        folder = f"sub-{person.label}/ses-{day}"
        numbered = re.compile(rf"{folder}/.*_task-{label}_(?:.*_)?run-(\d+)_", re.IGNORECASE)
        files = [path.as_posix() for path in self._draft.matching(f"{folder}/*/*")]
        run = 1 + max((int(x[1]) for file in files if (x := numbered.match(file))), default=0)
        before = self._ledger.recordings.get(self._identity(session))
        if before and (deleted := numbered.match(before.file)):
            run = int(deleted[1])
        return BIDSPath(
            subject=person.label,
            session=day,
            task=label,
            acquisition="simulated" if session.simulated else None,
            run=f"{run:02}",
            datatype=datatype_of(session),
        )


def _level_name(session: Session) -> str:
    with suppress(InputError, SettingsError):
        return str(session.summary.get("level") or session.level.name)
    return ""
