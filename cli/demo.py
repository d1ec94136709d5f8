"""`regrasp demo`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from regrasp.cli import options as o
from regrasp.cli.output import say
from regrasp.cli.session_runner import run_session

if TYPE_CHECKING:
    from regrasp.levels.schema import Level

_STIMULATOR, _HAND, _ROBOT = "rehastim2:emulated", "maestro:emulated", "lsl:emulated"
_TRIALS = 6
_GROWTH = 120  # as after twenty sessions
_EXOSKELETONS = {
    "elbow": "dynamixel:emulated",
    "open-hand": "dynamixel:emulated",
    "take": _HAND,
    "targets": _ROBOT,
    "free-arm": _ROBOT,
}


def demo(
    level: o.Level = "two-hands",
    skill: Annotated[
        float | None, Option(metavar="0..1", help="From 0, who does not try, to 1. [default: 0.9]")
    ] = None,
    calibrate: o.Calibrate = None,
    model: o.Model = None,
    cohort: o.Cohort = None,
    cues: o.Cues = None,
    decoder: o.Decoder = None,
    trials: o.Trials = None,
    runs: o.Runs = 2,
    break_s: o.Break = 6.0,
    false_rate: o.FalseRate = None,
    false_per_minute: o.FalsePerMinute = None,
    threshold: o.Threshold = None,
    success_rate: o.SuccessRate = None,
    hands: o.Hands = None,
    seed: o.Seed = None,
    stimulator: o.Stimulator = None,
    exoskeleton: o.Exoskeleton = None,
    stop_switch: o.StopSwitch = None,
    trigger_box: o.TriggerBox = None,
    station: o.Station = None,
    current: o.Current = None,
    patient: o.Patient = None,
    visit: o.Visit = None,
    arm: o.Arm = False,
    bench: o.Bench = False,
    place: o.Place = None,
    bar: o.Bar = None,
    view: o.View = None,
    display: o.Display = None,
    quality: o.Quality = None,
    language: o.Language = None,
    photodiode: o.Photodiode = None,
    publish: o.Publish = False,
    headless: o.Headless = False,
    fast: o.Fast = False,
    screenshots: o.Screenshots = None,
    out: o.Out = Path("sessions"),
    as_json: o.Json = False,
) -> None:
    """Watch the simulated patient play, with the level's emulated devices unless others are named.

    Two runs of six trials, on a model fitted to the patient's simulated day before.
    """
    options = dict(locals())
    from regrasp.levels.schema import LESSON
    from regrasp.session.options import PlayOptions
    from regrasp.session.screen import has_display

    rules = PlayOptions(level=level, source="", decoder=decoder).load_level()
    is_lesson = rules.protocol == LESSON
    if not is_lesson:
        options["trials"] = trials = _TRIALS if trials is None else trials
        length = f"{runs} run{'s' * (runs != 1)} of {trials} trials (--runs, --trials)"
        say(f"Preparing the simulated patient for {length}.")
    if not (headless or display or has_display()):
        say("There is no display, so the demo is drawn offscreen.")
        options["headless"] = True
    if current and not (stimulator or station):
        options["stimulator"] = stimulator = _STIMULATOR
    elif not (stimulator or station or exoskeleton or is_lesson):
        options["exoskeleton"], box = _devices(rules)
        options["trigger_box"] = trigger_box or box
        options["stimulator"] = stimulator = None if options["exoskeleton"] else _STIMULATOR
    if not (current or patient) and (stimulator or "").endswith(":emulated"):
        options["current"] = "left=14,right=20"
    source = "simulated" if options.pop("skill") is None else f"simulated:skill={skill}"
    run_session(
        **options, source=source, rehearse=True, growth=_GROWTH, keep_pictures=options["headless"]
    )


def _devices(rules: "Level") -> tuple[str | None, str | None]:
    """Its exoskeleton, which is None for a level that stimulates, and its trigger box."""
    from regrasp.session.classes import reads

    movement, hand = rules.task.movement, _HAND if "emg" in reads(rules) else None
    return _EXOSKELETONS.get(movement, hand), "emulated" if movement == "elbow" else None
