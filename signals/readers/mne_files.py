"""What MNE reads: GDF, EEGLAB and FIF here, and EDF and BrainVision once they are checked."""

import struct
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mne

from regrasp.signals import bounds
from regrasp.signals.channels import channel_type
from regrasp.signals.chunk import Marker
from regrasp.signals.errors import InputError
from regrasp.signals.readers.content import Content
from regrasp.signals.readers.formats import beside
from regrasp.signals.units import electrode_amplitude

_IRRELEVANT = ("naming conventions", "No info on DataPoints", "head radius", "measurement date")
_SUMMED_TRIGGERS = {"STI 014", "STI101"}
_IMPOSSIBLE_VOLTS = 0.5
_FDT_SAMPLE_BYTES = 4


def read_fif(path: Path, origin: str) -> Content:
    content = read_with_mne(mne.io.read_raw_fif, path, origin)
    if _SUMMED_TRIGGERS & set(content.names):  # the single lines would repeat its events
        for row, name in enumerate(content.names):
            if content.types[row] == "stim" and name not in _SUMMED_TRIGGERS:
                content.types[row] = "misc"
    return _doubting_volts(content)


def read_gdf(path: Path, origin: str) -> Content:
    with path.open("rb") as file:
        header = file.read(256).ljust(256, b"\0")
    count_format = "I" if header.startswith(b"GDF 1") else "H"
    n_records, n_channels = struct.unpack_from(f"<q8x{count_format}", header, 236)
    bounds.check_channels(n_channels, origin)
    if n_records * n_channels > path.stat().st_size:
        raise InputError(
            f"{origin} is too short for the {n_records:,} records that its header states. "
            "Copy it again."
        )
    return _doubting_volts(read_with_mne(mne.io.read_raw_gdf, path, origin))


def read_eeglab(path: Path, origin: str) -> Content:
    try:
        return read_with_mne(mne.io.read_raw_eeglab, path, origin)
    except FileNotFoundError as error:
        if not (samples := beside(path, f"{path.stem}.fdt")):
            raise InputError(
                f"{origin} keeps its samples in a .fdt file, which is missing. "
                f"Put {path.stem}.fdt beside it."
            ) from error
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        raise InputError(f"{origin} is cut into epochs. Give the continuous recording.") from error
    with TemporaryDirectory() as folder:  # MNE knows the suffix in lower case only
        for file in (path, samples):
            (Path(folder) / (path.stem + file.suffix.lower())).symlink_to(file.absolute())
        return read_eeglab(Path(folder) / f"{path.stem}.set", origin)


def read_with_mne(reader: Any, path: Path, origin: str, **options: Any) -> Content:
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("WARNING"):
        warnings.simplefilter("always", RuntimeWarning)
        raw = reader(path, **options)
        bounds.check_channels(len(raw.ch_names), origin)
        bounds.check_rate(raw.info["sfreq"], origin)
        bounds.check_length(len(raw.ch_names), int(raw.n_times), origin)
        _check_fdt(raw, origin)
        data = raw.get_data()
    notes = [str(w.message) for w in caught if issubclass(w.category, RuntimeWarning)]
    notes = [note for note in notes if not any(words in note for words in _IRRELEVANT)]
    types = [
        channel_type(name) if kind == "eeg" else kind
        for name, kind in zip(raw.ch_names, raw.get_channel_types(), strict=True)
    ]
    if bads := raw.info["bads"]:
        notes.append(f"These channels are marked bad, and not used: {', '.join(bads)}")
        for name in bads:
            types[raw.ch_names.index(name)] = "misc"
    units, sfreq = ["V"] * len(types), float(raw.info["sfreq"])
    markers = _annotations(raw)
    return Content(data, list(raw.ch_names), types, units, sfreq, markers, notes, calibrated=True)


def _check_fdt(raw: Any, origin: str) -> None:
    file, n_values = Path(raw.filenames[0]), len(raw.ch_names) * int(raw.n_times)
    if file.suffix == ".fdt" and file.stat().st_size < n_values * _FDT_SAMPLE_BYTES:
        raise InputError(
            f"{origin} has its samples in {file.name}, which is cut off. Copy it again."
        )


def _annotations(raw: Any) -> list[Marker]:
    sfreq = raw.info["sfreq"]
    markers = []
    for note in raw.annotations:
        # Formats without durations give each event one sample.
        duration = float(note["duration"]) if note["duration"] * sfreq > 1.5 else 0.0
        sample = round((note["onset"] - raw.first_time) * sfreq)
        markers.append(Marker(sample, str(note["description"]), duration))
    return markers


def _doubting_volts(content: Content) -> Content:
    """MNE calls numbers volts when they were saved with no unit."""
    if electrode_amplitude(content.data, content.types) > _IMPOSSIBLE_VOLTS:
        content.units = [""] * len(content.units)
    return content
