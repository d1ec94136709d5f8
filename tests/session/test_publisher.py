"""What a session sends to LabRecorder, as real inlets get it."""

import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from regrasp.hardware.sources.lsl import LslOptions, LslSource
from regrasp.hardware.sources.lsl_finder import look_around
from regrasp.session.events import Decision, Event
from regrasp.session.keeping.publisher import DECISIONS_STREAM, EVENTS_STREAM, Publisher
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.signals.clock import now
from regrasp.signals.errors import InputError
from regrasp.signals.stamps import RecentStamps
from tests.hardware.sources.amplifier import Amplifier
from tests.support import events, streams, wait_until


class Reader:
    def __init__(self, pylsl, name):
        (found,) = pylsl.resolve_byprop("name", name, timeout=60)
        self._inlet, self._lost = pylsl.StreamInlet(found, recover=False), pylsl.util.LostError
        self._inlet.open_stream(10)
        self.rows, self.stamps = [], []

    def pull(self):
        rows, stamps = self._inlet.pull_chunk(0.02)
        self.rows += rows
        self.stamps += stamps
        return self.rows

    def pull_to_the_end(self):
        with pytest.raises(self._lost):
            wait_until(lambda: self.pull() is None, timeout=120)


class Steady:
    stamp_offset = 0.0


def publisher(source=None, stamps=None, **options):
    if stamps is None:
        stamps = RecentStamps(100.0, 50.0)
        stamps.extend(50 + np.arange(100) / 100)
    chosen = PlayOptions(level="", source="", publish=True, **options)
    return closing(Publisher(chosen, source or Steady(), stamps, ("left", "rest")))


def test_a_late_reader_gets_every_row_on_its_sample_and_no_free_text(pylsl):
    with publisher() as out:
        out.send(Event(10, "cue/left", 1.5, 1, 2, detail="Ada"))
        out.send(Event(11, "marker/Ada"))
        out.send(Decision(20, {"left": 0.75, "rest": 0.25}))
        marks, decisions = Reader(pylsl, EVENTS_STREAM), Reader(pylsl, DECISIONS_STREAM)
        wait_until(lambda: out.send(Decision(30, None)) or len(decisions.pull()) > 1)
        wait_until(lambda: out.send(Event(40, "pause", detail="Ada")) or len(marks.pull()) > 1)
        assert not {EVENTS_STREAM, DECISIONS_STREAM} & {s.name() for s in look_around(pylsl)}
    assert marks.rows[:2] == [["cue/left", "1.5", "1", "2", "n/a"], ["pause", "0.0", *["n/a"] * 3]]
    np.testing.assert_array_equal(decisions.rows[:2], [[20, 0.75, 0.25], [30, np.nan, np.nan]])
    to_lsl = pylsl.local_clock() - now()
    stamps = np.array([*marks.stamps[:2], decisions.stamps[0]]) - to_lsl
    assert stamps == pytest.approx([50.1, 50.4, 50.19], abs=0.004)


def test_a_blind_session_sends_nothing_that_could_tell_the_arm(pylsl):
    telling = ("sham", "feedback/left", "outcome/hit", "detection", "stimulation/left", "model")
    with publisher(blind=True) as out:
        marks = Reader(pylsl, EVENTS_STREAM)
        out.send(Decision(20, {"left": 0.75, "rest": 0.25}))
        for kind in ("cue/left", *telling):
            out.send(Event(10, kind))
        wait_until(lambda: out.send(Event(40, "pause")) or len(marks.pull()) > 1)
        assert not pylsl.resolve_byprop("name", DECISIONS_STREAM, timeout=0.5)
    assert [row[0] for row in marks.rows[:2]] == ["cue/left", "pause"]


def test_an_event_has_the_stamp_that_the_amplifier_gave_its_sample(pylsl):
    amplifier = Amplifier(pylsl, lambda first, n: np.tile(np.arange(first, first + n) % 50, (3, 1)))
    amplifier.clock = 1000.0
    with amplifier, closing(LslSource(amplifier.name, LslOptions())) as source:
        source.start(now())
        chunk, stamps = wait_until(lambda: source.read(100, 0.1)), RecentStamps(200.0, now())
        stamps.extend(chunk.times)
        with publisher(source, stamps) as out:
            marks = Reader(pylsl, EVENTS_STREAM)
            wait_until(lambda: out.send(Event(0, "cue/left")) or marks.pull())
    number = (marks.stamps[0] - 1000 - amplifier.start_time) * 200
    assert 0 < number < amplifier.sent
    assert round(number) % 50 == round(chunk.data[0, 0] * 1e6)


def test_a_fast_run_is_refused_before_anything_is_written(tmp_path):
    options = PlayOptions(
        level="first-steps", source="", publish=True, fast=True, headless=True, out=tmp_path
    )
    with pytest.raises(InputError, match="Leave out --fast"):
        play(options)
    assert not any(tmp_path.iterdir())


@pytest.mark.slow
def test_a_session_publishes_what_it_records(pylsl, quick_level, simulated_session, tmp_path):
    options = PlayOptions(
        level=str(quick_level),
        source="simulated",
        model=simulated_session["session"],
        decoder=simulated_session["decoder"],
        trials=2,
        runs=1,
        publish=True,
        headless=True,
        out=tmp_path,
    )
    summary = {}
    session = threading.Thread(target=lambda: summary.update(play(options)))
    session.start()
    marks, decisions = Reader(pylsl, EVENTS_STREAM), Reader(pylsl, DECISIONS_STREAM)
    listener = threading.Thread(target=decisions.pull_to_the_end)
    listener.start()
    marks.pull_to_the_end()
    for thread in (session, listener):
        thread.join()
    recorded = streams(Path(summary["session"]))
    assert [row[0] for row in marks.rows] == [row[0] for row in recorded["Markers"]["time_series"]]
    np.testing.assert_array_equal(decisions.rows, recorded["Decisions"]["time_series"])
    first = recorded["EEG"]["time_stamps"][0] + pylsl.local_clock() - now()
    cued = [t - first for row, t in zip(marks.rows, marks.stamps, strict=True) if "cue/" in row[0]]
    onsets = [float(row["onset"]) for row in events(summary["session"], "cue/")]
    assert len(onsets) >= 2 and cued == pytest.approx(onsets, abs=0.002)
