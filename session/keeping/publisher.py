"""A session's events and decisions, as LSL streams. docs/timing.md describes them."""

import math
from collections.abc import Sequence

from regrasp.hardware.outlet import Outlet
from regrasp.hardware.sources.source import Source
from regrasp.session.events import FROM_SOURCE, Decision, Event
from regrasp.session.options import PlayOptions
from regrasp.signals.errors import InputError
from regrasp.signals.stamps import RecentStamps

EVENTS_STREAM, DECISIONS_STREAM = "regrasp-events", "regrasp-decisions"
_EVENT_COLUMNS = ("trial_type", "duration", "run", "trial", "value")
# Listed one by one, so that a new kind of event stays hidden until it is known to tell nothing.
_SAME_IN_BOTH_ARMS = frozenset(
    ("run", "phase", "lesson", "cue", "decoy", "action", "goal", "shown")
) | {"pause", "resume", "fault", "hurts", "quality", "signal-break"}


def check_can_publish(options: PlayOptions) -> None:
    if options.publish and options.fast:
        raise InputError(
            "--publish sends events as they happen, and a fast run keeps no real time. "
            "Leave out --fast."
        )


class Publisher:
    """No `detail` is sent, nor an outside marker's label: either may be free text."""

    def __init__(
        self, options: PlayOptions, source: Source, stamps: RecentStamps, columns: Sequence[str]
    ) -> None:
        self._source, self._stamps, self._columns = source, stamps, columns
        self._is_blind, network = options.blind, options.network
        self._early: list[Event | Decision] = []
        self._events = Outlet(
            EVENTS_STREAM, "Markers", _EVENT_COLUMNS, is_text=True, network=network
        )
        self._decisions: Outlet | None = None
        if not self._is_blind:
            self._decisions = Outlet(
                DECISIONS_STREAM, "Decisions", ("sample", *columns), is_text=False, network=network
            )

    @property
    def listing(self) -> str:
        return EVENTS_STREAM + (f" and {DECISIONS_STREAM}" if self._decisions else "")

    def send(self, entry: Event | Decision) -> None:
        self._early.append(entry)
        if self._stamps.count:  # before the first sample, nothing has a time
            entries, self._early = self._early, []
            for each in entries:
                self._send_event(each) if isinstance(each, Event) else self._send_decision(each)

    def close(self) -> None:
        for outlet in filter(None, (self._events, self._decisions)):
            outlet.close()

    def _send_event(self, event: Event) -> None:
        is_hidden = self._is_blind and event.trial_type.partition("/")[0] not in _SAME_IN_BOTH_ARMS
        if is_hidden or event.trial_type.startswith(FROM_SOURCE):
            return
        numbers = (event.duration, event.run, event.trial, event.value)
        row = [event.trial_type, *("n/a" if each is None else str(each) for each in numbers)]
        self._events.push(row, self._stamp_of(event.sample))

    def _send_decision(self, decision: Decision) -> None:
        if self._decisions:
            probabilities = decision.probabilities or {}
            row = [decision.sample, *(probabilities.get(key, math.nan) for key in self._columns)]
            self._decisions.push(row, self._stamp_of(decision.sample - 1))

    def _stamp_of(self, sample: int) -> float:
        """As the amplifier stamped it, drift and all, for that is what another recorder gets."""
        return self._stamps.time_of(sample) - self._source.stamp_offset
