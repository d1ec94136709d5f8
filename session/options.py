"""All that can be chosen for a session, and the level that results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from regrasp.decoding.registry import SETTINGS
from regrasp.levels.loader import Vocabulary, load_level, override
from regrasp.levels.schema import Level
from regrasp.session.level_rules import PROTOCOLS, check_level
from regrasp.signals.errors import InputError
from regrasp.signals.movement import MOVEMENTS, Side

VOCABULARY = Vocabulary(protocols=PROTOCOLS, movements=MOVEMENTS, decoders=SETTINGS)


@dataclass(frozen=True, kw_only=True)
class PlayOptions:
    """The options of `regrasp play`, which docs/commands.md explains."""

    level: str
    source: str
    calibrate: Sequence[str] = ()
    model: str | None = None
    cohort: Path | None = None
    rehearse: bool = False  # calibrate on a recording of the simulated patient's day before
    growth: int | None = None  # show the place so far grown, and keep no progress
    cues: str | None = None
    decoder: str | None = None
    trials: int | None = None
    runs: int | None = None
    break_s: float | None = None
    false_rate: float | None = None
    false_per_minute: float | None = None
    threshold: float | None = None
    success_rate: float | None = None
    hands: str | None = None
    seed: int | None = None
    stimulator: str | None = None
    exoskeleton: str | None = None
    stop_switch: str | None = None
    trigger_box: str | None = None
    station: Path | None = None
    current_ma: Mapping[Side, int] = field(default_factory=dict)
    patient: str | None = None
    visit: str | None = None
    sham: Path | None = None  # feedback follows this real session's timing, and not the decoder
    blind: bool = False  # tell the operator neither the arm nor the decoder's output
    arm: bool = False
    bench: bool = False
    network: bool = False
    joined: Sequence[str] = ()  # --with
    markers: str | None = None
    channels: Sequence[str] = ()
    unit: str = ""
    sfreq: float | None = None
    place: str | None = None
    bar: bool | None = None
    view: str | None = None
    display: int | None = None
    quality: str | None = None
    language: str | None = None
    photodiode: bool | None = None  # draw its patch; None leaves that to the station
    publish: bool = False
    headless: bool = False
    fast: bool = False
    screenshots: Path | None = None
    keep_pictures: bool = False  # with no `screenshots`, put them in the session's folder
    out: Path = Path("sessions")

    def load_level(self) -> Level:
        level = load_level(self.level, VOCABULARY)
        is_self_paced = level.protocol == "self-paced"
        if not is_self_paced and (self.false_per_minute, self.threshold) != (None, None):
            raise InputError(
                f"--false-per-minute and --threshold are for self-paced levels, and {level.name} "
                "is none. Leave them out."
            )
        for option, key, value in (
            ("--decoder", "decoder.name", self.decoder),
            ("--trials", "runs.trials", self.trials),
            ("--runs", "runs.feedback", self.runs),
            ("--break", "timing.break_s", self.break_s),
            ("--false-rate", "feedback.false_activation_rate", self.false_rate),
            ("--false-per-minute", "self_paced.false_per_minute", self.false_per_minute),
            ("--threshold", "self_paced.threshold", self.threshold),
            ("--success-rate", "difficulty.success_rate", self.success_rate),
            ("--hands", "task.hands", self.hands),
            ("--place", "scene.place", self.place),
            ("--bar", "scene.bar", self.bar),
        ):
            if value is not None:
                level = override(level, key, value, VOCABULARY, option)
        return check_level(level, self.level)
