import re

import numpy as np
import pytest

from regrasp.levels.errors import SettingsError
from regrasp.session.options import PlayOptions
from tests.session.scripted import AGREES, RestingEcho, Rig
from tests.session.test_self_paced import own_time
from tests.session.test_steering import STILL, steering, towards_goal

RATE = {"success_rate": 0.7}
BOUNDS = {"hold_s": {"easiest": 0.6, "hardest": 2.0}, "time_s": {"easiest": 3.5, "hardest": 2.5}}


def tiring(rig, seed=0):
    """Each attempt starts at once, and lasts from 0.5 to 2.5 s into the feedback."""
    lasts_s = np.random.default_rng(seed).uniform(1.5, 3.5, 1000)
    return lambda cue, since: AGREES[cue] if since < lasts_s[len(rig.trials)] else 0.5


def changes(rig):
    return [event for event in rig.events if event.trial_type == "difficulty"]


def test_it_is_fixed_unless_a_rate_is_set():
    rig = Rig(difficulty=BOUNDS).play()
    assert not changes(rig) and rig.protocol.staircase.figures() is None
    assert {(view.target_size, view.target_distance) for view in rig.views} == {(1, 1)}
    assert rig.log() == Rig().play().log()


@pytest.mark.parametrize("rate", [0.5, 0.8])
def test_the_success_rate_is_approached_within_the_bounds(rate):
    rig = Rig(difficulty={"success_rate": rate, **BOUNDS}, runs={"trials": 100})
    rig.play(2000, tiring(rig), chunk=20)
    assert rig.outcomes[20:].count("hit") / 80 == pytest.approx(rate, abs=0.085)
    for trial in rig.trials:
        assert 0.6 <= trial.challenge.hold_s <= 2 and 2.5 <= trial.challenge.time_s <= 3.5


def test_each_change_is_logged_between_trials_with_its_reason():
    rig = Rig(difficulty=RATE, runs={"trials": 20})
    rig.play(patient=tiring(rig))
    start, *later = changes(rig)
    assert start.detail.startswith("Start, for a success rate of 70%: hold_s 0.5, time_s 4,")
    logged = {event.trial: event for event in later}
    for trial, following in zip(rig.trials, rig.trials[1:], strict=False):
        old, new = trial.challenge.hold_s, following.challenge.hold_s
        assert (old != new) == (trial.number in logged)
        if event := logged.get(trial.number):
            assert event.sample == trial.end
            assert re.match(
                f"{'Harder' if new > old else 'Easier'} after a {trial.outcome}", event.detail
            )
            assert f"hold_s {old:g} to {new:g}" in event.detail
    pairs = zip(rig.views, rig.views[1:], strict=False)
    assert {b.phase for a, b in pairs if a.target_size != b.target_size} == {"rest"}


def test_the_hold_and_the_time_allowed_are_kept_to():
    def first_trial(start_s):
        rig = Rig(difficulty={**RATE, **BOUNDS, "start": 1.0})
        rig.play(11, lambda cue, since: AGREES[cue] if since >= start_s else 0.5)
        return rig.protocol.figures()["trials"][0]

    assert first_trial(1.4)["feedback_after_s"] == pytest.approx(1.4 + 2.0)
    assert first_trial(1.6)["outcome"] == "miss"


def test_no_difficulty_lets_through_what_the_calibrated_rule_would_not():
    def false_activations(**tables):
        rig = Rig(model=RestingEcho().fit(), runs={"trials": 60, "feedback_rest": 0.5}, **tables)
        noise = np.random.default_rng(1).choice([0.05, 0.5, 0.95], (61, 20))
        rig.play(patient=lambda cue, since: noise[len(rig.trials), int(since / 0.3)], chunk=20)
        return {trial.number for trial in rig.trials if trial.outcome == "false"}

    # The level's check would refuse these easiest bounds. The rule holds even so.
    lax = {"hold_s": {"easiest": 0.0, "hardest": 0.0}, "time_s": {"easiest": 9.0, "hardest": 9.0}}
    fixed = false_activations()
    assert false_activations(difficulty={**RATE, **lax}) == fixed
    assert false_activations(difficulty={**RATE, "start": 0.5}) < fixed


