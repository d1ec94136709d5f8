"""The estimator's face of `adaptive`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from regrasp.decoding.adaptive.bank import bands_for
from regrasp.decoding.adaptive.first_fit import first_fit
from regrasp.decoding.adaptive.grid import Grid
from regrasp.decoding.adaptive.labels import Naming, plain
from regrasp.decoding.adaptive.lessons import read_lessons
from regrasp.decoding.adaptive.model import Model
from regrasp.decoding.adaptive.packing import check_seal, pack, sealed, unpack
from regrasp.decoding.adaptive.report import calibration_of
from regrasp.decoding.adaptive.share import Share, borrow, share_of
from regrasp.decoding.adaptive.stream import AdaptiveStream
from regrasp.decoding.adaptive.threshold import Rule, threshold_for
from regrasp.decoding.adaptive.trace import attempt_probability
from regrasp.decoding.base import Decoder, enough_classes, one_for_each_trial, warn_of_guess
from regrasp.decoding.calibration import Calibration
from regrasp.decoding.hold import HoldRule, check_rule
from regrasp.signals.chunk import Array


class Adaptive(Decoder):
    """Tells attempts from rest and from each other, and learns from every trial.

    The label `rest` marks a trial with no attempt, and `rest/left` one that showed the cue of
    `left`. `search_s` (seconds from the cue), `hold_s` and `step_s` describe the live feedback
    rule, whose threshold is set so that `false_activation_rate` of rest trials pass it at most.
    """

    knows_rest = adapts = sums_evidence = True

    def __init__(
        self,
        *,
        sfreq: float,
        ch_names: Sequence[str],
        tmin: float = 0.0,
        window_s: float = 1.0,
        slow_potentials: bool = True,
        false_activation_rate: float = 0.1,
        search_s: Sequence[float] = (1.0, 5.0),
        hold_s: float = 0.0,
        step_s: float = 0.05,
    ) -> None:
        self.sfreq = sfreq
        self.ch_names = ch_names
        self.tmin = tmin
        self.window_s = window_s
        self.slow_potentials = slow_potentials
        self.false_activation_rate = false_activation_rate
        self.search_s = search_s
        self.hold_s = hold_s
        self.step_s = step_s

    def check_settings(self) -> None:
        bands_for(self.sfreq, len(self.ch_names))
        check_rule(self.false_activation_rate, self.search_s, self.hold_s, self.step_s)

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        groups: ArrayLike | None = None,
        *,
        shares: Sequence[Share] = (),
    ) -> Self:
        """Each of `groups` is centred on its own. `shares` are earlier patients', to start from."""
        self.check_settings()
        trials = self._checked(X)
        labels = one_for_each_trial(y, trials)
        days = np.zeros(len(trials)) if groups is None else groups
        naming = Naming.of(enough_classes(plain(labels), "adaptive"))
        lessons = read_lessons(
            trials,
            labels,
            one_for_each_trial(days, trials, "groups").astype(str),
            naming,
            ch_names=self.ch_names,
            sfreq=self.sfreq,
            tmin=self.tmin,
            window_s=self.window_s,
        )
        if not self.slow_potentials:
            lessons = replace(lessons, slow=lessons.slow[:, :0])
        borrowed, n_borrowed = borrow(shares, lessons.space, self.ch_names, naming.movements)
        rule = self._rule(lessons.grid, naming)
        model = first_fit(
            lessons, naming, self.ch_names, borrowed, rule, self.false_activation_rate
        )
        self.classes_ = naming.classes
        return self._adopt(replace(model, n_borrowed=n_borrowed))

    def partial_fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Trials come in the order in which they were played. Unfitted, this is `fit`."""
        if y is not None and not hasattr(self, "model_"):
            return self.fit(X, y)
        check_is_fitted(self)
        trials, model, naming = self._checked(X), self.model_, self._naming()
        labels: list[tuple[int, int] | None] = [None] * len(trials)
        if y is not None and len(trials):
            movements, decoys = naming.indices(one_for_each_trial(y, trials))
            labels = list(zip(movements.tolist(), decoys.tolist(), strict=True))
        rule = self._rule(model.grid, naming)
        for trial, label in zip(trials, labels, strict=True):
            model = model.learnt_from(trial, label, rule, self.false_activation_rate)
            model = model.refitted() if label else model
        return self._adopt(model)

    def begin_day(self) -> None:
        self.model_: Model = replace(self.model_, centre=self.model_.centre.on_a_new_day())

    def share(self) -> Share:
        """What this model can give to the models of later patients."""
        check_is_fitted(self)
        return share_of(self.model_, self.ch_names)

    @property
    def n_borrowed(self) -> int:
        """The earlier patients whose shares this model rests on."""
        return self.model_.n_borrowed

    def borrow_anew(self, shares: Sequence[Share]) -> None:
        """Forget all that came from earlier patients, and take from these alone."""
        model = self.model_
        borrowed, n_borrowed = borrow(shares, model.space, self.ch_names, model.movements)
        if borrowed or model.borrowed:
            self._adopt(replace(model, borrowed=borrowed, n_borrowed=n_borrowed).refitted())

    def stream(self) -> AdaptiveStream:
        check_is_fitted(self)
        return AdaptiveStream(self.model_, self._naming(), self.ch_names)

    def hold_rule(self, threshold: float, hold: int) -> HoldRule:
        """The level's threshold serves only a model that has no rest trials to set its own."""
        naming, model = self._naming(), self.model_
        if not naming.knows_rest:
            return HoldRule(threshold, hold)
        rule = replace(self._rule(model.grid, naming), hold=hold)
        strength = threshold_for(model.record.rests, rule, self.false_activation_rate)
        return HoldRule(attempt_probability(strength), hold, rest=naming.order[-1])

    def get_state(self) -> dict[str, Any]:
        return sealed({"classes": self.classes_.tolist(), "model": pack(self.model_)})

    def set_state(self, state: dict[str, Any]) -> None:
        check_seal(state)
        model = unpack(Model, state["model"])
        self.classes_ = np.array(state["classes"])
        self._adopt(model)

    def set_params(self, **params: Any) -> Self:
        super().set_params(**params)
        self.check_settings()
        return self._adopt(self.model_) if hasattr(self, "model_") else self

    def _adopt(self, model: Model) -> Self:
        rule = self._rule(model.grid, self._naming())
        self.calibration_: Calibration = calibration_of(
            model, self.ch_names, rule, self.false_activation_rate
        )
        self.model_ = model
        return self

    def _trial_probabilities(self, trial: Array) -> Array:
        stream = self.stream()
        has_samples = np.flatnonzero(np.isfinite(trial).any(axis=0))
        stream.push(trial[:, : has_samples.max(initial=-1) + 1])
        probabilities = stream.so_far()
        if not stream.has_evidence:
            warn_of_guess(stream.problem or "it is too short, or has an artefact throughout")
        return probabilities

    def _naming(self) -> Naming:
        return Naming.of(self.classes_)

    def _rule(self, grid: Grid, naming: Naming) -> Rule:
        first, stop, hold = (round(s * self.sfreq) for s in (*self.search_s, self.hold_s))
        step = max(1, round(self.step_s * self.sfreq))
        return Rule(grid, first, stop, step, hold, len(naming.movements))
