"""What shows, in a running session, that the patient has begun to move."""

import numpy as np

from regrasp.decoding.onset.sensors import MovementWatch, find_onsets
from regrasp.session.devices.output import Limb
from regrasp.session.self_paced.calibration import SENSORS, sensor_channels
from regrasp.signals.arm_labels import side_of
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.movement import Side

EXOSKELETON = "exoskeleton"


def sensor_kind(choice: str) -> str:
    """A level's `self_paced.onsets`, as the finder of onsets names it."""
    return "position" if choice in ("joint", EXOSKELETON) else choice


def _channels_for(side: Side, kind: str, layout: Layout) -> list[str]:
    """The other arm's movement is no attempt. A switch is on neither arm."""
    names = sensor_channels(layout, sensor_kind(kind))
    return [name for name in names if kind == "switch" or side_of(name) in (side, None)]


class OnsetSensor:
    """With no channel that shows a movement, "auto" goes by the exoskeleton's own angle."""

    def __init__(self, choice: str, layout: Layout, side: Side) -> None:
        kinds = SENSORS if choice == "auto" else () if choice == EXOSKELETON else (choice,)
        found = ((k, names) for k in kinds if (names := _channels_for(side, k, layout)))
        self.name, names = next(found, (EXOSKELETON, []))
        if not names and choice not in ("auto", EXOSKELETON):
            raise InputError(
                f"The level finds onsets by a {choice} channel, and the signal has none for "
                f"the {side} arm among {', '.join(layout.ch_names)}. "
                "Set its self_paced.onsets to auto."
            )
        self._kind, self._rows, self._sfreq = (
            sensor_kind(self.name),
            layout.rows(names),
            layout.sfreq,
        )
        self._watch = MovementWatch(self._kind, layout.sfreq)
        self._angle = np.nan
        self._parts: list[Array] = []
        self._first = 0

    @property
    def moving(self) -> bool:
        return self._watch.moving

    @property
    def has_signal(self) -> bool:
        return bool(self._rows) or not np.isnan(self._angle)

    @property
    def feels_passive_movement(self) -> bool:
        return self._kind != "emg"

    def feel(self, limb: Limb | None) -> None:
        if limb and limb.strain_deg is not None:
            self._angle = limb.strain_deg

    def push(self, data: Array) -> None:
        """Take the next samples of every channel."""
        own = data[self._rows] if self._rows else np.full((1, data.shape[1]), self._angle)
        self._watch.push(own)
        self._parts.append(own)

    def take_onsets(self) -> list[int]:
        """The samples at which movements began since the last call, by the papers' rules."""
        if not self._parts:
            return []
        data, first = np.hstack(self._parts), self._first
        self._parts, self._first = [], first + data.shape[1]
        return [first + round(s * self._sfreq) for s in find_onsets(data, self._sfreq, self._kind)]
