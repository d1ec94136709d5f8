"""Reading a whole recording from a file or a session's folder."""

import warnings
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from regrasp.signals.channels import Layout, channel_type
from regrasp.signals.chunk import SIGNAL_BREAK, Array, Marker
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin, outside_origin

SESSION_SIGNAL = "session.xdf"
SUFFIXES = (".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".fif.gz", ".xdf")


@dataclass(frozen=True)
class Recording:
    """`data` is channels × samples, in volts; `markers` are in order of time."""

    name: str
    layout: Layout
    data: Array
    markers: tuple[Marker, ...]
    warnings: tuple[str, ...] = ()
    origin: Origin = field(default_factory=Origin)

    @property
    def labels(self) -> Counter[str]:
        return Counter(marker.label for marker in self.markers)


def read_recording(path: Path, unit: str = "") -> Recording:
    """Read a recording, or the one in a session's folder. `unit` overrides an XDF file's."""
    if path.is_dir():
        if not (path / SESSION_SIGNAL).is_file():
            raise InputError(f"{path} has no {SESSION_SIGNAL}. Give a session's folder or a file.")
        path = path / SESSION_SIGNAL
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path.")
    if not path.name.lower().endswith(SUFFIXES):
        raise InputError(f"{path} is not a kind of file that Regrasp reads: {', '.join(SUFFIXES)}.")
    try:
        if path.suffix.lower() == ".xdf":
            from regrasp.signals.xdf_reader import read_xdf

            return read_xdf(path, unit)
        if unit:
            raise InputError(f"{path} states its own unit. Leave out --unit.")
        return _read_with_mne(path)
    except InputError:
        raise
    except Exception as error:  # the readers raise whatever a damaged file leads them to
        cause = str(error).rstrip(".") or type(error).__name__
        raise InputError(
            f"{path} cannot be read ({cause}). Check that it is whole, and of the format "
            "that its name says."
        ) from error


def _read_with_mne(path: Path) -> Recording:
    import mne

    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("WARNING"):
        warnings.simplefilter("always", RuntimeWarning)
        try:
            raw = mne.io.read_raw(path)
        except Exception as error:
            if not isinstance(error.__cause__, UnicodeDecodeError):
                raise
            raw = mne.io.read_raw(path, encoding="latin1")  # EDF annotations from Windows
        data = raw.get_data()
    types = [
        channel_type(name) if kind == "eeg" else kind
        for name, kind in zip(raw.ch_names, raw.get_channel_types(), strict=True)
    ]
    for name in raw.info["bads"]:
        types[raw.ch_names.index(name)] = "misc"
    markers = _annotations(raw)
    for row, kind in enumerate(raw.get_channel_types()):
        if kind == "stim":
            markers += _triggers(data[row])
    notes = [str(w.message) for w in caught if issubclass(w.category, RuntimeWarning)]
    if raw.info["bads"]:
        notes.append(f"These channels are marked bad, and not used: {', '.join(raw.info['bads'])}")
    return Recording(
        name=str(path),
        layout=Layout(tuple(raw.ch_names), tuple(types), float(raw.info["sfreq"])),
        data=data,
        markers=tuple(sorted(markers, key=lambda marker: marker.sample)),
        warnings=tuple(note for note in notes if "naming conventions" not in note),
        origin=outside_origin(data),
    )


def _annotations(raw: Any) -> list[Marker]:
    sfreq = raw.info["sfreq"]
    markers = []
    for note in raw.annotations:
        label = str(note["description"])
        # Formats without durations give each event one sample.
        duration = float(note["duration"]) if note["duration"] * sfreq > 1.5 else 0.0
        sample = round((note["onset"] - raw.first_time) * sfreq)
        markers.append(Marker(sample, SIGNAL_BREAK if "boundary" in label else label, duration))
    return markers


def _triggers(line: Array) -> list[Marker]:
    codes = np.nan_to_num(line).astype(np.int64) & 0xFFFF  # higher bits are BioSemi's status
    starts = np.flatnonzero((np.diff(codes) != 0) & (codes[1:] != 0)) + 1
    return [Marker(int(sample), str(codes[sample])) for sample in starts]
