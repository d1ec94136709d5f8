"""An LSL stream that is read beside the main source."""

from typing import Any

import numpy as np

from regrasp.hardware.sources.lateness import LONGEST_DELAY_S, Lateness
from regrasp.hardware.sources.lsl_inlet import Inlet
from regrasp.hardware.sources.lsl_server import REPLAY_TAG
from regrasp.hardware.sources.stream_timing import StreamTiming, rate_problem
from regrasp.signals.chunk import Array, RawSamples
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.joining.request import SideRequest
from regrasp.signals.joining.resampler import Resampler
from regrasp.signals.joining.side_channels import SideChannels
from regrasp.signals.origin import ORIGIN_TAG, Origin
from regrasp.signals.readers.timing import find_gaps, measure_rate
from regrasp.signals.roles import sends_on_change

QUIET_S = 1.0
_PULL = 4096
_KEPT_S = 5.0  # for a main stream that has fallen behind
_SOME_RATE_HZ = 100.0  # by which the steps of an irregular stream's clock are found


class SideStream:
    def __init__(self, pylsl: Any, found: Any, request: SideRequest, to_sfreq: float) -> None:
        self._inlet = Inlet(pylsl, found, reconnects=True)
        self.name = self._inlet.name
        origin, replay = map(self._inlet.info.desc().child_value, (ORIGIN_TAG, REPLAY_TAG))
        self.is_replay, self.live = bool(replay), not (origin or replay)
        self.simulated = bool(origin) and Origin.from_json(origin).simulated
        if replay:
            self._inlet = Inlet(pylsl, found, reconnects=False)  # it would start over
        self.channels = SideChannels(self._inlet.description, request, self.name)
        self.layout = self.channels.layout
        self.lateness = Lateness()
        self._to_sfreq, self._on_change = to_sfreq, sends_on_change(self.layout)
        self._timing = StreamTiming(
            self.layout.sfreq or _SOME_RATE_HZ,
            follows_drift=not replay,
            is_regular=bool(self.layout.sfreq),
            keeps_jitter=True,  # the resampler takes it out, and the recording does not
            age_s=self._inlet.age_s,
        )
        self._resampler = Resampler(self.layout, to_sfreq)
        self._lsl_to_clock = now() - pylsl.local_clock()
        self._heard_at = self._looked_at = now()
        self._overheard: list[tuple[Array, Array]] = []
        self._notes: list[str] = []
        self._failure = ""

    @property
    def warnings(self) -> list[str]:
        if not self.lateness.delay_s:
            return self._notes
        late = (
            f"Samples come late from {self.name}, so its channels are delayed by "
            f"{self.lateness.delay_s * 1000:.0f} ms. Shorter blocks would avoid that."
        )
        return [*self._notes, late]

    def open(self) -> None:
        self._inlet.open()
        self._heard_at = self._looked_at = now()

    def overhear(self) -> None:
        self._overheard += self._pull()

    def settle(self, *, any_size: bool) -> None:
        """Fix the units from what was overheard, and refuse what cannot be as it is declared."""
        if self._failure or not (self._overheard or self._on_change):
            raise InputError(f"No samples come from {self.name}. Start its acquisition.")
        if not self._overheard:
            return
        data, times = (np.hstack(part) for part in zip(*self._overheard, strict=True))
        self._overheard = []
        measured_hz = self.layout.sfreq and measure_rate(times, find_gaps(times))
        if measured_hz and (problem := rate_problem(self.layout.sfreq, measured_hz)):
            raise InputError(f"The signal of {self.name} {problem}")
        self._notes, doubt = self.channels.settle(data)
        if doubt and not any_size:
            raise InputError(doubt)
        self._notes += filter(None, [doubt])
        self._take(data, times)

    def collect(self) -> list[RawSamples]:
        """Take in all that has come."""
        raw = [self._take(data, times) for data, times in self._pull()]
        if self._inlet.lost and self._on_change:  # it may have been let go since
            self._resampler = Resampler(self.layout, self._to_sfreq)
        if raw:
            self._resampler.forget_before(now() - _KEPT_S)
        return raw

    def is_awaited(self, time: float) -> bool:
        return not (self._resampler.has_reached(time - self.lateness.delay_s) or self.problem())

    def at(self, times: Array) -> Array:
        values = self._resampler.at(times - self.lateness.delay_s)
        self._resampler.forget_before(times[-1] - LONGEST_DELAY_S)
        is_unknown = self._on_change and (self._inlet.lost or self._failure)
        return values * np.nan if is_unknown else values

    def problem(self) -> str:
        if problem := self._failure or self._inlet.problem():
            return problem
        if self._on_change:
            return ""
        if self._looked_at > self._heard_at + QUIET_S:
            return f"No samples have come from {self.name} for {QUIET_S:g} s. Check its device."
        if self.lateness.is_too_late:
            return (
                f"Samples come from {self.name} over {LONGEST_DELAY_S:g} s late. "
                "Set its blocks to 100 ms or less."
            )
        if self.layout.sfreq and self._timing.problem:
            return f"The signal of {self.name} {self._timing.problem}"
        return ""

    def close(self) -> None:
        self._inlet.close()

    def _take(self, data: Array, times: Array) -> RawSamples:
        raw = self.channels.in_volts(data)
        self._resampler.push(self.channels.joined(raw), times)
        return RawSamples(self.channels.raw, raw, times)

    def _pull(self) -> list[tuple[Array, Array]]:
        """Channels × samples as they were sent, with their times on our clock."""
        parts: list[tuple[Array, Array]] = []
        looked_before, self._looked_at = self._looked_at, now()
        drained = bool(self._failure)
        while not drained:
            try:
                values, stamps = self._inlet.pull(0.0, _PULL)
            except FaultError as error:
                self._failure = str(error)
                break
            drained = len(stamps) < _PULL
            if len(stamps):
                times = self._place(stamps + self._lsl_to_clock, looked_before, drained)
                parts.append((np.ascontiguousarray(values.T, dtype=float), times))
        if parts:
            self._heard_at = now()
            if not self._on_change:
                self.lateness.note(parts[0][1][0], looked_before)
        return parts

    def _place(self, stamps: Array, looked_before: float, drained: bool) -> Array:
        if not self._on_change:
            return self._timing.place(stamps, now(), drained=drained)[0]
        # A press has no neighbours to tell a foreign clock by.
        return np.where(stamps > looked_before - QUIET_S, np.minimum(stamps, now()), now())
