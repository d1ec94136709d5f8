"""Each cued level but two-hands, from calibration to score, with the simulated patient."""

from pathlib import Path

import pytest
import pyxdf

from tests.cli.in_process import regrasp_json
from tests.support import events

SKILLED = "simulated:skill=1,channels=16"


@pytest.fixture
def play(tmp_path):
    def play(level, trials, *options, source=SKILLED):
        short = ("--headless", "--fast", "--runs", 1, "--break", 0, "--trials", trials)
        return regrasp_json("play", level, "--source", source, *short, "--out", tmp_path, *options)

    return play


@pytest.mark.slow
def test_grips_are_recalibrated_next_day_within_a_minute_and_replayed(play):
    first = play("grips", 16, source="simulated")
    second = play("grips", 6, "--model", first["session"], source="simulated:day=2")
    for day in (first, second):
        assert (day["hit_rate"] >= 0.75, day["false_activation_rate"]) == (True, 0)
    folder = Path(second["session"])
    starts = [float(row["onset"]) for row in events(folder) if row["trial_type"] == "run/start"]
    assert 30 < starts[1] < 60
    (decisions,), _ = pyxdf.load_xdf(folder / "session.xdf", [{"type": "Decisions"}])
    labels = [each["label"][0] for each in decisions["info"]["desc"][0]["channels"][0]["channel"]]
    assert labels == ["sample", "pinch", "key", "cylinder", "point", "rest"]
    again = play("grips", 6, "--model", folder / "model-1.json", source=folder)
    assert again["trials"] == second["trials"]

    idle = play("grips", 6, "--model", first["session"], source="simulated:day=2,skill=0")
    assert (idle["hit_rate"], idle["false_activation_rate"]) == (0, 0)


def test_squeeze_reports_the_papers_measures(play):
    result = play("squeeze", 15)
    assert result["accuracy"] > result["chance_bound"]
    assert result["false_activation_rate"] == 0
    for hand in result["coactivation"].values():
        assert hand["n_trials"] == 6
        assert 0 < hand["cbpt_mu"] < 1
        assert hand["erd_ers_mu"] < 1


@pytest.mark.slow
def test_four_targets_are_told_apart(play):
    result = play("four-targets", 15, source="simulated:skill=1")
    assert result["accuracy"] > result["chance_bound"]
    assert [sum(row.values()) for row in result["confusion"].values()] == [3] * 4


@pytest.mark.slow
def test_look_and_take_needs_no_tracker(play):
    result = play("look-and-take", 15, source=f"{SKILLED},tracker=no")
    assert (result["gaze"]["from"], result["gaze"]["right_pick_rate"] > 0.8) == ("eog", True)
    assert result["hit_rate"] > 0.5


def test_the_hand_opens_in_attempts_and_hardly_at_rest(play):
    opening = play("open-hand", 10)["opening"]
    assert opening["attempts"]["mean_opening"] > 0.05 > 5 * opening["rest"]["mean_opening"]
