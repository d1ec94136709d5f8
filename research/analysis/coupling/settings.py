"""What can be chosen of `coupling`."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from regrasp.research.analysis.excerpts import Lock, Span
from regrasp.research.analysis.mains_lines import MAINS_HELP
from regrasp.research.analysis.masks import Stimulated
from regrasp.research.analysis.result import NotApplicable

_AFTER_CUE_S, _AROUND_ONSET_S = (0.5, 2.0), (-0.5, 1.0)


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    channels: tuple[str, ...] = Field(default=(), description="The EEG channels; all by default.")
    muscles: tuple[str, ...] = Field(default=(), description="The EMG channels; all by default.")
    classes: tuple[str, ...] = Field(
        default=(), description="The classes of trial; all by default."
    )
    lock: Lock = Field(
        default="auto", description="Time trials from the cue, or the movement's onset."
    )
    window_s: Span | None = Field(
        default=None, description="Unset, 0.5 to 2 s after a cue, or −0.5 to 1 s around an onset."
    )
    reference: Literal["recorded", "average"] = Field(
        default="recorded", description="The common average takes out what every electrode shares."
    )
    mu_hz: Span = Field(default=(8.0, 12.0), description="The EEG's mu band.")
    beta_hz: Span = Field(default=(15.0, 30.0), description="The EEG's beta band.")
    emg_hz: Span = Field(
        default=(30.0, 50.0), description="The EMG's band in the power correlation."
    )
    segment_s: float = Field(default=0.5, ge=0.1, description="The length of coherence's segments.")
    rectify: bool = Field(default=False, description="Rectify the EMG for coherence.")
    mains_hz: float | None = Field(default=None, ge=0, description=MAINS_HELP)
    permutations: int = Field(
        default=1000, ge=19, le=10_000, description="How often trials are shuffled."
    )
    alpha: float = Field(default=0.05, gt=0, lt=1, description="The level of the tests and limits.")
    stimulated: Stimulated = "omit"
    seed: int = Field(default=0, ge=0, description="The seed of the shuffles.")

    @model_validator(mode="after")
    def _spans_can_be_measured(self) -> Self:
        start, stop = self.window_s or _AFTER_CUE_S
        if not self.segment_s <= stop - start <= 60 or abs(start) > 3600:
            raise ValueError("window_s needs to be near its event, and from segment_s to 60 s long")
        if min(self.mu_hz[0], self.beta_hz[0], self.emg_hz[0]) < 1:
            raise ValueError("a band needs to start at 1 Hz or above")
        if any(high - low < 1 / self.segment_s for low, high in self.bands.values()):
            raise ValueError(f"segment_s needs bands at least {1 / self.segment_s:g} Hz wide")
        if self.mains_hz and self.mains_hz < 10:
            raise ValueError("mains_hz needs to be 0, or a frequency such as 50")
        return self

    @property
    def bands(self) -> dict[str, tuple[float, float]]:
        return {"mu": self.mu_hz, "beta": self.beta_hz}

    def window_for(self, lock: str) -> tuple[float, float]:
        return self.window_s or (_AROUND_ONSET_S if lock == "onset" else _AFTER_CUE_S)

    def check_rate(self, sfreq: float) -> None:
        for name in ("mu_hz", "beta_hz", "emg_hz"):
            if (top_hz := getattr(self, name)[1]) >= sfreq / 2:
                raise NotApplicable(
                    f"{name} reaches {top_hz:g} Hz, which needs a rate above {2 * top_hz:g} Hz, "
                    f"and the recording's is {sfreq:g} Hz. Lower {name}."
                )
