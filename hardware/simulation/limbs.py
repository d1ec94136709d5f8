"""The muscles and the movement of the tasks in which an attempt has one shape."""

import numpy as np

from regrasp.hardware.simulation.attempt import Attempt, Drive
from regrasp.hardware.simulation.courses import rise
from regrasp.hardware.simulation.noise import ShapedNoise, band, block_frequencies
from regrasp.hardware.simulation.tasks import TASKS
from regrasp.hardware.simulation.traits import Traits
from regrasp.signals.chunk import Array
from regrasp.signals.movement import EXTEND, SIDES

RESTING_EMG_V = 3e-6
CONTRACTED_EMG_V = 90e-6
CO_CONTRACTION = 0.25  # of the antagonist, as a share of the agonist

MOVEMENT_DELAY_S, MOVEMENT_S, RETURN_S = 0.04, 0.8, 1.8
ELBOW_AT_REST_DEGREES, ELBOW_DEGREES = 30.0, 12.0
SHOULDER_DEGREES = 30.0
_INSTANT_S = 1e-3


class Limb:
    """One muscle on each forearm. A subclass has other muscles, and may have motion sensors.

    Arrays are rows × samples, and `span` is the samples' place in the block.
    """

    sensor_noise = 0.0  # in the motion sensors' unit

    def __init__(self, traits: Traits, block_length: int) -> None:
        self._traits, task = traits, TASKS[traits.task]
        self._spared = np.array([[traits.spared(side)] for side in SIDES])
        self._to_channels = self._conduction(len(task.emg))
        hz = block_frequencies(block_length, traits.sfreq)
        spectra = np.array([band(hz, 30, 150)] * self._to_channels.shape[1])
        self._noise = ShapedNoise(spectra, traits.day_rng("muscle noise"))
        self._sensor_rng = traits.day_rng("motion sensors")
        self._sensor_shape = len(task.motion), block_length

    def load_block(self) -> None:
        self._firing = self._noise.next_block()
        self._jitter = self._sensor_rng.normal(0, self.sensor_noise, self._sensor_shape)

    def emg(self, times: Array, span: slice, drive: Drive) -> Array:
        volts = RESTING_EMG_V + self._contraction_v(times, drive)
        return np.asarray(self._to_channels @ (volts * self._firing[:, span]))

    def motion(self, times: Array, span: slice, drive: Drive) -> Array:
        return self._jitter[:, span] + self._movement(times, drive)

    def pulse(self) -> Array:
        """EMG channels × SIDES: 1 on the stimulated arm, and a trace of that on the other."""
        return np.array([[1, 0.02], [0.02, 1]])

    def _conduction(self, n_channels: int) -> Array:
        """Channels × muscles."""
        return np.eye(n_channels)

    def _contraction_v(self, times: Array, drive: Drive) -> Array:
        return np.asarray(CONTRACTED_EMG_V * self._spared * drive.contraction)

    def _movement(self, times: Array, drive: Drive) -> Array:
        return np.zeros(len(times))


class OneArm(Limb):
    """All sensors are on the arm in training, whichever that is."""

    def pulse(self) -> Array:
        return np.ones((len(self._to_channels), len(SIDES)))

    def _synergy(self, attempt: Attempt) -> Array:
        """Each muscle's share in the attempt."""
        return np.ones(self._to_channels.shape[1])

    def _contraction_v(self, times: Array, drive: Drive) -> Array:
        volts = np.zeros((self._to_channels.shape[1], len(times)))
        for attempt, course in drive.contractions:
            strength_v = CONTRACTED_EMG_V * self._spared[attempt.hand]
            volts += strength_v * np.outer(self._synergy(attempt), course)
        return volts

    def _excursion(self, attempt: Attempt, times: Array) -> Array:
        """Out and slowly back: 1 for a sound arm's good try."""
        lagged = times - MOVEMENT_DELAY_S
        out, back = (lagged - attempt.start) / MOVEMENT_S, (lagged - attempt.stop) / RETURN_S
        size = attempt.carried_out * attempt.effort * self._spared[attempt.hand]
        return np.asarray(size * rise(out) * (1 - rise(back)))


class Elbow(OneArm):
    """Biceps and triceps, and the angle in degrees, which flexion raises."""

    sensor_noise = 0.005

    def _synergy(self, attempt: Attempt) -> Array:
        return np.array([CO_CONTRACTION, 1] if attempt.action == EXTEND else [1, CO_CONTRACTION])

    def _movement(self, times: Array, drive: Drive) -> Array:
        degrees = np.full(len(times), ELBOW_AT_REST_DEGREES)
        for attempt, _ in drive.contractions:
            way = -1 if attempt.action == EXTEND else 1
            degrees += way * ELBOW_DEGREES * self._excursion(attempt, times)
        return degrees


class Shoulder(OneArm):
    """The anterior deltoid, and a gyroscope on the upper arm, in degrees a second."""

    sensor_noise = 0.2

    def _movement(self, times: Array, drive: Drive) -> Array:
        step = np.zeros(len(times))
        for attempt, _ in drive.contractions:
            step += self._excursion(attempt, times) - self._excursion(attempt, times - _INSTANT_S)
        return SHOULDER_DEGREES * step / _INSTANT_S