def test_detection_gets_no_easier_while_rest_trials_are_past_the_limit():
    runs = {"trials": 30, "feedback_rest": 0.5}
    rig = Rig(model=RestingEcho().fit(), runs=runs, difficulty={**RATE, "start": 1.0})
    rig.play(patient=lambda cue, since: AGREES[rig.protocol.trial.decoy or "rest"], chunk=20)
    assert rig.outcomes.count("miss") == rig.outcomes.count("false") == 15
    assert "The hold and the time stay" in changes(rig)[-1].detail
    first, last = rig.trials[0].challenge, rig.trials[-1].challenge
    assert last.hold_s > 1 and last.time_s < 3
    assert (first.target_size, last.target_size) == (0.7, 1.2)


def test_a_self_paced_trial_times_out_sooner():
    rig = own_time(protocol="self-paced", difficulty={**RATE, "start": 1.0})
    rig.play(lambda time: [0, 0, 0])
    lengths = [(trial.end - trial.onset) / 100 for trial in rig.protocol.trials]
    assert lengths == [9, pytest.approx(9 + 0.105 * 6)]


def test_assistance_turns_a_steered_arm_but_never_starts_or_hurries_it():
    def play(assistance, strength):
        bounds = {"easiest": assistance, "hardest": assistance}
        rig = steering(difficulty={**RATE, "assistance": bounds})
        astray = towards_goal(rig)
        rig.play(lambda time: strength * np.where(astray(time), astray(time), astray(time).any()))
        speeds = [np.linalg.norm(each.velocities or STILL) for each in rig.feedback]
        return rig.outcomes, max(speeds)

    (unaided, own_speed), (aided, speed) = play(0.0, 1), play(0.7, 1)
    assert (unaided, aided) == (["miss"] * 2, ["hit"] * 2)
    assert speed <= own_speed
    assert play(0.7, 0) == (["miss"] * 2, 0)


def test_a_steered_goal_follows_the_distance_and_stays_within_the_range():
    def goal(reach, start):
        rig = steering(steering={"reach": reach}, difficulty={**RATE, "start": start})
        rig.play(lambda time: STILL, seconds=8)
        return max(np.abs(view.goal).max() for view in rig.views if view.goal)

    assert (goal(0.5, 0.0), goal(0.5, 1.0), goal(0.9, 1.0)) == (0.45, 0.6, 1)


@pytest.mark.parametrize(
    ("bounds", "cause"),
    [
        ("hold_s = {easiest = 0.2, hardest = 1}", "calibrated for feedback.hold_s = 0.5"),
        ("time_s = {easiest = 6, hardest = 3}", "calibrated for timing.feedback_s = 4"),
        ("hold_s = {easiest = 1.5, hardest = 1}", r"easiest \(1.5\) harder .* less is easier"),
        ("target_size = {easiest = 0.8, hardest = 1.2}", "Swap them: more is easier"),
        ("hold_s = {easiest = 1, hardest = 4}", "no trial could be won"),
        ("assistance = {easiest = 0.5, hardest = 0}", "is for open-hand and free-arm"),
        ("target_size = {easiest = 2, hardest = 1}", "easiest cannot be 2. .* from 0.7 to 1.3"),
        ("hold_s = {easiest = 1}", "hold_s.hardest is missing"),
        ("hold_s = [0.5, 1]", "a table with the keys easiest, hardest"),
        ("success_rate = 70", "a number from 0.3 to 0.95"),
    ],
)
def test_bounds_that_cannot_be_kept_are_explained(tmp_path, bounds, cause):
    path = tmp_path / "mine.toml"
    path.write_text(f'name = "a"\ntitle = "A"\nfeedback.hold_s = 0.5\n[difficulty]\n{bounds}\n')
    with pytest.raises(SettingsError, match=cause):
        PlayOptions(level=str(path), source="").load_level()
