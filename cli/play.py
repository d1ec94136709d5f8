"""`regrasp play`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from regrasp.cli import options as o
from regrasp.cli.output import say
from regrasp.cli.report import report


def play(
    level: o.Level,
    source: Annotated[
        str, Option("--source", metavar="SOURCE", help="A recording, lsl, lsl:NAME or simulated.")
    ],
    calibrate: o.Calibrate = None,
    model: o.Model = None,
    cues: o.Cues = None,
    decoder: o.Decoder = None,
    trials: o.Trials = None,
    runs: o.Runs = None,
    break_s: o.Break = None,
    seed: o.Seed = None,
    stimulator: o.Stimulator = None,
    current: o.Current = None,
    patient: o.Patient = None,
    visit: o.Visit = None,
    arm: o.Arm = False,
    bench: o.Bench = False,
    network: o.Network = False,
    markers: o.Markers = None,
    channels: o.Channels = "",
    unit: o.Unit = "",
    headless: o.Headless = False,
    fast: o.Fast = False,
    screenshots: o.Screenshots = None,
    out: o.Out = Path("sessions"),
    as_json: o.Json = False,
) -> None:
    """Play a level on a live stream, a recording or the simulated patient.

    Escape or the space bar stops all output, P pauses, Enter goes on and Q ends the session.
    """
    from regrasp.session import play as session
    from regrasp.session.options import PlayOptions
    from regrasp.session.prescription import parse_currents

    options = PlayOptions(
        level=level,
        source=source,
        calibrate=tuple(calibrate or ()),
        model=model,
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
        network=network,
        markers=markers,
        channels=o.split_labels(channels),
        unit=unit,
        headless=headless,
        fast=fast,
        screenshots=screenshots,
        out=out,
    )
    report(session.play(options, say), as_json=as_json)
