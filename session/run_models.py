"""The models of a session whose decoder learns from whole runs, as it would from a recording."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from regrasp.session.events import LIMB_MOVERS
from regrasp.session.fits import AnyModel, Fits, Listener
from regrasp.session.history import History
from regrasp.session.plan import Run
from regrasp.session.trial import Trial
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import SIGNAL_BREAK, Array, Marker
from regrasp.signals.recording import Recording

_HISTORY_S = 30.0  # a 0.1 Hz high-pass has settled by then
_FELT_S = 1.5  # for which a passive movement stays in a decoder's window
_IDLE_FROM, _IDLE_UNTIL = ("pause", "fault", "phase/break"), "phase/fixation"


def without_pauses(recording: Recording) -> Recording:
    """With NaN in a session's pauses and breaks, in which the patient may do anything."""
    data, since = recording.data.copy(), None
    for marker in recording.markers:
        if marker.label in _IDLE_FROM and since is None:
            since = marker.sample
        elif marker.label == _IDLE_UNTIL and since is not None:
            data[:, since : marker.sample], since = np.nan, None
    if since is not None and _IDLE_UNTIL in recording.labels:
        data[:, since:] = np.nan
    return replace(recording, data=data)


class RunModels(Fits[AnyModel]):
    """A fit takes all of the session so far. The model's one stream runs through every trial."""

    lead_s = 3.0

    def __init__(
        self,
        layout: Layout,
        runs: Sequence[Run],
        fit: Callable[[Recording], AnyModel],
        listener: Listener,
        *,
        realtime: bool,
    ) -> None:
        super().__init__(listener, realtime=realtime)
        self._layout, self._fit = layout, fit
        self._n_fits_to_come = sum(run.fit_after for run in runs)
        self._parts: list[Array] = []
        self._markers: list[Marker] = []
        self._length = round(_HISTORY_S * layout.sfreq)
        self._history = History(len(layout.ch_names), self._length)
        self._stream: Any = None
        self._fed = self._unbroken_from = self._hidden_until = self._felt_until = 0
        self._movers: set[str] = set()

    def push(self, data: Array) -> None:
        self._history.push(data)
        if self._n_fits_to_come:
            self._parts.append(data)

    def note(self, marker: Marker) -> None:
        self._markers.append(marker)
        if marker.label == SIGNAL_BREAK:
            self._stream, self._unbroken_from = None, marker.sample
        device, _, side = marker.label.partition("/")
        if device in LIMB_MOVERS:
            self._movers = self._movers - {device} if side == "off" else self._movers | {device}
            self._felt_until = marker.sample + round(_FELT_S * self._layout.sfreq)

    @property
    def limb_is_moved(self) -> bool:
        """By a device, now or a moment ago. To a decoder or a sensor that looks like an attempt."""
        return bool(self._movers) or self._history.position < self._felt_until

    def learn(self, trial: Trial, last: Trial | None) -> None:
        """Its samples are kept already."""

    def end_run(self, run: Run) -> None:
        if run.fit_after and self._parts:
            markers = tuple(sorted(self._markers, key=lambda marker: marker.sample))
            recording = Recording("The session", self._layout, np.hstack(self._parts), markers)
            self._n_fits_to_come -= 1
            self._parts = [recording.data] if self._n_fits_to_come else []
            self._submit(lambda: self._fit(recording), None)

    def hide_until(self, sample: int) -> None:
        """Keep what the stream has not yet had, up to `sample`, from its filters."""
        self._hidden_until = sample

    def stream_at(self, sample: int) -> Any:
        """The deciding model's stream, which has had the samples before `sample`."""
        assert self.decoder is not None
        if self._stream is None or self._fed < sample - self._length:
            self._stream = self.decoder.stream()
            self._fed = max(self._unbroken_from, sample - self._length)
        if sample > self._fed:
            rows = self._layout.rows(self.decoder.ch_names)
            self._stream.push(self._history.take(rows, self._fed, sample, self._hidden_until))
            self._fed = sample
        return self._stream

    def samples(self, ch_names: Sequence[str], start: int, stop: int) -> Array:
        return self._history.take(self._layout.rows(ch_names), start, stop)

    def _keep(self) -> None:
        self._stream = None
        super()._keep()
