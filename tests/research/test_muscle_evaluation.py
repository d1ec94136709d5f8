"""`evaluate` for the decoders that read muscles."""

import mne
import numpy as np
import pytest

from regrasp.research import evaluate
from regrasp.research.evaluation.tracking import blockwise
from regrasp.research.evaluation.tracks import Track
from regrasp.signals.errors import InputError
from tests.decoding.muscles import GRASP_NAMES, grasps, holds, joints
from tests.support import regrasp

MUSCLES = ["EMG1", "EMG2", "EMG3", "EMG4"]


def recording(path, data, names, types, annotations=None):
    raw = mne.io.RawArray(data, mne.create_info(names, 200.0, types), verbose=False)
    raw.set_annotations(annotations).save(path, fmt="double", verbose=False)
    return path


@pytest.fixture
def force(tmp_path):
    def save(seed=0, **changes):
        (emg, wanted), path = joints(30, seed=seed), tmp_path / f"force{seed}.npz"
        np.savez(path, **{"emg": emg, "force": wanted[0], "y": wanted[1], "sfreq": 200} | changes)
        return path

    return save


@pytest.mark.parametrize("names", [MUSCLES, ["ch1", "ch2", "ch3", "ch4"]])
def test_gestures_are_scored_by_hold_by_window_and_by_the_live_rule(npz, names):
    train, test = (npz(*holds(each=3, seed=seed), names, 200.0) for seed in (0, 1))
    result = evaluate(train, test, decoder="emg", windows=0.2)
    assert (result["n_trials"], result["accuracy"]) == (9, 1)
    assert (result["hit_rate"], result["false_activation_rate"]) == (1, 0)
    windows = result["windows"]
    assert (windows["n_windows"], windows["n_trials"]) == (120, 12)
    assert windows["accuracy"] > 0.95 > 0.6 > windows["chance_bound"] > 0.5
    assert windows["confusion"]["rest"] == {"rest": 30}


def test_a_recordings_muscles_are_read_and_its_eeg_is_not(tmp_path):
    paths = []
    for seed in (0, 1):
        X, y = holds(each=3, seconds=3, seed=seed)
        cues = mne.Annotations(3.0 * np.arange(len(y)), 3, [f"cue/{label}" for label in y])
        data = np.vstack([np.hstack(X), np.hstack(X)[:1, ::-1]])
        path = tmp_path / f"{seed}_raw.fif"
        paths.append(recording(path, data, [*MUSCLES, "C3"], ["emg"] * 4 + ["eeg"], cues))
    result = evaluate(*paths, level="grips", windows=0.2)
    assert (result["decoder"], result["ch_names"], result["accuracy"]) == ("emg", MUSCLES, 1)
    assert result["windows"]["n_windows"] == 12 * 10  # none from the second after the cue


def test_scalp_sites_are_not_taken_for_muscles(made, npz):
    with pytest.raises(InputError, match="share 1 or more EMG channels"):
        evaluate(npz(*made(10)), npz(*made(10)), decoder="emg")


def test_cbpt_gets_eeg_and_emg_and_its_own_level(npz):
    train = npz(*grasps(("left", "right"), 8, 3), GRASP_NAMES)
    test = npz(*grasps(("left", "right", "rest"), 3, 3, seed=1), GRASP_NAMES)
    result = evaluate(train, test, decoder="cbpt")
    assert (result["level"], result["ch_names"]) == ("squeeze", GRASP_NAMES)
    assert (result["accuracy"], result["hit_rate"], result["false_activation_rate"]) == (1, 1, 0)


def test_a_regressor_is_scored_on_test_files_or_in_folds(force):
    tested = evaluate(force(), force(1), decoder="emg-ridge", targets=["force", "y"])
    assert list(tested["outputs"]) == ["force", "y"]
    assert tested["correlation"] > 0.7 > 0.2 > tested["normalised_error"]
    assert tested["verdict"]["usable"]
    assert not tested["warnings"]
    folded = evaluate(force(), decoder="emg-kalman")
    assert (folded["n_folds"], len(folded["parts"]), list(folded["outputs"])) == (5, 5, ["force"])
    assert folded["correlation"] > 0.55  # the filter lags these quick movements by 250 ms
    assert "NOT VALID" in evaluate(force(), force(), decoder="emg-kalman")["warnings"][0]


def test_no_fold_is_fitted_on_its_block_or_the_two_seconds_around_it():
    counter, seen = np.arange(500.0)[None], []

    class Echo:
        def __init__(self, tracks):
            seen.append(np.hstack([part for track in tracks for part in vars(track).values()]))

        def predict(self, data):
            return data

    folds = list(blockwise(Echo, [Track(counter, counter)], 10.0))
    assert np.array_equal(np.hstack([predicted for _, predicted in folds]), counter)
    for fitted_on, (truth, _) in zip(seen, folds, strict=True):
        assert np.abs(fitted_on.T - truth).min() == 21


