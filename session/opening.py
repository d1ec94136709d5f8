"""What a protocol begins from, besides its level and its first model."""

from pydantic import BaseModel, ConfigDict

from regrasp.session.plan import Run
from regrasp.session.sham.timing import Timing
from regrasp.signals.channels import Layout
from regrasp.signals.origin import Origin


class Opening(BaseModel):
    """It heads the log of inputs, so that a replay needs none of the files that settled it."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    layout: Layout
    origin: Origin
    seed: int
    runs: list[Run]
    cues: str | None  # as --cues gave them
    is_marked: bool  # the signal's own events time the trials
    onsets: list[int]  # a recording's movements, by sample
    difficulties: dict[int, float]  # set beforehand, by the trial that comes next
    has_model: bool  # model 1 was there before the first sample
    model_checksum: int | None = None  # of that model, if it can be stored
    calibrated_on: list[str]  # the names of the recordings or the session behind it
    borrows: bool  # a fit from scratch takes something from a cohort
    sham: Timing | None
    is_blind: bool
