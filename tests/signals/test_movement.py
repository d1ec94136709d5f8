from collections import Counter

import pytest

from regrasp.signals.errors import InputError
from regrasp.signals.movement import shuffled_cues


def test_the_hands_are_balanced_and_follow_the_seed():
    assert Counter(shuffled_cues(40, 1)) == {("left", None): 20, ("right", None): 20}
    assert sorted(Counter(shuffled_cues(7, 1)).values()) == [3, 4]
    assert shuffled_cues(40, 1) == shuffled_cues(40, 1) != shuffled_cues(40, 2)


def test_movements_and_decoys_are_each_balanced_and_mixed():
    trials = shuffled_cues(40, 1, rest_share=0.3)
    assert Counter(trials) == {
        ("left", None): 14,
        ("right", None): 14,
        ("rest", "left"): 6,
        ("rest", "right"): 6,
    }
    assert {cue for cue, _ in trials[:20]} == {"left", "right", "rest"}
    assert trials == shuffled_cues(40, 1, rest_share=0.3) != shuffled_cues(40, 2, rest_share=0.3)


def test_one_hand_is_its_own_decoy():
    trials = shuffled_cues(9, 0, sides=["right"], rest_share=0.3)
    assert Counter(trials) == {("right", None): 6, ("rest", "right"): 3}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sides": ()}, "left, right or both"),
        ({"sides": ("left", "left")}, "once each"),
        ({"sides": ("rest",)}, "left, right or both"),
        ({"rest_share": 1.5}, "from 0 to 1"),
        ({"rest_share": float("nan")}, "from 0 to 1"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        shuffled_cues(10, 0, **options)
