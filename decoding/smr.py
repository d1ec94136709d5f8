"""The fall of the sensorimotor rhythm from rest, for EEG or ECoG."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import softmax
from scipy.stats import betabinom

from regrasp.decoding.areas import SENSORIMOTOR
from regrasp.decoding.base import REST, Labels, class_indices
from regrasp.decoding.calibration import Detection
from regrasp.decoding.csp import log_power
from regrasp.decoding.discriminant import Pair
from regrasp.decoding.duel_decoder import Bands, DuelDecoder, HeldOutDuels
from regrasp.decoding.duels import Duel, Filters
from regrasp.decoding.hold import HoldRule, check_rule
from regrasp.decoding.patterns import class_counts
from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

_SCALP = r"(fp|af|f|ft|fc|t|c|tp|cp|p|po|o|i|[acfpt]{3})([1-9]|10|z)h?"
_FEWEST_FOR_AVERAGE = 8  # with fewer channels, the rhythm itself is much of their average
_LEAST_THRESHOLD = 0.5


class Smr(DuelDecoder):
    """For each movement, a detector on the `n_features` channels and bands that fall most.

    Only a fall of power counts, so what adds power, as muscle does, earns nothing. It is fitted
    on `search_s`, and its threshold lets `false_activation_rate` of held-out rest trials pass.
    """

    name = "smr"
    knows_rest = True

    def __init__(
        self,
        *,
        sfreq: float,
        ch_names: Sequence[str],
        tmin: float = 0.0,
        search_s: Sequence[float] = (1.0, 5.0),
        hold_s: float = 0.5,
        step_s: float = 0.05,
        false_activation_rate: float = 0.1,
        bands_hz: Bands = ((8.0, 13.0), (13.0, 20.0), (20.0, 30.0)),
        n_features: int = 4,
        window_s: float = 1.0,
        ignore: Sequence[str] = (),
        remove_artefacts: bool = True,
        n_folds: int = 5,
        margin_trials: int = 5,
    ) -> None:
        self.sfreq, self.ch_names, self.tmin = sfreq, ch_names, tmin
        self.search_s, self.hold_s, self.step_s = search_s, hold_s, step_s
        self.false_activation_rate = false_activation_rate
        self.bands_hz, self.n_features, self.window_s = bands_hz, n_features, window_s
        self.ignore, self.remove_artefacts = ignore, remove_artefacts
        self.n_folds, self.margin_trials = n_folds, margin_trials

    def check_settings(self) -> None:
        super().check_settings()
        check_rule(self.false_activation_rate, self.search_s, self.hold_s, self.step_s)

    def hold_rule(self, threshold: float, hold: int) -> HoldRule:
        """The level's threshold serves only if the trials were too short to set one."""
        return HoldRule(self.threshold_ or threshold, hold, self._rest())

    def get_state(self) -> dict[str, Any]:
        return {**super().get_state(), "threshold": self.threshold_}

    def set_state(self, state: dict[str, Any]) -> None:
        super().set_state(state)
        self.threshold_: float | None = state["threshold"] and float(state["threshold"])

    def _classes(self, labels: Labels) -> Labels:
        counts = class_counts(labels)
        if REST not in counts:
            found = ", ".join(f"{n} {label}" for label, n in counts.items()) or "none"
            raise InputError(
                f"smr tells a movement from rest, so it needs trials labelled '{REST}', and there "
                f"are: {found}. Add rest trials, or choose fbcsp to tell movements apart."
            )
        return super()._classes(labels)

    def _rest(self) -> int:
        return int(self.classes_.tolist().index(REST))

    def _pairs(self) -> list[Pair]:
        rest = self._rest()
        return [(rest, index) for index in range(len(self.classes_)) if index != rest]

    def _bands(self) -> Bands:
        return self.bands_hz

    def _epoch_s(self) -> tuple[float, float]:
        return self.search_s[0], max(self.search_s[1] - self.search_s[0], self.window_s)

    def _reference(self, n_channels: int) -> Array:
        return np.eye(n_channels) - (n_channels >= _FEWEST_FOR_AVERAGE) / n_channels

    def _summarise(self, epoch: Array) -> Array:
        """Log power, bands × channels."""
        return log_power(np.vecdot(epoch, epoch) / epoch.shape[-1])

    def _fit_filters(self, first: Array, second: Array) -> Filters:
        """Weights, bands × channels: the fall from rest over its variance, and never negative."""
        fall = np.maximum(first.mean(axis=0) - second.mean(axis=0), 0) * self._eligible()
        variance = first.var(axis=0) + second.var(axis=0) + np.finfo(float).eps
        ranks = np.argsort(-(fall**2) / variance, axis=None, kind="stable").argsort()
        return [np.where(ranks.reshape(fall.shape) < self.n_features, fall / variance, 0.0)]

    def _eligible(self) -> list[bool]:
        """The sensorimotor channels of a scalp montage; all of a grid, or of a cap without any."""
        names = [canonical(name) for name in self.front_end_.names(self.ch_names)]
        on_scalp = sum(bool(re.fullmatch(_SCALP, name)) for name in names) > len(names) / 2
        central = [bool(re.fullmatch(SENSORIMOTOR, name)) for name in names]
        return central if on_scalp and any(central) else [True] * len(names)

    def _features(self, filters: Filters, summaries: Array) -> Array:
        return np.asarray((summaries * filters[0]).sum(axis=(1, 2))[:, None])

    def _probabilities(self, duels: list[Duel], summaries: Array) -> Array:
        odds_against_rest = np.zeros((len(summaries), len(self.classes_)))
        for duel in duels:
            odds_against_rest[:, duel.discriminant.pair[1]] = self._distance(duel, summaries)
        return np.asarray(softmax(odds_against_rest, axis=1))

    def _weightiest_bands(self) -> Bands:
        weights = np.sum([duel.filters[0] for duel in self.duels_], axis=(0, 2))
        return [self.bands_hz[band] for band in np.argsort(-weights) if weights[band] > 0]

    def _fit(self, trials: Array, given: Labels) -> HeldOutDuels:
        held_out = super()._fit(trials, given)
        levels = np.full((len(trials), len(self.classes_)), np.nan)
        for tested, duels in held_out:
            for index in tested:
                levels[index] = self._held_levels(duels, trials[index, self.front_end_.picks])
        played = ~np.isnan(levels[:, 0])
        self._set_threshold(levels[played], given[played])
        return held_out

    def _held_levels(self, duels: list[Duel], trial: Array) -> Array:
        """For each movement, the highest threshold at which the live rule would have held it.

        NaN if the trial has no stretch of decisions as long as the hold.
        """
        step, length = max(1, round(self.step_s * self.sfreq)), self._window_length()
        first, last = map(self._sample, self.search_s)
        ends = [end for end in range(first, min(last, trial.shape[1]) + 1, step) if end >= length]
        n_held = -(-round(self.hold_s * self.sfreq) // step) + 1
        if len(ends) < n_held:
            return np.full(len(self.classes_), np.nan)
        read = slice(ends[0] - length, ends[-1])
        filtered = np.array([each(trial)[:, read] for each in self._band_passes()])
        windows = sliding_window_view(self.front_end_.cleaning @ filtered, length, axis=-1)
        summaries = np.moveaxis(self._summarise(windows[:, :, ::step]), -1, 0)
        moving = self._probabilities(duels, summaries)
        moving[:, self._rest()] = 0
        leads = moving.argmax(axis=1)[:, None] == np.arange(moving.shape[1])
        levels = leads * moving.sum(axis=1, keepdims=True)
        return np.asarray(np.fmax.reduce(sliding_window_view(levels, n_held, axis=0).min(axis=-1)))

    def _set_threshold(self, levels: Array, given: Labels) -> None:
        classes = class_indices(self._plain(given), self.classes_)
        is_rest = classes == self._rest()
        at_rest = np.sort(levels[is_rest].max(axis=1))
        attempts = levels[np.arange(len(classes)), classes][~is_rest]
        self.threshold_ = None
        if not at_rest.size or not attempts.size:
            return
        # A new rest trial is as likely to fall in any of the gaps between the known ones.
        n_gaps = len(at_rest) + 1
        n_above = max(1, int(self.false_activation_rate * n_gaps))
        self.threshold_ = max(_LEAST_THRESHOLD, float(at_rest[-n_above]))
        by_luck = betabinom.ppf(0.975, len(attempts), n_above, n_gaps - n_above)
        detection = Detection(
            n_attempts=len(attempts),
            n_rest=len(at_rest),
            n_rest_cued=int((given[is_rest] != REST).sum()),
            hit_rate=float((attempts > self.threshold_).mean()),
            false_activation_rate=float((at_rest > self.threshold_).mean()),
            chosen_rate=self.false_activation_rate,
            chance_bound=float(by_luck / len(attempts)),
        )
        self.calibration_ = replace(self.calibration_, detection=detection)
