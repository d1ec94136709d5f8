"""What can be chosen about the analysis of recovery."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    follow: tuple[str, ...] = Field((), description="The markers to follow; with none, all.")
    scales: tuple[str, ...] = Field(
        (),
        description="The scales, measures or columns of scores to follow; with none, all scales.",
    )
    gap_days: int = Field(
        7, ge=0, description="The most days between a session and the assessment it is matched to."
    )
    family: Literal["all", "test"] = Field(
        "all", description="What Holm's correction covers: all tests, or each kind of test apart."
    )
    alpha: float = Field(0.05, gt=0, lt=1, description="The corrected p that makes a finding.")
    sessions: Literal["auto", "real", "simulated", "all"] = Field(
        "auto", description="Which sessions count. With auto, the real ones if there are any."
    )
    dates: Literal["auto", "dmy", "mdy", "ymd"] = Field(
        "auto", description="The order of day, month and year in a CSV file that leaves it open."
    )
    permutations: int = Field(
        9999, ge=99, le=1_000_000, description="Shuffles for Friedman's and Spearman's tests."
    )
    seed: int = Field(0, ge=0, description="Seeds the shuffles.")
