"""EDF and BDF. MNE reads the samples; the limits, rarer units and EDF+D's gaps are read here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np

from regrasp.signals import bounds
from regrasp.signals.channels import is_other_quantity
from regrasp.signals.chunk import Marker
from regrasp.signals.errors import InputError
from regrasp.signals.readers.content import Content
from regrasp.signals.readers.events import breaks_at
from regrasp.signals.readers.mne_files import read_with_mne
from regrasp.signals.text_encoding import decode_western

_BLOCK = 256  # bytes of the header for the file, and again for each signal
_SCALED_BY_MNE = {"uV": 1e-6, "\xb5V": 1e-6, "\x83\xcaV": 1e-6, "mV": 1e-3}
_RAW_IN_MNE = ("status", "trigger")
_ANNOTATION = re.compile(r"([+-][\d.]+)(?:\x15([\d.]+))?\x14([^\0]*)\0")


@dataclass(frozen=True)
class _Header:
    labels: list[str]
    units: list[str]
    counts: list[int]  # each signal's samples in a record
    sample_bytes: int
    record_s: float
    stated_records: int
    whole_records: int
    discontinuous: bool

    @property
    def signals(self) -> list[int]:
        return [i for i, label in enumerate(self.labels) if label[1:] != "DF Annotations"]


def read_edf(path: Path, origin: str) -> Content:
    header = _read_header(path, origin)
    _check(header, origin)
    reader = mne.io.read_raw_bdf if header.sample_bytes == 3 else mne.io.read_raw_edf
    try:
        content = read_with_mne(reader, path, origin)
    except Exception as error:
        if not isinstance(error.__cause__, UnicodeDecodeError):
            raise
        content = read_with_mne(reader, path, origin, encoding="latin1")  # from Windows
    content.notes = [note for note in content.notes if "Number of records" not in note]
    if header.whole_records < header.stated_records:
        content.notes.append(
            f"The file is cut off: it holds {header.whole_records * header.record_s:g} s of the "
            f"{header.stated_records * header.record_s:g} s that its header states."
        )
    _note_units_and_rates(header, content)
    if header.discontinuous:
        _place_across_gaps(path, header, content)
    return content


def _read_header(path: Path, origin: str) -> _Header:
    with path.open("rb") as file:
        text = file.read(_BLOCK * 10_000).decode("latin-1").replace("\0", " ")

    def fields(offset: int, width: int) -> list[str]:
        first = _BLOCK + offset * n
        return [text[first + i * width : first + (i + 1) * width].strip() for i in range(n)]

    try:
        n, n_records, record_s = int(text[252:256]), int(text[236:244]), float(text[244:252])
        counts = [int(count) for count in fields(216, 8)]
    except ValueError as error:
        raise InputError(
            f"{origin} has no whole {path.suffix[1:].upper()} header. Check that it is whole, "
            "and of the format that its name says."
        ) from error
    sample_bytes = 3 if text.startswith("\xff") else 2
    whole = (path.stat().st_size - _BLOCK * (n + 1)) // max(sum(counts) * sample_bytes, 1)
    gaps = text[193:197] == "DF+D"
    return _Header(
        fields(0, 16), fields(96, 8), counts, sample_bytes, record_s, n_records, whole, gaps
    )


def _check(header: _Header, origin: str) -> None:
    bounds.check_channels(len(header.signals), origin)
    fastest = max(header.counts[signal] for signal in header.signals)
    bounds.check_rate(fastest / (header.record_s or 1), origin)
    bounds.check_length(len(header.signals), fastest * header.whole_records, origin)
    if header.whole_records < 1:
        raise InputError(f"{origin} ends before its first whole record. Copy it again.")


def _note_units_and_rates(header: _Header, content: Content) -> None:
    fastest = max(header.counts[signal] for signal in header.signals)
    slower = []
    for row, signal in enumerate(header.signals):
        unit, name = header.units[signal], content.names[row]
        if content.types[row] == "stim":
            if name.lower() not in _RAW_IN_MNE:
                content.data[row] /= _SCALED_BY_MNE.get(unit, 1.0)
            continue
        if unit not in _SCALED_BY_MNE:
            content.units[row] = unit.replace("\xc2", "")  # µ as UTF-8
        if is_other_quantity(unit):
            content.types[row] = "misc"
        if header.counts[signal] < fastest:
            slower.append(name)
    if slower:
        content.notes.append(
            f"These channels have a lower rate, and are resampled to {content.sfreq:g} Hz: "
            f"{', '.join(slower)}."
        )


def _place_across_gaps(path: Path, header: _Header, content: Content) -> None:
    """MNE lays the records end to end, but leaves the events at their clock times."""
    records = [_ANNOTATION.findall(text) for text in _annotation_texts(path, header)]
    if not all(records):
        return
    starts = np.array([float(record[0][0]) for record in records])
    late = np.flatnonzero(np.abs(np.diff(starts) - header.record_s) > 1 / content.sfreq) + 1
    if not late.size:
        return
    per_record = round(header.record_s * content.sfreq)
    content.markers = breaks_at(late * per_record)
    content.notes = [note for note in content.notes if "annotation(s)" not in note]
    for onset, duration, labels in (annotation for record in records for annotation in record):
        index = max(int(np.searchsorted(starts, float(onset), side="right")) - 1, 0)
        within = min(round((float(onset) - starts[index]) * content.sfreq), per_record - 1)
        for label in filter(None, labels.split("\x14")):
            content.markers.append(Marker(index * per_record + within, label, float(duration or 0)))


def _annotation_texts(path: Path, header: _Header) -> Iterator[str]:
    edges = np.cumsum([0, *header.counts]) * header.sample_bytes
    places = sorted(set(range(len(header.labels))) - set(header.signals))
    with path.open("rb") as file:
        file.seek(_BLOCK * (len(header.labels) + 1))
        for _ in range(header.whole_records):
            record = file.read(edges[-1])
            yield decode_western(b"".join(record[edges[i] : edges[i + 1]] for i in places))
