import json
from dataclasses import replace

import mne
import numpy as np
import pytest

from regrasp.research.analysis.erd import erd, group
from regrasp.research.analysis.erd.laterality import laterality_index
from regrasp.research.analysis.erd.power import percent_change
from regrasp.research.analysis.material import Reading
from regrasp.research.analysis.result import NotApplicable
from regrasp.signals.errors import InputError
from tests.research.analysis.made_eeg import (
    GRID,
    MOTOR,
    during,
    rhythms,
    said,
    stimulate,
    with_offsets_and_mains,
)

HANDS = Reading("left=left,right=right")


def assert_known_answer(result, left="C3", right="C4"):
    percent = result.summary["percent"]
    for cue, opposite, same in (("left", right, left), ("right", left, right)):
        assert percent[cue]["mu"][opposite] == pytest.approx(-75, abs=1.5)
        assert percent[cue]["mu"][same] == pytest.approx(-19, abs=1.5)


@pytest.fixture(scope="module")
def weak_right():
    return erd(rhythms(GRID), Reading(affected="right"))


def test_known_changes_of_power_are_measured_in_each_band(weak_right):
    assert_known_answer(weak_right)
    assert weak_right.summary["percent"]["right"]["beta"] == pytest.approx(
        {"C3": -36, "Cz": 0, "C4": 0}, abs=2.5
    )
    assert (weak_right.summary["baseline_s"], weak_right.summary["task_s"]) == (
        (-1.5, -0.5),
        (0.5, 1.5),
    )
    assert list(weak_right.figures) == ["courses", "perturbation", "maps", "laterality"]


def test_the_course_and_the_perturbation_fall_with_the_rhythm_and_return(weak_right):
    own = "`class` == 'right' and channel == 'C3'"
    course = weak_right.tables["courses"].query(f"{own} and band == 'mu'").set_index("time_s")
    assert list(course["percent"][[-1.0, 1.5, 3.7]]) == pytest.approx([0, -75, 0], abs=2.5)
    plane = weak_right.tables["perturbation"].query(own).set_index(["frequency_hz", "time_s"])["db"]
    assert [plane[10, 1.5], plane[20, 1.5], plane[10, 3.5]] == pytest.approx(
        [-6.02, -1.94, 0], abs=0.2
    )


def test_the_markers_follow_the_affected_hand():
    raw = rhythms()
    raw.annotations.rename({"left": "right", "right": "left"})  # each hand now uses its own side
    raw._data[0] = rhythms(seed=1)._data[1]  # and C3 never changes
    left, right = (erd(raw, Reading(affected=side)).markers for side in ("left", "right"))
    assert left["erd_mu_contralateral_percent"] == pytest.approx(-19, abs=1.5)
    assert left["erd_mu_laterality_index"] == pytest.approx(1, abs=0.1)
    assert right["erd_mu_ipsilateral_percent"] == pytest.approx(-75, abs=1.5)
    assert right["erd_mu_laterality_index"] == pytest.approx(-1, abs=0.1)
    assert right["erd_mu_percent"] == pytest.approx(-25, abs=1.5)


def test_the_laterality_index(weak_right):
    row = weak_right.tables["laterality"].query("band == 'mu'").iloc[0]
    assert row["index"] == pytest.approx((75 - 19) / (75 + 19), abs=0.02)
    assert row["low"] < row["index"] < row["high"]
    index = laterality_index(np.array([-30.0, -30, 10, 0]), np.array([-30.0, 10, -30, 0]))
    np.testing.assert_array_equal(index, [0, 1, -1, np.nan])


def test_the_interval_holds_the_truth_about_95_times_in_100():
    rng = np.random.default_rng(0)
    strength = rng.lognormal(0, 0.5, (30, 2000))  # a trial's own, in both windows
    rest, task = strength * rng.gamma(4, size=(2, 30, 2000))
    percent, low, high = percent_change(0.6 * task, rest)
    assert np.median(percent) == pytest.approx(-40, abs=1)
    assert 0.92 < np.mean((low < -40) & (high > -40)) < 0.97


