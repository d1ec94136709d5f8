"""An XDF file as a recording: a signal stream, any that are joined to it, and all markers."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from regrasp.signals import bounds
from regrasp.signals.chunk import SIGNAL_BREAK, Array, Marker, parse_duration
from regrasp.signals.joining.request import SideRequest
from regrasp.signals.origin import ORIGIN_TAG, Origin
from regrasp.signals.readers.content import Content, Joined
from regrasp.signals.readers.events import breaks_at, is_held, trigger_markers
from regrasp.signals.readers.timing import find_gaps, rate_notes
from regrasp.signals.readers.xdf_choice import choose_streams
from regrasp.signals.readers.xdf_clock import place_stamps, without_jitter
from regrasp.signals.readers.xdf_index import Entry, Index, index_xdf
from regrasp.signals.readers.xdf_streams import Stream, load_streams
from regrasp.signals.stamps import find_steps
from regrasp.signals.stream_description import Description


def read_xdf(path: Path, origin: str, wanted: str = "") -> Content:
    """`wanted` is a signal stream's name, number or type, or several with `+` between them."""
    index = index_xdf(path)
    chosen, sides, notes = choose_streams(index, wanted, origin)
    joining = [entry for entry, _ in sides]
    marking = [each for each in index.streams.values() if each.holds_markers and each.n_samples]
    bounds.check_rate(chosen.sfreq, origin)
    for entry in (chosen, *joining, *marking):
        bounds.check_channels(entry.n_channels, origin)
        bounds.check_length(entry.n_channels, entry.n_samples, origin)
    bounds.check_length(sum(e.n_channels for e in (chosen, *joining)), chosen.n_samples, origin)
    streams = load_streams(path, index, [chosen, *joining], marking)
    signal = streams[chosen.number]
    notes = _losses(index, signal, chosen) + notes

    description = _describe(chosen)
    is_labelled = len(description.labels) == chosen.n_channels
    names = list(description.labels) if is_labelled else [""] * chosen.n_channels
    types, units = description.channel_types(names), list(description.units)
    data, times = signal.data, signal.stamps
    stated = chosen.header.description.get(ORIGIN_TAG)
    # A session stamps each event with its sample's own stamp.
    even = times if stated or not marking else without_jitter(times, chosen.sfreq)
    markers = [m for e in marking for m in _markers(e, streams[e.number], chosen, even)]
    if not any(marker.label == SIGNAL_BREAK for marker in markers):
        markers += breaks_at(find_steps(times, chosen.sfreq))
    notes += rate_notes(times, find_gaps(times), chosen.sfreq)
    whose = Origin.from_json(stated) if stated else None
    joined = [_join(e, streams[e.number], request, times, chosen.sfreq) for e, request in sides]
    data *= description.scale(types)[:, None]  # last, as the same stream may have been joined
    return Content(data, names, types, units, chosen.sfreq, markers, notes, whose, joined=joined)


def _join(entry: Entry, stream: Stream, request: SideRequest, times: Array, sfreq: float) -> Joined:
    # The filters are slow to import.
    from regrasp.signals.joining.side_channels import SideChannels
    from regrasp.signals.readers.xdf_join import join_stream

    description, request = _describe(entry), replace(request, name=entry.name)
    channels = SideChannels(description, request, f"the stream '{entry.name}'")
    return join_stream(channels, stream.data, stream.stamps, times, sfreq)


def _losses(index: Index, signal: Stream, entry: Entry) -> list[str]:
    notes = []
    if lost := index.lost_at_end:
        notes.append(f"The file is cut off: its last {lost} bytes, part of a chunk, are lost.")
    elif not signal.is_closed:
        notes.append("The recording was not closed, so its last moments may be missing.")
    if index.lost_within:
        notes.append(f"The file is damaged: {index.lost_within} bytes within it are skipped.")
    if (unread := entry.n_samples - len(signal.stamps)) > 0:
        notes.append(f"{unread} samples are damaged, and left out.")
    return notes


def _describe(entry: Entry) -> Description:
    return Description.from_fields(
        lambda field: tuple(channel.get(field, "").strip() for channel in entry.header.channels),
        entry.n_channels,
        entry.sfreq,
        entry.type,
        holds_counts=entry.channel_format.startswith("int"),
    )


def _markers(entry: Entry, stream: Stream, signal: Entry, times: Array) -> list[Marker]:
    events = _events(entry, stream)
    rows = [event.sample for event in events]
    written = _written_before(entry, signal)[rows]
    samples = place_stamps(times, signal.sfreq, stream.stamps[rows], written)
    return [replace(event, sample=sample) for event, sample in zip(events, samples, strict=True)]


def _written_before(entry: Entry, signal: Entry) -> Array:
    """How many of the signal's samples precede each of the stream's in the file; 0 if all do."""
    (places, counts), (signal_places, signal_counts) = (
        np.array([e.starts, e.counts]) for e in (entry, signal)
    )
    written = np.interp(places, signal_places, np.cumsum(signal_counts), left=0, right=0)
    return np.repeat(written, counts)


def _events(entry: Entry, stream: Stream) -> list[Marker]:
    """Their samples are the marker stream's own."""
    rows, stamps = stream.rows, stream.stamps
    if entry.sfreq and not entry.is_text:  # a trigger line, sampled like a signal
        codes = trigger_markers(np.concatenate(([0.0], rows[:, 0])))
        return [Marker(code.sample - 1, code.label) for code in codes]
    columns = _describe(entry).labels
    events = []
    last_label, last_time = "", 0.0
    for row, (values, time) in enumerate(zip(rows, stamps, strict=True)):
        label = str(values[0]) if entry.is_text else str(values[0]).removesuffix(".0")
        if label.strip() and not (label == last_label and is_held(time - last_time, entry.sfreq)):
            events.append(Marker(row, label, parse_duration(columns, values)))
        last_label, last_time = label, time
    return events
