"""The rule that turns probabilities into feedback."""

from regrasp.signals.chunk import Array


class HoldRule:
    """A class is held once its probability has stayed above `threshold` for `hold` samples."""

    def __init__(self, threshold: float, hold: int) -> None:
        self._threshold = threshold
        self._hold = hold
        self._leader: int | None = None
        self._since = 0

    def update(self, sample: int, probabilities: Array | None) -> int | None:
        """Take the next decision, or None for a gap. Return the index of the held class."""
        leader = None
        if probabilities is not None and probabilities.max() > self._threshold:
            leader = int(probabilities.argmax())
        if leader != self._leader:
            self._leader, self._since = leader, sample
        return leader if sample - self._since >= self._hold else None
