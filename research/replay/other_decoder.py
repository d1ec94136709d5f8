"""What another decoder would have done in a session, side by side with what was done."""

import json
from collections.abc import Sequence
from dataclasses import replace

from regrasp.decoding.model import Model
from regrasp.decoding.registry import kind_of
from regrasp.research.replay.original import Original
from regrasp.research.replay.other_model import level_with, other_model
from regrasp.research.replay.rerun import Figures, FreeRerun, Rerun
from regrasp.research.replay.same_trials import SameTrials
from regrasp.session.classes import repertoire_of
from regrasp.session.summary import figures, outcome_figures
from regrasp.session.trial import Trial
from regrasp.signals.errors import FaultError, InputError

_HEADLINES = (
    "score",
    "accuracy",
    "chance_bound",
    "hit_rate",
    "false_activation_rate",
    "self_paced",
)
_OF_A_TRIAL = ("outcome", "stimulated", "points", "feedback_after_s")
_FELT = (
    "The signal felt the original's feedback, and not {}'s. What follows that feedback in a trial "
    "is shaped by it, so this shows how the decoder reads this signal, and not how the patient "
    "would have played with it."
)
_UNFELT = "The signal is an outside recording, which felt the feedback of neither decoder."
_CUT_SHORT = (
    "A trial ends where the original's did, so an attempt that {} would have needed longer for "
    "is a miss."
)


class OtherDecoder:
    """Making one fits its first model, and raises InputError or SettingsError if it cannot play."""

    def __init__(self, original: Original, name: str, calibrate: Sequence[str]) -> None:
        self._original, self._name = original, name
        self._warnings: list[str] = []
        self._level = level_with(original, name)
        self._model, self._fitted_on = other_model(original, self._level, calibrate, self.warn)

    def beside(self, rerun: Rerun, originals: Figures) -> Figures:
        """Its figures, with those of the original, which `rerun` has played."""
        is_cued, opening = kind_of(self._name) == "cued", self._original.opening
        has_own_trials = opening.is_marked and not is_cued
        try:
            own = self._listen() if has_own_trials else self._judge(rerun, originals, is_cued)
        except FaultError as error:
            raise InputError(
                f"{self._name} cannot be fitted on this session. {error} "
                "Or choose another --decoder."
            ) from error
        key = "movement_onset" if has_own_trials else "trial"
        by_key = {row[key]: row for row in originals["trials"] if row[key] is not None}
        for row in own["trials"]:
            was = by_key.get(row[key])
            row["original"] = was and {name: was[name] for name in _OF_A_TRIAL}
            row["after_feedback"] = opening.origin.feedback_felt and _is_later(row, was)
        notes = [_FELT.format(self._name) if opening.origin.feedback_felt else _UNFELT]
        notes += [] if is_cued or has_own_trials else [_CUT_SHORT.format(self._name)]
        return own | {
            "decoder": self._name,
            "fitted_on": self._fitted_on,
            "stimulations": sum(row["stimulated"] for row in own["trials"]),
            "original": {
                "decoder": self._original.level.decoder.name,
                "stimulations": sum(row["stimulated"] for row in originals["trials"]),
                **{name: originals[name] for name in _HEADLINES if name in originals},
            },
            "notes": notes,
            "warnings": self._warnings,
        }

    def add_model(self, number: int, decoder: Model) -> None:
        if not (verdict := decoder.verdict()).usable:
            self.warn(f"Model {number} of {self._name} is unusable: {verdict.text}")

    def add_refit(self, count: int, decoder: Model, trial: Trial) -> None:
        """Each trial's row says after how many it was decided."""

    def warn(self, sentence: str) -> None:
        if sentence not in self._warnings:
            self._warnings.append(sentence)

    def _judge(self, rerun: Rerun, originals: Figures, is_cued: bool) -> Figures:
        opening, level = self._original.opening, self._level
        last = max((row["trial"] for row in originals["trials"]), default=0)
        same_trials = SameTrials(self._original, rerun, level, self._model, self)
        trials = [self._as_stimulated(t) for t in same_trials.judge(rerun.protocol.trials[:last])]
        sfreq, felt = opening.layout.sfreq, opening.origin.feedback_felt
        classes = repertoire_of(level).classes
        own = (
            figures(trials, sfreq, feedback_felt=felt, classes=classes)
            if is_cued
            else outcome_figures(trials, sfreq)
        )
        return dict(json.loads(json.dumps(own)))

    def _listen(self) -> Figures:
        """Marked onsets have no trials to keep to: each decoder's detections make its own."""
        rerun = FreeRerun(self._original, self._level, self._model)
        rerun.play()
        if rerun.protocol.models.decoder is None and rerun.fault:
            raise FaultError(rerun.fault)
        for number, (_, model) in rerun.models.items():
            self.add_model(number, model)
        rerun.protocol.trials[:] = map(self._as_stimulated, rerun.protocol.trials)
        return rerun.figures()

    def _as_stimulated(self, trial: Trial) -> Trial:
        """Whether the session's stimulator would have been asked. No device has answered."""
        side, settings = repertoire_of(self._level).arm(trial.cue), self._original.settings
        is_wired = side in (self._original.summary.get("dose") or {})
        is_allowed = trial.trusted or not settings.get("on_person")
        is_earned = trial.first_feedback is not None and not trial.run.scripted
        return replace(trial, stimulated=is_wired and is_allowed and is_earned, moved=False)


def _is_later(row: Figures, was: Figures | None) -> bool:
    """Whether its feedback would have begun after the original's had."""
    if was is None or None in (row["feedback_after_s"], was["feedback_after_s"]):
        return False
    return bool(row["feedback_after_s"] > was["feedback_after_s"])
