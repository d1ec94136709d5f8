"""What electrical stimulation does: it leaves pulses in the signal, and it moves the hand."""

import math
from dataclasses import dataclass

import numpy as np

from regrasp.signals.chunk import Array
from regrasp.signals.movement import SIDES, Side

PULSE_V_PER_MA = 200e-6
PULSE_S = 0.024  # a pulse of microseconds, drawn out by the skin and the amplifier's filters
HALF_MOVEMENT_MA = 9.0
MOVEMENT_LAG_S = 0.3


@dataclass(frozen=True)
class Setting:
    """What a stimulator is delivering."""

    side: Side
    current_ma: float
    frequency_hz: float


@dataclass
class _Train:
    setting: Setting
    first_pulse: float
    stop: float = math.inf

    def pulses(self, start: float, stop: float) -> Array:
        """The times of the pulses from `start` up to, and without, `stop`."""
        first, end = self._count(start), self._count(min(stop, self.stop))
        return self.first_pulse + np.arange(first, end, dtype=float) / self.setting.frequency_hz

    def next_pulse(self, time: float) -> float:
        return self.first_pulse + self._count(time) / self.setting.frequency_hz

    def _count(self, before: float) -> int:
        # The margin gives a pulse that falls right on a change of setting to the new setting.
        return max(0, math.ceil((before - self.first_pulse) * self.setting.frequency_hz - 1e-6))


class Stimulation:
    """Follows a stimulator's settings. Its courses depend on the time alone."""

    def __init__(self) -> None:
        self.setting: Setting | None = None
        self._trains: list[_Train] = []
        self._changed_at = 0.0
        self._movement_then = np.zeros((len(SIDES), 1))
        self._movement_goal = np.zeros((len(SIDES), 1))

    def change(self, setting: Setting | None, time: float) -> None:
        self._movement_then = self.movement(np.array([time]))
        self._movement_goal = np.zeros((len(SIDES), 1))
        self._changed_at = time
        first_pulse = time
        if self.setting is not None:
            self._trains[-1].stop = time
            if setting is not None and setting.side == self.setting.side:
                first_pulse = self._trains[-1].next_pulse(time)  # A ramp keeps the beat.
        self._trains = [train for train in self._trains if time < train.stop + PULSE_S]
        self.setting = setting
        if setting is not None:
            self._trains.append(_Train(setting, first_pulse))
            recruited = (setting.current_ma / HALF_MOVEMENT_MA) ** 3
            self._movement_goal[SIDES.index(setting.side)] = recruited / (1 + recruited)

    def movement(self, times: Array) -> Array:
        """Hands × samples: how far the current moves each hand, from 0 to 1."""
        remaining = np.exp((self._changed_at - times) / MOVEMENT_LAG_S)
        return np.asarray(
            self._movement_goal + (self._movement_then - self._movement_goal) * remaining
        )

    def artefact(self, times: Array) -> Array:
        """Hands × samples: the pulses on each forearm, in volts."""
        artefact = np.zeros((len(SIDES), len(times)))
        for train in self._trains:
            pulses = train.pulses(times[0] - PULSE_S, times[-1])
            progress = np.clip((times - pulses[:, None]) / PULSE_S, 0, 1)
            # A sharp phase that peaks at about 1, then a slow one that cancels its area.
            waves = 27.8 * progress * (1 - 4 * progress) * (1 - progress) ** 5
            volts = PULSE_V_PER_MA * train.setting.current_ma
            artefact[SIDES.index(train.setting.side)] += volts * waves.sum(axis=0)
        return artefact
