"""One trial, as it was played."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from regrasp.session.devices.kinematics import Kinematics
from regrasp.session.plan import Run
from regrasp.signals.stages import Stage

Outcome = Literal["hit", "miss", "rested", "false", "void"]


class VoidTrialError(Exception):
    """Ends a trial, or the wait for one, with the reason as its message."""


@dataclass(frozen=True)
class Score:
    classification: int = 0
    motor: int = 0
    stars: int = 0
    stages: Mapping[Stage, bool] = field(default_factory=dict)  # whether the avatar did each

    @property
    def points(self) -> int:
        return self.classification + self.motor


@dataclass(frozen=True)
class Challenge:
    """What an adapted difficulty asks of one trial."""

    hold_s: float
    time_s: float  # in which feedback can be earned, or a goal be reached
    target_size: float  # times the usual, as is the distance
    target_distance: float
    assistance: float  # from 0 to 1


@dataclass
class Trial:
    """Times are sample numbers. A trial is void until it has been settled."""

    number: int  # within the session, from 1
    run: Run
    cue: str
    onset: int
    end: int
    decoy: str | None = None  # the movement whose cue a rest trial showed
    action: str | None = None  # the target, grip, object or elbow's way that it showed
    outcome: Outcome = "void"
    void_reason: str = "the session was interrupted"
    score: Score = field(default_factory=Score)
    challenge: Challenge | None = None  # None if the level's own values hold
    model: int | None = None  # the number of the stored model that decided...
    refits: int | None = None  # ...after so many refits of it
    trusted: bool = False  # that model may stimulate a person
    triggered: bool = False  # in calibration: the patient's own movement set a robot off
    sham: bool = False  # its feedback and outcome are borrowed, and say nothing of the patient
    first_feedback: int | None = None
    movements: list[range] = field(default_factory=list)  # the avatar's
    soon: float | None = None  # from 0 to 1, as are the next two
    steadiness: float | None = None
    extent: float | None = None  # how far an avatar got that follows the attempt all the way
    moved_s: float = 0.0  # the avatar's longest unbroken movement
    kinematics: Kinematics | None = None  # of the limb itself, if a device measured it
    interruptions: int = 0  # of its movement, by a gate
    stimulated: bool = False  # the device confirmed it
    moved: bool = False  # so did an exoskeleton, or the joint outlet
    held: set[str] = field(default_factory=set)  # the movements that passed the hold rule
    measures: dict[str, float] = field(default_factory=dict)  # those of its own kind of level
    # Of a rest trial: 1 if its decoy was held, or with no decoy the share of the movements held.
    false_activation: float | None = None
    # Forced choices among two or more movements, made with no knowledge of the cue.
    choice_whole_trial: str | None = None
    choice_before_feedback: str | None = None
    choice_during_feedback: str | None = None

    @property
    def is_success(self) -> bool:
        return self.outcome in ("hit", "rested")

    @property
    def drives_devices(self) -> bool:
        """A scripted movement is the avatar's alone."""
        return self.model is not None or self.triggered
