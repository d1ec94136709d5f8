"""The gate of the muscles: a movement needs activity in the arm that is to move."""

from collections.abc import Sequence

from regrasp.decoding.onset.emg_gate import EmgGate
from regrasp.levels.schema import Level
from regrasp.session.gating.gates import Gate
from regrasp.session.player import as_side
from regrasp.session.trial import Trial
from regrasp.signals.arm_labels import side_of
from regrasp.signals.channels import Layout, canonical
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.movement import Side
from regrasp.signals.roles import names_of_type


class MuscleGate(Gate):
    """Open while a muscle is active, and in a cued trial for `gates.emg_within_s` after."""

    def __init__(self, level: Level, layout: Layout) -> None:
        names, self._sides = _muscles(level, layout), level.task.sides
        by_side = {side: _of_side(names, side) for side in self._sides}
        if lacking := [side for side in self._sides if not by_side[side]]:
            raise InputError(
                f"gates.emg has no muscle of the {lacking[0]} arm among {', '.join(names)}. "
                "Add its EMG, name the muscles in gates.muscles, or play the other hand alone."
            )
        self._rows = {side: layout.rows(own) for side, own in by_side.items()}
        self._gates = {side: EmgGate(layout.sfreq, len(own)) for side, own in by_side.items()}
        # The self-paced protocol itself waits for the muscle after a detection.
        within_s = 0.0 if level.protocol == "self-paced" else level.gates.emg_within_s
        self._within, self._position = round(within_s * layout.sfreq), 0

    def push(self, data: Array) -> None:
        self._position += data.shape[1]
        for side, gate in self._gates.items():
            gate.push(data[self._rows[side]])

    def is_open(self, trial: Trial) -> bool:
        side = as_side(trial.decoy or trial.cue)
        gates = [self._gates[side]] if side in self._gates else self._gates.values()
        return any(gate.active or self._was_active(gate) for gate in gates)

    def _was_active(self, gate: EmgGate) -> bool:
        return gate.last_active is not None and self._position - gate.last_active < self._within


def _muscles(level: Level, layout: Layout) -> list[str]:
    present, named = set(map(canonical, layout.ch_names)), level.gates.muscles
    names = named or names_of_type(layout, "emg")
    if not names or any(canonical(name) not in present for name in named):
        raise InputError(
            f"gates.emg needs {', '.join(named) or 'an EMG channel'}, and the signal has "
            f"{', '.join(layout.ch_names)}. Name its muscles in the level's gates.muscles, or set "
            "gates.emg = false."
        )
    return names


def _of_side(names: Sequence[str], side: Side) -> list[str]:
    """Those labelled with that side or, if none is, those with no side."""
    return [n for n in names if side_of(n) == side] or [n for n in names if not side_of(n)]
