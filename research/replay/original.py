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
from regrasp.research.loading.streams import Streams
from regrasp.session.events import Event
from regrasp.session.inputs import INPUTS, Entry, parse_entry
from regrasp.session.opening import Opening
from regrasp.signals.chunk import Array, Chunk
from regrasp.signals.errors import InputError
from regrasp.signals.recording import SESSION_SIGNAL

_RESTORE = "Restore the session's folder from a backup."


@dataclass(frozen=True)
class Original:
    folder: Path
    summary: dict[str, Any]
    level: Level
    opening: Opening
    inputs: list[Entry]
    data: Array  # channels × samples
    events: list[Event]  # in the order in which they were logged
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
                + _RESTORE
            )
        name, decoder, _ = load_model(path)
        if name != self.level.decoder.name:
            raise InputError(
                f"{path} is a model of {name}, and level.toml names {self.level.decoder.name}. "
                f"{_RESTORE} To try another decoder, use --decoder."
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
    if not (signal and events and decisions) or signal.n_channels != len(opening.layout.ch_names):
        raise InputError(f"{streams.path} is not the recording that {INPUTS} goes with. {_RESTORE}")
    return Original(
        folder,
        session.summary,
        session.level,
        opening,
        inputs,
        streams.numbers(signal)[0],
        list(_events(cells for _, cells in streams.texts(events))),
        streams.numbers(decisions)[0].T,
        streams.header(decisions).labels[1:],
    )


def _read_inputs(path: Path) -> tuple[Opening, list[Entry]]:
    if not path.is_file():
        raise InputError(f"{path.parent} has no {INPUTS}, so it cannot be replayed. {_RESTORE}")
    *lines, _torn = path.read_bytes().split(b"\n")
    inputs: list[Entry] = []
    opening = None
    try:
        opening = Opening.model_validate_json(lines[0])
        for line in lines[1:]:
            inputs.append(parse_entry(line))  # their count finds a damaged line
    except (ValueError, LookupError, TypeError) as error:
        number = len(inputs) + 2 if opening else 1
        raise InputError(f"Line {number} of {path} is damaged. {_RESTORE}") from error
    return opening, inputs


def _events(rows: Iterator[list[str]]) -> Iterator[Event]:
    for trial_type, duration, fields in rows:
        try:
            yield Event(trial_type=trial_type, duration=float(duration), **json.loads(fields))
        except (ValueError, TypeError):
            continue  # the comparison finds it missing