@pytest.mark.parametrize("person", ["S001", "S004"])
def test_physionet_agrees_with_mne_s_own_time_frequency_analysis(data, person):
    """EEG Motor Movement/Imagery set (Schalk et al. 2004): executed fists of a healthy person."""
    paths = [data / "physionet" / f"{person}R{run}.edf" for run in ("03", "07", "11")]
    ours = erd(paths, Reading("T1=left,T2=right"), reject=0).table
    theirs = mne_percent(paths)
    pairs = ours.set_index(["class", "band", "channel"])["percent"]
    mine, other = np.array([(pairs[key], value) for key, value in theirs.items()]).T
    assert len(mine) == 2 * 2 * 64
    assert np.corrcoef(mine, other)[0, 1] > 0.97
    assert np.abs(mine - other).mean() < 3
    assert max(pairs["left", "mu", "C4"], pairs["right", "mu", "C3"]) < -10


def mne_percent(paths):
    """By MNE alone, from its reader to its percent baseline, with wavelets that tile each band."""
    with mne.use_log_level("error"):
        raw = mne.concatenate_raws([mne.io.read_raw_edf(path, preload=True) for path in paths])
        mne.datasets.eegbci.standardize(raw)
        events, _ = mne.events_from_annotations(raw, {"T1": 1, "T2": 2})
        epochs = mne.Epochs(raw, events, {"left": 1, "right": 2}, -2, 2, None, preload=True)
        percent = {}
        for band, hz in (("mu", np.arange(8.5, 12)), ("beta", np.arange(15.5, 30))):
            for cue in ("left", "right"):
                tfr = epochs[cue].compute_tfr("morlet", hz, n_cycles=hz, average=True, decim=4)
                tfr.data[:] = tfr.data.mean(axis=1, keepdims=True)  # the band's power
                change = tfr.apply_baseline((-1.5, -0.5), "percent").crop(0.5, 1.5).data
                keys = [(cue, band, name) for name in tfr.ch_names]
                percent |= dict(zip(keys, 100 * change.mean(axis=(1, 2)), strict=True))
    return percent


def test_offsets_mains_and_other_spellings_change_nothing():
    raw = with_offsets_and_mains(rhythms(("c3..", "EEG CZ-Ref", "c4.."), sfreq=250.0))
    result = erd(raw)
    assert_known_answer(result)
    assert "maps" not in result.figures and said(result, "no scalp map")


def test_electrodes_of_unknown_place_need_their_hemispheres_named():
    raw = rhythms(("E1", "E2", "$\\E3$"))
    assert said(erd(raw), "Set left_channels and right_channels")
    result = erd(raw, left_channels=("e1",), right_channels=("$\\E3$",))
    assert_known_answer(result, "E1", "$\\E3$")
    assert result.markers["erd_mu_laterality_index"] == pytest.approx(0.6, abs=0.02)
    assert json.loads(result.files()["erd.json"])["hemispheres"]["right"] == ["$\\E3$"]


def test_neighbours_stand_in_for_a_broken_electrode_and_faults_are_named():
    raw = rhythms(GRID)
    raw._data[GRID.index("C3")] = 0.1
    raw._data[GRID.index("P3")] = np.nan
    raw._data[GRID.index("Pz")] += np.random.default_rng(2).normal(0, 1e-3, raw.n_times)
    raw.info["bads"] = ["P4"]
    result = erd(raw, reference="average")
    assert result.summary["channels_left_out"] == {
        "C3": "flat",
        "P3": "missing samples",
        "Pz": "noisy",
        "P4": "marked bad",
    }
    assert result.summary["hemispheres"] == {"left": ["FC3"], "right": ["FC4"]}
    assert result.table["percent"].notna().all()


def test_gaps_artefacts_and_edges_cost_only_their_own_trials():
    raw = rhythms(n_trials=14).crop(3.5, 108.6)  # cues at 0.5, 8.5 ... 104.5 s
    during(raw, 16.9, 18.0)[1] = np.nan
    during(raw, 25.2, 25.6)[:] *= 50
    during(raw, 35.5, 35.6)[:] = np.nan  # outside both windows
    result = erd(raw)
    assert_known_answer(result)
    lost = result.tables["trials"].query("left_out != ''")
    assert dict(zip(lost["onset_s"], lost["left_out"], strict=True)) == {
        0.5: "incomplete",
        16.5: "incomplete",
        24.5: "artefact",
        104.5: "incomplete",
    }
    assert said(result, "4 of 14 trials are left out")
    assert erd(raw, reject=0).summary["percent"]["right"]["mu"]["C3"] > 0


