"""A live LSL stream as a source."""

import json
import time as time_module
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from regrasp.hardware.sources.arriving import ArrivingSource
from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.hardware.sources.lsl_finder import choose_markers, find_signal
from regrasp.hardware.sources.lsl_inlet import Inlet
from regrasp.hardware.sources.lsl_markers import MarkerStream
from regrasp.hardware.sources.lsl_server import END_OF_REPLAY, REPLAY_TAG
from regrasp.hardware.sources.source import SourceEndedError
from regrasp.hardware.sources.trigger_line import trigger_row
from regrasp.signals.bounds import check_channels, check_rate
from regrasp.signals.chunk import Array, Chunk
from regrasp.signals.clock import now
from regrasp.signals.joining.request import SideRequest
from regrasp.signals.origin import ORIGIN_TAG, Origin


@dataclass(frozen=True)
class LslOptions:
    """They serve a BrainFlow board too."""

    network: bool = False
    # The name of a marker stream or a trigger channel; empty to find one; None to take none.
    markers: str | None = None
    markers_optional: bool = False  # go without, if there is no marker stream at all
    channels: tuple[str, ...] = ()  # labels, in place of the stream's own
    unit: str = ""  # in place of the stream's own
    patience_s: float = 15.0
    any_size: bool = False  # only warn of a flat or huge signal, as from a cap not yet fitted
    joined: tuple[SideRequest, ...] = ()  # LSL streams to join to the source


class LslSource(ArrivingSource):
    """Connects to the stream named `wanted`, or to the only one, and checks what it sends."""

    def __init__(self, wanted: str, options: LslOptions) -> None:
        self._pylsl = pylsl = load_pylsl(network=options.network)
        sides = {request.name for request in options.joined} - {wanted, options.markers}
        found, marker_streams = find_signal(pylsl, wanted, options.patience_s, sides)
        check_channels(found.channel_count(), f"The LSL stream '{found.name()}'")
        check_rate(found.nominal_srate(), f"The LSL stream '{found.name()}'")
        self._inlet = Inlet(pylsl, found, reconnects=True)
        self.name = self._inlet.name
        # Only a stream of ours that is no person states an origin.
        origin, replay = map(self._inlet.info.desc().child_value, (ORIGIN_TAG, REPLAY_TAG))
        self.live = not (origin or replay)
        self.origin = Origin.from_json(origin) if origin else Origin(feedback_felt=True)
        self._is_replay = bool(replay)
        if replay:
            self.labels = Counter(json.loads(replay))
            self._inlet = Inlet(pylsl, found, reconnects=False)  # it would start over

        description = self._inlet.description
        self.layout = description.layout(options.channels, f"The signal of {self.name}")
        super().__init__(follows_drift=not replay, age_s=self._inlet.age_s)
        self._lsl_to_clock = now() - pylsl.local_clock()
        self._last_sample = np.inf
        self._markers: MarkerStream | None = None
        self._find_events(found, marker_streams, options)
        if not replay:  # which is in volts, and listening would set it off
            self._scale = description.scale(self.layout.ch_types)
            self._inlet.open()
            self._probe(description.units, options.unit, any_size=options.any_size)

    @property
    def stamp_offset(self) -> float:
        return self._timing.offset

    def start(self, time: float) -> None:
        self.fresh_as_of = time
        for inlet in self._inlets():
            inlet.open(flush=not self._is_replay)

    def read(self, max_samples: int, timeout: float) -> Chunk:
        if self._stamps.count > self._last_sample:
            raise SourceEndedError
        values, stamps = self._pull(timeout, max_samples)
        chunk = self._no_samples()
        if len(stamps):
            chunk = self._deliver(values, stamps + self._lsl_to_clock, drained=self._inlet.drained)
        if self._markers is None:
            return chunk
        self._markers.collect(self._timing.offset)
        markers = self._markers.place(self._stamps, self._timing.offset)
        if self._markers.warning and self._markers.warning not in self.warnings:
            self.warnings += (self._markers.warning,)
        if self._is_replay and markers and markers[-1].label == END_OF_REPLAY:
            self._last_sample = markers.pop().sample
        return replace(chunk, markers=(*chunk.markers, *markers))

    def problem(self) -> str:
        return self._inlet.problem() or super().problem()

    def close(self) -> None:
        for inlet in self._inlets():
            inlet.close()

    def _inlets(self) -> list[Inlet]:
        """Markers first: opening its signal sets a replay off."""
        return [self._markers.inlet, self._inlet] if self._markers else [self._inlet]

    def _find_events(self, signal: Any, streams: list[Any], options: LslOptions) -> None:
        wanted = options.markers
        if not self._is_replay:
            if wanted is None or (options.markers_optional and not streams):
                return
            row = trigger_row(self.layout, wanted)
            if row is not None and (wanted or not streams):
                self._follow_trigger(row)
                return
        chosen = choose_markers(signal, streams, wanted or "")
        inlet = Inlet(self._pylsl, chosen, reconnects=not self._is_replay)
        self._markers, self.marker_stream = MarkerStream(inlet, self._lsl_to_clock), chosen.name()

    def _overhear(self, timeout: float) -> Array:
        return self._pull(timeout, round(self.layout.sfreq) + 1)[0]

    def _pull(self, timeout: float, max_samples: int) -> tuple[Array, Array]:
        if self._inlet.lost:
            time_module.sleep(timeout)
        values, stamps = self._inlet.pull(timeout, max_samples)
        return np.ascontiguousarray(values.T, dtype=float), stamps
