"""Signal quality as the therapist meets it: while the cap is fitted, and in play."""

import json
import signal

import numpy as np
import pytest

from tests.cli.in_process import regrasp, regrasp_json
from tests.hardware.sources.amplifier import Amplifier
from tests.support import FES, events, running


def test_stimulation_and_blinks_raise_no_alarm_in_a_session_or_its_recording(simulated_session):
    assert simulated_session["stimulations"] > 5
    assert not events(simulated_session["session"], "quality/")
    quality = regrasp_json("inspect", simulated_session["session"])["quality"]
    assert quality["seconds"] > 100
    assert [c["seconds_with"] for c in quality["channels"].values()] == [{}] * 34


@pytest.mark.slow
def test_a_failing_electrode_is_told_logged_and_summed_up_and_a_replay_agrees(
    simulated_session, quick_level, tmp_path
):
    options = ["--trials", 4, "--runs", 1, "--model", simulated_session["session"], *FES]
    options += ["--headless", "--fast", "--out", tmp_path]
    source = "simulated:day=2,fails=C1,fails_at_s=5,failure=railed"
    result = regrasp("play", quick_level, "--source", source, *options, "--json")
    assert result.returncode == 0, result.stderr
    summary = json.loads(result.stdout)
    assert "Signal: C1: at the limit of the amplifier's range. Press the electrode" in result.stderr
    (event,) = events(summary["session"], "quality/")
    assert (event["trial_type"], event["detail"]) == ("quality/railed", "C1")
    assert float(event["onset"]) >= 9
    channels = summary["quality"]["channels"]
    assert [name for name, channel in channels.items() if channel["seconds_with"]] == ["C1"]

    again = regrasp_json("play", quick_level, "--source", summary["session"], *options)
    assert (again["trials"], again["unknown_markers"]) == (summary["trials"], {})


@pytest.mark.slow
def test_watching_follows_a_cap_from_unplugged_to_good_to_silent(pylsl):
    rng, sizes = np.random.default_rng(0), np.zeros((3, 1))

    def wait_for(words):
        assert any(words in line for line in watcher.stdout), watcher.stderr.read()

    with (
        Amplifier(pylsl, lambda _, n: sizes * rng.normal(size=(3, n))) as amp,
        running("inspect", f"lsl:{amp.name}", "--watch") as watcher,
    ):
        wait_for("C3, Cz, C4: flat. All electrodes have it")
        sizes[:] = 10
        wait_for("3 of 3 electrodes are good.")
        amp.quiet = True
        wait_for("No samples are coming")
        watcher.send_signal(signal.SIGINT)
        assert watcher.wait(60) == 0
