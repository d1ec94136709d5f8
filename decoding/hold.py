"""The rule that turns probabilities into feedback."""

from collections.abc import Sequence

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError


class HoldRule:
    """A class is held once its probability has stayed above `threshold` for `hold` samples.

    With `rest`, a class's index, the likeliest of the other classes is held once they have
    together stayed above it.
    """

    def __init__(self, threshold: float, hold: int, rest: int | None = None) -> None:
        self.threshold, self._hold, self._rest = threshold, hold, rest
        self._leader: int | None = None
        self._since = 0

    def update(self, sample: int, probabilities: Array | None) -> int | None:
        """Take the next decision, or None for a gap. Return the index of the held class."""
        leader = None if probabilities is None else self._passing(probabilities)
        if leader != self._leader:
            self._leader, self._since = leader, sample
        return leader if sample - self._since >= self._hold else None

    def margin(self, probabilities: Array) -> float:
        """How far the leading class is past the threshold: from 0 there to 1 at certainty."""
        level = probabilities.max() if self._rest is None else 1 - probabilities[self._rest]
        if level <= self.threshold:
            return 0.0
        return float((level - self.threshold) / (1 - self.threshold))

    def strength(self, probabilities: Array, index: int) -> float:
        """What has to pass the threshold for that class to be held."""
        if self._rest is None:
            return float(probabilities[index])
        movements = self._without_rest(probabilities)
        return float(movements.sum() if movements.argmax() == index else movements[index])

    def _passing(self, probabilities: Array) -> int | None:
        if self._rest is None:
            leader = int(probabilities.argmax())
            return leader if probabilities[leader] > self.threshold else None
        movements = self._without_rest(probabilities)
        return int(movements.argmax()) if movements.sum() > self.threshold else None

    def _without_rest(self, probabilities: Array) -> Array:
        movements = np.array(probabilities, dtype=float)
        movements[self._rest] = 0.0
        return movements


def check_rule(rate: float, search_s: Sequence[float], hold_s: float, step_s: float) -> None:
    """For a decoder that sets its threshold for this rule."""
    is_span = len(search_s) == 2 and -np.inf < search_s[0] < search_s[1] < np.inf
    for name, value, is_sound, remedy in (
        ("false_activation_rate", rate, 0 < rate < 1, "a share between 0 and 1, such as 0.1"),
        ("search_s", search_s, is_span, "a start and a later end, in seconds from the cue"),
        ("hold_s", hold_s, 0 <= hold_s < np.inf, "0 seconds or more"),
        ("step_s", step_s, 0 < step_s < np.inf, "more than 0 seconds"),
    ):
        if not is_sound:
            raise InputError(f"{name} cannot be {value}. Give {remedy}.")
