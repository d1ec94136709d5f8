"""An XDF file as a recording: its main signal stream, with the markers of all the others."""

import io
import logging
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from regrasp.signals.channels import Layout, stream_channel_types
from regrasp.signals.chunk import SIGNAL_BREAK, Array, Marker, parse_duration
from regrasp.signals.errors import InputError
from regrasp.signals.origin import ORIGIN_TAG, Origin, outside_origin
from regrasp.signals.recording import Recording
from regrasp.signals.stamps import find_steps, nearest_sample
from regrasp.signals.units import scale_to_volts

Stream = dict[str, Any]


def read_xdf(path: Path, unit: str = "") -> Recording:
    whole, lost = _whole_chunks(path.read_bytes())
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)
    streams, _ = pyxdf.load_xdf(io.BytesIO(whole), dejitter_timestamps=False)
    signal = _main_signal(streams, path)
    notes = []
    if lost:
        notes.append(f"The file is cut off: its last {lost} bytes, part of a chunk, are lost.")
    elif "footer" not in signal:
        notes.append("The recording was not closed, so its last moments may be missing.")

    n_channels = int(_field(signal["info"], "channel_count"))
    names, declared_types, units = _describe_channels(signal["info"], n_channels)
    if not all(names):
        names = [str(number + 1) for number in range(n_channels)]
        notes.append("The channels have no labels, so they are numbered.")
    types = stream_channel_types(names, declared_types, _field(signal["info"], "type"))
    data = np.array(signal["time_series"], dtype=float).reshape(-1, n_channels).T.copy()
    scale, unit_notes = scale_to_volts(data, units, types, unit)
    data *= scale[:, None]

    sfreq = float(_field(signal["info"], "nominal_srate"))
    times = np.asarray(signal["time_stamps"], dtype=float)
    markers = [marker for stream in streams for marker in _markers(stream, times, sfreq)]
    if not any(marker.label == SIGNAL_BREAK for marker in markers):
        markers += [Marker(sample, SIGNAL_BREAK) for sample in find_steps(times, sfreq)]
    markers.sort(key=lambda marker: marker.sample)
    layout = Layout(tuple(names), tuple(types), sfreq)
    stated = _field((signal["info"].get("desc") or [None])[0], ORIGIN_TAG)
    origin = Origin.from_json(stated) if stated else outside_origin(data)
    return Recording(str(path), layout, data, tuple(markers), (*notes, *unit_notes), origin)


def _whole_chunks(content: bytes) -> tuple[bytes, int]:
    """The file up to its last whole chunk, and the count of bytes after that."""
    end = len(b"XDF:")
    while end < len(content):
        width = content[end]
        if width not in (1, 4, 8):  # damage in mid-file, which pyxdf can skip
            return content, 0
        after = end + 1 + width + int.from_bytes(content[end + 1 : end + 1 + width], "little")
        if after > len(content):
            return content[:end], len(content) - end
        end = after
    return content, 0


def _field(node: Any, name: str) -> str:
    return str((node.get(name) or [""])[0] or "") if node else ""


def _main_signal(streams: list[Stream], path: Path) -> Stream:
    signals = [
        stream
        for stream in streams
        if _field(stream["info"], "channel_format") != "string"
        and float(_field(stream["info"], "nominal_srate")) > 0
    ]
    if not signals:
        raise InputError(f"{path} holds no regularly sampled signal. Give a recording of EEG.")
    return max(
        signals,
        key=lambda s: (
            len(s["time_stamps"]) > 0,
            _field(s["info"], "type").upper() == "EEG",
            np.size(s["time_series"]),
        ),
    )


def _describe_channels(info: Any, n_channels: int) -> list[list[str]]:
    """Labels, types and units; empty where the file gives none."""
    try:
        channels = info["desc"][0]["channels"][0]["channel"]
    except (KeyError, IndexError, TypeError):
        channels = []
    if len(channels) != n_channels:
        channels = [None] * n_channels
    return [[_field(channel, key) for channel in channels] for key in ("label", "type", "unit")]


def _markers(stream: Stream, times: Array, sfreq: float) -> list[Marker]:
    info = stream["info"]
    is_text = _field(info, "channel_format") == "string"
    is_markers = _field(info, "type").casefold() in ("markers", "marker", "events")
    # A session's device stream is text too, but no event.
    if not (is_markers or (is_text and _field(info, "type") != "Devices")) or not len(times):
        return []
    columns = _describe_channels(info, int(_field(info, "channel_count")))[0]
    markers = []
    for values, time in zip(stream["time_series"], stream["time_stamps"], strict=True):
        duration = parse_duration(columns, values)
        markers.append(Marker(nearest_sample(times, time, sfreq), str(values[0]), duration))
    return markers
