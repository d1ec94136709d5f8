"""The streams of a session's XDF file, each read by itself and straight into its array.

pyxdf reads every sample in a Python loop and holds several copies of them. The recorder stamps
each sample and writes 64-bit floats, so here a megabyte of them is one call to NumPy.
"""

import struct
from bisect import bisect
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.readers.xdf_index import Entry, Index, index_xdf
from regrasp.signals.xdf_writer import STAMPED, sample_row

_STAMPED = bytes([STAMPED])
_BEFORE_COUNT = 6  # a chunk's tag and its stream's number
_BATCH_BYTES = 1 << 20


class Streams:
    """What is whole in the file at this moment, though a session may still be writing it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.index = index_xdf(path) if path.stat().st_size else Index()
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}. Check it.") from error
        except (ElementTree.ParseError, ValueError) as error:
            raise InputError(
                f"The description of a stream in {path} is damaged. Restore it from a backup."
            ) from error

    def named(self, name: str) -> Entry | None:
        return next((each for each in self.index.streams.values() if each.name == name), None)

    def stamps(self, entry: Entry) -> Array:
        return np.concatenate([np.empty(0), *(rows["time"].copy() for rows in self.batches(entry))])

    def numbers(self, entry: Entry) -> tuple[Array, Array]:
        """Channels × samples, and their stamps."""
        most = len(self.stamps(entry)) if self.index.lost_within else entry.n_samples
        data, times = np.empty((entry.n_channels, most)), np.empty(most)
        end = 0
        for rows in self.batches(entry):
            start, end = end, end + len(rows)
            data[:, start:end], times[start:end] = rows["values"].T, rows["time"]
        return data[:, :end], times[:end]

    def texts(self, entry: Entry) -> Iterator[tuple[float, list[str]]]:
        """Each sound sample of a text stream, with its stamp."""
        with self.path.open("rb") as file:

            def counted() -> int:
                return int.from_bytes(file.read(min(file.read(1)[0], 4)), "little")

            for body, count in zip(entry.starts, entry.counts, strict=True):
                file.seek(body + _BEFORE_COUNT)
                counted()
                for _ in range(count):
                    try:
                        sign, time = struct.unpack("<cd", file.read(9))
                        cells = [file.read(counted()).decode() for _ in range(entry.n_channels)]
                    except (struct.error, IndexError, UnicodeError):
                        break
                    if sign == _STAMPED:
                        yield time, cells

    def batches(self, entry: Entry) -> Iterator[np.ndarray]:
        """A numeric stream, about a megabyte at a time, with the fields `time` and `values`."""
        row = sample_row(entry.n_channels)
        parts, size = [], 0
        for content in self._chunks(entry, row):
            parts.append(content)
            if (size := size + len(content)) >= _BATCH_BYTES:
                yield np.frombuffer(b"".join(parts), row)
                parts, size = [], 0
        if parts:
            yield np.frombuffer(b"".join(parts), row)

    def _chunks(self, entry: Entry, row: np.dtype[np.void]) -> Iterator[bytes]:
        """The stream's rows, as they were written.

        In a stream with a rate, NaN takes the place of damaged samples, or each later event would
        lie on the wrong one. The stamps on both sides say how many there were.
        """
        starts, width = [start for start, _ in self.index.spans], row.itemsize
        span, n_unsound, last = 1, 0, b""
        with self.path.open("rb") as file:
            for body, count in zip(entry.starts, entry.counts, strict=True):
                file.seek(body + _BEFORE_COUNT)
                file.seek(file.read(1)[0], 1)
                content = file.read(count * width)
                if not count or len(content) < count * width or content[::width].strip(_STAMPED):
                    n_unsound += count
                    continue
                before, span = span, bisect(starts, body)
                if entry.sfreq and (n_unsound or span != before):
                    first_time, n_lost = np.frombuffer(content, row)["time"][0], n_unsound
                    if span != before:
                        last_time = np.frombuffer(last, row)["time"][-1] if last else -np.inf
                        by_clock = np.nan_to_num((first_time - last_time) * entry.sfreq - 1)
                        most = n_unsound + self.index.lost_within // width
                        n_lost = round(np.clip(by_clock, 0, most))
                    yield _missing(row, first_time - np.arange(n_lost, 0, -1) / entry.sfreq)
                yield content
                n_unsound, last = 0, content


def _missing(row: np.dtype[np.void], times: Array) -> bytes:
    rows = np.zeros(len(times), row)
    rows["time"], rows["values"] = times, np.nan
    return rows.tobytes()
