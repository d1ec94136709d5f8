"""The settings that every average of EEG around events has."""

from pydantic import BaseModel, ConfigDict, Field, field_validator

from regrasp.research.analysis.clean_eeg import Reference
from regrasp.research.analysis.excerpts import Lock
from regrasp.research.analysis.masks import Stimulated


class TrialSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    lock: Lock = Field(
        default="auto",
        description="Time zero: cue, onset, or auto for onsets in self-paced recordings.",
    )
    classes: tuple[str, ...] = Field(default=(), description="The classes to take; all if empty.")
    sites: tuple[str, ...] = Field(
        default=(), description="The channels to draw; if empty, C3, Cz and C4 or their neighbours."
    )
    reference: Reference = Field(
        default="recorded", description="The reference: recorded, average or laplacian."
    )
    stimulated: Stimulated = "omit"
    reject: float = Field(
        default=5.0,
        description="A trial this many times its channel's usual size is an artefact; 0 keeps all.",
    )
    seed: int = Field(default=0, ge=0, description="The seed of the resampling.")

    @field_validator("reject")
    @classmethod
    def _spares_the_usual_trial(cls, reject: float) -> float:
        if reject and reject <= 1:
            raise ValueError("it must be 0, or more than 1")
        return reject
