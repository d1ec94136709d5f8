"""The gates that a level asks for."""

from regrasp.levels.schema import Level
from regrasp.session.gating.gates import Gate, Gates
from regrasp.session.gating.gaze_gate import gaze_gate
from regrasp.session.gating.muscle_gate import MuscleGate
from regrasp.signals.channels import Layout


def gates_for(level: Level, layout: Layout) -> Gates:
    """Raises InputError if the signal lacks their channels."""
    gates: list[Gate] = []
    if level.gates.emg:
        gates.append(MuscleGate(level, layout))
    if level.gates.gaze:
        gates.append(gaze_gate(level, layout))
    return Gates(gates)
