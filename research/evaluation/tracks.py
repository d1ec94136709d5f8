"""Continuous EMG with the targets that it is to follow, from recordings and `.npz` arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from regrasp.signals import trial_arrays
from regrasp.signals.channels import canonical, check_labels
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording
from regrasp.signals.roles import names_with_role

_USUAL_ARRAY = "force"


@dataclass(frozen=True)
class Track:
    emg: Array  # channels × samples
    targets: Array  # outputs × samples


def read_source(path: Path, targets: Sequence[str], read: Callable[[Path], Recording]) -> Recording:
    if path.suffix.lower() == trial_arrays.SUFFIX:
        layout, data = trial_arrays.read_continuous_arrays(path, targets or [_USUAL_ARRAY])
        return Recording(str(path), layout, data, ())
    recording = read(path)
    check_labels(recording.layout.ch_names, len(recording.data), recording.name)
    return recording


def target_names(sources: Sequence[Recording], given: Sequence[str]) -> list[str]:
    """By default the first file's joints, or else its force. Every file must have them."""
    first = sources[0].layout
    forces = [name for name in first.ch_names if canonical(name) == _USUAL_ARRAY]
    names = list(given) or names_with_role(first, "joint") or forces
    if len(set(map(canonical, names))) < len(names):
        raise InputError(f"--targets names a channel twice: {', '.join(names)}. Name each once.")
    for source in sources:
        present = set(map(canonical, source.layout.ch_names))
        if not names or (lacking := [name for name in names if canonical(name) not in present]):
            raise InputError(
                f"{source.name} has no channel {', '.join(lacking) if names else 'of a joint'}. "
                f"Name the targets with --targets, from: {', '.join(source.layout.ch_names)}."
            )
    return names
