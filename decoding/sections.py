"""SciPy's filter of second-order sections, without the checks and copies of `sosfilt`.

On the few samples of one step, those take several times as long as the filtering.
"""

from collections.abc import Callable
from importlib import import_module

import numpy as np
from scipy import signal

from regrasp.signals.chunk import Array

InPlace = Callable[[Array, Array, Array], None]


def through_sosfilt(sections: Array, samples: Array, state: Array) -> None:
    samples[:], after = signal.sosfilt(sections, samples, zi=state.swapaxes(0, 1))
    state[:] = after.swapaxes(0, 1)


def fastest_filter() -> InPlace:
    """The loop inside `sosfilt` is private, so it is used only if it is there and agrees."""
    sections = np.array([[1.0, 0.5, 0.25, 1.0, -0.5, 0.25]] * 3)
    samples, state = np.arange(8.0).reshape(2, 4), np.arange(12.0).reshape(2, 3, 2)
    expected = samples.copy(), state.copy()
    through_sosfilt(sections, *expected)
    try:
        loop: InPlace = import_module("scipy.signal._sosfilt")._sosfilt
        loop(sections, samples, state)
    except (ImportError, AttributeError, TypeError, ValueError):
        return through_sosfilt
    return loop if all(map(np.array_equal, (samples, state), expected)) else through_sosfilt


filter_in_place = fastest_filter()
"""Takes sections × 6, channels × samples and channels × sections × 2, each of C-ordered floats."""
