"""What can be chosen of `pac`, and the grid that follows from it."""

from typing import Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from regrasp.research.analysis.mains_lines import MAINS_HELP
from regrasp.research.analysis.masks import Stimulated
from regrasp.research.analysis.pac.bands import Grid
from regrasp.research.analysis.result import NotApplicable
from regrasp.signals.chunk import Array

_MOST_CELLS = 10_000
_TOP_OF_NYQUIST = 0.95  # an amplifier's own filter has taken what lies above


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    channels: tuple[str, ...] = Field(
        default=(), description="The channels to search; all by default."
    )
    classes: tuple[str, ...] = Field(
        default=(), description="The classes of movement; all by default."
    )
    phase_hz: tuple[float, float] = Field(
        default=(4.0, 29.0), description="The lowest and highest centre of the slow bands."
    )
    phase_step_hz: float = Field(default=1.5, ge=0.01, description="The step between slow bands.")
    amplitude_hz: tuple[float, float] = Field(
        default=(30.0, 250.0), description="The lowest and highest centre of the fast bands."
    )
    amplitude_step_hz: float = Field(
        default=3.0, ge=0.01, description="The step between fast bands."
    )
    half_width: float = Field(
        default=1 / 3,
        ge=0.01,
        lt=1,
        description="A band's reach to either side, as a share of its centre.",
    )
    n_bins: int = Field(default=18, ge=4, le=72, description="The number of phase bins.")
    n_surrogates: int = Field(default=200, ge=0, le=1000, description="With 0 there is no p-value.")
    alpha: float = Field(default=0.05, gt=0, lt=1, description="The corrected level of a finding.")
    reference: Literal["auto", "average", "recorded"] = Field(
        default="auto", description="auto takes the common average of eight or more channels."
    )
    mains_hz: float | None = Field(default=None, ge=0, description=MAINS_HELP)
    whole: bool = Field(
        default=False, description="Analyse the whole recording, whatever its events."
    )
    movement_s: tuple[float, float] | None = Field(
        default=None,
        description="Movement, in seconds from each event. Unset, the trial's duration.",
    )
    rest_s: tuple[float, float] | None = Field(
        default=None,
        description="Rest, in seconds from each movement. Unset, rest trials or −4 to 0.",
    )
    stimulated: Stimulated = "omit"

    @model_validator(mode="after")
    def _ranges_are_in_order(self) -> Self:
        for name in ("phase_hz", "amplitude_hz"):
            low, high = getattr(self, name)
            if not 0.1 <= low <= high <= 1e5:
                raise ValueError(f"{name} needs two frequencies from 0.1 Hz up, the lower first")
        for name in ("movement_s", "rest_s"):
            if (span := getattr(self, name)) and not -3600 <= span[0] < span[1] <= 3600:
                raise ValueError(f"{name} needs a start and a later end, within an hour")
        if self.mains_hz and self.mains_hz < 10:
            raise ValueError("mains_hz needs to be 0, or a frequency such as 50")
        n_cells = len(self._phases) * len(self._amplitudes)
        if n_cells > _MOST_CELLS:
            raise ValueError(f"the grid has {n_cells} cells, over {_MOST_CELLS}. Take wider steps")
        return self

    def grid(self, sfreq: float) -> tuple[Grid, list[str]]:
        """As much of the grid as the rate allows, and a note if that is not all."""
        top_hz = _TOP_OF_NYQUIST * sfreq / 2 / (1 + self.half_width)
        phases, amplitudes = (hz[hz <= top_hz] for hz in (self._phases, self._amplitudes))
        if not (phases.size and amplitudes.size):
            raise NotApplicable(
                f"A rate of {sfreq:g} Hz allows bands up to {top_hz:.0f} Hz, which leaves no grid. "
                "Lower amplitude_hz and phase_hz, or use a faster recording."
            )
        is_cut = max(self._phases[-1], self._amplitudes[-1]) > top_hz
        note = (
            f"A rate of {sfreq:g} Hz cuts the grid: phase ends at {phases[-1]:g} Hz, and amplitude "
            f"at {amplitudes[-1]:g} Hz."
        )
        return Grid(phases, amplitudes, self.half_width, self.n_bins), [note] if is_cut else []

    @property
    def _phases(self) -> Array:
        return _steps(*self.phase_hz, self.phase_step_hz)

    @property
    def _amplitudes(self) -> Array:
        return _steps(*self.amplitude_hz, self.amplitude_step_hz)


def _steps(low: float, high: float, step: float) -> Array:
    n_steps = int((high - low) / step + 1e-9)
    return np.linspace(low, low + n_steps * step, n_steps + 1, dtype=np.float64).round(6)
