"""The times that a row carries besides its sample: a cue's frame, and a command's write."""

from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from regrasp.game.messages import Setup, Shown, View
from regrasp.session.screen import Screen
from regrasp.signals.clock import now
from regrasp.signals.preferences import Viewing
from tests.support import events, streams, wait_until


def test_each_stimulation_has_its_write_and_its_answer(simulated_session):
    folder = simulated_session["session"]
    recorded = streams(folder)
    first, devices = recorded["EEG"]["time_stamps"][0], recorded["Devices"]
    kinds = np.array([row[0] for row in devices["time_series"]])
    commands, answers = events(folder, "stimulation/"), events(folder, "confirmed/stimulation/")
    assert len(commands) >= 2 * simulated_session["stimulations"] > 0
    for column, kind in (("written_at", "commanded"), ("answered_at", "confirmed")):
        assert [row[column] for row in commands] == [row[column] for row in answers]
        times = np.array([float(row[column]) for row in commands])
        reported = devices["time_stamps"][kinds == kind] - first
        assert np.abs(times[:, None] - reported).min(axis=1).max() < 1e-5
    assert {row["written_at"] for row in events(folder, "cue/")} == {"n/a"}


def test_each_trial_has_one_frame_whichever_phase_it_begins_in():
    shown = []
    with closing(
        Screen(Setup("", "elbow", window=False, realtime=True, size=(320, 180)))
    ) as screen:
        screen.wait_until_ready()
        for trial, phase in (
            (1, "cue"),
            (1, "feedback"),
            (None, "rest"),
            (None, "feedback"),  # a recording's detector listens between trials
            (2, "feedback"),
            (3, "paused"),
            (4, "feedback"),
        ):
            screen.show(View(phase, "right"), now(), trial)
        wait_until(
            lambda: shown.extend(n.tag for n in screen.poll() if isinstance(n, Shown)) or 4 in shown
        )
    assert shown == [1, 2, 4]


@pytest.mark.parametrize(
    ("viewing", "corner"),
    [
        (Viewing(patch="bottom-right"), np.s_[-17:, -17:]),
        (Viewing("side-by-side", patch="top-left"), np.s_[:17, :17]),
    ],
)
def test_the_patch_is_white_with_the_cue_and_black_before_and_after(tmp_path, viewing, corner):
    setup = Setup("", "grasp", window=False, realtime=False, size=(320, 180), viewing=viewing)
    with closing(Screen(setup)) as screen:
        screen.wait_until_ready()
        screen.take_pictures(tmp_path)
        for second, (phase, trial) in enumerate((("fixation", None), ("cue", 1), ("rest", None))):
            for time in (2 * second, 2 * second + 1.9):
                screen.show(View(phase, "left" if trial else None, trial=1, run=1), time, trial)
        screen.wait_for_pictures()
    patches = [np.asarray(Image.open(path))[corner] for path in screen.pictures]
    assert [np.unique(patch).tolist() for patch in patches] == [[0], [255], [0]]
