"""`regrasp play`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from regrasp.cli import options as o
from regrasp.cli.session_runner import run_session


def play(
    level: o.Level,
    source: Annotated[
        str,
        Option(
            "--source",
            metavar="SOURCE",
            help="A recording, lsl, lsl:NAME or simulated. Only a lesson needs none.",
            show_default=False,
        ),
    ] = "",
    joined: o.With = None,
    calibrate: o.Calibrate = None,
    model: o.Model = None,
    cohort: o.Cohort = None,
    cues: o.Cues = None,
    decoder: o.Decoder = None,
    trials: o.Trials = None,
    runs: o.Runs = None,
    break_s: o.Break = None,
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
    sham: o.Sham = None,
    blind: o.Blind = False,
    arm: o.Arm = False,
    bench: o.Bench = False,
    network: o.Network = False,
    markers: o.Markers = None,
    channels: o.Channels = "",
    unit: o.Unit = "",
    sfreq: o.Sfreq = None,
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
    """Play a level on a live stream, a recording or the simulated patient.

    Escape or the space bar stops all output, H says that it hurts, P pauses, Enter goes on and Q
    ends the session.
    """
    run_session(**locals())
