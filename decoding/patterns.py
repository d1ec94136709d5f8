"""Where on the head each class changes the signal's power, for a calibration's scalp map."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from regrasp.decoding.base import REST, Labels
from regrasp.decoding.csp import log_power
from regrasp.signals.chunk import Array


def class_counts(labels: Labels) -> dict[str, int]:
    return dict(sorted(Counter(map(str, labels.tolist())).items()))


def class_powers(covariances: Array, classes: NDArray[np.intp]) -> Array:
    """Classes × channels. The mean is geometric, so that one spoilt trial counts for little."""
    logs = log_power(np.diagonal(covariances, axis1=1, axis2=2))
    return np.exp([logs[classes == index].mean(axis=0) for index in range(classes.max() + 1)])


def class_patterns(
    powers: Array, classes: Labels, ch_names: Sequence[str]
) -> dict[str, dict[str, float]]:
    """`Calibration.patterns`, from each class's mean powers (classes × channels).

    Rest is the baseline and has no pattern of its own. Without it, the mean of the classes is.
    """
    decibels = 10 * log_power(powers) / np.log(10)
    names = [str(label) for label in classes.tolist()]
    baseline = decibels[names.index(REST)] if REST in names else decibels.mean(axis=0)
    return {
        name: dict(zip(ch_names, (row - baseline).tolist(), strict=True))
        for name, row in zip(names, decibels, strict=True)
        if name != REST
    }
