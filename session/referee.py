"""The live rule: from a trial's samples to its decisions, its feedback and its outcome."""

from dataclasses import dataclass, field, replace
from statistics import fmean

from regrasp.decoding.base import REST, Decoder, EagerStream
from regrasp.decoding.evidence import Evidence
from regrasp.levels.schema import Level
from regrasp.session.calibration import Samples, shortest_feedback_s
from regrasp.session.confidence import Confidence
from regrasp.session.events import Decision
from regrasp.session.gating.gates import Gate, Gates
from regrasp.session.scoring.score import how_soon
from regrasp.session.trial import Trial, VoidTrialError
from regrasp.signals.chunk import Array
from regrasp.signals.repertoire import ARM_CLASSES


class LostSignalError(VoidTrialError):
    """Most of a trial's windows were unusable."""


def feedback_from(trial: Trial, level: Level, sfreq: float) -> int:
    return trial.onset + round(level.timing.cue_s * sfreq)


def check_length(trial: Trial, level: Level, sfreq: float) -> None:
    if trial.end - feedback_from(trial, level, sfreq) < round(shortest_feedback_s(level) * sfreq):
        raise VoidTrialError("it ended before feedback could be earned")


@dataclass
class Referee:
    """Judges one trial. Call `decide` at each sample of `grid` before its end, then `settle`."""

    decoder: Decoder
    level: Level
    trial: Trial
    samples: Samples
    gates: Gate = field(default_factory=Gates)  # as of each sample at which it decides

    def __post_init__(self) -> None:
        decoder, level, trial = self.decoder, self.level, self.trial
        self._classes = [str(label) for label in decoder.classes_.tolist()]
        self._movements = [label for label in self._classes if label != REST]
        if trial.cue not in (*self._movements, REST):
            raise VoidTrialError(f"the model has no class for {trial.cue}")
        sfreq, feedback = decoder.sfreq, level.feedback
        self._step = max(1, round(feedback.step_s * sfreq))
        self._step_s = self._step / sfreq
        self.grid = range(feedback_from(trial, level, sfreq), trial.end, self._step)
        self.moving = False  # the cued movement is earned, as of the last decision
        self.effort = 0.0  # the cued movement's probability, while it is earned
        self.usable = True  # False while a gap counts against the trial
        self._stream = decoder.stream()
        self._eager = self._stream if isinstance(self._stream, EagerStream) else None
        self._fed = trial.onset + round(decoder.tmin * sfreq)
        # A challenge only adds to the rule that the threshold was set for, so it can never let
        # through what that rule would not.
        own_hold, challenge = round(feedback.hold_s * sfreq), trial.challenge
        self._rule = decoder.hold_rule(feedback.threshold, own_hold)
        self._more_hold = max(0, round(challenge.hold_s * sfreq) - own_hold) if challenge else 0
        self._earliest, self._latest = self.grid.start + own_hold + self._more_hold, trial.end
        if challenge:
            self._latest = min(trial.end, self.grid.start + round(challenge.time_s * sfreq))
        self._passing: tuple[str, int] | None = None  # what passes the rule, and since when
        self._sums = decoder.sums_evidence
        # A reach or a grip is seen through once it has begun.
        self._is_single = self._sums or level.task.movement in ARM_CLASSES
        self._movement_steps = round(feedback.movement_s * sfreq / self._step)
        self._full_from = trial.onset + round(decoder.window_s * sfreq)
        self._all, self._full, self._during = (Evidence(len(self._classes)) for _ in range(3))
        self._last: Array | None = None
        self._first_held: str | None = None
        self._n_gaps = self._n_moved = 0
        self._led: list[bool] = []  # whether the cue led, from its first lead until feedback
        self._problem = ""

    @property
    def notice(self) -> str:
        """What the decoder has to tell the therapist, if anything."""
        if self.trial.first_feedback is not None:  # stimulation looks like failing electrodes
            return ""
        return getattr(self._stream, "notice", None) or ""

    @property
    def confidence(self) -> Confidence | None:
        """In the movement that is shown, or with none shown in the likeliest."""
        if self._last is None or not self.usable:
            return None
        shown = self.trial.decoy or self.trial.cue
        movement = shown if shown in self._movements else self._likeliest(self._last)
        strength = self._rule.strength(self._last, self._classes.index(movement))
        return Confidence(strength, self._rule.threshold)

    def work_ahead(self, sample: int) -> None:
        """The samples before `sample` have come, and the next decision waits for more."""
        if self._eager:
            self._feed(sample)
            self._eager.work_ahead()

    def decide(self, sample: int) -> Decision:
        """From the samples before `sample`."""
        self._feed(sample)
        probabilities = self._stream.probabilities()
        self._earn(self._held(sample, probabilities), probabilities)
        self._n_moved += self.moving
        if probabilities is None:
            self._n_gaps += 1
            self._problem = self._stream.problem
            return Decision(sample, None)
        self._weigh(sample, probabilities)
        if self.moving and self.trial.first_feedback is None:
            self.trial.first_feedback = sample
        return Decision(sample, dict(zip(self._classes, probabilities.tolist(), strict=True)))

    def settle(self) -> None:
        """Give the trial its outcome. Raises LostSignalError if it cannot have one."""
        trial = self.trial
        if self._n_gaps > self._all.count and not self._had_its_movement():
            raise LostSignalError(self._problem or "the signal is unusable")
        if trial.cue == REST:
            cued = {trial.decoy} if trial.decoy in self._movements else set(self._movements)
            trial.false_activation = len(trial.held & cued) / len(cued)
            trial.outcome = "false" if trial.false_activation else "rested"
        elif trial.first_feedback is None:
            trial.outcome = "miss"
        else:
            trial.outcome = "hit"
            trial.soon = how_soon(trial.first_feedback, self._earliest, self._latest)
            trial.steadiness = fmean(self._led)
        if len(self._movements) > 1 and self._last is not None:
            self._choose(self._last)

    def _feed(self, sample: int) -> None:
        if sample > self._fed:
            self._stream.push(self.samples(self._fed, sample))
            self._fed = sample

    def _earn(self, held: str | None, probabilities: Array | None) -> None:
        goes_on = not self._is_interrupted()
        if self._had_its_movement():
            # Stimulation shapes what follows, so the decoder has no say in it.
            goes_on &= probabilities is not None and self._n_moved < self._movement_steps
            self.moving &= goes_on
        else:
            self.moving = held == self.trial.cue and not self.trial.interruptions
            self.usable = probabilities is not None
            self.effort = self._probability_of_cue(probabilities) if self.moving else 0.0

    def _is_interrupted(self) -> bool:
        is_interrupted = self.moving and self.gates.interrupts(self.trial)
        self.trial.interruptions += is_interrupted
        return is_interrupted

    def _probability_of_cue(self, probabilities: Array | None) -> float:
        if probabilities is None:
            return 0.0
        return float(probabilities[self._classes.index(self.trial.cue)])

    def _had_its_movement(self) -> bool:
        return self._is_single and self.trial.first_feedback is not None

    def _held(self, sample: int, probabilities: Array | None) -> str | None:
        index = self._rule.update(sample, probabilities)
        if index is None or probabilities is None or (held := self._classes[index]) == REST:
            self._passing = None
            return None
        self._first_held = self._first_held or held
        if self._passing is None or self._passing[0] != held:
            self._passing = held, sample
        is_late = sample >= self._latest and held not in self.trial.held
        if is_late or sample - self._passing[1] < self._more_hold:
            return None
        # In a rest trial, the gates are asked about the arm that would have moved.
        as_if = replace(self.trial, decoy=held) if self.trial.cue == REST else self.trial
        if not (self.moving or self.gates.is_open(as_if)):
            return None
        self.trial.held.add(held)
        return held

    def _weigh(self, sample: int, probabilities: Array) -> None:
        before, self._last = self._last, probabilities
        self._all.add(probabilities)
        if sample >= self._full_from:
            self._full.add(probabilities)
        if self.trial.first_feedback is not None:
            self._during.add(probabilities)
        else:  # what follows feedback is shaped by it
            self._note_lead(probabilities, before)

    def _note_lead(self, probabilities: Array, before: Array | None) -> None:
        """A sum of evidence seldom loses its lead, so there a lapse is any fall of it."""
        if self.trial.cue == REST:
            return
        leads = self.moving or self._classes[probabilities.argmax()] == self.trial.cue
        if self._sums and self._led:
            leads &= self._probability_of_cue(probabilities) >= self._probability_of_cue(before)
        if leads or self._led:
            self._led.append(leads)

    def _choose(self, last: Array) -> None:
        trial = self.trial
        overall = self._likeliest(last if self._sums else self._all.probabilities())
        # Stopping at the first hold of *any* movement keeps this at chance for a patient who does
        # nothing. Stopping when feedback begins would favour the cue.
        trial.choice_before_feedback = self._first_held or overall
        trial.choice_whole_trial = overall
        if not self._sums and self._full.count:
            trial.choice_whole_trial = self._likeliest(self._full.probabilities())
        if not self._sums and self._during.count:
            trial.choice_during_feedback = self._likeliest(self._during.probabilities())

    def _likeliest(self, probabilities: Array) -> str:
        return max(self._movements, key=lambda label: probabilities[self._classes.index(label)])
