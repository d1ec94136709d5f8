"""What cues and stimulation change. Recordings of one day share their noise, so few trials do."""

import numpy as np
import pytest

from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from tests.hardware.simulation.measures import BETA, MU, UV, Recording

EMG = (20, 120)


@pytest.fixture(scope="module")
def idle():
    return Recording(lesion=0)


@pytest.fixture(scope="module")
def resting():
    return Recording("rest", lesion=0)


@pytest.fixture(scope="module")
def left():
    return Recording("left", skill=1, lesion=0)


@pytest.mark.parametrize("band", [MU, BETA])
@pytest.mark.parametrize(("cue", "opposite", "same"), [("left", "C4", "C3"), ("right", "C3", "C4")])
def test_trying_desynchronises_the_opposite_side_most(resting, band, cue, opposite, same):
    trying = Recording(cue, skill=1, lesion=0)
    assert trying.ratio(resting, opposite, band, 0.5, 3) < 0.55
    assert 0.65 < trying.ratio(resting, same, band, 0.5, 3) < 0.95


def test_attempts_vary_in_reaction_time_and_strength(left, resting):
    added = left.channel("EMG-left") - resting.channel("EMG-left")
    reactions = (np.abs(added) > UV).argmax(axis=1) / left.sfreq
    assert 0.08 < reactions.min() < reactions.max() - 0.05 < 0.5
    strengths = added[:, 256:768].std(axis=1)
    assert strengths.std() > 0.08 * strengths.mean()


def test_beta_rebounds_after_the_attempt(left, resting):
    assert left.ratio(resting, "C4", BETA, 3.6, 4.6) > 1.4
    assert left.ratio(resting, "C4", MU, 3.6, 4.6) < 1.2


def test_a_slow_negativity_lies_over_the_opposite_side(left, resting):
    def shift(name):
        return (left.channel(name, 0.7, 1.3) - resting.channel(name, 0.7, 1.3)).mean()

    assert -20 * UV < shift("C2") < -4 * UV
    assert shift("C2") < 1.5 * shift("C1") < 0


def test_only_the_cued_forearm_contracts_and_only_in_the_trial(left, resting):
    assert 40 * UV < left.power("EMG-left", EMG, 1, 3) ** 0.5 < 200 * UV
    assert left.power("EMG-left", EMG, 3.5, 6) ** 0.5 < 10 * UV
    assert np.array_equal(left.channel("EMG-right"), resting.channel("EMG-right"))


@pytest.mark.parametrize(("affected", "cortex"), [("left", "C4"), ("right", "C3")])
def test_a_lesion_weakens_the_affected_side(affected, cortex):
    remaining, emg = [], []
    for lesion in (0, 0.5, 1):
        trying, resting = (
            Recording(cue, trials=4, skill=1, affected=affected, lesion=lesion)
            for cue in (affected, "rest")
        )
        remaining.append(trying.ratio(resting, cortex, MU, 1, 3))
        emg.append(trying.ratio(resting, f"EMG-{affected}", EMG, 1, 3))
    assert remaining[0] + 0.1 < remaining[1] < remaining[2] - 0.1
    assert remaining[2] == pytest.approx(1, abs=0.03)
    assert emg[0] > 3 * emg[1] > 30
    assert emg[2] == pytest.approx(1)


def test_a_cue_evokes_an_occipital_response_without_an_attempt(idle):
    watching = Recording("left", skill=0, lesion=0)
    occipital, frontal = (
        np.abs(watching.channel(name) - idle.channel(name)).mean(axis=0) for name in ("Oz", "FCz")
    )
    assert 3 * UV < occipital.max() < 15 * UV
    assert 0.08 < occipital.argmax() / idle.sfreq < 0.25
    assert frontal.max() < occipital.max() / 3


@pytest.mark.parametrize(
    ("side", "other", "near", "far"), [("left", "right", "C5", "C6"), ("right", "left", "C6", "C5")]
)
def test_pulses_are_largest_on_the_stimulated_arm_and_grow_with_current(side, other, near, far):
    weak, strong = (Recording(stimulation=(side, ma, 35), trials=2) for ma in (10, 20))

    def size(name, recording=strong, span=(0, 3)):
        return recording.power(name, (34, 36), *span) ** 0.5

    assert size(f"EMG-{side}") == pytest.approx(2 * size(f"EMG-{side}", weak), rel=0.02)
    assert size(f"EMG-{side}") > 20 * max(size(f"EMG-{other}"), size(near))
    assert size(near) > 1.5 * size(far)
    assert size(near) > 3 * size(near, span=(3.1, 6))


def test_a_change_of_current_keeps_the_pulse_rate():
    steady, stepped = (SimulatedPatient(Traits(channels=16)) for _ in range(2))
    steady.feel("left", 20, 35)
    pieces = []
    for step in range(64):
        stepped.feel("left", 20 + step * 1e-6, 35)
        pieces.append(stepped.generate(4))
    np.testing.assert_allclose(np.hstack(pieces), steady.generate(256), rtol=0, atol=0.1 * UV)


def test_a_passively_moved_hand_desynchronises_until_the_current_stops(idle):
    moved, tingling = (Recording(stimulation=("left", ma, 50), lesion=0) for ma in (20, 2))
    assert moved.ratio(idle, "C4", MU, 1, 3) < 0.7 < moved.ratio(idle, "C3", MU, 1, 3)
    assert moved.ratio(idle, "C4", MU, 4.5, 6) == pytest.approx(1, abs=0.03)
    assert tingling.ratio(idle, "C4", MU, 1, 3) == pytest.approx(1, abs=0.03)
