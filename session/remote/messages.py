"""What the console and the session that it runs say to each other."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from regrasp.game.messages import Phase

SILENT_AFTER_S = 1.5  # without a heartbeat for so long, armed output is stopped
MOST_TRIALS_LEFT = 500

State = Literal["starting", "playing", "paused", "ended", "failed"]
Skippable = Literal["break", "wait", "lesson", "run"]
ArmedBy = Literal["start", "console"]


@dataclass(frozen=True)
class Device:
    name: str  # DRIVER:PORT
    kind: str  # stimulation, exoskeleton or robot
    emulated: bool
    armed: bool = False  # as its supervisor last reported
    acting: bool = False
    count: int = 0  # bursts or movements that it has confirmed
    charge_mc: float | None = None  # delivered so far; None if it is no stimulator
    current_ma: Mapping[str, int] = field(default_factory=dict)  # a stimulator's, by side


@dataclass(frozen=True)
class Arming:
    at: datetime
    by: ArmedBy
    devices: tuple[str, ...]


@dataclass(frozen=True)
class Status:
    """A session is `ended` once it has a summary, whose own `ended` says how it went.

    It has `failed` if it could not begin, or if its process died.
    """

    state: State = "starting"
    folder: Path | None = None
    is_ending: bool = False  # play is over and output is off; the summary is to come
    is_frozen: bool = False  # the engine does not answer, and `warnings` says so

    pause_reason: str = ""
    is_fault: bool = False  # the pause is for a fault
    obstacle: str = ""  # why `resume` would be refused now
    must_try_stop: bool = False  # the obstacle is that the console's Stop is still untried
    hurts: bool = False  # the patient asked for this pause
    n_hurts: int = 0
    n_halts: int = 0  # a resume counts only if it has seen them all

    phase: Phase = "waiting"
    run: int = 0  # from 1
    n_runs: int = 0
    run_kind: str = ""  # calibration, feedback or lesson
    trial: int = 0  # within the run, from 1
    n_trials: int = 0
    trials_left: int = 0  # in this run, after the one that is being played
    seconds_left: int | None = None  # of a break
    skips: Skippable | None = None  # what `skip` would pass over
    skip_obstacle: str = ""  # why it would be refused
    difficulty: float | None = None  # from 0 to 1; None if this level has none
    refusal: str = ""  # of the last request that was refused
    n_refusals: int = 0

    blind: bool = False  # then `confidence` to `score` are empty, but for the void trials
    cue: str | None = None
    confidence: float | None = None  # from 0 to 1, while the decoder is deciding
    threshold: float | None = None  # that the confidence has to pass
    outcomes: Mapping[str, int] = field(default_factory=dict)  # hit, miss, rested, false, void
    score: int = 0
    quality: Mapping[str, Any] | None = None  # `QualityMonitor.report`

    devices: tuple[Device, ...] = ()
    armings: tuple[Arming, ...] = ()  # all so far

    warnings: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()  # the last that a terminal would have shown
    picture: bytes | None = field(default=None, repr=False)  # a JPEG of what the patient sees
    summary: Mapping[str, Any] | None = field(default=None, repr=False)
    error: str = ""

    @property
    def is_over(self) -> bool:
        return self.state in ("ended", "failed")

    def failed(self, error: str) -> "Status":
        devices = tuple(replace(each, armed=False, acting=False) for each in self.devices)
        return replace(self, state="failed", error=error, devices=devices, is_ending=False)


@dataclass(frozen=True)
class Heartbeat:
    """It has its own time, so that one that waited in a queue is not taken for fresh."""

    time: float


@dataclass(frozen=True)
class Stop:
    reason: str


@dataclass(frozen=True)
class Pause:
    pass


@dataclass(frozen=True)
class Resume:
    n_halts: int
    time: float


@dataclass(frozen=True)
class Quit:
    pass


@dataclass(frozen=True)
class Skip:
    """It names what the console showed, so that a late click on a break ends no run."""

    what: Skippable | None
    run: int


@dataclass(frozen=True)
class SetDifficulty:
    difficulty: float


@dataclass(frozen=True)
class SetTrialsLeft:
    n_trials: int
    run: int


@dataclass(frozen=True)
class Note:
    id: int


@dataclass(frozen=True)
class WantPicture:
    pass


Request = Stop | Pause | Resume | Quit | Skip | SetDifficulty | SetTrialsLeft | Note | WantPicture
