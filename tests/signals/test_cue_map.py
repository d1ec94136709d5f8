from collections import Counter

import pytest

from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError


def test_a_cue_maps_however_it_is_spelt():
    cues = CueMap.parse(" 769 = Left, 770.0=right,Stimulus/S  1=rest,left=left,")
    labels = ["769", "769.0", "left", "770", "Stimulus/S 1", "cue/right", "769.5", "right"]
    assert list(map(cues.get, labels)) == ["left"] * 3 + ["right", "rest", "right", None, None]


def test_with_no_map_plain_labels_are_cues():
    assert CueMap.parse(None).count(Counter(left=2, right=3, other=9), "It") == 5


@pytest.mark.parametrize("text", ["T1", "T1=up", "=left", "T1=left,T1=right"])
def test_a_bad_map_is_refused(text):
    with pytest.raises(InputError, match="--cues"):
        CueMap.parse(text)


def test_any_class_can_be_named_where_nothing_is_played():
    cues = CueMap.parse("T1=Up,T2=3,T0=REST", any_class=True)
    assert list(map(cues.get, ["T1", "T2", "T0"])) == ["Up", "3", "rest"]
    for text in ("T1=", "T1", "T1=rest/left"):
        with pytest.raises(InputError, match="--cues"):
            CueMap.parse(text, any_class=True)


def test_a_refusal_lists_the_events_that_there_are():
    with pytest.raises(InputError, match=r"none of the events.*T0 \(15\), T1 \(8\)"):
        CueMap.parse("A=left").count(Counter(T1=8, T0=15), "a.edf")
    with pytest.raises(InputError, match="has no events"):
        CueMap.parse("A=left").count(Counter(), "a.edf")


def test_an_accent_maps_whether_composed_or_not():
    assert CueMap.parse("de\u0301tente=rest").get("d\u00e9tente") == "rest"
