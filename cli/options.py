"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option


def option(name: str, metavar: str | None, text: str, **more: Any) -> Any:
    return Option(name, metavar=metavar, help=text, show_default=False, **more)


Level = Annotated[str, Argument(metavar="LEVEL", help="A built-in level's name, or a TOML file.")]
Json = Annotated[bool, option("--json", None, "Print one JSON object and nothing else.")]

Calibrate = Annotated[
    list[str] | None,
    option("--calibrate", "FILE", "Fit on this recording or session, not on calibration runs."),
]
Model = Annotated[str | None, option("--model", "SESSION", "Start with that session's last model.")]
Cohort = Annotated[
    Path | None, option("--cohort", "DIR", "Borrow from the earlier patients in this folder.")
]
Cues = Annotated[
    str | None, option("--cues", "MAP", "What the signal's own events mean: T1=left,T2=right.")
]
Decoder = Annotated[str | None, option("--decoder", "NAME", "In place of the level's decoder.")]
Trials = Annotated[int | None, option("--trials", "N", "Trials in each run.")]
Runs = Annotated[int | None, option("--runs", "N", "Feedback runs.")]
Break = Annotated[float | None, option("--break", "SECONDS", "The break between runs.")]
FalsePerMinute = Annotated[
    float | None,
    option("--false-per-minute", "N", "The false detections to allow: 1."),
]
Threshold = Annotated[
    float | None,
    option("--threshold", "0..1", "For a self-paced decoder, in place of the calibration's."),
]
FalseRate = Annotated[
    float | None,
    option("--false-rate", "SHARE", "The share of rest trials that may earn feedback: 0.05."),
]
SuccessRate = Annotated[
    float | None, option("--success-rate", "SHARE", "Adapt the difficulty towards it: 0.7.")
]
Hands = Annotated[
    str | None, option("--hands", "HANDS", "both, or left or right for that hand against rest.")
]
Seed = Annotated[
    int | None, option("--seed", "N", "Fixes the cues and the simulated patient.", min=0)
]

Stimulator = Annotated[
    str | None, option("--stimulator", "DRIVER:PORT", "rehastim2:emulated, rehastim2:COM3...")
]
Exoskeleton = Annotated[
    str | None, option("--exoskeleton", "DRIVER:PORT", "maestro:emulated, dynamixel:COM4...")
]
StopSwitch = Annotated[
    str | None, option("--stop-switch", "SWITCH", "gamepad, gamepad:NAME or emulated.")
]
TriggerBox = Annotated[
    str | None, option("--trigger-box", "PORT", "A serial box for TTL codes, or emulated.")
]
Station = Annotated[
    Path | None, option("--station", "FILE", "A TOML file of what is plugged in where.")
]
Current = Annotated[str | None, option("--current", "MAP", "Milliamperes: left=14,right=20.")]
Patient = Annotated[
    str | None,
    option("--patient", "CODE_OR_FILE", "A code in the clinic's records, or a TOML profile."),
]
Visit = Annotated[str | None, option("--visit", "LABEL", "A label to keep with the session.")]
Sham = Annotated[
    Path | None,
    option("--sham", "SESSION", "Give feedback at that real session's times, not the decoder's."),
]
Blind = Annotated[bool, option("--blind", None, "Show neither the arm nor the decoder's output.")]
Arm = Annotated[bool, option("--arm", None, "Allow output to a real port.")]
Bench = Annotated[bool, option("--bench", None, "State that no person is connected to the port.")]

Network = Annotated[bool, option("--network", None, "Let LSL reach beyond this machine.")]
With = Annotated[
    list[str] | None,
    option("--with", "lsl:NAME", "Join a stream of EMG, motion, gaze or a switch. Repeatable."),
]
Markers = Annotated[
    str | None, option("--markers", "NAME", "The LSL marker stream that gives the cues, or none.")
]
Channels = Annotated[
    str, option("--channels", "LIST", "Every channel's label, in order: C3,Cz,C4, or a file.")
]
Unit = Annotated[str, option("--unit", "UNIT", "The signal's unit: V, mV, uV, nV or 0.1uV.")]
Sfreq = Annotated[float | None, option("--sfreq", "HZ", "The rate of a text recording.")]

Place = Annotated[str | None, option("--place", "PLACE", "kitchen, garden or workshop.")]
Bar = Annotated[bool | None, option("--bar/--no-bar", None, "Also show the classic bar.")]
View = Annotated[str | None, option("--view", "VIEW", "screen, side-by-side or headset.")]
Display = Annotated[int | None, option("--display", "N", "Fill this display, counted from 1.")]
Quality = Annotated[str | None, option("--quality", "TIER", "auto, low, medium or high.")]
Language = Annotated[
    str | None, option("--language", "CODE", "en, de or es, in place of the patient's.")
]
Photodiode = Annotated[
    bool | None,
    option("--photodiode/--no-photodiode", None, "Light a corner of the screen with each cue."),
]
Publish = Annotated[bool, option("--publish", None, "Send events and decisions over LSL.")]
Headless = Annotated[bool, option("--headless", None, "Open no window.")]
Fast = Annotated[bool, option("--fast", None, "Run as fast as the machine allows.")]
Screenshots = Annotated[
    Path | None, option("--screenshots", "DIR", "Save a PNG of each phase of the first trials.")
]
Out = Annotated[Path, Option("--out", metavar="DIR", help="Where the session's folder is made.")]

Data = Annotated[
    Path | None, option("--data", "DIR", "The clinic's folder, or set REGRASP_CLINIC.")
]
Database = Annotated[
    str | None,
    option("--database", "URL", "PostgreSQL's, in place of SQLite, or set REGRASP_DATABASE."),
]


def split_labels(text: str) -> tuple[str, ...]:
    from regrasp.signals.montage import parse_montage

    return parse_montage(text)
