"""The bytes of an XDF 1.0 file. Every piece is a whole chunk, so a file cut short still opens."""

import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np

from regrasp.signals.chunk import Array

_FILE_HEADER, STREAM_HEADER, SAMPLES, _CLOCK_OFFSET, _BOUNDARY, _STREAM_FOOTER = range(1, 7)
STAMPED = 8  # the byte before a sample that has a stamp, which is that long
# Before the type of a joined stream's own samples, so that no reader takes them for the signal.
RAW_PREFIX = "Raw/"


def file_header() -> bytes:
    return b"XDF:" + _chunk(_FILE_HEADER, _xml(_element("info", {"version": "1.0"})))


def boundary() -> bytes:
    """A landmark from which a reader can go on after damage."""
    return _chunk(_BOUNDARY, bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4"))


def sample_row(n_channels: int) -> np.dtype[np.void]:
    """A sample of a numeric stream, as it is written here: stamped, and in 64-bit floats."""
    return np.dtype([("n", "u1"), ("time", "<f8"), ("values", "<f8", (n_channels,))])


@dataclass
class XdfStream:
    """Encodes one stream. `channels` holds each channel's label, and its type and unit if any."""

    number: int
    name: str
    type: str
    channels: Sequence[Mapping[str, str]]
    sfreq: float = 0.0
    is_text: bool = False
    _count: int = 0
    _first_time: float = 0.0
    _last_time: float = 0.0

    def header(self, time: float, description: Mapping[str, str] | None = None) -> bytes:
        info = _element(
            "info",
            {
                "name": self.name,
                "type": self.type,
                "channel_count": len(self.channels),
                "nominal_srate": self.sfreq,
                "channel_format": "string" if self.is_text else "double64",
                "created_at": time,
            },
        )
        info.append(desc := _element("desc", description or {}))
        listing = ElementTree.SubElement(desc, "channels")
        listing.extend(_element("channel", channel) for channel in self.channels)
        # The stamps are on the recorder's clock already; readers want to be told so.
        offset = self._chunk(_CLOCK_OFFSET, struct.pack("<dd", time, 0.0))
        return self._chunk(STREAM_HEADER, _xml(info)) + offset

    def numbers(self, data: Array, times: Array) -> bytes:
        """`data` is channels × samples."""
        rows = np.empty(len(times), sample_row(len(data)))
        rows["n"], rows["time"], rows["values"] = STAMPED, times, data.T
        return self._samples(len(times), float(times[0]), float(times[-1]), rows.tobytes())

    def text(self, values: Sequence[str], time: float) -> bytes:
        encoded = [value.encode(errors="replace") for value in values]
        body = b"".join(_length(len(value)) + value for value in encoded)
        return self._samples(1, time, time, struct.pack("<Bd", STAMPED, time) + body)

    def footer(self) -> bytes:
        fields = {
            "first_timestamp": self._first_time,
            "last_timestamp": self._last_time,
            "sample_count": self._count,
        }
        return self._chunk(_STREAM_FOOTER, _xml(_element("info", fields)))

    def _samples(self, count: int, first_time: float, last_time: float, body: bytes) -> bytes:
        if not self._count:
            self._first_time = first_time
        self._count += count
        self._last_time = last_time
        return self._chunk(SAMPLES, _length(count) + body)

    def _chunk(self, tag: int, content: bytes) -> bytes:
        return _chunk(tag, struct.pack("<I", self.number) + content)


def _chunk(tag: int, content: bytes) -> bytes:
    return _length(len(content) + 2) + struct.pack("<H", tag) + content


def _length(value: int) -> bytes:
    return struct.pack("<BB", 1, value) if value < 256 else struct.pack("<BI", 4, value)


def _element(tag: str, fields: Mapping[str, object]) -> ElementTree.Element:
    element = ElementTree.Element(tag)
    for name, value in fields.items():
        # XML cannot hold control characters, even escaped.
        ElementTree.SubElement(element, name).text = "".join(filter(str.isprintable, str(value)))
    return element


def _xml(element: ElementTree.Element) -> bytes:
    return b'<?xml version="1.0"?>' + ElementTree.tostring(element, encoding="unicode").encode()
