"""Each of the endurance benchmark's checks passes on what is sound, and fails on what is not."""

import math
import sqlite3
from contextlib import closing

import numpy as np
import psutil
import pytest

from benchmarks.endurance.aftermath import Aftermath, examine
from benchmarks.endurance.counted_signal import BYTES_PER_S, LAYOUT, SFREQ, CountedSignal, Tally
from benchmarks.endurance.kills import verdicts
from benchmarks.endurance.processes import Weight, weigh
from benchmarks.endurance.scaling import growth
from benchmarks.endurance.trend import memory_figures, trend
from benchmarks.visit import CODE, admit
from regrasp.clinic.records import sessions, visits
from regrasp.clinic.records.clinic import DATABASE_FILE, Clinic
from regrasp.clinic.records.plan import Plan, Step
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.session.recorder import Recorder, make_folder
from regrasp.signals.chunk import Chunk
from regrasp.signals.origin import Origin
from regrasp.signals.recording import SESSION_SIGNAL

N_SENT, BLOCK = 2048, 16


@pytest.mark.parametrize(
    ("counter", "n_lost", "n_misplaced"),
    [
        ([5, 6, 7, 8], 0, 0),
        ([5, 6, 9], 2, 0),
        ([5, 6, 6, 7], 0, 1),
        ([5, 6, 6, 8], 1, 1),
        ([5, 7, 6, 8], 0, 1),
        ([5, math.nan, 7], 1, 1),
    ],
)
def test_the_tally_finds_each_lost_repeated_or_swapped_sample(counter, n_lost, n_misplaced):
    tally = Tally.of(np.array(counter, float))
    assert (tally.n_lost, tally.n_misplaced) == (n_lost, n_misplaced)
    assert tally.is_whole == (n_lost == n_misplaced == 0)


def test_growth_is_a_miss_and_one_outlier_is_not():
    assert trend("", [2.0] * 19 + [90.0], "ms").met
    assert not trend("", list(np.linspace(2, 3, 20)), "ms").met
    assert not trend("", [2.0] * 3, "ms").met
    flat = [Weight(400, 500)] * 4
    for late, expected in [
        (Weight(400, 500), [True, True]),
        (Weight(440, 500), [False, True]),
        (Weight(400, 1100), [True, False]),
    ]:
        assert [each.met for each in memory_figures("", flat + [late] * 4)] == expected


def test_weighing_sees_memory_that_is_held_and_remembers_it_once_it_is_freed():
    before = weigh(psutil.Process()).resident_mb
    held = np.ones(100_000_000, "u1")
    during = weigh(psutil.Process()).resident_mb
    del held
    after = weigh(psutil.Process())
    assert during - before == pytest.approx(100, abs=20)
    assert after.peak_mb - after.resident_mb > 80


def test_a_cost_that_outgrows_the_length_is_a_miss_even_behind_a_fixed_cost():
    assert growth("", {1: 2, 3: 6, 10: 21}).met
    assert not growth("", {1: 1, 3: 9, 10: 100}).met
    assert not growth("", {1: 11, 3: 19, 10: 110}).met
    assert not growth("", {1: 1}).met


def test_one_bad_kill_is_a_miss():
    sound = Aftermath(0.1, "", "")
    for other, expected in [
        (sound, [True, True, True]),
        (Aftermath(0.1, "a gap", ""), [False, True, True]),
        (Aftermath(0.1, "", "damage"), [True, False, True]),
        (Aftermath(1.1, "", ""), [True, True, False]),
    ]:
        assert [each.met for each in verdicts([sound, other])] == expected


def abandon_visit(folder, *, dropped=None):
    """The recording of a visit whose console has gone, less the block at `dropped`."""
    step, signal = Step(level="two-hands"), CountedSignal()
    with Clinic(folder, "") as clinic:
        admit(clinic, step, setup := Setup(source="lsl", headless=True))
        visit = visits.begin(clinic, COMMAND_LINE, CODE, Plan(steps=(step,)), setup)
        visits.add_note(clinic, COMMAND_LINE, visit.id, "Saved")
        recording = make_folder(clinic.patient_folder(CODE) / "sessions", step.level)
        sessions.begin(clinic, COMMAND_LINE, visit.id, step.level, recording)
    with closing(Recorder(recording, LAYOUT, Origin(), 0.0)) as recorder:
        for first in range(0, N_SENT, BLOCK):
            data = signal.take(BLOCK)
            if first != dropped:
                recorder.add_samples(Chunk(data, data[-1] / SFREQ))
    return recording


def test_a_recording_that_is_short_or_has_a_gap_or_does_not_open_is_found(tmp_path):
    recording = abandon_visit(tmp_path / "whole")
    file = recording / SESSION_SIGNAL

    def look():
        return examine(tmp_path / "whole", recording, N_SENT, ["Saved"])

    assert look() == Aftermath(0.0, "", "")
    file.write_bytes(file.read_bytes()[: -round(1.5 * BYTES_PER_S)])
    assert look().lost_s == pytest.approx(1.5, abs=0.1)
    file.write_bytes(b"")
    assert "does not open" in look().recording_flaw

    gappy = abandon_visit(tmp_path / "gappy", dropped=4 * BLOCK)
    assert "16 lost" in examine(tmp_path / "gappy", gappy, N_SENT, []).recording_flaw


def test_records_that_are_damaged_or_incomplete_are_found(tmp_path):
    recording = abandon_visit(tmp_path)

    def flaw(notes=(), folder=recording):
        return examine(tmp_path, folder, N_SENT, notes).database_flaw

    assert "1 notes that were saved are gone" in flaw(["Saved", "Lost"])
    assert "not in the patient's record" in flaw(folder=tmp_path / "elsewhere")
    with closing(sqlite3.connect(file := tmp_path / DATABASE_FILE)) as db, db:
        db.execute("UPDATE visits SET ended = NULL")
    assert "still open" in flaw()
    content = file.read_bytes()
    file.write_bytes(content[:-4096] + b"\xff" * 4096)
    assert "damaged" in flaw() or "malformed" in flaw()
