"""Where the elbow is, for the ball that follows it and for the next target."""

from regrasp.session.devices.output import Limb
from regrasp.signals.movement import EXTEND, FLEX, minimum_jerk


class Elbow:
    """It follows an exoskeleton that moves or is moved. Otherwise it is the avatar's alone."""

    def __init__(self, movement_length: int) -> None:
        self._length = movement_length
        self._from = self._to = 0.0
        self._since = self._until = 0
        self._limb: Limb | None = None

    def feel(self, limb: Limb | None) -> None:
        self._limb = limb

    def extent(self, sample: int) -> float:
        if self._limb:
            return min(1.0, max(0.0, self._limb.extent))
        share = minimum_jerk((min(sample, self._until) - self._since) / self._length)
        return self._from + (self._to - self._from) * share

    def next_way(self, sample: int) -> str:
        return FLEX if self.extent(sample) < 0.5 else EXTEND

    def follow(self, sample: int, way: str | None) -> None:
        """Take the way that the avatar moves from `sample` on, or None if it is still."""
        is_moving = sample <= self._until and self._until == self._since + self._length
        if way is None:
            self._until = min(self._until, sample)
        elif not is_moving:
            self._from, self._to = self.extent(sample), float(way == FLEX)
            self._since, self._until = sample, sample + self._length
