"""A live LSL stream as a source."""

import json
import socket
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.hardware.sources.lsl_finder import choose_markers, find_signal
from regrasp.hardware.sources.lsl_server import END_OF_REPLAY, REPLAY_TAG
from regrasp.hardware.sources.source import Source, SourceEndedError
from regrasp.hardware.sources.stream_timing import StreamTiming, rate_problem
from regrasp.signals.channels import Layout, check_labels, stream_channel_types
from regrasp.signals.chunk import SIGNAL_BREAK, Array, Chunk, Marker, parse_duration
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.origin import ORIGIN_TAG, Origin
from regrasp.signals.stamps import RecentStamps
from regrasp.signals.units import scale_to_volts, size_problem

_CONNECT_S = 5.0
_PROBE_S = 2.0
_ODD_MARKER_S = 5.0
_ODD_MARKERS = (
    "The markers are not stamped on LSL's clock, so each is placed where it arrived. "
    "Have their sender stamp them with local_clock()."
)


@dataclass(frozen=True)
class LslOptions:
    network: bool = False
    markers: str | None = None  # a marker stream's name; empty to find it; None to take none
    markers_optional: bool = False  # go without, if there is no marker stream at all
    channels: tuple[str, ...] = ()  # labels, in place of the stream's own
    unit: str = ""  # in place of the stream's own
    patience_s: float = 15.0


