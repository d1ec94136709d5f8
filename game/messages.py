"""What the engine and the game process say to each other. Imports no graphics."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from regrasp.signals.movement import Cue, Movement, Posture, Side
from regrasp.signals.preferences import Body, Needs, Viewing

Phase = Literal[
    "waiting",  # before the first trial
    "lesson",  # `first-steps` explains one sign
    "fixation",  # the cross
    "ready",  # the cross, after the beep
    "cue",  # the ghost hand shows the movement
    "feedback",  # the patient's own hand may move
    "rest",  # between trials; shows what the trial earned
    "rating",  # the patient says, from 1 to 5, how well the movement matched their attempt
    "break",  # between runs
    "paused",
    "end",
]
Key = Literal["stop", "pause", "hurts", "resume", "quit", "1", "2", "3", "4", "5"]
RATINGS: tuple[Key, ...] = ("1", "2", "3", "4", "5")
PlaceName = Literal["kitchen", "garden", "workshop"]
Lesson = Literal["hands", "watch", "try", "rest", "hurts"]
GROWTH_STEPS = 150  # a place is complete after so many


@dataclass(frozen=True)
class Setup:
    """The first message to the game."""

    title: str
    movement: Movement
    window: bool
    realtime: bool  # if false, animation follows the messages' times alone
    bar: bool = False
    size: tuple[int, int] = (1280, 720)
    side: Side | None = None  # the arm that plays, if only one does
    place: PlaceName = "kitchen"
    body: Body = Body()
    needs: Needs = Needs()
    viewing: Viewing = Viewing()


@dataclass(frozen=True)
class View:
    """All that the patient should see now. It stands until the next one."""

    phase: Phase
    cue: Cue | None = None
    moving: Side | None = None  # the hand that has earned its movement
    scripted: bool = False  # calibration: the movement is not the decoder's
    bar: float = 0.0  # from -1 (left) to 1 (right), for the bar display
    earned: int = 0  # points for the trial that has just ended
    score: int = 0
    hits: int = 0
    played: int = 0  # scored trials so far
    trial: int = 0  # within the run, from 1
    n_trials: int = 0
    run: int = 0  # from 1
    n_runs: int = 0
    seconds_left: int | None = None  # of a break
    notice: str = ""  # why play is paused or has ended, for the therapist
    rest_sign: bool = False  # stay at rest in this trial, whichever hand is cued
    action: str | None = None  # the target, grip, object or elbow's way that `cue`'s arm is shown
    own_time: bool = False  # no cue says when to start
    extent: float | None = None  # from 0 to 1: how far the elbow is bent, or the hand is open
    posture: Posture | None = None  # of a free arm
    goal: Posture | None = None  # of the ghost arm that it is to follow
    gaze: tuple[float, float] | None = None  # fractions of the picture, from its top left corner
    picked: str | None = None  # the object that the gaze holds
    stars: int = 0  # from 0 to 3, for the trial that has just ended
    total_stars: int = 0  # in this session
    streak: int = 0  # successes in a row
    best_streak: int = 0  # in this level, in any session
    best_score: int = 0  # in this level, in earlier sessions
    is_best: bool = False  # the streak, or at the end the score, is a new personal best
    growth: int = 0  # from 0 to GROWTH_STEPS: what the place has gained over all sessions
    target_size: float = 1.0  # from 0.7 to 1.3 times the usual
    target_distance: float = 1.0  # from 0.8 to 1.2 times the usual
    lesson: Lesson | None = None
    hurts: bool = False  # the patient asked for this pause
    enter_goes_on: bool = True  # after a pause; under a console, not with a device
    is_cued: bool = False  # a trial's cue has been shown, which lights the photodiode's patch


@dataclass(frozen=True)
class Show:
    """Show `view` from `time` on. A `tag` asks for a `Shown` once a frame holds it."""

    time: float
    view: View
    tag: int | None = None


@dataclass(frozen=True)
class Capture:
    """Save the scene, as it is at `time`, as a PNG."""

    time: float
    path: Path


@dataclass(frozen=True)
class Glimpse:
    """Send a small picture of what the patient sees now, if that can be afforded."""


@dataclass(frozen=True)
class Glimpsed:
    jpeg: bytes


@dataclass(frozen=True)
class Ready:
    """The scene is built. `warnings` name what the station lacks, such as sound."""

    renderer: str
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Failed:
    """The game cannot go on; `reason` names the cause and the remedy."""

    reason: str


@dataclass(frozen=True)
class Alive:
    """Sent several times a second by the loop that draws and reads the keys."""


@dataclass(frozen=True)
class Shown:
    tag: int
    time: float


@dataclass(frozen=True)
class Captured:
    path: Path


@dataclass(frozen=True)
class Pressed:
    key: Key
    time: float


@dataclass(frozen=True)
class FocusLost:
    """The keyboard has gone to another window, so the stop keys no longer reach the game."""


@dataclass(frozen=True)
class Sight:
    """Whether the patient can see the game in the headset. Sent whenever that changes."""

    sees: bool
    reason: str = ""  # why not, for the therapist
