"""An XDF file's streams and their sizes, found without loading a sample."""

import mmap
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO
from xml.etree import ElementTree

from regrasp.signals.xdf_writer import SAMPLES, STREAM_HEADER, boundary

_LONGEST_HEAD = 24  # a length, a tag, a stream's number and a count of samples
_BOUNDARY_SIGN = boundary()[-16:]
_MARKER_TYPES = ("markers", "marker", "events", "event", "triggers", "trigger", "stim")


@dataclass(frozen=True)
class Header:
    """`channels` has each one's `label`, and its `type` and `unit` if any."""

    channels: list[dict[str, str]]
    description: dict[str, str]

    @property
    def labels(self) -> list[str]:
        return [channel.get("label", "") for channel in self.channels]


@dataclass
class Entry:
    number: int
    name: str
    type: str
    n_channels: int
    sfreq: float
    channel_format: str
    header: Header
    n_samples: int = 0
    # Of each chunk. Hours of a live session have millions, too many for lists.
    starts: "array[int]" = field(default_factory=lambda: array("q"))  # the byte of its tag
    counts: "array[int]" = field(default_factory=lambda: array("q"))  # its samples

    @property
    def is_text(self) -> bool:
        return self.channel_format == "string"

    @property
    def holds_markers(self) -> bool:
        # A session's device stream is text too, but no event.
        return self.type.casefold() in _MARKER_TYPES or (self.is_text and self.type != "Devices")

    @property
    def holds_signal(self) -> bool:
        return not (self.is_text or self.holds_markers) and self.sfreq > 0


@dataclass
class Index:
    streams: dict[int, Entry] = field(default_factory=dict)
    spans: list[tuple[int, int]] = field(default_factory=list)  # of bytes that are whole chunks
    lost_at_end: int = 0  # bytes
    lost_within: int = 0


def index_xdf(path: Path) -> Index:
    index, size = Index(), path.stat().st_size
    with path.open("rb") as file:
        start, position = 0, len(b"XDF:")
        while position < size:
            if after := _take_chunk(index, file, position, size):
                position = after
                continue
            index.spans.append((start, position))
            with mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ) as content:
                found = content.find(_BOUNDARY_SIGN, position)
            if found < 0:
                index.lost_at_end = size - position
                return index
            start = found + len(_BOUNDARY_SIGN)
            index.lost_within += start - position
            position = start
        index.spans.append((start, position))
    return index


def _counted(head: bytes, position: int) -> tuple[int, int]:
    """A number that is preceded by its width, or -1; and the position after it."""
    width = head[position] if position < len(head) else 0
    after = position + 1 + width
    number = int.from_bytes(head[position + 1 : after], "little")
    return number if width in (1, 4, 8) else -1, after


def _take_chunk(index: Index, file: BinaryIO, position: int, size: int) -> int | None:
    """The position after it, or None if the chunk cannot be what it claims."""
    file.seek(position)
    head = file.read(_LONGEST_HEAD)
    length, body = _counted(head, 0)
    start = position + body
    if not 2 <= length <= size - start:
        return None
    tag = int.from_bytes(head[body : body + 2], "little")
    number = int.from_bytes(head[body + 2 : body + 6], "little")
    if tag == STREAM_HEADER:
        if number in index.streams:  # pyxdf would silently drop the samples so far
            return None
        file.seek(start)
        index.streams[number] = _entry(number, file.read(length)[6:])
    elif tag == SAMPLES:
        stream, (n_samples, _) = index.streams.get(number), _counted(head, body + 6)
        if stream is None or not 0 <= n_samples * (stream.n_channels + 1) <= length:
            return None
        stream.n_samples += n_samples
        stream.starts.append(start)
        stream.counts.append(n_samples)
    return start + length


def _entry(number: int, header: bytes) -> Entry:
    info = ElementTree.fromstring(header.decode(errors="replace"))
    return Entry(
        number,
        info.findtext("name", ""),
        info.findtext("type", ""),
        int(info.findtext("channel_count", "0")),
        float(info.findtext("nominal_srate", "0")),
        info.findtext("channel_format", ""),
        Header(
            [_texts(channel) for channel in info.iterfind("desc[1]/channels[1]/channel")],
            _texts(info.iterfind("desc[1]/*")),
        ),
    )


def _texts(elements: Iterable[ElementTree.Element]) -> dict[str, str]:
    """By tag. Of a repeated one, the first counts."""
    return {element.tag: element.text or "" for element in reversed(list(elements))}
