"""One recorded session. Each part is read when it is first asked for."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from regrasp.levels.loader import load_level
from regrasp.levels.schema import Level
from regrasp.research.loading import devices
from regrasp.research.loading.events import event_frame, rows_of_markers, rows_of_table, with_spans
from regrasp.research.loading.grid import onsets_of
from regrasp.research.loading.mne_objects import make_epochs, make_raw
from regrasp.research.loading.streams import Streams
from regrasp.research.loading.trials import trial_frame
from regrasp.session.options import VOCABULARY
from regrasp.session.player import as_side
from regrasp.session.recorder import EVENTS
from regrasp.session.summary import FORMAT_VERSION
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.movement import Side
from regrasp.signals.origin import ORIGIN_TAG, Origin
from regrasp.signals.readers.xdf_index import Entry
from regrasp.signals.recording import SESSION_SIGNAL
from regrasp.signals.xdf_writer import RAW_PREFIX

RESTORE = "Restore the session's folder from a backup."


def load_session(path: str | PathLike[str]) -> "Session":
    """Open a session's folder, or the folder of a file in it. It need not have been finished."""
    given = Path(path).expanduser()
    folder = given.parent if given.is_file() else given
    if not given.exists():
        raise InputError(f"There is no folder {given}. Check the path.")
    if not (folder / SESSION_SIGNAL).is_file():
        within = sorted(folder.glob(f"*/{SESSION_SIGNAL}"))
        example = f", such as {within[-1].parent}" if within else ""
        raise InputError(f"{folder} has no {SESSION_SIGNAL}. Give one session's folder{example}.")
    return Session(folder.resolve())


