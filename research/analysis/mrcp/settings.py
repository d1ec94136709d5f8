"""What can be chosen for the analysis of the movement's slow potential."""

from pydantic import Field, field_validator

from regrasp.research.analysis.excerpts import Span
from regrasp.research.analysis.trial_settings import TrialSettings

# Around an onset, the epoch and search of Bhagat et al., and the first 500 ms as baseline.
_SPAN = {"onset": (-2.5, 1.0), "cue": (-1.0, 3.0)}
_BASELINE = {"onset": (-2.5, -2.0), "cue": (-1.0, -0.5)}
_SEARCH = {"onset": (-2.0, 0.5), "cue": (0.0, 2.0)}
_HIGHEST_HZ = 20.0  # the averages have 50 values a second


class Settings(TrialSettings):
    band_hz: Span = Field(
        default=(0.1, 1.0), description="The pass band, in Hz; from 0 for no high-pass."
    )
    baseline_s: Span | None = Field(
        default=None, description="Rest, in seconds: -2.5,-2 from an onset, or -1,-0.5 from a cue."
    )
    search_s: Span | None = Field(
        default=None, description="Where the peak is sought: -2,0.5 from an onset, 0,2 from a cue."
    )
    span_s: Span | None = Field(
        default=None, description="The seconds drawn: -2.5,1 from an onset, or -1,3 from a cue."
    )
    channel: str = Field(default="", description="The channel of the peak and markers; else Cz.")
    sources: bool = Field(default=True, description="Whether to estimate the sources.")

    @field_validator("band_hz")
    @classmethod
    def _is_slow(cls, band: Span) -> Span:
        if band[0] < 0 or band[1] > _HIGHEST_HZ:
            raise ValueError(f"it must lie within 0 to {_HIGHEST_HZ:g} Hz")
        return band

    def windows(self, lock: str) -> tuple[Span, Span, Span]:
        """The baseline, the search, and a span that holds both."""
        baseline, search = self.baseline_s or _BASELINE[lock], self.search_s or _SEARCH[lock]
        moments = (*baseline, *search, *(self.span_s or _SPAN[lock]))
        return baseline, search, (min(moments), max(moments))
