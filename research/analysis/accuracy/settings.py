"""What can be chosen about the analysis of accuracy."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    runs: Literal["reported", "all"] = Field(
        "reported", description="Of a cued session: the runs that its summary counts, or all."
    )
    decoder: str = Field(
        "", description="For outside recordings. With none: csp-lda, fbcsp, emg or onset."
    )
    folds: int = Field(5, ge=2, le=50, description="The blocks of a cross-validation.")
    split: Literal["auto", "trial", "run"] = Field(
        "auto",
        description="Blocks of trials, or whole files. With auto, files if they are several.",
    )
    until_s: float | None = Field(
        None, ge=0.2, le=60, description="An outside trial's length; with none, its events' or 4 s."
    )
    feedback_s: float | None = Field(
        None,
        ge=0.2,
        description="When feedback began after an outside cue. No later sample is learnt.",
    )
    step_s: float = Field(0.1, ge=0.02, le=1, description="Between an outside trial's decisions.")
    permutations: int = Field(1999, ge=99, le=100_000, description="Shuffles for each test.")
    alpha: float = Field(0.05, gt=0, lt=1, description="The corrected p that makes a finding.")
    seed: int = Field(0, ge=0, description="Seeds the shuffles.")
