"""What can be chosen about the analysis of movements."""

from pydantic import BaseModel, ConfigDict, Field


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    signals: tuple[str, ...] = Field(
        (), description="The channels, columns or joints to measure; with none, all that move."
    )
    unit: str = Field(
        "", description="Of signals that state none: deg, rad, deg/s, rad/s, mm, cm or m."
    )
    low_pass_hz: float = Field(10.0, ge=0.5, le=40, description="The smoothing of each signal.")
    threshold: float = Field(
        0.05, gt=0, le=0.5, description="The share of its peak speed at which a movement begins."
    )
    pause_s: float = Field(
        0.5, ge=0, description="A shorter halt does not end a movement that goes on the same way."
    )
    least_range: float = Field(2.0, gt=0, description="The smallest movement, in degrees or cm.")