def test_a_recordings_joints_are_the_targets_and_velocity_scores_their_change(tmp_path):
    emg, speeds = joints(30)
    data, names = np.vstack([emg, speeds.cumsum(axis=1) / 200]), [*MUSCLES, "Joint x", "Joint y"]
    path = recording(tmp_path / "arm_raw.fif", data, names, ["emg"] * 4 + ["misc"] * 2)
    result = evaluate(path, decoder="emg-kalman", velocity=True)
    assert (result["ch_names"], list(result["outputs"])) == (MUSCLES, names[4:])
    assert result["correlation"] > 0.55 > 0.4 > evaluate(path, decoder="emg-kalman")["correlation"]
    with pytest.raises(InputError, match=r"no channel elbow. Name the targets .* Joint y"):
        evaluate(path, decoder="emg-kalman", targets=["elbow"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"force": [1, 2]}, r"force holds int64 of shape \(2,\)"), ({"sfreq": 0}, "sfreq is 0")],
)
def test_arrays_that_do_not_fit_are_refused(force, changes, words):
    with pytest.raises(InputError, match=words):
        evaluate(force(**changes), decoder="emg-ridge")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"decoder": "emg", "velocity": True, "threshold": 0.0}, "no --threshold or --velocity"),
        ({"decoder": "emg-ridge", "cues": "T1=left", "adapt": "cued"}, "no --cues or --adapt"),
        ({"level": "free-arm", "emg_gate": True}, "emg-ridge follows .* no --emg-gate"),
        ({"decoder": "onset", "scalp_map": "a.png"}, "self-paced .* no --map"),
        ({"decoder": "fbcsp", "windows": 0.2}, "--windows does not apply"),
        ({"decoder": "emg", "windows": 0.0}, "--windows cannot be 0"),
        ({"decoder": "emg-ridge", "level": "grips"}, "continuous level, and grips is cued"),
        ({"decoder": "emg", "level": "free-arm"}, "cued level, and free-arm is continuous"),
        ({"decoder": "emg-rigde"}, "no decoder 'emg-rigde'"),
    ],
)
def test_options_for_another_kind_are_refused_before_a_file_is_read(options, words):
    with pytest.raises(InputError, match=words):
        evaluate("absent.npz", "absent.npz", **options)


def test_a_flat_electrode_is_named_wherever_it_is(force):
    flat = joints(30, seed=1)[0] * np.array([1, 1, 0, 1])[:, None]
    assert "EMG3 is flat" in evaluate(force(1, emg=flat), decoder="emg-kalman")["warnings"][0]
    with pytest.raises(InputError, match=r"flat at EMG3 in .*force1"):
        evaluate(force(), force(1, emg=flat), decoder="emg-kalman")
    flat[2, :3000] = joints(30, seed=1)[0][2, :3000]
    (warning,) = evaluate(force(), force(1, emg=flat), decoder="emg-kalman")["warnings"]
    assert "unusable for 50%" in warning
    assert "flat at EMG3" in warning


def test_the_table_says_why_trials_were_void(npz):
    (X, y), train = holds(each=1, seed=1), npz(*holds(each=2), MUSCLES, 200.0)
    X[:, 2] = 0
    test = npz(X, y, MUSCLES, 200.0)
    result = regrasp("evaluate", "--decoder", "emg", "--train", train, "--test", test)
    assert "flat at EMG3 (4)" in result.stdout


def test_files_in_two_units_are_warned_of(npz, force):
    (X, y), (new, y_new) = holds(each=2), holds(each=1, seed=1)
    train, test = npz(1e6 * X, y, MUSCLES, 200.0), npz(new, y_new, MUSCLES, 200.0)
    assert "in one unit" in evaluate(train, test, decoder="emg")["warnings"][0]
    small = force(1, emg=1e-3 * joints(30, seed=1)[0])
    assert "in one unit" in evaluate(force(), small, decoder="emg-kalman")["warnings"][0]


def test_too_short_a_signal_for_folds_and_unknown_targets_are_refused(force):
    def first(seconds):
        emg, wanted = joints(seconds)
        return force(emg=emg, force=wanted[0])

    with pytest.raises(InputError, match=r"need 12 s of signal, and there are 2\.5 s"):
        evaluate(first(2.5), decoder="emg-kalman")
    assert evaluate(first(12), decoder="emg-kalman")["duration_s"] > 11
    with pytest.raises(InputError, match="every target known"):
        evaluate(force(), force(1, force=np.full(6000, np.nan)), decoder="emg-kalman")


def test_gestures_that_the_level_or_the_decoder_does_not_know_are_refused(npz):
    X, y = holds(each=2)
    path = npz(X, np.where(y == "rest", y, "fist"), MUSCLES, 200.0)
    with pytest.raises(InputError, match="grips plays pinch, key, cylinder, point"):
        evaluate(path, path, level="grips")
    with pytest.raises(InputError, match=r"has none.*choose a --decoder"):
        evaluate(path, path)


def test_the_command_prints_a_regressors_table(force):
    result = regrasp(
        "evaluate", "--decoder", "emg-kalman", "--train", force(), "--targets", "force,y"
    )
    assert result.returncode == 0, result.stderr
    for words in ("5 blockwise folds", "correlation 0.", "of its range", "Mean"):
        assert words in result.stdout
