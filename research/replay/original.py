"""What a session's folder holds for a replay: its inputs, and the results to compare with."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from regrasp.decoding.model_file import load_model
from regrasp.hardware.sources.source import Source, SourceEndedError
from regrasp.levels.schema import Level
from regrasp.research.loading import Session
from regrasp.research.loading.events import rows_of_table
from regrasp.research.loading.session import RESTORE
from regrasp.research.loading.streams import Streams
from regrasp.session.events import Event
from regrasp.session.inputs import INPUTS, Entry, parse_entry
from regrasp.session.opening import Opening
from regrasp.session.recorder import EVENTS
from regrasp.signals.chunk import Array, Chunk
from regrasp.signals.errors import InputError
from regrasp.signals.readers import xdf_index
from regrasp.signals.recording import SESSION_SIGNAL


@dataclass(frozen=True)
class Original:
    folder: Path
    summary: dict[str, Any]
    level: Level
    opening: Opening
    inputs: list[Entry]
    data: Array  # channels × samples
    events: list[Event]  # in the order in which they were logged
    table: list[dict[str, Any]]  # the rows of events.tsv, which analyses read
    decisions: Array  # a row for each: its sample, then `columns`
    columns: list[str]

    @property
    def was_interrupted(self) -> bool:
        return self.summary.get("ended") in ("interrupted", None)

    @property
    def settings(self) -> dict[str, Any]:
        return self.summary.get("settings") or {}

    def model_file(self, number: int) -> Path:
        return self.folder / f"model-{number}.json"

    def first_model(self) -> Any:
        if not (path := self.model_file(1)).is_file():
            raise InputError(
                f"{self.folder} has no {path.name}, and its samples cannot give that model again. "
                + RESTORE
            )
        name, decoder, _ = load_model(path)
        if name != self.level.decoder.name:
            raise InputError(
                f"{path} is a model of {name}, and level.toml names {self.level.decoder.name}. "
                f"{RESTORE} To try another decoder, use --decoder."
            )
        self.opening.layout.rows(decoder.ch_names)
        return decoder


class RecordedSignal(Source):
    """The samples alone. Their markers are among the inputs, at the moments when they came."""

    def __init__(self, original: Original, *, realtime: bool = False) -> None:
        opening = original.opening
        self.name, self.layout, self.origin = str(original.folder), opening.layout, opening.origin
        self.realtime, self.marker_stream = realtime, INPUTS if opening.is_marked else None
        self._data, self._position = original.data, 0

    def start(self, time: float) -> None:
        self._position = 0

    def read(self, max_samples: int, timeout: float = 0.0) -> Chunk:
        """All of `max_samples`, at once."""
        first, stop = self._position, self._position + max_samples
        if stop > self._data.shape[1]:
            raise SourceEndedError
        self._position = stop
        return Chunk(self._data[:, first:stop].copy(), np.arange(first, stop) / self.layout.sfreq)


def read_original(session: Session) -> Original:
    folder, streams = session.folder, Streams(session.folder / SESSION_SIGNAL)
    opening, inputs = _read_inputs(folder / INPUTS)
    signal, events, decisions = (
        streams.named(f"regrasp-{name}") for name in ("signal", "events", "decisions")
    )
    if not (signal and events and decisions and _describes(streams, signal, opening)):
        raise InputError(f"{streams.path} is not the recording that {INPUTS} goes with. {RESTORE}")
    return Original(
        folder,
        session.summary,
        session.level,
        opening,
        inputs,
        streams.numbers(signal)[0],
        list(_events(cells for _, cells in streams.texts(events))),
        rows_of_table(folder / EVENTS),
        streams.numbers(decisions)[0].T,
        decisions.header.labels[1:],
    )


def _describes(streams: Streams, signal: xdf_index.Entry, opening: Opening) -> bool:
    """The checksums cover the samples alone, and would miss two labels that were swapped."""
    layout = opening.layout
    labels = ["".join(filter(str.isprintable, name)) for name in layout.ch_names]
    return (signal.header.labels, signal.sfreq) == (labels, layout.sfreq)


def _read_inputs(path: Path) -> tuple[Opening, list[Entry]]:
    if not path.is_file():
        raise InputError(f"{path.parent} has no {INPUTS}, so it cannot be replayed. {RESTORE}")
    *lines, _torn = path.read_bytes().split(b"\n")
    inputs: list[Entry] = []
    opening = None
    try:
        opening = Opening.model_validate_json(lines[0])
        for line in lines[1:]:
            inputs.append(parse_entry(line))  # their count finds a damaged line
    except (ValueError, LookupError, TypeError) as error:
        number = len(inputs) + 2 if opening else 1
        raise InputError(f"Line {number} of {path} is damaged. {RESTORE}") from error
    return opening, inputs


def _events(rows: Iterator[list[str]]) -> Iterator[Event]:
    for trial_type, duration, fields in rows:
        try:
            yield Event(trial_type=trial_type, duration=float(duration), **json.loads(fields))
        except (ValueError, TypeError):
            continue  # the comparison finds it missing
