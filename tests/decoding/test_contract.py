"""What every cued decoder promises: each of ours, and an outside one that can be played."""

import copy
import pickle
from functools import cache

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score

from regrasp.decoding import make_decoder
from regrasp.decoding.base import EagerStream
from regrasp.decoding.model_file import dump_model, load_model
from regrasp.decoding.registry import SETTINGS, is_outside, kind_of, playable_class
from regrasp.decoding.verdict import judge
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin
from tests.decoding.muscles import GRASP_NAMES, grasps, hand_holds, with_muscles
from tests.decoding.outside import installed
from tests.decoding.patient import CALIBRATION, HANDS, feedback_rate, sitting
from tests.decoding.rhythms import NAMES, SFREQ, rhythm_trials

BUILT_IN = [name for name in SETTINGS if not is_outside(name) and kind_of(name) == "cued"]
SIGNALS = {"emg": hand_holds, "emg-mlp": hand_holds, "cbpt": grasps}
QUICK = {"emg": {"n_folds": 2}, "emg-mlp": {"n_folds": 2, "hidden_nodes": [5]}}
WINDOW = 320  # samples: the longest that any of them decides on
MORE_THAN_CHOSEN = 0.1  # what luck can add to a rate of 10 % in 30 trials, nine times in ten


class Subject:
    """A decoder's name, with trials of the classes that a level would give it."""

    def __init__(self, name):
        self.name, self.knows_rest = name, playable_class(name).knows_rest
        self.classes = ("left", "rest", "right") if self.knows_rest else HANDS
        self.reads_muscles, self.trials = name in SIGNALS, SIGNALS.get(name, rhythm_trials)
        self.names = GRASP_NAMES if name == "cbpt" else NAMES
        self.X, self.y = self.trials(self.classes, each=12, seconds=3.5)
        self.new, self.y_new = self.trials(self.classes, each=3, seconds=3.5, seed=1)
        self.new.flags.writeable = self.X.flags.writeable = False
        self._fitted = self.unfitted().fit(self.X, self.y)

    def unfitted(self, ch_names=None, **settings):
        settings = QUICK.get(self.name, {}) | settings
        return make_decoder(self.name, sfreq=SFREQ, ch_names=ch_names or self.names, **settings)

    def fitted(self):
        return copy.deepcopy(self._fitted)

    def is_right(self, decoder, trials, labels=None):
        return decoder.score(trials, self.y_new if labels is None else labels) > 0.8


@pytest.fixture(scope="module", params=[*BUILT_IN, "full"])
def subject(request, tmp_path_factory):
    with installed(tmp_path_factory.mktemp("site")):
        yield Subject(request.param)


def decisions(decoder, trial, chunks=(112,), *, works_ahead=False):
    """The stream's answer at the end of each 112 samples, which come in `chunks`."""
    stream, answers = decoder.stream(), []
    for part in np.split(trial, range(112, trial.shape[1], 112), axis=1):
        for chunk in np.split(part, np.cumsum(chunks), axis=1):
            stream.push(chunk)
            if works_ahead and isinstance(stream, EagerStream):
                stream.work_ahead()
        answer = stream.probabilities()
        answers.append(stream.problem if answer is None else answer.tolist())
    return answers


def answers(decoder, trials):
    return decoder.predict_proba(trials[:2]).tolist(), decisions(decoder, trials[0])


def saved_and_loaded(subject, decoder, folder):
    path, origins = folder / "model.json", [Origin(patient="P017")]
    path.write_text(dump_model(subject.name, decoder, origins))
    name, loaded, fitted_on = load_model(path)
    assert (name, fitted_on) == (subject.name, origins)
    return loaded


