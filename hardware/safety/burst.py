"""The arithmetic of one burst: its ramp and the charge that it delivers."""

import math

from regrasp.hardware.safety.limits import Dose
from regrasp.signals.movement import Side

RAMP_STEP_S = 0.05


class Burst:
    """Rises in even steps from above zero, and reaches the full current after `dose.ramp_s`."""

    def __init__(self, side: Side, dose: Dose, time: float) -> None:
        self.side = side
        self.began_at = self.next_step_at = self._changed_at = time
        self.current_ma = 0
        self._dose = dose
        self._full_ma = int(dose.current_ma[side])
        self._rises = math.ceil(dose.ramp_s / RAMP_STEP_S)
        self._steps_taken = 0
        # Pulses are whole, so one more can fall in a burst than its length accounts for.
        self._charge_mc = self._full_ma * dose.width_us * 1e-6

    def step(self, time: float) -> None:
        """Take one step, however late it is: a delay lengthens the ramp and never steepens it."""
        self._charge_mc, self._changed_at = self.charge_mc(time), time
        self._steps_taken += 1
        self.current_ma = max(1, self._full_ma * self._steps_taken // (self._rises + 1))
        done = self._steps_taken > self._rises
        self.next_step_at = math.inf if done else time + self._dose.ramp_s / self._rises

    def charge_mc(self, time: float) -> float:
        """An upper bound on the charge delivered by `time`."""
        return self._charge_mc + self._mc_per_s() * (time - self._changed_at)

    def time_of_charge(self, charge_mc: float) -> float:
        """When the burst, at its present current, will have delivered this much."""
        if charge_mc <= self._charge_mc:
            return self._changed_at
        if self.current_ma == 0:
            return math.inf
        return self._changed_at + (charge_mc - self._charge_mc) / self._mc_per_s()

    def _mc_per_s(self) -> float:
        return self.current_ma * self._dose.width_us * 1e-6 * self._dose.frequency_hz
