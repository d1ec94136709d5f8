"""An XDF file's streams through pyxdf, which by itself would hold each signal three times."""

import io
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from regrasp.signals.chunk import Array
from regrasp.signals.readers.spans import SpanReader
from regrasp.signals.readers.xdf_index import Entry, Index


@dataclass(frozen=True)
class Stream:
    stamps: Array
    data: Array  # of a signal: channels × samples
    rows: Any  # of markers: each sample's values, in their own type
    is_closed: bool


def load_streams(
    path: Path, index: Index, signals: Sequence[Entry], markers: Sequence[Entry]
) -> dict[int, Stream]:
    """By number. A stream may be among both kinds."""
    data = {entry.number: np.empty((entry.n_channels, entry.n_samples)) for entry in signals}
    n_filled, marking = dict.fromkeys(data, 0), {entry.number for entry in markers}

    def take(values: Any, stamps: Array, header: Any, number: int) -> tuple[Any, Array, Any]:
        if number in data:
            start, n_filled[number] = n_filled[number], n_filled[number] + len(stamps)
            data[number][:, start : n_filled[number]] = values.T
        return values if number in marking else np.empty(0), stamps, header

    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
    with path.open("rb") as file:
        loaded, _ = pyxdf.load_xdf(
            io.BufferedReader(SpanReader(file, index.spans)),
            select_streams=sorted({*data, *marking}),
            on_chunk=take,
            dejitter_timestamps=False,
        )
    streams = {}
    for stream in loaded:
        number, stamps = stream["info"]["stream_id"], np.asarray(stream["time_stamps"], float)
        own = data.get(number, np.empty((0, 0)))[:, : len(stamps)]
        streams[number] = Stream(stamps, own, stream["time_series"], "footer" in stream)
    return streams
