"""Handing a protocol what the devices have told, each time that it changes."""

from collections.abc import Iterable
from typing import Any

from regrasp.session.devices.kinematics import Kinematics
from regrasp.session.devices.output import Limb
from regrasp.session.protocol import Protocol
from regrasp.session.trial import Trial

_NOTHING_DONE = (False, False, None)


class DeviceNews:
    """The outputs mark the trials themselves. Going through the protocol puts that in its log."""

    def __init__(self, protocol: Protocol[Any]) -> None:
        self._protocol = protocol
        self._done: dict[int, tuple[bool, bool, Kinematics | None]] = {}  # by trial
        self._felt: tuple[Limb | None, bool] | None = None

    def confirm(self, trials: Iterable[Trial]) -> None:
        for trial in trials:
            done = trial.stimulated, trial.moved, trial.kinematics
            if done != self._done.get(trial.number, _NOTHING_DONE):
                self._done[trial.number] = done
                self._protocol.confirm(trial.number, *done)

    def feel(self, limb: Limb | None) -> None:
        """The same limb can mean something else once calibration is over."""
        if (felt := (limb, self._protocol.run.scripted)) != self._felt:
            self._felt = felt
            self._protocol.feel(limb)