class TestAsAnEstimator:
    def test_it_tells_new_trials_apart(self, subject):
        decoder = subject.fitted()
        probabilities = decoder.predict_proba(subject.new)
        assert tuple(decoder.classes_) == subject.classes
        assert np.allclose(probabilities.sum(axis=1), 1)
        assert decoder.predict(subject.new).tolist() == subject.y_new.tolist()
        assert decoder.calibration_.usable

    def test_a_clone_has_the_settings_and_nothing_learnt_until_it_learns_the_same(self, subject):
        decoder = subject.fitted()
        twin = clone(decoder)
        assert twin.get_params() == decoder.get_params()
        for use in (twin.stream, lambda: twin.predict(subject.new), lambda: twin.partial_fit([])):
            with pytest.raises(NotFittedError):
                use()
        assert twin.fit(subject.X, subject.y).get_state() == decoder.get_state()

    def test_a_setting_can_be_changed_and_has_the_same_default_in_a_level(self, subject):
        decoder = make_decoder(subject.name, sfreq=SFREQ, ch_names=subject.names)
        settings = decoder.get_params()
        assert SETTINGS[subject.name]().model_dump().items() <= settings.items()
        assert decoder.set_params(window_s=0.75).get_params() == settings | {"window_s": 0.75}

    def test_it_can_be_cross_validated(self, subject):
        assert cross_val_score(subject.unfitted(), subject.X, subject.y, cv=3).mean() > 0.8

    def test_a_second_fit_owes_nothing_to_the_first(self, subject):
        decoder = subject.fitted().partial_fit(subject.new[:2], subject.y_new[:2])
        assert decoder.fit(subject.X, subject.y).get_state() == subject.fitted().get_state()

    @pytest.mark.parametrize("way", ["pickle", "deepcopy", "file"])
    def test_a_copy_decides_and_goes_on_learning_exactly_alike(self, subject, way, tmp_path):
        new, labels = subject.new, subject.y_new
        decoder = subject.fitted().partial_fit(new[:1], labels[:1])
        twin = {
            "pickle": lambda: pickle.loads(pickle.dumps(decoder)),
            "deepcopy": lambda: copy.deepcopy(decoder),
            "file": lambda: saved_and_loaded(subject, decoder, tmp_path),
        }[way]()
        assert answers(twin, new) == answers(decoder, new)
        assert judge(twin.calibration_) == judge(decoder.calibration_)
        for each in (decoder, twin):
            each.begin_day()
            each.partial_fit(new[1:3], labels[1:3]).partial_fit(new[3:4])
        assert answers(twin, new) == answers(decoder, new)

    def test_predicting_changes_neither_the_model_nor_the_trials(self, subject):
        decoder, trials = subject.fitted(), subject.new[:2].copy()
        trials[0, 1, 10], trials[1, :, -20:] = np.inf, np.nan
        before = pickle.dumps(decoder), trials.tobytes()
        assert answers(decoder, trials) == answers(decoder, trials)
        assert (pickle.dumps(decoder), trials.tobytes()) == before

    def test_a_trial_gets_the_same_result_in_any_batch(self, subject):
        decoder = subject.fitted()
        together = decoder.predict_proba(subject.new[:4])
        assert np.array_equal(decoder.predict_proba(subject.new[2:3]), together[2:3])
        reversed_in_columns = np.asfortranarray(subject.new[3::-1])
        assert np.array_equal(decoder.predict_proba(reversed_in_columns), together[::-1])
        assert decoder.predict_proba(subject.new[:0]).shape == (0, len(subject.classes))

    @pytest.mark.filterwarnings("ignore:A trial has no usable window")  # cbpt's ends at 2 s
    @pytest.mark.parametrize("seconds", [1.25, 3.0])
    def test_padding_for_a_longer_trial_in_the_batch_changes_nothing(self, subject, seconds):
        decoder, short = subject.fitted(), subject.new[:2, :, : round(seconds * SFREQ)]
        padded = np.pad(short, ((0, 0), (0, 0), (0, 200)), constant_values=np.nan)
        assert np.array_equal(decoder.predict_proba(padded), decoder.predict_proba(short))

    @pytest.mark.parametrize("size", [1, 7, 32])
    def test_chunks_change_no_decision(self, subject, size):
        decoder, recording = subject.fitted(), np.hstack(subject.new[:2])
        recording[1, 3], recording[:, 450:476] = np.inf, np.nan
        whole = decisions(decoder, recording)
        assert sum(isinstance(answer, list) for answer in whole) >= 3
        chunks = [0, size] * (112 // size)
        assert decisions(decoder, recording, chunks) == whole
        assert decisions(decoder, recording, chunks, works_ahead=True) == whole

    def test_asking_often_changes_no_decision(self, subject):
        decoder = subject.fitted()
        once, often = decoder.stream(), decoder.stream()
        once.push(subject.new[0])
        for chunk in np.split(subject.new[0], 64, axis=1):
            often.push(chunk)
            last = often.probabilities()
        assert last.tolist() == once.probabilities().tolist()

    @pytest.mark.parametrize("unit", [1e6, 1e9], ids=["microvolts", "unitless"])
    def test_float32_in_any_unit_gives_the_same_probabilities(self, subject, unit):
        X, new = ((unit * each).astype(np.float32) for each in (subject.X, subject.new[:3]))
        scaled = subject.unfitted().fit(X, subject.y).predict_proba(new)
        assert np.allclose(scaled, subject.fitted().predict_proba(subject.new[:3]), atol=0.02)

    @pytest.mark.parametrize(("tmin", "n_samples"), [(0, 64), (3, 64), (3, 448), (-2, 352)])
    def test_trials_may_be_short_and_start_before_or_after_the_cue(self, subject, tmin, n_samples):
        n_channels, (X, new) = 3, (subject.X, subject.new)
        if subject.name == "cbpt":  # it needs its muscles, and the rise of the effort
            n_channels, lead_s = 6, max(0, -tmin)
            X, new = (grasps(HANDS, n, 3.5, seed, lead_s)[0] for n, seed in ((12, 0), (3, 1)))
        X, new = (each[:, :n_channels, :n_samples].copy() for each in (X, new))
        for trials in (X, new):
            trials[..., : max(0, -tmin * 128)] = np.nan
        decoder = subject.unfitted(subject.names[:n_channels], tmin=tmin).fit(X, subject.y)
        assert decoder.score(new, subject.y_new) > 1 / len(subject.classes) + 0.3

    def test_integer_labels_come_back_as_integers(self, subject, tmp_path):
        y, y_new = (10 * np.searchsorted(subject.classes, y) for y in (subject.y, subject.y_new))
        if subject.name == "smr":  # it is nothing without rest, which only a name can mark
            with pytest.raises(InputError, match="needs trials labelled 'rest'"):
                subject.unfitted().fit(subject.X, y)
            return
        decoder = saved_and_loaded(subject, subject.unfitted().fit(subject.X, y), tmp_path)
        assert decoder.partial_fit(subject.new[:1], y_new[:1]).classes_.dtype.kind == "i"
        assert subject.is_right(decoder, subject.new, y_new)

    def test_channels_in_another_order_and_spelling_give_the_same_output(self, subject):
        names = [f"{name.lower()}.." for name in reversed(subject.names)]
        decoder = subject.unfitted(names).fit(subject.X[:, ::-1], subject.y)
        expected = subject.fitted().predict_proba(subject.new[:3])
        assert np.allclose(decoder.predict_proba(subject.new[:3, ::-1]), expected, atol=1e-4)


class TestLearningFromPlayedTrials:
    @pytest.mark.parametrize("labelled", [True, False])
    def test_it_learns_the_same_from_a_batch_as_one_by_one(self, subject, labelled):
        together, singly, new = subject.fitted(), subject.fitted(), subject.new
        assert together.partial_fit(new, subject.y_new if labelled else None) is together
        for trial, label in zip(new, subject.y_new, strict=True):
            singly.partial_fit([trial], [label] if labelled else None)
        assert answers(together, new) == answers(singly, new) != answers(subject.fitted(), new)
        assert subject.is_right(together, new)

    def test_learning_does_not_reach_into_an_open_stream(self, subject):
        decoder = subject.fitted()
        stream, untouched = decoder.stream(), subject.fitted().stream()
        decoder.partial_fit(subject.new[:3], subject.y_new[:3])
        for each in (stream, untouched):
            each.push(subject.new[0])
        assert stream.probabilities().tolist() == untouched.probabilities().tolist()

    @pytest.mark.parametrize("labelled", [True, False])
    @pytest.mark.parametrize("value", [np.nan, np.inf, 0.0])
    def test_a_trial_with_no_signal_teaches_nothing(self, subject, value, labelled):
        decoder = subject.fitted()
        empty = np.full_like(subject.new[:2], value)
        decoder.partial_fit(empty, subject.y_new[:2] if labelled else None)
        assert answers(decoder, subject.new) == answers(subject.fitted(), subject.new)


class TestRefusals:
    @pytest.mark.parametrize(
        ("spoil", "words"),
        [
            (lambda X, y: (X[:20], ["left"] * 20), "20 left"),
            (lambda X, y: (X[:4, :, :100], y[:4]), r"[12] left, .*[12] right"),
            (lambda X, y: (X[:0], y[:0]), "there are: none"),
            (lambda X, y: (0 * X, y), "0 of 8 work"),
            (lambda X, y: (np.nan * X, y), "after the cue"),
            (lambda X, y: (X[..., :1], y), "after the cue"),
            (lambda X, y: (X[:, :3], y), "8 channels"),
            (lambda X, y: ([X[0], X[1, :, :9]], y[:2]), "Pad short trials"),
            (lambda X, y: (X, y[:3]), r"\d+ trials and 3 labels"),
            (lambda X, y: (X, [None, *y[1:]]), "1 of the labels are missing"),
            (lambda X, y: (X, np.where(y == "left", np.nan, 1)), "12 of the labels are missing"),
            (lambda X, y: (X, np.array([769, *y[1:]], dtype=object)), "mix names and numbers"),
        ],
    )
    def test_a_refused_fit_says_why_and_leaves_the_last_model(self, subject, spoil, words):
        decoder = subject.fitted()
        with pytest.raises(InputError, match=words):
            decoder.fit(*spoil(subject.X, subject.y))
        assert pickle.dumps(decoder) == pickle.dumps(subject.fitted())

    @pytest.mark.parametrize(
        ("n_channels", "labels", "words"),
        [
            (8, ["left", "feet"], "not on feet"),
            (8, ["left"], "2 trials and 1 labels"),
            (3, None, "8 channels"),
        ],
    )
    def test_a_refused_partial_fit_learns_none_of_it(self, subject, n_channels, labels, words):
        decoder = subject.fitted()
        with pytest.raises(InputError, match=words):
            decoder.partial_fit(subject.new[:2, :n_channels], labels)
        assert pickle.dumps(decoder) == pickle.dumps(subject.fitted())


class TestHardCases:
    def test_average_referenced_data_is_decoded_and_no_electrode_is_blamed(self, subject):
        X, new = (each - each.mean(axis=1, keepdims=True) for each in (subject.X, subject.new))
        decoder = subject.unfitted().fit(X, subject.y)
        assert np.isfinite(decoder.predict_proba(new)).all()
        assert subject.is_right(decoder, new)
        assert not decoder.calibration_.left_out

    def test_faulty_electrodes_are_named_and_left_out(self, subject):
        X, new = subject.X.copy(), subject.new.copy()
        for trials in (X, new):
            trials[:, 2], trials[:, 3], trials[:, 7] = 0.003, np.nan, trials[:, 0]
        decoder = subject.unfitted().fit(X, subject.y)
        assert np.isfinite(decoder.predict_proba(new)).all()
        assert subject.is_right(decoder, new)
        for fault in ("Cz is flat", "Pz has missing samples", "FC5 is a copy of C3"):
            assert fault in judge(decoder.calibration_).text

    def test_drifting_noise_with_random_labels_is_at_chance_and_unusable(self, subject):
        rng = np.random.default_rng(0)
        drift = np.exp(rng.normal(0, 0.1, (120, 8, 1)).cumsum(axis=0))
        X, y = rng.normal(0, 1e-5, (120, 8, 384)) * drift, rng.choice(subject.classes, 120)
        decoder = subject.unfitted().fit(X[:75], y[:75])
        assert not decoder.calibration_.usable
        assert judge(decoder.calibration_).headline.startswith("Not usable")
        assert decoder.score(X[75:], y[75:]) < 1 / len(subject.classes) + 0.2

    @pytest.mark.parametrize(
        ("rows", "n_samples", "value"),
        [(0, 1, np.nan), (0, 1, np.inf), (1, 1, -np.inf), (slice(None), 26, np.nan)],
    )
    def test_missing_samples_give_no_decision_and_the_filters_recover(
        self, subject, rows, n_samples, value
    ):
        """One channel's neighbours may stand in for it, if the stream says so."""
        decoder, (trial,) = subject.fitted(), subject.trials(["left"], 1, seconds=6, seed=2)[0]
        trial[rows, WINDOW : WINDOW + n_samples] = value
        stream = decoder.stream()
        asked = WINDOW + (n_samples + 6 if subject.reads_muscles else 32)  # within the window
        stream.push(trial[:, :asked])
        if (answer := stream.probabilities()) is None:
            assert "samples are missing" in stream.problem
        else:
            assert n_samples == 1
            assert np.isfinite(answer).all()
            assert f"samples are missing at {NAMES[rows]}" in stream.notice
        stream.push(trial[:, asked:])
        assert decoder.classes_[stream.probabilities().argmax()] == "left"

    def test_missing_samples_are_not_learnt(self, subject):
        X, new = subject.X.copy(), subject.new.copy()
        for trials in (X, new):
            trials[0::3, 0, 20], trials[1::3, 1, 440], trials[2::3, :, 8:34] = (
                np.nan,
                np.inf,
                np.nan,
            )
        X[::5, :, 150:176] = np.nan
        decoder = subject.unfitted().fit(X, subject.y).partial_fit(X[:6], subject.y[:6])
        assert np.isfinite(decoder.partial_fit(X[6:9]).predict_proba(new)).all()
        assert subject.is_right(decoder, new)

    def test_a_trial_with_no_usable_window_is_called_a_guess(self, subject):
        decoder = subject.fitted()
        with pytest.warns(RuntimeWarning, match="its result is a guess"):
            probabilities = decoder.predict_proba(np.full_like(subject.new[:1], np.nan))[0]
        assert probabilities.sum() == pytest.approx(1)
        assert probabilities[0] == probabilities[-1]

    @pytest.mark.parametrize("habit", ["blink", "jaw", "glance"])
    def test_a_habit_with_no_attempt_earns_no_feedback_or_the_verdict_warns(self, subject, habit):
        decoder = fitted_on_the_patient(subject)
        assert decoder.calibration_.usable
        if subject.reads_muscles:
            idle = grasping(subject, HANDS, 5, skill=0, **{habit: 1})
            assert feedback_rate(decoder, *idle) <= 0.1
        elif subject.knows_rest:
            idle = sitting(HANDS, 15, skill=0, **{habit: 1})
            assert feedback_rate(decoder, *idle) <= 0.1 + MORE_THAN_CHOSEN
        else:
            verdict = judge(decoder.calibration_)
            assert "may give feedback without an attempt" in verdict.text
            assert verdict.headline.startswith("Usable, but")


def grasping(subject, labels, each, **traits):
    whole = with_muscles(labels, each, **traits)
    return whole if subject.name == "cbpt" else whole.only(["EMG-left", "EMG-right"])


@cache
def fitted_on_the_patient(subject):
    if subject.reads_muscles:
        calibration = grasping(subject, CALIBRATION if subject.knows_rest else HANDS * 2, 5)
        return calibration.fitted(subject.name, **QUICK.get(subject.name, {}))
    return sitting(CALIBRATION if subject.knows_rest else HANDS * 2).fitted(subject.name)
