"""What a running session remembers of its signal: for each trial's decisions, and to learn from."""

from collections.abc import Sequence
from functools import partial

from regrasp.levels.schema import Level
from regrasp.session.calibration import (
    Epoch,
    Samples,
    lead_s,
    learnable_data,
    trial_length,
    uncued_rest,
)
from regrasp.session.classes import learns_rest
from regrasp.session.disturbances import Disturbances
from regrasp.session.history import History
from regrasp.session.trial import Trial
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array, Marker

_SPARE_S = 10.0


class Memory:
    """Cuts the same epochs as `cut_epochs` would from the session's recording."""

    def __init__(self, level: Level, layout: Layout) -> None:
        self.lead_s, self.learns_rest = lead_s(level), learns_rest(level)
        self._level, self._layout = level, layout
        # A trial, and as long a stretch of rest before it.
        length = 2 * trial_length(level, 0.0, layout.sfreq)
        length += round((self.lead_s + _SPARE_S) * layout.sfreq)
        self._history = History(len(layout.ch_names), length)
        self._disturbances = Disturbances(layout.sfreq, scripted=self.learns_rest)

    def push(self, data: Array) -> None:
        """Take the next samples of every channel."""
        self._history.push(data)

    def note(self, marker: Marker) -> None:
        """Take an event, under the label that the session's log gives it."""
        self._disturbances.add(marker)

    def spans_break(self, trial: Trial) -> bool:
        return self._disturbances.unbroken_from(trial.end - 1) > max(0, trial.onset)

    def samples(self, trial: Trial, ch_names: Sequence[str]) -> Samples:
        """The signal as it came, stimulated or not, back to the last break before the trial."""
        known_from = self._disturbances.unbroken_from(trial.onset)
        return partial(self._history.take, self._layout.rows(ch_names), known_from=known_from)

    def epoch(self, trial: Trial, ch_names: Sequence[str], tmin: float) -> Epoch | None:
        """What may be learnt of a trial, if anything."""
        lead = -round(tmin * self._layout.sfreq)
        samples = self.samples(trial, ch_names)
        data = learnable_data(samples, self._disturbances, trial.onset, trial.end, lead)
        return None if data is None else Epoch(trial.cue, data, trial.decoy)

    def rest_between(self, last: Trial, trial: Trial, ch_names: Sequence[str]) -> Epoch | None:
        samples, gap = self.samples(trial, ch_names), (last.end, trial.onset)
        sfreq = self._layout.sfreq
        lead = round(self.lead_s * sfreq)
        return uncued_rest(samples, self._disturbances, gap, lead, self._level, sfreq)
