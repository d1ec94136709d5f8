from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from regrasp.game.messages import GROWTH_STEPS
from regrasp.session.devices.kinematics import kinematics
from regrasp.session.plan import Run
from regrasp.session.scoring.rewards import Rewards, Standing
from regrasp.session.scoring.score_sheet import ScoreTable
from regrasp.session.trial import Trial
from regrasp.signals.movement import minimum_jerk
from tests.session.scripted import AGREES, RestingEcho, Rig


def first_row(patient):
    return Rig().play(12, patient).protocol.figures()["trials"][0]


def trying(start, stop=9.0):
    return lambda cue, since: AGREES[cue] if start <= since < stop else 0.5


def test_a_prompt_and_steady_attempt_earns_both_parts_in_full():
    row = first_row(trying(0))
    assert row["classification"] == {"points": 20, "right": True, "soon": 1, "steadiness": 1}
    stages = dict.fromkeys(("reached", "grasped", "held", "placed"), True)
    assert row["motor"] == {"points": 20, "avatar": stages, "measured": None}
    assert (row["points"], row["stars"]) == (40, 3)


def test_a_late_attempt_is_less_soon_and_leaves_no_time_to_place():
    row = first_row(lambda cue, since: AGREES[cue] if since >= 3 else 1 - AGREES[cue])
    assert row["classification"]["soon"] == pytest.approx(1.5 / 3.5, abs=1e-3)
    assert list(row["motor"]["avatar"].values()) == [True, True, False, False]
    assert (row["points"], row["stars"]) == (10 + 2 + 5 + 10, 2)


def test_steadiness_counts_the_wavering_before_feedback_and_none_after():
    def wavering(start, stop):
        return lambda cue, since: 1 - AGREES[cue] if start <= since < stop else AGREES[cue]

    assert first_row(wavering(1.25, 2))["classification"]["steadiness"] == pytest.approx(
        16 / 31, abs=1e-3
    )
    assert first_row(wavering(2, 3))["classification"]["steadiness"] == 1


def test_summed_evidence_is_unsteady_where_it_falls():
    def patient(cue, since):
        lapse = 0.1 * (1.2 <= since < 1.3)
        return {"left": 0.05 + lapse, "right": 0.95 - lapse}[cue]

    rig = Rig(model=RestingEcho().fit(), runs={"feedback_rest": 0.0}).play(12, patient)
    assert rig.trials[0].steadiness == pytest.approx(10 / 11)


def test_two_short_movements_do_not_add_up_to_a_stage():
    row = first_row(lambda cue, since: AGREES[cue] if since % 1.4 < 1.25 else 0.5)
    assert (row["outcome"], row["stars"]) == ("hit", 1)
    assert not any(row["motor"]["avatar"].values())


def test_rest_earns_points_and_nothing_ever_takes_any_away():
    def play(patient):
        return Rig(model=RestingEcho().fit(), runs={"feedback_rest": 0.5}).play(patient=patient)

    still, restless = play(lambda cue, since: 0.5), play(lambda cue, since: 0.95)
    scores = still.protocol.figures()["scores"]
    assert scores["classification"]["n_rested"] == 2
    assert (scores["classification"]["points"], scores["motor"]["points"]) == (20, 0)
    assert {"miss", "false"} <= set(restless.outcomes)
    for name in ("score", "total_stars", "growth", "best_streak"):
        shown = [getattr(view, name) for view in restless.views]
        assert shown == sorted(shown) and shown[0] == 0 < shown[-1]


def test_rewards_come_after_the_trial_and_the_baseline_is_still():
    rig = Rig(runs={"trials": 6}).play()
    assert {view.phase for view in rig.views if view.stars or view.earned or view.is_best} == {
        "rest"
    }
    trials = [
        list(views)
        for is_rest, views in groupby(
            rig.views[:-1], lambda view: view.phase in ("rest", "waiting")
        )
        if not is_rest
    ]
    assert len(trials) == 6
    for streak, views in enumerate(trials):
        assert {(view.score, view.streak) for view in views} == {(40 * streak, streak)}
        baseline = [view for view in views if view.phase in ("fixation", "ready")]
        assert len({replace(view, phase="fixation") for view in baseline}) == 1


def test_a_best_is_one_that_beats_every_earlier_session():
    def bests(before):
        rig = Rig(runs={"trials": 6})
        rig.protocol.rewards.before = before
        rig.play().protocol.finish()
        return {view.streak for view in rig.views if view.is_best}, rig.protocol.view.is_best

    assert bests(Standing(best_score=239, best_streak=4)) == ({5, 6}, True)
    assert bests(Standing(best_score=240, best_streak=6)) == (set(), False)


def test_the_table_has_a_line_for_each_trial_and_invents_no_measure():
    rows = Rig().play().protocol.figures()["trials"]
    header, *lines = (line.split("\t") for line in ScoreTable().text(rows).splitlines())
    cells = dict(zip(header, lines[0], strict=True))
    assert len(lines) == 4
    assert (cells["points"], cells["avatar_placed"], cells["feedback_after_s"]) == (
        "40",
        "yes",
        "1.5",
    )
    assert cells["measured_range_deg"] == cells["measured_speed_peaks"] == "n/a"


@pytest.mark.parametrize(("success_rate", "n_sessions"), [(0, 38), (0.3, 30), (0.7, 25), (1, 25)])
def test_a_place_grows_in_every_session_of_a_course(success_rate, n_sessions):
    growth = [0]
    while growth[-1] < GROWTH_STEPS:
        rewards = Rewards()
        rewards.before = Standing(growth=growth[-1])
        for index in range(240):
            outcome = "hit" if index < 240 * success_rate else "miss"
            rewards.take(Trial(1, Run(1, 240), "left", 0, 1, outcome=outcome, void_reason=""))
        assert rewards.standing.growth > growth[-1]
        growth.append(rewards.standing.growth)
    assert (len(growth) - 1, growth[-1]) == (n_sessions, GROWTH_STEPS)


def test_a_movement_in_jerks_has_more_speed_peaks_than_a_smooth_one():
    times = np.arange(0, 3.01, 0.1)
    smooth = [(t, 30 * minimum_jerk(t / 3)) for t in times]
    jerky = [(t, sum(10 * minimum_jerk(t - step) for step in range(3))) for t in times]
    still = [(t, 0.1 * (index % 2)) for index, t in enumerate(times)]
    assert kinematics({"thumb": still, "wrist": smooth}) == ("wrist", 30, 1)
    assert kinematics({"wrist": jerky}) == ("wrist", 30, 3)
    assert kinematics({"wrist": still}) == ("wrist", 0.1, None)
    assert kinematics({}) is None


@pytest.mark.parametrize("driver", ["dynamixel", "maestro"])
def test_only_a_device_that_senses_its_angle_gives_a_range(wear, driver):
    worn = wear("two-hands", driver).give(None, 2.4)
    if driver == "maestro":
        assert worn.trial.moved and worn.trial.kinematics is None
    else:
        joint, range_deg, speed_peaks = worn.trial.kinematics
        angles = [angle for _, angle in worn.path(f"right {joint}")]
        assert (range_deg, speed_peaks) == (pytest.approx(np.ptp(angles), abs=1.5), 1)


def test_the_table_follows_a_row_that_has_changed_since_it_was_last_made():
    table, (first, second, *_) = ScoreTable(), Rig().play().protocol.figures()["trials"]
    before, rows = table.text([first]), [first | {"points": 7}, second]
    assert table.text(rows) == ScoreTable().text(rows)
    assert table.text([first]) == before
