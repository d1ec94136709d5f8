"""The measures that Chowdhury et al. take of each grasp: CBPT and ERD/ERS, for mu and beta."""

from collections.abc import Sequence
from statistics import geometric_mean
from typing import Any

import numpy as np

from regrasp.decoding.emg.cbpt import Cbpt
from regrasp.decoding.emg.coactivation import band_passed, cbpt
from regrasp.decoding.emg.pairs import find_muscles
from regrasp.session.calibration import Samples
from regrasp.session.player import as_side
from regrasp.session.summary import mean_measures
from regrasp.session.trial import Trial

_BANDS_HZ = {"mu": (8.0, 12.0), "beta": (15.0, 30.0)}
_BEFORE_S, _TASK_S = (-1.5, -0.5), (0.5, 1.5)


def coactivation(decoder: Cbpt, trial: Trial, samples: Samples) -> dict[str, float]:
    """Means over the sites that are paired with the cued arm. Empty if samples are missing.

    ERD/ERS is the power in the attempt over that before the cue, so below 1 is a fall.
    """
    muscles = find_muscles(decoder.ch_names, {"left": decoder.left_emg, "right": decoder.right_emg})
    side, sfreq = as_side(trial.cue), decoder.sfreq
    pairs = decoder.montage_.pairs[decoder.montage_.pairs[:, 1] == muscles.get(side or "left", -1)]

    def span(start_s: float, stop_s: float) -> tuple[int, int]:
        return round((start_s - decoder.tmin) * sfreq), round((stop_s - decoder.tmin) * sfreq)

    window = span(decoder.start_s, decoder.start_s + decoder.window_s)
    first = trial.onset + round(decoder.tmin * sfreq)
    data = samples(first, first + max(window[1], span(*_TASK_S)[1]))
    if side is None or not pairs.size or not (np.ptp(data[pairs.ravel()], axis=1) > 0).all():
        return {}
    emg, measures = band_passed(data[pairs[:, 1]], decoder.emg_band_hz, sfreq), {}
    for name, band_hz in _BANDS_HZ.items():
        eeg = band_passed(data[pairs[:, 0]], band_hz, sfreq)
        task, before = (np.var(eeg[:, slice(*span(*s))], axis=1) for s in (_TASK_S, _BEFORE_S))
        measures[f"cbpt_{name}"] = float(cbpt(eeg, emg, window, sfreq).mean())
        measures[f"erd_ers_{name}"] = float(np.exp(np.log(task / before).mean()))
    return measures if np.isfinite(list(measures.values())).all() else {}


def coactivation_figures(trials: Sequence[Trial], hands: Sequence[str]) -> dict[str, Any]:
    """Ratios get their geometric mean, as the plain one exceeds 1 when nothing changes."""
    figures = {}
    for hand in hands:
        own = [trial for trial in trials if trial.cue == hand and trial.measures]
        ratios = [f"erd_ers_{name}" for name in _BANDS_HZ] if own else []
        means = {name: geometric_mean(trial.measures[name] for trial in own) for name in ratios}
        figures[hand] = mean_measures(own) | means
    return figures
