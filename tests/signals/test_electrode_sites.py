import pytest

from regrasp.signals.electrode_sites import seen_from_above, standard_places, standard_spelling


def test_a_site_is_found_in_any_spelling_and_seen_with_the_nose_up():
    places = standard_places(["cz..", "EEG C3-Ref", "T4", "FPZ", "EMG1"])

    # The 10–20 system steps by a tenth of the 180° from ear to ear.
    assert {name: tuple(seen_from_above(place)) for name, place in places.items()} == {
        "cz..": pytest.approx((0, 0), abs=1e-3),
        "EEG C3-Ref": pytest.approx((-0.4, 0), abs=1e-3),
        "T4": pytest.approx((0.8, 0), abs=1e-3),
        "FPZ": pytest.approx((0, 0.8), abs=1e-3),
    }


def test_only_a_standard_name_is_respelt():
    names = ["EEG Fcz-Ref", "FFC5H", "t3", "emg1"]
    assert [standard_spelling(name) for name in names] == ["FCz", "FFC5h", "T7", "emg1"]
