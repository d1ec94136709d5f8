"""Serving a signal as an LSL stream. One that is no person is marked, and never taken for one."""

import json
import socket
import time
import uuid
from collections.abc import Callable
from typing import Any

import numpy as np

from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.hardware.sources.lsl_finder import MARKERS_SUFFIX
from regrasp.hardware.sources.paced import Playback
from regrasp.hardware.sources.source import Source, SourceEndedError
from regrasp.hardware.sources.splitting import split_signal
from regrasp.signals.channels import Layout, describe_channels
from regrasp.signals.chunk import Array
from regrasp.signals.clock import now
from regrasp.signals.origin import ORIGIN_TAG
from regrasp.signals.recording import Recording

REPLAY_TAG = "regrasp_replay"  # holds the count of each event label
END_OF_REPLAY = "end-of-replay"
_BLOCK_S = 0.02
_LINGER_S = 3.0


def serve(
    recording: Recording,
    name: str,
    *,
    wait: bool,
    network: bool,
    say: Callable[[str], None],
    split: bool = False,
) -> None:
    """Play `recording` once, in real time. With `wait`, begin when the first reader connects."""
    pylsl = load_pylsl(network=network)
    source_id = f"regrasp-{uuid.uuid4().hex[:8]}"
    # Markers first: whoever finds the signal must find them too.
    markers = pylsl.StreamOutlet(_marker_info(pylsl, name, source_id))
    tags = {REPLAY_TAG: json.dumps(recording.labels), ORIGIN_TAG: recording.origin.to_json()}
    outlets = _Outlets(pylsl, recording.layout, name, source_id, tags, split=split)
    start = ", from the first reader on" if wait else ""
    say(f"Serving {recording.name} as {outlets.listing}{start}.")
    while wait and not outlets.main.wait_for_consumers(0.2):
        pass

    sfreq = recording.layout.sfreq
    playback = Playback(recording, realtime=True)
    playback.start(now())
    first_stamp = pylsl.local_clock()
    sent = 0
    try:
        while True:
            chunk = playback.read(max(1, round(_BLOCK_S * sfreq)), timeout=1.0)
            for marker in chunk.markers:
                stamp = first_stamp + marker.sample / sfreq
                markers.push_sample([marker.label, repr(marker.duration)], stamp)
            if len(chunk):
                outlets.push(chunk.data, first_stamp + np.arange(sent, sent + len(chunk)) / sfreq)
                sent += len(chunk)
    except SourceEndedError:
        markers.push_sample([END_OF_REPLAY, "0.0"], first_stamp + (sent - 1) / sfreq)
    # Closing an outlet throws away what its readers have not yet pulled.
    deadline = now() + _LINGER_S
    while outlets.main.have_consumers() and now() < deadline:
        time.sleep(0.05)


def relay(
    source: Source, name: str, *, network: bool, say: Callable[[str], None], split: bool = False
) -> None:
    """Pass a board's samples on as they come, until interrupted."""
    pylsl = load_pylsl(network=network)
    # The same id each time, so that a session finds the stream again after a restart.
    source_id = f"regrasp-{name}@{socket.gethostname()}"
    tags = {} if source.live else {ORIGIN_TAG: source.origin.to_json()}
    outlets = _Outlets(pylsl, source.layout, name, source_id, tags, split=split)
    say(f"Serving {source.name} as {outlets.listing}. Ctrl-C ends it.")
    clock_to_lsl = pylsl.local_clock() - now()
    source.start(now())
    while True:
        if len(chunk := source.read(round(source.layout.sfreq), timeout=0.1)):
            outlets.push(chunk.data, chunk.times + clock_to_lsl)


class _Outlets:
    """A signal's outlet, or one for each of its parts. `tags` go into every description."""

    def __init__(
        self,
        pylsl: Any,
        whole: Layout,
        name: str,
        source_id: str,
        tags: dict[str, str],
        *,
        split: bool,
    ) -> None:
        self._parts = split_signal(whole, split=split)
        self._outlets, self._sent = [], 0
        for part in self._parts:
            layout = part.layout(whole)
            shape = len(part.rows), layout.sfreq, "double64"
            info = pylsl.StreamInfo(
                name + part.suffix, part.stream_type, *shape, source_id + part.suffix
            )
            describe(info, describe_channels(layout))
            for tag, text in tags.items():
                info.desc().append_child_value(tag, text)
            self._outlets.append(pylsl.StreamOutlet(info))
        self.main = self._outlets[-1]
        sides = "".join(f" --with lsl:{name}{part.suffix}" for part in self._parts[:-1])
        self.listing = f"lsl:{name}{sides}"

    def push(self, data: Array, stamps: Array) -> None:
        for part, outlet in zip(self._parts, self._outlets, strict=True):
            picked = slice(-self._sent % part.stride, None, part.stride)
            if times := stamps[picked].tolist():
                outlet.push_chunk(data[part.rows, picked].T.copy(), times)
        self._sent += len(stamps)


def _marker_info(pylsl: Any, name: str, source_id: str) -> Any:
    info = pylsl.StreamInfo(
        name + MARKERS_SUFFIX, "Markers", 2, 0.0, "string", source_id + MARKERS_SUFFIX
    )
    describe(info, [{"label": "label"}, {"label": "duration"}])
    return info


def describe(info: Any, channels: list[dict[str, str]]) -> None:
    listing = info.desc().append_child("channels")
    for fields in channels:
        channel = listing.append_child("channel")
        for key, value in fields.items():
            channel.append_child_value(key, value)
