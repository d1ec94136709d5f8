"""A connection to one LSL stream, which outlasts a restart of the program that sends it."""

import socket
from contextlib import suppress
from typing import Any

import numpy as np

from regrasp.hardware.sources.lsl_description import read_description
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError
from regrasp.signals.origin import ORIGIN_TAG

_CONNECT_S = 5.0
_QUIET_S = 2.0  # a sender on another machine can vanish without closing the connection


class Inlet:
    """With `reconnects`, it waits for a lost stream to return under its name and source id.

    liblsl's own recovery would do so silently, even if the channels or their units have changed.
    """

    def __init__(self, pylsl: Any, found: Any, *, reconnects: bool) -> None:
        self.name = f"the LSL stream '{found.name()}'"
        self.lost = False
        self._pylsl, self._errors = pylsl, (pylsl.util.LostError, pylsl.util.TimeoutError)
        self._reconnects = reconnects and bool(found.source_id())
        self._regular = found.nominal_srate() > 0 and found.type().upper() != "MARKERS"
        self._search: Any = None
        self._heard_at = now()
        try:
            self._inlet, self.info = self._connect(found)
        except self._errors as error:
            raise self._no_answer() from error
        self.description = read_description(pylsl, self.info)

    @property
    def drained(self) -> bool:
        return not self._inlet.samples_available()

    @property
    def age_s(self) -> float:
        """How long the stream has run. Another machine's clock does not tell."""
        if self.info.hostname() != socket.gethostname():
            return np.inf
        return float(self._pylsl.local_clock() - self.info.created_at())

    def problem(self) -> str:
        if not self.lost:
            return ""
        return f"Regrasp lost {self.name}, and waits for it. Restart the program that sends it."

    def open(self, *, flush: bool = False) -> None:
        try:
            self._inlet.open_stream(_CONNECT_S)
        except self._errors as error:
            raise self._no_answer() from error
        if flush:
            self._inlet.flush()
        self._heard_at = now()

    def pull(self, timeout: float, max_samples: int) -> tuple[Any, Any]:
        """Samples × channels and their stamps, as soon as there are any. Text comes as bytes."""
        if not self.lost:
            try:
                values, stamps = self._inlet.pull_chunk(
                    timeout, max_samples, min_samples=1, as_numpy=True
                )
            except self._errors as error:
                if not self._reconnects:
                    raise FaultError(
                        f"Regrasp lost {self.name}. Start it, then a new session."
                    ) from error
                self.lost = True
            else:
                if len(stamps):
                    self._heard_at = now()
                    return values, stamps
        if self.lost or (self._reconnects and self._regular and now() > self._heard_at + _QUIET_S):
            self._look_for_successor()
        return np.empty((0, self.info.channel_count())), np.empty(0)

    def close(self) -> None:
        self._inlet.close_stream()
        self._search = None

    def _connect(self, found: Any) -> tuple[Any, Any]:
        remote = found.hostname() != socket.gethostname()
        flags = self._pylsl.proc_clocksync if remote else self._pylsl.proc_none
        inlet = self._pylsl.StreamInlet(found, recover=False, processing_flags=flags)
        info = inlet.info(_CONNECT_S)
        if remote:
            inlet.time_correction(_CONNECT_S)
        return inlet, info

    def _look_for_successor(self) -> None:
        self._search = self._search or self._pylsl.ContinuousResolver(forget_after=1.5)
        successors = [
            stream
            for stream in self._search.results()
            if (stream.name(), stream.source_id()) == (self.info.name(), self.info.source_id())
            and stream.type() == self.info.type()
            and (self.lost or stream.uid() != self.info.uid())
        ]
        if len(successors) != 1:
            return
        with suppress(*self._errors):  # it has gone again
            inlet, info = self._connect(successors[0])
            stand_in = [bool(each.desc().child_value(ORIGIN_TAG)) for each in (info, self.info)]
            if read_description(self._pylsl, info) != self.description or len(set(stand_in)) > 1:
                raise FaultError(
                    f"Regrasp found {self.name} again, but its channels, units, rate or origin "
                    "have changed. Start a new session."
                )
            inlet.open_stream(_CONNECT_S)
            self._inlet, self.info, self.lost, self._search = inlet, info, False, None
            self._heard_at = now()

    def _no_answer(self) -> FaultError:
        return FaultError(
            f"There is no answer from {self.name}. Restart the program that sends it."
        )
