import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score

from regrasp.decoding import make_decoder
from regrasp.decoding.model_file import dump_model, load_model
from regrasp.decoding.settings import CspLdaSettings
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin
from tests.support import two_class_trials

NAMES = ["C3", "C4", "Cz", "FC3", "FC4", "Pz"]
ORIGIN = Origin(patient="P017")
X, Y = two_class_trials()
X_NEW, Y_NEW = two_class_trials(n_trials=10, seed=1)


def decoder(**settings):
    return make_decoder("csp-lda", sfreq=128.0, ch_names=NAMES, **settings)


@pytest.fixture(scope="module")
def fitted():
    return decoder().fit(X, Y)


def test_it_tells_new_trials_apart(fitted):
    assert fitted.predict(X_NEW).tolist() == Y_NEW.tolist()
    assert fitted.calibration_.usable


def test_it_is_a_scikit_learn_estimator(fitted):
    assert not hasattr(clone(fitted), "classes_")
    assert cross_val_score(decoder(n_folds=2), X, Y, cv=2).min() == 1


def test_a_level_and_python_have_the_same_defaults():
    assert CspLdaSettings().model_dump().items() <= decoder().get_params().items()


def test_a_trial_gets_the_same_result_in_any_batch(fitted):
    assert np.array_equal(fitted.predict_proba(X_NEW)[3], fitted.predict_proba(X_NEW[3:4])[0])


def test_five_windows_are_tried_and_the_one_with_the_attempt_wins():
    calibration = decoder().fit(*two_class_trials(since_s=4.5)).calibration_
    starts = [1, 1.5, 2, 2.5, 3]
    assert [window[:2] for window in calibration.candidates] == [[s, s + 2] for s in starts]
    assert calibration.window_s == [3, 5]


def test_masked_samples_are_not_learnt_and_an_earlier_window_serves():
    stimulated = X.copy()
    stimulated[:36, :, 192:] = np.nan
    model = decoder().fit(stimulated, Y)
    assert model.calibration_.window_s == [0.5, 2.5]
    assert model.predict(X_NEW).tolist() == Y_NEW.tolist()


def test_trials_shorter_than_a_window_still_work():
    assert decoder().fit(X[..., :100], Y).score(X_NEW[..., :100], Y_NEW) == 1


@pytest.mark.parametrize("size", [1, 7, 32])
def test_chunks_change_no_decision(fitted, size):
    whole, pieces = fitted.stream(), fitted.stream()
    whole.push(X_NEW[0])
    for start in range(0, X_NEW.shape[2], size):
        pieces.push(X_NEW[0, :, :0])
        pieces.push(X_NEW[0, :, start : start + size])
    assert whole.probabilities()[0] > 0.9
    assert np.array_equal(whole.probabilities(), pieces.probabilities())


@pytest.mark.parametrize(
    ("rows", "n_samples", "value", "problem"),
    [
        (2, 1, np.nan, "samples are missing"),
        (2, 1, np.inf, "samples are missing"),
        (slice(None), 26, np.nan, "samples are missing"),
        (1, 26, 0.187, "at C4"),
        (2, 26, 0.0, "flat at Cz"),
        (0, 3, 0.05, "far larger than in calibration at C3"),
    ],
)
def test_a_bad_signal_gives_no_decision_until_it_has_passed(
    fitted, rows, n_samples, value, problem
):
    stream, spoilt = fitted.stream(), X_NEW[0].copy()
    spoilt[rows, -n_samples:] = value
    stream.push(spoilt)
    assert stream.probabilities() is None
    assert problem in stream.problem
    stream.push(X_NEW[1])
    assert stream.probabilities()[1] > 0.9


def test_faulty_electrodes_are_named_and_left_out():
    def spoil(trials):
        trials = trials - trials.mean(axis=1, keepdims=True)
        trials[:, 2], trials[:, 3], trials[:, 5] = 0.003, np.nan, trials[:, 4]
        return trials

    model = decoder().fit(spoil(X), Y)
    assert model.calibration_.left_out == [
        "Cz is flat",
        "FC3 has missing samples",
        "Pz is a copy of FC4",
    ]
    assert model.predict(spoil(X_NEW)).tolist() == Y_NEW.tolist()


def test_average_referenced_data_can_be_fitted():
    model = decoder().fit(X - X.mean(axis=1, keepdims=True), Y)
    assert model.score(X_NEW - X_NEW.mean(axis=1, keepdims=True), Y_NEW) == 1
    assert model.calibration_.left_out == []


@pytest.mark.parametrize(
    ("trials", "labels", "message"),
    [
        (X[:20], ["left"] * 20, "there are: 20 left"),
        (X[:5], Y[:5], "3 left, 2 right"),
        (X[:0], Y[:0], "there are: none"),
        (np.zeros_like(X), Y, "0 of 6 work"),
        (np.full_like(X, np.nan), Y, "no usable samples"),
        (X[:, :3], Y, "6 channels"),
        (X, Y[:3], "40 trials and 3 labels"),
    ],
)
def test_a_refusal_gives_the_counts_and_the_last_model_stays(fitted, trials, labels, message):
    before = fitted.get_state()
    with pytest.raises(InputError, match=message):
        fitted.fit(trials, labels)
    assert fitted.get_state() == before


def test_drifting_noise_is_called_unusable():
    rng = np.random.default_rng(0)
    noise = rng.normal(0, 1e-5, (80, 6, 640)) * np.exp(
        rng.normal(0, 0.1, (80, 6, 1)).cumsum(axis=0)
    )
    assert not decoder().fit(noise, rng.permutation(["left", "right"] * 40)).calibration_.usable


def test_a_stored_model_decides_exactly_the_same(fitted, tmp_path):
    (tmp_path / "model.json").write_text(dump_model("csp-lda", fitted, [ORIGIN]))
    name, loaded, fitted_on = load_model(tmp_path / "model.json")
    assert (name, fitted_on) == ("csp-lda", [ORIGIN])
    assert np.array_equal(loaded.predict_proba(X_NEW), fitted.predict_proba(X_NEW))


@pytest.mark.parametrize(
    ("old", "new"),
    [('"format_version": 1', '"format_version": 9'), ('"picks": [', '"picks": [7,'), ("{", "")],
)
def test_a_damaged_model_is_refused(fitted, tmp_path, old, new):
    (tmp_path / "model.json").write_text(dump_model("csp-lda", fitted, [ORIGIN]).replace(old, new))
    with pytest.raises(InputError, match="not a model that this version can read"):
        load_model(tmp_path / "model.json")


def test_a_trial_with_no_usable_window_is_called_a_guess(fitted):
    with pytest.warns(RuntimeWarning, match="a guess: the signal is far larger"):
        assert fitted.predict_proba(X_NEW[:1] * 1e6).tolist() == [[0.5, 0.5]]
    assert fitted.predict(X_NEW[:0]).size == 0
