"""Telling failed electrodes and artefacts from EEG, window by window."""

import numpy as np

from regrasp.signals.chunk import Array, Mask

# Against the channel's usual power. A resting rhythm can come in bursts of ten times its usual.
_DEAD, _MUSCLE, _HIGH_BAND, _ANY_BAND = 0.02, 7.0, 15.0, 80.0
_BROAD, _ONE_BAND = 3.0, 1e4
_HIGH_FROM_HZ = 22.0
# A signal that was low-passed before we got it has only leakage in the muscle band.
_LEAST_MUSCLE_SHARE = 0.15
_USUAL_QUANTILE = 0.3  # below the median, as artefacts may fill half of a calibration
_MOST_BAD_SHARE = 0.34
STUCK_S = 0.1


def usual_power(power: Array, bands: Array) -> Array:
    """Bands × channels, from windows × bands × channels."""
    low, median = np.quantile(power, (_USUAL_QUANTILE, 0.5), axis=0)
    usual = np.where(bands[:, :1] >= _HIGH_FROM_HZ, low, median)
    usual[-1] = np.maximum(usual[-1], _LEAST_MUSCLE_SHARE * usual[-2])
    return np.asarray(np.maximum(usual, np.finfo(float).tiny))


def are_dead(ratio: Array) -> Mask:
    """`ratio` is power over its usual, with bands × channels as its last axes."""
    return np.asarray((ratio < _DEAD).all(axis=-2))


def are_loud(ratio: Array, bands: Array) -> Mask:
    """A rhythm may rise steeply in its own band. An artefact raises most, or the high ones."""
    if ratio.max() <= _MUSCLE:  # the lowest limit, and the usual case
        return np.zeros(ratio[..., 0, :].shape, dtype=bool)
    is_broad = np.sort(ratio, axis=-2)[..., 1:2, :] > _BROAD
    low_limit = np.where(is_broad, _ANY_BAND, _ONE_BAND)
    high_limits = np.append(np.full(len(bands) - 1, _HIGH_BAND), _MUSCLE)[:, None]
    is_high = np.append(bands[:-1, 0] >= _HIGH_FROM_HZ, True)[:, None]
    return np.asarray(~(ratio <= np.where(is_high, high_limits, low_limit)).all(axis=-2))


def are_stuck(raw: Array, n_samples: int) -> Mask:
    """The channels that hold one value for `n_samples`, as a railed or frozen one does."""
    # Such a run holds two neighbours among these samples, which are far quicker to compare.
    sparse = raw[:, :: max(1, n_samples // 2)]
    stuck = np.asarray((sparse[:, 1:] == sparse[:, :-1]).any(axis=1))
    if stuck.any():
        changes = np.cumsum(raw[stuck, 1:] != raw[stuck, :-1], axis=1)
        stuck[stuck] = (changes[:, n_samples - 1 :] == changes[:, : 1 - n_samples]).any(axis=1)
    return stuck


def too_many(bad: Mask) -> Mask:
    """Whether the good channels are too few to stand in for the bad ones, on the last axis."""
    return np.asarray(bad.sum(axis=-1) / bad.shape[-1] > _MOST_BAD_SHARE)
