"""What can be chosen for the analysis of desynchronisation."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from regrasp.research.analysis.excerpts import Span
from regrasp.research.analysis.trial_settings import TrialSettings

# Around a cue, the windows of Chowdhury et al. A self-paced movement's rhythms fall well before
# it begins, so those windows would take part of the fall for rest.
_BASELINE = {"cue": (-1.5, -0.5), "onset": (-3.0, -2.0)}
_TASK = {"cue": (0.5, 1.5), "onset": (-0.5, 0.5)}
_SPAN = {"cue": (-2.0, 4.0), "onset": (-3.0, 3.0)}
_LOWEST_HZ, _NARROWEST_HZ = 3.0, 2.0  # what a filter of 0.8 s can tell apart


class Settings(TrialSettings):
    mu_hz: Span = Field(default=(8.0, 12.0), description="The mu band, in Hz.")
    beta_hz: Span = Field(default=(15.0, 30.0), description="The beta band, in Hz.")
    baseline_s: Span | None = Field(
        default=None, description="Rest, in seconds: -1.5,-0.5 from a cue, or -3,-2 from an onset."
    )
    task_s: Span | None = Field(
        default=None,
        description="The task, in seconds: 0.5,1.5 from a cue, -0.5,0.5 from an onset.",
    )
    span_s: Span | None = Field(
        default=None, description="The seconds drawn: -2,4 from a cue, or -3,3 from an onset."
    )
    smoothing_s: float = Field(
        default=0.5, ge=0, le=5, description="The seconds of the time courses' moving average."
    )
    spectrum_hz: Span = Field(default=(4.0, 35.0), description="The perturbation's range, in Hz.")
    left_channels: tuple[str, ...] = Field(
        default=(), description="The left hemisphere in the laterality index; C3 if empty."
    )
    right_channels: tuple[str, ...] = Field(
        default=(), description="The right hemisphere in the laterality index; C4 if empty."
    )

    @field_validator("mu_hz", "beta_hz", "spectrum_hz")
    @classmethod
    def _can_be_resolved(cls, band: Span) -> Span:
        if band[0] < _LOWEST_HZ or band[1] - band[0] < _NARROWEST_HZ:
            raise ValueError(
                f"a band starts at {_LOWEST_HZ:g} Hz or above, and is {_NARROWEST_HZ:g} Hz or wider"
            )
        return band

    @model_validator(mode="after")
    def _has_both_hemispheres(self) -> Self:
        if bool(self.left_channels) != bool(self.right_channels):
            raise ValueError("give both left_channels and right_channels, or neither")
        return self

    def windows(self, lock: str) -> tuple[Span, Span, Span]:
        """The baseline, the task, and a span that holds both."""
        baseline, task = self.baseline_s or _BASELINE[lock], self.task_s or _TASK[lock]
        moments = (*baseline, *task, *(self.span_s or _SPAN[lock]))
        return baseline, task, (min(moments), max(moments))
