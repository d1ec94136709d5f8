"""The self-paced protocol's parts, joined for one level and one source."""

from collections.abc import Sequence
from dataclasses import replace

from regrasp.decoding.onset.base import OnsetDecoder
from regrasp.decoding.onset.course import FEWEST_ONSETS
from regrasp.hardware.sources.paced import Playback
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.plan import Run
from regrasp.session.player import Stage
from regrasp.session.protocol import Protocol
from regrasp.session.run_method import RunMethod, Warn
from regrasp.session.self_paced.calibration import ONSET, fit_on_recordings, onsets_of
from regrasp.session.self_paced.listener import SCORE, OnsetModels
from regrasp.session.self_paced.marked import MarkedOnsets
from regrasp.session.self_paced.onset_labels import parse_onset_labels
from regrasp.session.self_paced.own_time import OwnTime
from regrasp.session.self_paced.sensor import OnsetSensor, sensor_kind
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording


class SelfPacedMethod(RunMethod[OnsetDecoder]):
    columns = (SCORE,)
    rehearsed_trials = 40

    def __init__(
        self, level: Level, source: Source, cues: str | None, onsets: Sequence[int] = ()
    ) -> None:
        super().__init__(level, source, cues, onsets)
        self._labels = parse_onset_labels(cues)
        self._kind = sensor_kind(level.self_paced.onsets)
        if isinstance(source, Playback) and not onsets:
            seconds = onsets_of(source.recording, self._labels, self._kind)
            self.onsets = [round(each * source.layout.sfreq) for each in seconds]
        self.is_marked = bool(self.onsets) or source.marker_stream is not None
        if not self.is_marked:
            self._new_sensor()

    def plan(self, *, has_model: bool) -> list[Run]:
        """A recording's onsets that calibration leaves make one feedback run."""
        runs = super().plan(has_model=has_model)
        if self.level.runs.feedback and not has_model:  # a short one alone can be pooled later
            self._check_calibration([run for run in runs if run.scripted])
        if not self.onsets:
            return runs
        calibration = [run for run in runs if run.scripted]
        needed = sum(run.n_trials for run in calibration)
        if len(self.onsets) < needed + bool(self.level.runs.feedback):
            raise InputError(
                f"{self.source.name} has {len(self.onsets)} onsets, and the level's calibration "
                f"runs alone take {needed}. Give --calibrate FILE, or shorter runs with --trials."
            )
        feedback = [run for run in runs if not run.scripted][:1]
        left = len(self.onsets) - needed
        return calibration + [replace(r, n_trials=left, fit_after=False) for r in feedback]

    def _check_calibration(self, runs: Sequence[Run]) -> None:
        n_catches = 0 if self.is_marked else sum(round(r.n_trials * r.rest_share) for r in runs)
        if (asked := sum(run.n_trials for run in runs) - n_catches) < FEWEST_ONSETS:
            raise InputError(
                f"Calibration needs {FEWEST_ONSETS} movements or more, and its runs ask for "
                f"{asked}. Raise --trials, or give --calibrate FILE."
            )

    def _fit(
        self, decoder: OnsetDecoder, recordings: Sequence[Recording], warn: Warn
    ) -> OnsetDecoder:
        return fit_on_recordings(decoder, recordings, self._labels, sensor=self._kind, warn=warn)

    def fit_on_session(self, recording: Recording) -> OnsetDecoder:
        if ONSET not in recording.labels:
            raise InputError(
                "No movement was sensed in the calibration runs. Check the sensor, and ask the "
                "patient to start a movement in each trial, however small."
            )
        return super().fit_on_session(recording)

    def _protocol(self, stage: Stage[OnsetModels], seed: int) -> Protocol[OnsetModels]:
        if self.is_marked:
            cues = CueMap(dict.fromkeys(self._labels or [ONSET], ONSET))
            return MarkedOnsets(stage, cues, self.onsets)
        return OwnTime(stage, seed, self._new_sensor())

    def _new_sensor(self) -> OnsetSensor:
        level = self.level
        return OnsetSensor(level.self_paced.onsets, self.source.layout, level.task.sides[0])
