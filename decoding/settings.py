"""The settings that a level may give each decoder. Kept apart so that a check is quick."""

from typing import Literal, Self

from pydantic import Field, model_validator

from regrasp.levels.toml_file import Table


class CspLdaSettings(Table):
    low_hz: float = Field(default=8.0, ge=0.1, le=100)
    high_hz: float = Field(default=30.0, ge=1, le=200)
    n_filters: Literal[2, 4, 6, 8] = 4
    window_s: float = Field(default=1.5, ge=0.25, le=4)
    fit_window_s: float = Field(default=2.0, ge=0.5, le=4)
    fit_step_s: float = Field(default=0.5, ge=0.1, le=4)
    n_folds: int = Field(default=10, ge=2, le=20)
    shrinkage: float = Field(default=0.002, ge=0.000001, le=1)

    @model_validator(mode="after")
    def _band_is_in_order(self) -> Self:
        if self.low_hz >= self.high_hz:
            raise ValueError(f"low_hz ({self.low_hz:g}) must be below high_hz ({self.high_hz:g}).")
        return self
