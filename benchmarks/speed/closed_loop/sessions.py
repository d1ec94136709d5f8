"""One level of short trials on the rig: as a visit in the console, and with nothing to look at."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import psutil
import tomli_w
from playwright.sync_api import Error as BrowserError

from benchmarks.console.driver import load, signed_in
from benchmarks.endurance.fast_play import LEVEL
from benchmarks.endurance.processes import ENGINE, kill, running
from benchmarks.virtual_display import virtual_display
from benchmarks.visit import CODE, CURRENT_MA, admit_calibrated, click, go_on
from regrasp.clinic.planning.steps import level_for
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.plan import Step
from regrasp.clinic.records.setup import Setup
from regrasp.session.options import PlayOptions
from regrasp.session.recorder import EVENTS
from regrasp.session.remote.client import RemoteSession
from regrasp.signals.clock import now

# The shortest trials in which the decoder still earns a burst, and ends it by a decision.
SHORT_TRIALS = Step(
    level=LEVEL,
    difficulty="easy",
    trials=500,
    runs=1,
    settings={
        "timing.fixation_s": 0.5,
        "timing.ready_s": 0.5,
        "timing.cue_s": 0.5,
        "timing.feedback_s": 1.75,
        "timing.scripted_s": 0,
        "timing.rest_s": 1,
        "feedback.false_activation_rate": 0.3,
        "feedback.movement_s": 0.5,
        "runs.feedback_rest": 0,
    },
)
_LOOK_EVERY_S, _ATTEND_EVERY_S, _PATIENCE_S = 0.05, 2.0, 120.0


@dataclass(frozen=True)
class Running:
    recording: Path
    pid: int  # the engine's
    attend: Callable[[], None]  # waits a moment, and resumes after any pause


def calibrate(folder: Path, source: str, stimulator: str) -> Path:
    """Make a clinic whose one patient has had a calibration visit. Returns that session."""
    with Clinic(folder, "") as clinic:
        leads = {
            side: {"channel": channel, "muscle": "wrist extensors"}
            for channel, side in enumerate(("left", "right"), start=1)
        }
        station = {"stimulator": {"device": stimulator, **leads}}
        clinic.station_file.write_text(tomli_w.dumps(station))
        return admit_calibrated(clinic, SHORT_TRIALS, Setup(source=source))


def logging_frames(frame_log: Path) -> dict[str, str]:
    """The environment in which a game logs its frames."""
    paths = [str(Path(__file__).with_name("probe")), *filter(None, [os.getenv("PYTHONPATH")])]
    return {"PYTHONPATH": os.pathsep.join(paths), "REGRASP_FRAME_LOG": str(frame_log)}


@contextmanager
def in_console(folder: Path, calibration: Path, frame_log: Path) -> Iterator[Running]:
    """The game has a window under Xvfb, and Chromium shows the console's Run page."""
    probe = patch.dict(os.environ, logging_frames(frame_log))
    with virtual_display(), probe, signed_in(folder) as page:
        attended_at = now()

        def attend() -> None:
            nonlocal attended_at
            page.wait_for_timeout(1000 * _LOOK_EVERY_S)
            if now() > attended_at + _ATTEND_EVERY_S:
                attended_at = now()
                go_on(page)

        page.set_default_timeout(1000 * _PATIENCE_S)
        load(page, f"/patient/{CODE}")
        try:
            click(page, "Confirm dose", "Start")
            page.get_by_text("First try the Stop button", exact=True).first.wait_for()
        except BrowserError as error:
            raise RuntimeError(f"The visit did not start: {page.inner_text('body')}") from error
        engine = running(ENGINE, psutil.Process())
        processes = [engine, *engine.children(recursive=True)]
        try:
            click(page, "Stop")
            (recording,) = set(calibration.parent.iterdir()) - {calibration}
            yield Running(recording, engine.pid, attend)
            page.set_default_timeout(10_000)
            with suppress(BrowserError, psutil.TimeoutExpired):  # a killed recording opens too
                click(page, "End visit", "End now")
                engine.wait(15)
        finally:
            kill(processes)


@contextmanager
def alone(folder: Path, calibration: Path, source: str, stimulator: str) -> Iterator[Running]:
    """There is no window, no web server and no browser."""
    level = folder / "level.toml"
    level.write_text(tomli_w.dumps(level_for(SHORT_TRIALS).model_dump(exclude_none=True)))
    options = PlayOptions(
        level=str(level),
        source=source,
        model=str(calibration),
        stimulator=stimulator,
        current_ma={"left": CURRENT_MA, "right": CURRENT_MA},
        arm=True,
        bench=True,
        headless=True,
        out=folder / "alone",
    )
    with closing(RemoteSession(options, pictures=False)) as session:

        def attend() -> None:
            time.sleep(_LOOK_EVERY_S)
            session.heartbeat()
            if (status := session.poll()).state == "paused" and not status.obstacle:
                session.resume()

        while not ((status := session.poll()).folder and (status.folder / EVENTS).exists()):
            if status.is_over or status.is_frozen:
                raise RuntimeError(f"The session did not start: {status.error}")
            attend()
        yield Running(status.folder, session.pid, attend)
