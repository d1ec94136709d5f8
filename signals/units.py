"""Bringing samples to volts, whatever unit they came in."""

from collections.abc import Iterable, Sequence

import numpy as np

from regrasp.signals.channels import VOLTAGE_TYPES, volts_per
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

# From the quietest EEG to bare electrodes full of mains hum.
_PLAUSIBLE_VOLTS = (1e-7, 2e-2)
_TYPICAL_VOLTS = 2e-5
SAMPLES_FOR_SIZE = 20_000
_STRETCH_SAMPLES = (100, 2000)


def electrode_amplitude(data: Array, ch_types: Sequence[str]) -> float:
    """The electrodes' usual swing at the start of `data`; 0 if all are flat."""
    rows = zip(data[:, :SAMPLES_FOR_SIZE], ch_types, strict=True)
    return _typical_amplitude(row for row, kind in rows if kind in VOLTAGE_TYPES)


def _typical_amplitude(rows: Iterable[Array]) -> float:
    """The median channel's usual swing, leaving out flat channels; 0 if all are."""
    alive = [spread for row in rows if (spread := _usual_spread(row[np.isfinite(row)]))]
    return float(np.median(alive)) if alive else 0.0


def _usual_spread(row: Array) -> float:
    """The median over short stretches, as drift or one spike can be a thousand times the EEG."""
    if not row.size:
        return 0.0
    shortest, longest = _STRETCH_SAMPLES
    length = min(max(len(row) // 8, shortest), longest, len(row))
    stretches = row[: len(row) - len(row) % length].reshape(-1, length)
    spreads = stretches.std(axis=1)[np.ptp(stretches, axis=1) > 0]
    return float(np.median(spreads)) if spreads.size else 0.0


def size_problem(data: Array, ch_types: Sequence[str]) -> str:
    """Why these samples, in volts, cannot come from electrodes; empty if they can."""
    amplitude = electrode_amplitude(data, ch_types)
    if not amplitude:
        return "is flat on every channel. Check the electrodes."
    if not _PLAUSIBLE_VOLTS[0] <= amplitude <= _PLAUSIBLE_VOLTS[1]:
        return f"swings by {amplitude:.2g} V, which is implausible. Its unit is probably wrong."
    return ""


def scale_to_volts(
    data: Array, units: Sequence[str], ch_types: Sequence[str], override: str = ""
) -> tuple[Array, list[str]]:
    """Each channel's factor to volts, and a note if a unit had to be inferred from `data`."""
    if override and volts_per(override) is None:
        raise InputError(
            f"--unit cannot be '{override}'. Choose from V, mV, uV and nV, "
            "or give the size of one count: 0.1uV."
        )
    factors = [
        volts_per(override or unit) if kind in VOLTAGE_TYPES else 1.0
        for unit, kind in zip(units, ch_types, strict=True)
    ]
    unknown = [row for row, factor in enumerate(factors) if factor is None]
    inferred, notes = "microvolts", []
    if unknown:
        if amplitude := _typical_amplitude(data[row] for row in unknown):
            inferred = min(
                ("volts", "millivolts", "microvolts"),
                key=lambda unit: abs(np.log(amplitude * (volts_per(unit) or 1) / _TYPICAL_VOLTS)),
            )
        notes.append(
            f"The signal states no unit of voltage; by its size, it is in {inferred}. "
            "If that is wrong, set --unit."
        )
    return np.array([factor or volts_per(inferred) for factor in factors], dtype=float), notes