def test_a_stimulated_trial_counts_until_its_stimulation():
    raw = rhythms()
    for onset in list(raw.annotations.onset):
        stimulate(raw, onset + (0.2 if onset == 4 else 1.6), onset + 3)
    result = erd(raw, HANDS)
    assert_known_answer(result)
    assert result.summary["trials_left_out"] == {"stimulated": 1}
    course = result.tables["courses"]
    assert course.query("1.2 <= time_s <= 3.6")["percent"].isna().all()
    assert course["percent"].max() < 10
    assert erd(raw, HANDS, stimulated="keep", reject=0).tables["courses"]["percent"].max() > 1000


def test_a_short_trial_s_window_ends_with_it():
    raw = rhythms(duration=1.1)
    for onset in raw.annotations.onset:
        during(raw, onset + 1.5, onset + 3)[:] *= 3
    assert_known_answer(erd(raw, task_s=(0.5, 1.7)))
    with pytest.raises(NotApplicable, match="set baseline_s and task_s"):
        erd(raw, task_s=(2, 3))


def test_one_trial_at_a_low_rate_gives_what_it_can():
    result = erd(rhythms(n_trials=1, sfreq=50.0))
    assert result.summary["percent"]["left"]["mu"]["C4"] == pytest.approx(-75, abs=4)
    assert said(result, "no beta band") and said(result, "Fewer than ten trials")
    assert result.table["low"].isna().all()
    assert result.tables["perturbation"]["frequency_hz"].max() < 25


def test_around_an_onset_the_baseline_lies_before_the_preparation():
    raw = rhythms()
    raw.annotations.onset += 1.5  # the rhythm has fallen by then
    raw.annotations.rename({"left": "other", "right": "onset"})
    result = erd(raw, Reading(affected="right"))
    assert list(result.summary["n_trials"]) == ["onset"]
    assert result.markers["erd_mu_contralateral_percent"] == pytest.approx(-75, abs=1.5)


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        (lambda: rhythms().set_channel_types(dict.fromkeys(MOTOR, "emg")), "no EEG channel"),
        (lambda: rhythms().set_annotations(None), "no events"),
        (lambda: rhythms().apply_function(lambda x: 0 * x), "No EEG channel .* works"),
        (lambda: rhythms(sfreq=21.0), "neither band"),
    ],
)
def test_a_recording_that_lacks_something_is_not_applicable(raw, words):
    with pytest.raises(NotApplicable, match=words):
        erd(raw())


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"mu_hz": (12, 8)}, "smaller"),
        ({"mu_hz": (10, 10.5)}, "2 Hz or wider"),
        ({"task_s": (0.51, 0.52)}, "task_s is too short"),
        ({"sites": ("Oz",)}, "Choose from C3, Cz, C4"),
        ({"classes": ("foot",)}, "Choose from left, right"),
        ({"left_channels": ("C3",)}, "both left_channels and right_channels"),
        ({"left_channels": ("C3",), "right_channels": ("C3",)}, "both hemispheres"),
        ({"reject": 0.5}, "more than 1"),
    ],
)
def test_a_bad_setting_is_refused_with_its_remedy(settings, words):
    with pytest.raises(InputError, match=words):
        erd(rhythms(n_trials=2), **settings)


def test_a_group_is_mirrored_so_that_the_lesions_coincide(weak_right):
    weak_left = erd(rhythms(GRID, seed=1), Reading(affected="left"))
    both = group({"a": weak_right, "b": weak_left})
    percent = both.summary["percent"]
    assert percent["affected"]["mu"] == pytest.approx({"C3": -75, "Cz": 0, "C4": -19}, abs=1.5)
    assert percent["unaffected"]["mu"]["C4"] == pytest.approx(-75, abs=1.5)
    assert (both.summary["n_mirrored"], set(both.table["n_sessions"])) == (1, {2})
    assert "lesion is on the left" in both.figures["maps"].get_supxlabel()
    other = replace(weak_left, summary=weak_left.summary | {"task_s": (1, 2)})
    with pytest.raises(InputError, match="differ in task_s"):
        group({"a": weak_right, "b": other})


def test_a_simulated_session_with_stimulation(cued_folder, capsys):
    result = erd(cued_folder)
    assert result.markers["erd_mu_contralateral_percent"] < -20
    assert result.markers["erd_mu_laterality_index"] > 0
    assert said(result, "under stimulation are left out")
    assert all("Simulated" in figure.get_suptitle() for figure in result.figures.values())
    assert capsys.readouterr().out == ""
