"""The two ways of timing a cued protocol: by its level, or by the signal's own markers."""

import math
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence

from regrasp.levels.schema import Level
from regrasp.session.calibration import trial_length
from regrasp.session.cued import CuedProtocol
from regrasp.session.events import VOID, Log, is_own
from regrasp.session.models import Models
from regrasp.session.plan import Run
from regrasp.session.trial import Trial
from regrasp.signals.chunk import Marker
from regrasp.signals.cue_map import CueMap
from regrasp.signals.movement import Cue, shuffled_sides

_SETTLE_S = 2.0  # before the first trial, and after a pause
_WAS_VOID = "it was void when it was recorded"


class OwnCues(CuedProtocol):
    """Gives the cues itself. A void trial's cue comes again at the end of the run."""

    def __init__(
        self, level: Level, runs: Sequence[Run], sfreq: float, models: Models, log: Log, seed: int
    ) -> None:
        super().__init__(level, runs, sfreq, models, log)
        self._cues = {
            run: deque[Cue](shuffled_sides(run.n_trials, f"{seed}/{run.number}")) for run in runs
        }
        self._break_end = 0

    def resume(self) -> None:
        """Outside a pause, this cuts a break short."""
        if self.pause_reason is None:
            self._break_end = self.position
        super().resume()

    def _next_cue(self) -> Generator[None, None, tuple[Cue, int, int]]:
        while self.pause_reason is not None:
            self._phase = "waiting"
            yield
        if self._phase == "waiting":
            models = self._models.used
            yield from self._wait(max(_SETTLE_S, models[-1].window_s if models else 0.0))
        self._enter("fixation")
        yield from self._wait(self._level.timing.fixation_s)
        self._enter("ready")
        yield from self._wait(self._level.timing.ready_s)
        end = self.position + trial_length(self._level, 0.0, self._sfreq)
        return self._cues[self._run].popleft(), self.position, end

    def _after_trial(self, trial: Trial) -> Iterator[None]:
        if trial.void_reason:
            self._cues[self._run].append(trial.cue)
        yield from self._wait(self._level.timing.rest_s)

    def _between_runs(self) -> Iterator[None]:
        self._enter("break")
        self.wake = self._break_end = self.position + self._samples(self._level.timing.break_s)
        while not self._models.finish_fit() or self.position < self._break_end:
            self._seconds_left = max(0, math.ceil((self._break_end - self.position) / self._sfreq))
            yield
        self._seconds_left = None


class MarkedCues(CuedProtocol):
    """Follows a recording or a marker stream, which waits for no break and no pause."""

    def __init__(
        self,
        level: Level,
        runs: Sequence[Run],
        sfreq: float,
        models: Models,
        log: Log,
        cues: CueMap,
    ) -> None:
        super().__init__(level, runs, sfreq, models, log)
        self.unknown_markers = Counter[str]()
        self._cue_map = cues
        self._pending = deque[tuple[Cue, Marker]]()
        self._last_cue: Marker | None = None
        self._void_cue: Marker | None = None
        self._rest_end = 0

    def mark(self, marker: Marker) -> None:
        super().mark(marker)
        if marker.label == VOID:  # a session played again: it was paused or faulty there
            self._void_cue = self._last_cue
            if self.trial and not self._pending:
                self._interruption = _WAS_VOID
        if (cue := self._cue_map.get(marker.label)) is None:
            if not is_own(marker.label):
                self.unknown_markers[marker.label] += 1
            return
        self._last_cue = marker
        self._pending.append((cue, marker))
        if self.trial:
            self.trial.end = min(self.trial.end, max(self.trial.onset, marker.sample))

    def _next_cue(self) -> Generator[None, None, tuple[Cue, int, int]]:
        while not self._pending:
            if self.position >= self._rest_end:
                self._enter("fixation")
            yield
        cue, marker = self._pending.popleft()
        if marker is self._void_cue:
            self._interruption = _WAS_VOID
        end = marker.sample + trial_length(self._level, marker.duration, self._sfreq)
        if self._pending:
            end = min(end, max(marker.sample, self._pending[0][1].sample))
        return cue, marker.sample, end

    def _after_trial(self, trial: Trial) -> Iterator[None]:
        self._rest_end = self.position + self._samples(self._level.timing.rest_s)
        return iter(())

    def _between_runs(self) -> Iterator[None]:
        return iter(())
