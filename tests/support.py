"""Running the product as its users do, and reading what it leaves."""

import csv
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import psutil
import pyxdf
from filelock import FileLock

from regrasp.hardware.emulators.pulses import read_pulses

COMMAND = [sys.executable, "-P", "-m", "regrasp.cli"]
FES = ["--stimulator", "rehastim2:emulated", "--current", "left=14,right=20"]
CHANNEL = {"left": 1, "right": 2}
PROFILE = """\
code = "P017"

[screening]
active_implant = false
pregnancy = false
cancer_near_site = false
skin_or_vein_problem_near_site = false
unhealed_fracture = false
recent_metal_implant_near_site = false
other_contraindication = false

[limits]
max_current_ma = 22
"""
QUICK_LEVEL = """\
name = "quick"
title = "Quick"
[timing]
fixation_s = 0.5
ready_s = 0.5
rest_s = 1
break_s = 1
"""


def without_paths(summary):
    """A session's folder stores names in their place."""
    return summary | dict.fromkeys(("session", "screenshots", "settings", "warnings"))


def environment(display=None):
    variables = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    return {**variables, "SDL_AUDIODRIVER": "dummy", **({"DISPLAY": display} if display else {})}


def regrasp(*arguments, cwd=None, display=None):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env=environment(display),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )


def regrasp_json(*arguments, **options):
    return printed_json(regrasp(*arguments, "--json", **options))


def printed_json(result):
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@contextmanager
def running(*arguments, display=None, stdin=subprocess.DEVNULL, launcher=()):
    """A regrasp command in the background, which does not outlive the block."""
    with psutil.Popen(
        [*launcher, *COMMAND, *map(str, arguments)],
        env=environment(display),
        stdin=stdin,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                for each in [*process.children(recursive=True), process]:
                    with suppress(psutil.NoSuchProcess):
                        each.kill()


def made_once(tmp_path_factory, name, make):
    """What `make(folder)` returns, as JSON holds it. All the processes of a test run share it."""
    own = tmp_path_factory.getbasetemp()
    kept = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / f"{name}.json"
    with FileLock(f"{kept}.lock"):
        if not kept.exists():
            kept.write_text(json.dumps(make(tmp_path_factory.mktemp(name)), default=str))
    return json.loads(kept.read_text())


def wait_until(condition, timeout=60):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return result


def xdotool(display, *arguments):
    environment = os.environ | {"DISPLAY": display}
    command = ["xdotool", *map(str, arguments)]
    return subprocess.check_output(command, env=environment, text=True, timeout=30).strip()


def session_in(out):
    return wait_until(lambda: next(Path(out).glob("*/events.tsv"), None)).parent


def events(folder, prefix=""):
    with (Path(folder) / "events.tsv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [row for row in rows if (row["trial_type"] or "").startswith(prefix)]


def pulses(folder):
    return read_pulses(Path(folder) / "emulated-pulses.tsv")


def streams(folder):
    found, _ = pyxdf.load_xdf(str(Path(folder) / "session.xdf"))
    return {stream["info"]["type"][0]: stream for stream in found}


def feedback_spans(folder):
    """Each stretch of earned feedback: the hand, and its start and end on the recording's clock."""
    markers = streams(folder)["Markers"]
    changes = [
        (row[0].partition("/")[2], stamp)
        for row, stamp in zip(markers["time_series"], markers["time_stamps"], strict=True)
        if row[0].startswith("feedback/")
    ]
    pairs = zip(changes[::2], changes[1::2], strict=True)
    return [(side, start, end) for (side, start), (_, end) in pairs]


def two_class_trials(n_trials=40, n_channels=6, seconds=5.0, sfreq=128.0, seed=0, since_s=0.0):
    """Noise in volts. From `since_s` on, a left trial is quiet on row 1, a right one on row 0."""
    rng = np.random.default_rng(seed)
    X = rng.normal(0, 1e-5, (n_trials, n_channels, round(seconds * sfreq)))
    y = np.array(["left", "right"] * (n_trials // 2))
    X[y == "left", 1, round(since_s * sfreq) :] *= 0.4
    X[y == "right", 0, round(since_s * sfreq) :] *= 0.4
    return X, y
