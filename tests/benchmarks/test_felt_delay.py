from dataclasses import astuple

import pytest

from benchmarks.speed.felt_delay import delay_of, simulated
from regrasp.levels.schema import Decoder, Level

CUED = Level(name="test", title="Test")  # it decides from 1 s after the cue
SELF_PACED = CUED.model_copy(update={"protocol": "self-paced"})


def trial(feedback_after_s):
    return {"onset": 10.0, "feedback_after_s": feedback_after_s}


def test_a_cued_delay_counts_from_this_trials_attempt_and_includes_the_wait():
    delay = delay_of(trial(2.0), [3.2, 10.2, 20.2], CUED, hold=0.5)
    assert astuple(delay) == pytest.approx((1.8, 0.8, 0.5))


def test_a_steered_arm_has_no_wait():
    steered = CUED.model_copy(update={"decoder": Decoder(name="emg-ridge")})
    assert astuple(delay_of(trial(0.4), [10.2], steered, hold=0.1)) == pytest.approx((0.2, 0, 0.1))


@pytest.mark.parametrize(("feedback_after_s", "total"), [(8.3, 0.3), (7.6, -0.4), (3.1, 0.1)])
def test_a_self_paced_delay_counts_from_the_try_that_was_detected(feedback_after_s, total):
    delay = delay_of(trial(feedback_after_s), [13.0, 18.0], SELF_PACED, hold=0.0)
    assert astuple(delay) == pytest.approx((total, 0, 0))


@pytest.mark.parametrize(("level", "after_s"), [(CUED, None), (CUED, 2.0), (SELF_PACED, 5.5)])
def test_a_miss_and_feedback_with_no_attempt_have_no_delay(level, after_s):
    assert delay_of(trial(after_s), [3.2, 13.0, 18.0], level, hold=0.5) is None


@pytest.mark.slow
def test_a_played_session_gives_no_delay_below_its_wait_and_hold():
    delays, n_attempts = simulated("emg", "grips", n_trials=5, seed=1)
    assert 0 < len(delays) <= n_attempts
    for delay in delays:
        assert 0.5 < delay.wait < 1  # the simulated patient reacts in about 0.2 s
        assert delay.total >= delay.wait + delay.hold - 1e-6