class LslSource(Source):
    """Connects to the stream named `wanted`, or to the only one, and checks what it sends."""

    def __init__(self, wanted: str, options: LslOptions) -> None:
        self._pylsl = load_pylsl(network=options.network)
        found, marker_streams = find_signal(self._pylsl, wanted, options.patience_s)
        self.name = f"the LSL stream '{found.name()}'"
        self._inlet, info = self._connect(found, recover=True)
        replay = info.desc().child_value(REPLAY_TAG)
        self.live = not replay
        self.origin = Origin(feedback_felt=True)
        if replay:
            self.labels = Counter(json.loads(replay))
            self.origin = Origin.from_json(info.desc().child_value(ORIGIN_TAG))
            self._inlet, info = self._connect(found, recover=False)  # it would start over

        self._marker_inlet, self._marker_columns = None, list[str]()
        goes_without = options.markers is None or (options.markers_optional and not marker_streams)
        if replay or not goes_without:
            chosen = choose_markers(found, marker_streams, options.markers or "")
            self._marker_inlet, marker_info = self._connect(chosen, recover=self.live)
            self.marker_stream = chosen.name()
            self._marker_columns = _channel_field(marker_info, "label")

        self.layout = self._read_layout(info, options.channels)
        self._scale = np.ones(info.channel_count())
        if self.live:  # a replay is in volts, and listening would set it off
            self._probe(info, options.unit)
        self._timing = StreamTiming(self.layout.sfreq, follows_drift=self.live)
        self._lsl_to_clock = now() - self._pylsl.local_clock()
        self._stamps = RecentStamps(self.layout.sfreq, now())
        self._last_sample = np.inf
        self._early_markers: list[tuple[list[Any], float]] = []

    def start(self, time: float) -> None:
        self.fresh_as_of = time
        for inlet in (self._marker_inlet, self._inlet):
            if inlet is not None:
                self._open(inlet)
                if self.live:
                    inlet.flush()

    def read(self, max_samples: int, timeout: float) -> Chunk:
        if self._stamps.count > self._last_sample:
            raise SourceEndedError
        try:
            values, stamps = self._inlet.pull_chunk(
                timeout, max_samples, min_samples=1, as_numpy=True
            )
            if self._marker_inlet is not None:
                self._early_markers += zip(*self._marker_inlet.pull_chunk(0.0, 32), strict=True)
        except self._pylsl.util.LostError as error:
            raise FaultError(f"Regrasp lost {self.name}. Start it, then a new session.") from error
        if not len(stamps):
            empty = self._no_samples()
            return Chunk(empty.data, empty.times, tuple(self._place_markers()))
        drained = not self._inlet.samples_available()
        times, breaks = self._timing.place(stamps + self._lsl_to_clock, now(), drained=drained)
        self.fresh_as_of = self._timing.fresh_as_of
        markers = [Marker(self._stamps.count + index, SIGNAL_BREAK) for index in breaks]
        self._stamps.extend(times)
        data = np.ascontiguousarray(values.T) * self._scale[:, None]
        return Chunk(data, times, (*markers, *self._place_markers()))

    def problem(self) -> str:
        return self._timing.problem and f"The signal of {self.name} {self._timing.problem}"

    def close(self) -> None:
        for inlet in (self._inlet, self._marker_inlet):
            if inlet is not None:
                inlet.close_stream()

    def _connect(self, found: Any, *, recover: bool) -> tuple[Any, Any]:
        """An inlet and its full description. A recovery only ever finds the same source id."""
        remote = found.hostname() != socket.gethostname()
        flags = self._pylsl.proc_clocksync if remote else self._pylsl.proc_none
        inlet = self._pylsl.StreamInlet(found, recover=recover, processing_flags=flags)
        try:
            info = inlet.info(_CONNECT_S)  # without this, a pull from a dead outlet never returns
            if remote:
                inlet.time_correction(_CONNECT_S)
        except (self._pylsl.util.LostError, self._pylsl.util.TimeoutError) as error:
            raise self._no_answer() from error
        return inlet, info

    def _open(self, inlet: Any) -> None:
        try:
            inlet.open_stream(_CONNECT_S)
        except (self._pylsl.util.LostError, self._pylsl.util.TimeoutError) as error:
            raise self._no_answer() from error

    def _no_answer(self) -> FaultError:
        return FaultError(
            f"There is no answer from {self.name}. Restart the program that sends it."
        )

    def _read_layout(self, info: Any, given: tuple[str, ...]) -> Layout:
        names = list(given) or _channel_field(info, "label")
        check_labels(names, info.channel_count(), f"The signal of {self.name}")
        types = stream_channel_types(names, _per_channel(info, "type"), info.type())
        return Layout(tuple(names), tuple(types), info.nominal_srate())

    def _probe(self, info: Any, unit: str) -> None:
        """Listen for a moment, to settle the unit and to refuse what cannot be EEG as declared."""
        data, measured_hz, self.block_s = self._listen()
        units, types = _per_channel(info, "unit"), self.layout.ch_types
        self._scale, notes = scale_to_volts(data, units, types, unit)
        self.warnings = tuple(notes)
        if problem := rate_problem(self.layout.sfreq, measured_hz):
            raise InputError(f"The signal of {self.name} {problem}")
        if problem := size_problem(data * self._scale[:, None], types):
            raise InputError(f"The signal of {self.name} {problem} A unit can be set with --unit.")

    def _listen(self) -> tuple[Array, float, float]:
        """Some samples, the rate at which they arrived, and the usual wait between blocks."""
        self._open(self._inlet)
        parts, arrivals = [], []
        deadline = now() + _PROBE_S
        try:
            while now() < deadline:
                values, stamps = self._inlet.pull_chunk(0.1, 4096, min_samples=1, as_numpy=True)
                if len(stamps):
                    parts.append(values)
                    arrivals.append(now())
        except self._pylsl.util.LostError as error:
            raise self._no_answer() from error
        if len(parts) < 3:
            raise InputError(f"Hardly any samples come from {self.name}. Start its acquisition.")
        measured_hz = np.polyfit(arrivals, np.cumsum([len(part) for part in parts]), 1)[0]
        block_s = np.median(np.sort(np.diff(arrivals))[-5:])  # a block can come in several pulls
        return np.concatenate(parts).T.astype(float), float(measured_hz), float(block_s)

    def _place_markers(self) -> list[Marker]:
        """Give each marker its sample, once that sample has come."""
        if not self._stamps.count:
            return []
        placed, waiting = [], []
        for values, stamp in self._early_markers:
            time = stamp + self._lsl_to_clock
            # A marker program can share the amplifier's clock, or keep to LSL's.
            time = min(time, time + self._timing.offset, key=lambda t: abs(t - self._stamps.newest))
            if not self._stamps.newest - _ODD_MARKER_S < time < now() + _ODD_MARKER_S:
                time = self._stamps.newest
                if _ODD_MARKERS not in self.warnings:
                    self.warnings += (_ODD_MARKERS,)
            sample = self._stamps.sample_at(time)
            if sample >= self._stamps.count:
                waiting.append((values, stamp))
            elif values[0] == END_OF_REPLAY and not self.live:
                self._last_sample = sample
            else:
                duration = parse_duration(self._marker_columns, values)
                placed.append(Marker(sample, str(values[0]), duration))
        self._early_markers = waiting
        return placed


def _channel_field(info: Any, field: str) -> list[str]:
    values = []
    channel = info.desc().child("channels").child("channel")
    while not channel.empty():
        values.append(channel.child_value(field))
        channel = channel.next_sibling("channel")
    return values


def _per_channel(info: Any, field: str) -> list[str]:
    values = _channel_field(info, field)
    return values if len(values) == info.channel_count() else [""] * info.channel_count()
