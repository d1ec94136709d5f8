"""The self-paced levels and the free arm, from calibration to score, with the simulated patient."""

from collections import Counter

import pytest

from tests.cli.in_process import regrasp_json
from tests.support import events


@pytest.fixture
def run(tmp_path):
    def run(*arguments, trials):
        short = ("--headless", "--fast", "--runs", 1, "--break", 0, "--trials", trials)
        return regrasp_json(*arguments, *short, "--out", tmp_path)

    return run


@pytest.mark.slow
def test_a_reach_is_calibrated_on_sensed_onsets_and_then_earned_only_by_trying(run):
    play = ("play", "reach-the-glass", "--decoder", "onset")
    first = run(*play, "--source", "simulated:skill=1", trials=25)
    counts = Counter(row["trial_type"] for row in events(first["session"]))
    assert counts["outcome/scripted"] == 25 <= counts["onset"]
    assert first["models"][0]["usable"]
    assert first["hit_rate"] > 0.6
    assert first["self_paced"]["true_positive_rate"] > 0.5

    model = ("--model", first["session"])
    idle = run(*play, *model, "--source", "simulated:day=2,skill=0", trials=10)
    assert idle["hit_rate"] < 0.25

    again = run(*play, *model, "--source", first["session"], trials=25)
    assert again["unknown_markers"] == {}


@pytest.mark.slow
def test_the_free_arm_reaches_its_goals_and_is_still_for_one_who_does_not_try(run):
    first = run("play", "free-arm", "--source", "simulated", trials=10)
    assert (first["hit_rate"] > 0.7, first["false_activation_rate"]) == (True, 0)
    assert min(first["steering"]["correlation"].values()) > 0.5

    idle = ("--model", first["session"], "--source", "simulated:skill=0")
    assert not events(run("play", "free-arm", *idle, trials=4)["session"], "feedback/")
