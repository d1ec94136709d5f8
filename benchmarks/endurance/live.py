"""A visit in real time, over LSL: the console in Chromium, the game in a window, a stimulator."""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import Page

from benchmarks.console.driver import load, signed_in
from benchmarks.endurance.amplifier import CountingAmplifier
from benchmarks.endurance.counted_signal import SFREQ, Tally, counter_of
from benchmarks.endurance.fast_play import LEVEL, check_room
from benchmarks.endurance.processes import (
    ENGINE,
    GAME,
    Weight,
    in_new_process,
    kill,
    running,
    weigh,
)
from benchmarks.endurance.trend import memory_figures, trend
from benchmarks.speed.figure import Figure
from benchmarks.virtual_display import virtual_display
from benchmarks.visit import CODE, admit_calibrated, click, go_on
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.plan import Step
from regrasp.clinic.records.setup import Setup
from regrasp.research.loading import Session, load_session
from regrasp.session.recorder import EVENTS
from regrasp.signals.chunk import Array
from regrasp.signals.clock import now

_STEP = Step(level=LEVEL, trials=500, runs=1)  # outlasts an hour
_LOOK_EVERY_S, _ATTEND_EVERY_S, _TELL_EVERY_S = 0.1, 2.0, 60.0
_START_S, _END_S = 120.0, 60.0


def measure(scratch: Path, minutes: float) -> Iterator[Figure]:
    check_room(scratch, 60 * minutes)
    folder = scratch / "clinic"
    with closing(CountingAmplifier()) as amplifier:
        recordings = in_new_process(partial(_calibrate, folder, amplifier.source))
        with virtual_display(), signed_in(folder) as page:
            recording = _start_visit(page, recordings)
            engine = running(ENGINE, psutil.Process())
            tree = [engine, *engine.children(recursive=True)]
            try:
                weights = _attend(page, recording, amplifier, engine, 60 * minutes)
                n_sent = amplifier.n_sent_by(now())
                _end_visit(page, engine)
            finally:
                kill(tree)
    session = load_session(recording)
    counter = counter_of(session)
    tally, played_min = Tally.of(counter), len(counter) / SFREQ / 60
    ending = session.summary.get("fault") or session.summary["ended"]
    played = f"{played_min:.1f} min and {len(session.trials)} trials, then {ending}"
    lasted = played_min >= minutes
    yield Figure("live: made-up signal played", played, target=f"{minutes:g} min", met=lasted)
    yield Figure("live: pauses", _pauses(session))
    has_all = tally.is_whole and tally.last + 1 >= n_sent
    yield Figure("live: samples", str(tally), target="all that were sent, once", met=has_all)
    yield from memory_figures("live", weights)
    what = "live: from the deciding sample's push to the stimulator's command"
    yield trend(what, list(_delays_ms(session, counter, amplifier)), "ms")


def _calibrate(folder: Path, source: str) -> Path:
    """An earlier visit, whose model the live one begins with. Returns the sessions' folder."""
    with Clinic(folder, "") as clinic:
        setup = Setup(source=source, stimulator="rehastim2:emulated")
        return admit_calibrated(clinic, _STEP, setup).parent


def _start_visit(page: Page, recordings: Path) -> Path:
    earlier = set(recordings.glob(f"*/{EVENTS}"))
    page.set_default_timeout(1000 * _START_S)
    load(page, f"/patient/{CODE}")
    click(page, "Confirm dose", "Start")
    deadline = now() + _START_S
    while not (new := set(recordings.glob(f"*/{EVENTS}")) - earlier):
        if now() > deadline:
            raise RuntimeError(f"The visit did not start: {page.inner_text('body')}")
        page.wait_for_timeout(100)
    return new.pop().parent


def _attend(
    page: Page, recording: Path, amplifier: CountingAmplifier, engine: psutil.Process, span_s: float
) -> list[Weight]:
    """Be the patient, who follows the cues, and the therapist, who resumes after any pause.

    Returns the memory of engine and game over time, early if the engine or the browser dies.
    """
    weighed, weights = [engine, running(GAME, engine)], list[Weight]()
    began = attended_at = told_at = now()
    with (recording / EVENTS).open() as log, suppress(OSError, BrowserError):
        while now() < began + span_s + _ATTEND_EVERY_S and engine.is_running():
            page.wait_for_timeout(1000 * _LOOK_EVERY_S)
            for row in log.readlines():
                if "\tcue/" in row or "\toutcome/" in row:
                    amplifier.signal.cue = row.split("\t")[2].partition("cue/")[2] or None
            if now() > attended_at + _ATTEND_EVERY_S:
                attended_at = now()
                weights.append(weigh(*weighed))
                go_on(page)
            if now() > told_at + _TELL_EVERY_S:
                told_at = now()
                told = f"live: minute {(now() - began) / 60:.0f}, {weights[-1].resident_mb:.0f} MB"
                print(told, file=sys.stderr)
    return weights


def _end_visit(page: Page, engine: psutil.Process) -> None:
    """If it will not end, it is killed, and the summary says that it was interrupted."""
    page.set_default_timeout(1000 * _END_S)
    with suppress(BrowserError, psutil.TimeoutExpired):
        click(page, "End visit", "End now")
        engine.wait(_END_S)


def _pauses(session: Session) -> str:
    events = session.events
    halts = events[events["trial_type"].isin(["pause", "fault"])]
    reasons = Counter(halts["detail"][halts["detail"] != "Ended by hand."])
    return "; ".join(f"{n} × {reason}" for reason, n in reasons.items()) or "none"


def _delays_ms(session: Session, counter: Array, amplifier: CountingAmplifier) -> Iterator[float]:
    """Of each burst, in order. Its decision rests on the samples before the feedback's own."""
    events, stamps = session.events, session.stamps
    kinds = events["trial_type"]
    decided = events["sample"][kinds.isin(["feedback/left", "feedback/right"])].to_numpy()
    written_s = events["written_at"][kinds.isin(["stimulation/left", "stimulation/right"])]
    for position in SFREQ * written_s.dropna().to_numpy():
        deciding = decided[decided - 1 <= position][-1] - 1
        written_at = float(np.interp(position, np.arange(len(stamps)), stamps))
        yield 1000 * (written_at - amplifier.pushed_at(int(counter[deciding])))
