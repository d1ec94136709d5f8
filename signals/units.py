"""Bringing samples to volts, whatever unit they came in."""

from collections.abc import Sequence

import numpy as np

from regrasp.signals.channels import volts_per
from regrasp.signals.chunk import Array

# From the quietest EEG to bare electrodes full of mains hum.
PLAUSIBLE_VOLTS = (1e-7, 2e-2)
_TYPICAL_VOLTS = 2e-5


def typical_amplitude(data: Array) -> float:
    """The median channel's standard deviation, leaving out flat channels; 0 if all are."""
    spreads = [float(row[np.isfinite(row)].std()) for row in data if np.isfinite(row).any()]
    alive = [spread for spread in spreads if spread > 0]
    return float(np.median(alive)) if alive else 0.0


def scale_to_volts(
    data: Array, units: Sequence[str], is_voltage: Sequence[bool]
) -> tuple[Array, list[str]]:
    """Each channel's factor to volts, and a note if a unit had to be inferred from `data`."""
    factors = [
        volts_per(unit) if wanted else 1.0 for unit, wanted in zip(units, is_voltage, strict=True)
    ]
    unknown = [row for row, factor in enumerate(factors) if factor is None]
    inferred, notes = "microvolts", []
    if unknown:
        if amplitude := typical_amplitude(data[unknown]):
            inferred = min(
                ("volts", "millivolts", "microvolts"),
                key=lambda unit: abs(np.log(amplitude * (volts_per(unit) or 1) / _TYPICAL_VOLTS)),
            )
        notes.append(f"The signal states no unit of voltage; by its size, it is in {inferred}.")
    return np.array([factor or volts_per(inferred) for factor in factors], dtype=float), notes
