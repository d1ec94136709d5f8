"""The self-paced protocol for whoever is there now: targets, catch trials and ratings."""

import random
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from regrasp.decoding.onset.scoring import TOLERANCE_S, OnsetScore, score_detections
from regrasp.game.messages import View
from regrasp.session.devices.output import Limb
from regrasp.session.events import RATING, Event
from regrasp.session.inputs import outside_input
from regrasp.session.own_pace import OwnPace
from regrasp.session.plan import Run
from regrasp.session.player import Stage
from regrasp.session.self_paced.attempt import Attempt, OwnAttemptPlayer
from regrasp.session.self_paced.calibration import ONSET
from regrasp.session.self_paced.elbow import Elbow
from regrasp.session.self_paced.figures import attempts_among, self_paced_figures
from regrasp.session.self_paced.listener import OnsetModels
from regrasp.session.self_paced.sensor import EXOSKELETON, OnsetSensor
from regrasp.session.trial import Trial
from regrasp.signals.chunk import Array
from regrasp.signals.errors import FaultError

_POLL_S = 0.05
_RETURN_S = 3.0  # in which a device may still be moving the limb, after its trial
_NO_SENSOR = (
    "Calibration needs to know when each movement begins, and nothing shows it. Record EMG, a "
    "gyroscope, a joint's angle or a foot switch, or use an exoskeleton that measures its angle."
)


class OwnTime(OwnPace[OnsetModels]):
    def __init__(self, stage: Stage[OnsetModels], seed: int, sensor: OnsetSensor) -> None:
        self._sensor, self._chance = sensor, random.Random(f"{seed}/fixation")
        level = stage.level
        length = stage.samples(level.feedback.movement_s)
        self._elbow = Elbow(length) if level.task.movement == "elbow" else None
        self._onset_score, self._n_unverified = OnsetScore(), 0
        self._n_judged = 0  # trials whose onsets have been looked for
        self._asked: Attempt | None = None
        super().__init__(stage, seed)

    def push(self, data: Array) -> None:
        super().push(data)
        self._sensor.push(data)

    @outside_input
    def feel(self, limb: Limb | None, /) -> None:
        self._sensor.feel(limb)
        is_left_alone = self._run.scripted and self._level.self_paced.calibration == "user-driven"
        if self._elbow:
            self._elbow.feel(None if is_left_alone and self._sensor.name != EXOSKELETON else limb)

    def advance(self, position: int) -> None:
        super().advance(position)
        if self._elbow:
            self._elbow.follow(position, self.trial.action if self.trial and self.moving else None)

    @outside_input
    def rate(self, rating: int, /) -> None:
        if self._asked and self._phase == "rating" and self.pause_reason is None:
            trial, self._asked = self._asked, None
            trial.rating = rating
            self.note(Event(self.position, RATING, 0.0, trial.run.number, trial.number, rating))

    @outside_input
    def skip_wait(self) -> None:
        self._asked = None
        super().skip_wait()

    @outside_input
    def finish(self) -> None:
        super().finish()
        self._find_onsets()

    def figures(self) -> dict[str, Any]:
        has_sensor = self._sensor.has_signal
        return self_paced_figures(
            self.trials,
            self._stage.sfreq,
            self._onset_score if has_sensor else None,
            onsets_from=self._sensor.name if has_sensor else None,
            n_unverified=self._n_unverified,
        )

    def _lead_in(self) -> Iterator[None]:
        """It has no beep and no set length, either of which would time the attempt."""
        rules, heard = self._level.self_paced, attempts_among(self.trials[-1:])
        seconds = self._level.timing.fixation_s + self._chance.uniform(0, rules.jitter_s)
        if heard and (last := heard[0].heard_at) is not None:
            seconds = max(seconds, rules.refractory_s - (self.position - last) / self._stage.sfreq)
        self._enter("fixation")
        yield from self._wait(seconds)
        while self.models.limb_is_moved:
            yield from self._wait(_POLL_S)

    def _begin(self, cue: str, decoy: str | None) -> OwnAttemptPlayer:
        if self._run.scripted and not self._sensor.has_signal:
            raise FaultError(_NO_SENSOR)
        challenge = self.staircase.challenge
        time_s = challenge.time_s if challenge else self._level.self_paced.timeout_s
        end = self.position + self._stage.samples(time_s)
        way = self._elbow.next_way(self.position) if self._elbow else None
        trial = Attempt(len(self.trials) + 1, self._run, cue, self.position, end, decoy, way)
        trial.challenge = challenge
        return OwnAttemptPlayer(self._stage, trial, lambda: self.position, self._sensor)

    def _after_trial(self, trial: Trial) -> Iterator[None]:
        yield from super()._after_trial(trial)
        length = self._stage.samples(self._level.self_paced.rating_s)
        if length and trial.outcome in ("hit", "miss") and not trial.run.scripted:
            self._enter("rating")
            (self._asked,) = attempts_among([trial])
            self._wake = self.position + length
            while self._asked and self.position < self._wake and self.pause_reason is None:
                yield
            self._asked = None

    def _end_run(self, run: Run) -> None:
        self._find_onsets()
        super()._end_run(run)

    def _dress(self, view: View) -> View:
        extent = round(self._elbow.extent(self.position), 2) if self._elbow else None
        return replace(view, own_time=True, extent=extent)

    def _find_onsets(self) -> None:
        """Log the patient's own onsets since the last call, and score the detections by them."""
        trials, self._n_judged = attempts_among(self.trials[self._n_judged :]), len(self.trials)
        stage, tolerance = self._stage, self._stage.samples(TOLERANCE_S)
        onsets = self._sensor.take_onsets()
        for trial in filter(self._hides_onsets, trials):
            moved = range((trial.first_feedback or 0) + 1, trial.end + stage.samples(_RETURN_S))
            onsets = [onset for onset in onsets if onset not in moved]
        for onset in onsets:
            self.note(Event(onset, ONSET, run=self._run.number, detail=self._sensor.name))
        listened, met, heard = 0, [], []
        for trial in trials:
            if trial.void_reason or (until := trial.listened_until) is None:
                continue
            listened += until - trial.onset
            own = [onset for onset in onsets if trial.onset <= onset <= until + tolerance]
            met += own
            if trial.heard_at is not None:
                heard.append(trial.heard_at)
                near = [onset for onset in own if abs(onset - trial.heard_at) <= tolerance]
                trial.movement_onset = near[0] if near else None
                self._n_unverified += not near and self._hides_onsets(trial)
        met_s, heard_s = ([sample / stage.sfreq for sample in each] for each in (met, heard))
        self._onset_score += score_detections(met_s, heard_s, listened / stage.sfreq)

    def _hides_onsets(self, trial: Trial) -> bool:
        """Whether what a device did to the limb looks, to the sensor, like its own movement."""
        return trial.stimulated or (trial.moved and self._sensor.feels_passive_movement)
