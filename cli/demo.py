"""`regrasp demo`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from regrasp.cli import options as o
from regrasp.cli.output import say
from regrasp.cli.report import report

_EMULATED = "rehastim2:emulated"


def demo(
    level: o.Level = "two-hands",
    skill: Annotated[
        float | None, Option(metavar="0..1", help="From 0, who does not try, to 1. [default: 0.9]")
    ] = None,
    calibrate: o.Calibrate = None,
    model: o.Model = None,
    cues: o.Cues = None,
    decoder: o.Decoder = None,
    trials: o.Trials = 6,
    runs: o.Runs = 2,
    break_s: o.Break = 6.0,
    seed: o.Seed = None,
    stimulator: o.Stimulator = _EMULATED,
    current: o.Current = None,
    patient: o.Patient = None,
    visit: o.Visit = None,
    arm: o.Arm = False,
    bench: o.Bench = False,
    headless: o.Headless = False,
    fast: o.Fast = False,
    screenshots: o.Screenshots = None,
    out: o.Out = Path("sessions"),
    as_json: o.Json = False,
) -> None:
    """Watch the simulated patient play, with an emulated stimulator.

    Two runs of six trials, on a model fitted to the patient's simulated day before.
    """
    say(f"Preparing the simulated patient for {runs} runs of {trials} trials (--runs, --trials).")
    from regrasp.session import play as session
    from regrasp.session.options import PlayOptions
    from regrasp.session.prescription import parse_currents
    from regrasp.session.screen import has_display

    if not (headless or has_display()):
        say("There is no display, so the demo is drawn offscreen.")
        headless = True
    if not (current or patient) and stimulator == _EMULATED:
        current = "left=14,right=20"
    options = PlayOptions(
        level=level,
        source="simulated" if skill is None else f"simulated:skill={skill}",
        calibrate=tuple(calibrate or ()),
        model=model,
        rehearse=True,
        cues=cues,
        decoder=decoder,
        trials=trials,
        runs=runs,
        break_s=break_s,
        seed=seed,
        stimulator=stimulator,
        current_ma=parse_currents(current),
        patient=patient,
        visit=visit,
        arm=arm,
        bench=bench,
        headless=headless,
        fast=fast,
        screenshots=screenshots,
        keep_pictures=headless,
        out=out,
    )
    report(session.play(options, say), as_json=as_json)
