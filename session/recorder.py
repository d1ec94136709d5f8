"""The session's folder, written as it happens. docs/formats.md describes it."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from datetime import datetime
from itertools import count
from pathlib import Path

import numpy as np

from regrasp.hardware.safety.messages import Report
from regrasp.session.events import CONFIRMED, Decision, Event
from regrasp.session.keeping.folder_writer import FolderWriter
from regrasp.signals import xdf_writer
from regrasp.signals.channels import Layout, describe_channels
from regrasp.signals.chunk import Chunk, RawSamples, RawStream
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.formula_guard import guarded
from regrasp.signals.movement import CUES
from regrasp.signals.origin import ORIGIN_TAG, Origin
from regrasp.signals.recording import SESSION_SIGNAL
from regrasp.signals.stamps import RecentStamps
from regrasp.signals.xdf_writer import XdfStream

EVENTS = "events.tsv"
_COLUMNS = ("onset", "duration", "trial_type", "sample", "run", "trial", "shown_at")
_HEADER = "\t".join((*_COLUMNS, "written_at", "answered_at", "value", "detail")) + "\n"
_REPORT_COLUMNS = ("kind", "side", "current_ma", "detail", "device", "joints")
_BOUNDARY_EVERY_S = 10.0


def make_folder(parent: Path, label: str) -> Path:
    """A new folder, named for the moment. It never takes the place of another."""
    stem = f"{datetime.now():%Y-%m-%d_%H%M%S}_{label}"
    try:
        parent.mkdir(parents=True, exist_ok=True)
        for attempt in count(1):
            folder = parent / (stem if attempt == 1 else f"{stem}_{attempt}")
            try:
                folder.mkdir()
                break
            except FileExistsError:
                continue
    except OSError as error:
        raise InputError(
            f"No session folder can be made in {parent}: {error.strerror}. "
            "Choose another place with --out."
        ) from error
    return folder.resolve()


class Recorder:
    """`columns` are the keys of the decisions' probabilities."""

    def __init__(
        self,
        folder: Path,
        layout: Layout,
        origin: Origin,
        time: float,
        columns: Sequence[str] = CUES,
    ) -> None:
        self.folder = folder
        self.stamps = RecentStamps(layout.sfreq, time)
        self.on_event: Callable[[Event], None] = lambda event: None
        self.on_entry: Callable[[Event | Decision], None] = lambda entry: None
        self._sfreq, self._columns = layout.sfreq, columns
        self._events: list[Event] = []
        self._shown_at: dict[int, float] = {}
        self._next_boundary = 0.0
        self._streams = self._signal, self._markers, self._decisions, self._devices = (
            XdfStream(
                1, "regrasp-signal", layout.stream_type, describe_channels(layout), layout.sfreq
            ),
            _side_stream(2, "events", "Markers", ("trial_type", "duration", "fields"), text=True),
            _side_stream(3, "decisions", "Decisions", ("sample", *columns), text=False),
            _side_stream(4, "devices", "Devices", _REPORT_COLUMNS, text=True),
        )
        self._raw: dict[RawStream, XdfStream] = {}
        self._writer = FolderWriter(folder)
        headers = [stream.header(time, {ORIGIN_TAG: origin.to_json()}) for stream in self._streams]
        self._to_xdf(xdf_writer.file_header() + b"".join(headers))
        self._writer.append(EVENTS, _HEADER.encode())

    def add_samples(self, chunk: Chunk) -> None:
        self.stamps.extend(chunk.times)
        self._to_xdf(self._signal.numbers(chunk.data, chunk.times))
        if self.stamps.count >= self._next_boundary:
            self._next_boundary += _BOUNDARY_EVERY_S * self._sfreq
            self._to_xdf(xdf_writer.boundary())

    def add_raw(self, samples: RawSamples) -> None:
        """A joined stream enters the file with its first samples."""
        if (own := samples.stream) not in self._raw:
            number, kind = len(self._streams) + len(self._raw) + 1, xdf_writer.RAW_PREFIX + own.type
            self._raw[own] = XdfStream(number, own.name, kind, own.channels, own.sfreq)
            self._to_xdf(self._raw[own].header(float(samples.times[0])))
        self._to_xdf(self._raw[own].numbers(samples.data, samples.times))

    def add_event(self, event: Event) -> None:
        self.on_event(event)
        self.on_entry(event)
        self._events.append(event)
        fields = {
            name: value
            for name in ("sample", "run", "trial", "value", "detail", "written_at", "answered_at")
            if (value := getattr(event, name)) not in (None, "")
        }
        values = (event.trial_type, repr(float(event.duration)), json.dumps(fields))
        self._to_xdf(self._markers.text(values, self.stamps.time_of(event.sample)))
        self._writer.append(EVENTS, self._row(event).encode(errors="replace"))

    def add_shown(self, trial: int, time: float) -> None:
        """The frame that showed this trial's cue was drawn at `time`."""
        sample, shown_at = self.stamps.sample_at(time), self.stamps.onset_of(time)
        self._shown_at[trial] = shown_at
        self.add_event(Event(sample, "shown", trial=trial, value=shown_at))

    def add_decision(self, decision: Decision) -> None:
        """It is stamped with the last sample that it rests on."""
        self.on_entry(decision)
        sample, probabilities = decision.sample, decision.probabilities or {}
        row = np.array([sample, *(probabilities.get(key, np.nan) for key in self._columns)])
        time = np.array([self.stamps.time_of(sample - 1)])
        self._to_xdf(self._decisions.numbers(row[:, None], time))

    def add_report(self, report: Report, device: str) -> None:
        joints = json.dumps([asdict(joint) for joint in report.joints])
        values = (report.kind, report.side or "", str(report.current_ma), report.detail)
        self._to_xdf(self._devices.text((*values, device, joints), report.time))

    def save(self, name: str, text: str) -> None:
        self._writer.replace(name, text.encode(errors="replace"))

    def append(self, name: str, text: str) -> None:
        self._writer.append(name, text.encode(errors="replace"))

    def wait_for_disk(self) -> None:
        self._writer.wait_for_room()

    def check(self) -> None:
        if error := self._writer.failure:
            raise FaultError(
                f"The recording in {self.folder} cannot be written: {error.strerror}. "
                "Make room on the disk, or choose another with --out."
            )

    def close(self) -> None:
        """End the streams, and put the table in order, with the times that came late."""
        if self._writer.closed:
            return
        self._to_xdf(b"".join(stream.footer() for stream in (*self._streams, *self._raw.values())))
        ordered = sorted(_with_answers(self._events), key=lambda event: event.sample)
        self.save(EVENTS, _HEADER + "".join(map(self._row, ordered)))
        self._writer.close()

    def _to_xdf(self, content: bytes) -> None:
        self._writer.append(SESSION_SIGNAL, content)

    def _row(self, event: Event) -> str:
        is_cue = event.trial_type.startswith("cue/")
        numbers = (
            event.sample,
            event.run,
            event.trial,
            self._shown_at.get(event.trial or 0) if is_cue else None,
            event.written_at,
            event.answered_at,
            event.value,
        )
        cells = (
            f"{event.sample / self._sfreq:.6f}",
            f"{event.duration:.6f}",
            _text_cell(event.trial_type),
            *("n/a" if number is None else str(number) for number in numbers),
            _text_cell(event.detail),
        )
        return "\t".join(cells) + "\n"


def _with_answers(events: Sequence[Event]) -> list[Event]:
    """Each command with the time of its answer, which the answer's own row holds."""
    answers = {
        (event.trial_type.removeprefix(CONFIRMED), event.written_at): event.answered_at
        for event in events
        if event.answered_at is not None
    }
    return [
        replace(event, answered_at=answers.get((event.trial_type, event.written_at)))
        if event.written_at is not None and event.answered_at is None
        else event
        for event in events
    ]


def _side_stream(number: int, name: str, kind: str, labels: Sequence[str], text: bool) -> XdfStream:
    return XdfStream(number, f"regrasp-{name}", kind, [{"label": x} for x in labels], is_text=text)


def _text_cell(text: str) -> str:
    """One cell on one line, which no spreadsheet takes for a formula or a quotation."""
    return guarded(" ".join(text.split())) or "n/a"