class Session:
    """Every `onset` is in seconds from the first sample, counted in samples at the nominal rate."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        version = self.summary.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                f"{folder} is a session of format {version}, from a newer Regrasp. "
                f"This one reads up to format {FORMAT_VERSION}. Update Regrasp."
            )

    def __repr__(self) -> str:
        return f"<Session {self.folder.name}>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """summary.json. After an interruption it may lag by a trial, or hold only `ended`."""
        try:
            summary = json.loads((self.folder / "summary.json").read_bytes())
        except (OSError, ValueError):
            summary = None
        if not isinstance(summary, dict):
            return {"ended": "interrupted"}
        if "session" in summary:
            summary["session"] = str(self.folder)  # it may have been moved
        return summary

    @property
    def settings(self) -> dict[str, Any]:
        return self.summary.get("settings") or {}

    @cached_property
    def level(self) -> Level:
        if not (path := self.folder / "level.toml").is_file():
            raise InputError(f"{self.folder} has no {path.name}. {RESTORE}")
        return load_level(str(path), VOCABULARY)

    @cached_property
    def origin(self) -> Origin:
        description = self._signal.header.description
        try:
            return Origin.from_json(description[ORIGIN_TAG])
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(
                f"{self._streams.path} does not say whose signal it is, in a way that this "
                f"version can read. {RESTORE} If it is from a newer Regrasp, update this one."
            ) from error

    @property
    def patient(self) -> str | None:
        return self.summary.get("patient") or self.origin.patient

    @property
    def simulated(self) -> bool:
        return self.origin.simulated

    @property
    def sham(self) -> bool:
        stated = self.summary.get("sham") or self.settings.get("options", {}).get("sham")
        return bool(stated or (self.events["trial_type"] == "sham").any())

    @cached_property
    def started(self) -> datetime | None:
        """By the station's clock. With no summary it is the folder's, and has no time zone."""
        with suppress(KeyError, TypeError, ValueError):
            return datetime.fromisoformat(self.summary["started"])
        with suppress(ValueError):
            return datetime.strptime("_".join(self.folder.name.split("_")[:2]), "%Y-%m-%d_%H%M%S")
        return None

    @property
    def stated_side(self) -> Side | None:
        """The affected arm, as the patient's profile has it."""
        return as_side((self.settings.get("profile") or {}).get("body", {}).get("affected"))

    @property
    def affected(self) -> Side | None:
        """The stated side, or else the only one that the level trains."""
        trained = self.settings.get("level", {}).get("task", {}).get("hands")
        return self.stated_side or as_side(trained)

    @cached_property
    def layout(self) -> Layout:
        header = self._signal.header
        types = tuple(channel["type"].lower() for channel in header.channels)
        return Layout(tuple(header.labels), types, self._signal.sfreq)

    @property
    def sfreq(self) -> float:
        return self._signal.sfreq

    @cached_property
    def stamps(self) -> Array:
        """Each sample's time on the recorder's clock."""
        stamps = self._streams.stamps(self._signal)
        if not stamps.size:
            raise self._no_samples()
        return stamps

    @cached_property
    def raw(self) -> mne.io.RawArray:
        """Every channel, in volts and unfiltered, with the events as annotations."""
        data, stamps = self._streams.numbers(self._signal)
        if stamps.size:
            self.stamps = stamps  # the events need them, and would read the whole file again
        return make_raw(data, self.layout, self.events)

    def samples(self) -> Array:
        """Channels × samples, read anew from the disk."""
        return self._streams.numbers(self._signal)[0]

    def blocks(self) -> Iterator[Array]:
        """The same samples, about a megabyte at a time, for a session that memory cannot hold."""
        return (rows["values"].T.copy() for rows in self._streams.batches(self._signal))

    @cached_property
    def events(self) -> pd.DataFrame:
        """events.tsv in order. A stimulation or a movement has its length as its `duration`."""
        rows = rows_of_table(self.folder / EVENTS)
        markers = self._streams.named("regrasp-events")
        if markers and markers.n_samples > len(rows):
            rows = rows_of_markers(self._streams.texts(markers))
        return with_spans(event_frame(rows, self.sfreq), self.sfreq, len(self.stamps))

    @cached_property
    def trials(self) -> pd.DataFrame:
        return trial_frame(self.events, self.summary)

    @cached_property
    def decisions(self) -> pd.DataFrame:
        """Each rests on the samples before its `sample`. NaN means that they were unusable."""
        entry = self._streams.named("regrasp-decisions")
        labels = entry.header.labels if entry else ["sample"]
        values = self._streams.numbers(entry)[0] if entry else np.empty((1, 0))
        decisions = pd.DataFrame(values.T, columns=labels).astype({"sample": "int64"})
        decisions.insert(0, "onset", decisions["sample"] / self.sfreq)
        cues = self.trials
        latest = np.searchsorted(cues["sample"], decisions["sample"], side="left") - 1
        decisions.insert(
            2, "trial", cues["trial"].astype("Int64").reindex(latest).reset_index(drop=True)
        )
        return decisions

    @cached_property
    def commands(self) -> pd.DataFrame:
        return devices.command_frame(self._reports)

    @cached_property
    def joints(self) -> pd.DataFrame:
        return devices.joint_frame(self._reports)

    @cached_property
    def joined(self) -> dict[str, pd.DataFrame]:
        """Each stream that was joined with `--with`, by name: its own samples at its own rate."""
        frames = {}
        for entry in self._streams.index.streams.values():
            if entry.type.startswith(RAW_PREFIX):
                values, times = self._streams.numbers(entry)
                frame = pd.DataFrame(values.T, columns=entry.header.labels)
                onsets = onsets_of(times, self.stamps, self.sfreq)
                frame.insert(0, "onset", onsets, allow_duplicates=True)
                frames[entry.name] = frame
        return frames

    @property
    def notes(self) -> list[str]:
        """What an interruption or a damaged disk has cost."""
        notes = []
        if self.summary.get("ended") == "interrupted":
            notes.append("The session did not close, so its last moments may be missing.")
        if lost := self._streams.index.lost_within:
            notes.append(
                f"{lost} bytes within {SESSION_SIGNAL} are damaged. Their samples are NaN."
            )
        if late := int((self.events["sample"] > len(self.stamps)).sum()):
            notes.append(f"{late} events come after the last sample that was saved.")
        return notes

    def epochs(
        self, tmin: float = -2.0, tmax: float = 4.0, *, around: str = "onset", **options: Any
    ) -> mne.Epochs:
        """An epoch for each trial that has a time in the column `around`, named after its cue.

        `options` go to `mne.Epochs`. No baseline is taken off unless they ask for it.
        """
        return make_epochs(self.raw, self.trials, around, tmin=tmin, tmax=tmax, **options)

    @cached_property
    def _streams(self) -> Streams:
        return Streams(self.folder / SESSION_SIGNAL)

    @cached_property
    def _signal(self) -> Entry:
        entry = self._streams.named("regrasp-signal")
        if entry is None or not entry.n_samples:
            raise self._no_samples()
        return entry

    def _no_samples(self) -> InputError:
        return InputError(
            f"{self.folder} holds no samples of a session: it ended before the first came, "
            "or another program wrote the file. Leave it out."
        )

    @cached_property
    def _reports(self) -> pd.DataFrame:
        entry = self._streams.named("regrasp-devices")
        reports = list(self._streams.texts(entry)) if entry else []
        onsets = onsets_of(np.array([time for time, _ in reports]), self.stamps, self.sfreq)
        labels = entry.header.labels if entry else []
        return devices.report_frame([cells for _, cells in reports], labels, onsets)
