"""What a level may hold. The default timing and counts are those of Irimia et al. (2018)."""

from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import ConfigDict, Field, model_validator

from regrasp.levels.toml_file import Table

# Safe as part of a folder's name on every system.
NAME_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_-]{0,39}$"
NAME_RULE = "up to 40 letters, digits, - and _, in quotes"

FORMAT = 1
LESSON, NO_DECODER = "lesson", "none"  # the protocol that decodes nothing, and its decoder

Amount = TypeVar("Amount")


class Decoder(Table):
    """The decoder's name. Every other key is one of that decoder's own settings."""

    model_config = ConfigDict(extra="allow")
    name: str = "adaptive"


def usual_hold_s(decoder: object) -> float:
    """It would add little but delay to `adaptive`, which sums, or `cbpt`, which chooses once."""
    return 0.0 if decoder in ("adaptive", "cbpt") else Feedback().hold_s


class Feedback(Table):
    threshold: float = Field(default=0.6, ge=0.5, le=0.999)
    hold_s: float = Field(default=0.5, ge=0, le=3)  # in a level, `usual_hold_s` is the default
    step_s: float = Field(default=0.05, ge=0.01, le=0.2)
    false_activation_rate: float = Field(default=0.1, ge=0.01, le=0.5)
    movement_s: float = Field(default=2.5, ge=0.5, le=20)


class Timing(Table):
    fixation_s: float = Field(default=2.0, ge=0.5, le=30)
    ready_s: float = Field(default=1.0, ge=0.5, le=10)
    cue_s: float = Field(default=1.0, ge=0.25, le=10)
    feedback_s: float = Field(default=4.0, ge=1, le=20)
    scripted_s: float = Field(default=2.3, ge=0, le=20)
    rest_s: float = Field(default=2.0, ge=1, le=60)
    lesson_s: float = Field(default=8.0, ge=2, le=120)
    break_s: float = Field(default=60.0, ge=0, le=1800)


class Runs(Table):
    trials: int = Field(default=40, ge=1, le=500)
    calibration: int = Field(default=2, ge=1, le=20)
    feedback: int = Field(default=6, ge=0, le=50)
    after_refit: int = Field(default=2, ge=0, le=50)
    calibration_rest: float = Field(default=0.33, ge=0, le=0.8)
    feedback_rest: float = Field(default=0.2, ge=0, le=0.8)
    always_rest: bool = False
    recalibration: int = Field(default=0, ge=0, le=100)


class Task(Table):
    movement: str = "extend-and-grasp"
    hands: Literal["both", "left", "right"] = "both"
    actions: list[str] = Field(default=[], description='a list such as ["pinch", "key"]')

    @property
    def sides(self) -> tuple[Literal["left", "right"], ...]:
        return ("left", "right") if self.hands == "both" else (self.hands,)


class Gates(Table):
    """What must agree with the decoder before anything moves."""

    emg: bool = False
    muscles: list[str] = Field(default=[], description='a list such as ["EMG biceps"]')
    emg_within_s: float = Field(default=1.0, ge=0.1, le=5)
    gaze: bool = False


class SelfPaced(Table):
    """The defaults are those of Bhagat et al. (2016) and Ibáñez et al. (2017)."""

    timeout_s: float = Field(default=15.0, ge=3, le=120)
    jitter_s: float = Field(default=2.0, ge=0, le=30)
    refractory_s: float = Field(default=5.0, ge=1, le=60)
    false_per_minute: float = Field(default=2.0, ge=0.1, le=20)
    threshold: float | None = Field(default=None, gt=0, lt=1)
    onsets: Literal["auto", "switch", "gyro", "joint", "exoskeleton", "emg"] = "auto"
    calibration: Literal["user-driven", "user-triggered"] = "user-driven"
    rating_s: float = Field(default=0.0, ge=0, le=60)


class Steering(Table):
    joints_per_goal: int = Field(default=3, ge=1, le=7)
    reach: float = Field(default=0.7, ge=0.2, le=1)
    tolerance: float = Field(default=0.4, ge=0.05, le=0.9)
    speed: float = Field(default=1.0, ge=0.1, le=5)


class Scene(Table):
    place: Literal["kitchen", "garden", "workshop"] = "garden"
    bar: bool = False


class Scoring(Table):
    hit: int = Field(default=10, ge=0, le=1000)
    soon: int = Field(default=5, ge=0, le=1000)
    steady: int = Field(default=5, ge=0, le=1000)
    rested: int = Field(default=10, ge=0, le=1000)
    motor: int = Field(default=20, ge=0, le=1000)


class Bounds(Table, Generic[Amount]):
    easiest: Amount
    hardest: Amount


class Difficulty(Table):
    """It stays at `start` unless there is a `success_rate`. With neither, no bound applies."""

    success_rate: float | None = Field(default=None, ge=0.3, le=0.95)
    start: float | None = Field(default=None, ge=0, le=1)
    hold_s: Bounds[Annotated[float, Field(ge=0, le=5)]] | None = None
    time_s: Bounds[Annotated[float, Field(ge=0.5, le=120)]] | None = None
    target_size: Bounds[Annotated[float, Field(ge=0.7, le=1.3)]] | None = None
    target_distance: Bounds[Annotated[float, Field(ge=0.8, le=1.2)]] | None = None
    assistance: Bounds[Annotated[float, Field(ge=0, le=0.8)]] | None = None


class Level(Table):
    format: Literal[1] = 1
    name: str = Field(pattern=NAME_PATTERN, description=NAME_RULE)
    title: str = Field(min_length=1, max_length=60, description="1 to 60 characters, in quotes")
    protocol: str = "cued"
    decoder: Decoder = Decoder()
    feedback: Feedback = Feedback()
    timing: Timing = Timing()
    runs: Runs = Runs()
    task: Task = Task()
    gates: Gates = Gates()
    self_paced: SelfPaced = SelfPaced()
    steering: Steering = Steering()
    scene: Scene = Scene()
    scoring: Scoring = Scoring()
    difficulty: Difficulty = Difficulty()

    @model_validator(mode="before")
    @classmethod
    def _with_usual_hold(cls, values: Any) -> Any:
        if not (isinstance(values, dict) and isinstance(values.get("feedback", {}), dict)):
            return values
        decoder = values.get("decoder", {})
        table = decoder if isinstance(decoder, dict) else getattr(decoder, "__dict__", {})
        usual = {"hold_s": usual_hold_s(table.get("name", Decoder().name))}
        return values | {"feedback": usual | values.get("feedback", {})}


def has_usual_hold(level: Level) -> bool:
    """If so, another decoder in this level gets its own usual hold."""
    return level.feedback.hold_s == usual_hold_s(level.decoder.name)
