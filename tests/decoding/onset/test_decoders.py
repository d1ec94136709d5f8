"""What every self-paced decoder must do."""

import numpy as np
import pytest

from regrasp.decoding.model_file import dump_model, load_model
from regrasp.decoding.onset.scoring import score_detections
from regrasp.signals.errors import InputError
from tests.decoding.onset.movements import (
    DECODERS,
    NAMES,
    SFREQ,
    eeg,
    fitted,
    onset_times,
    unfitted,
)

ONSETS = onset_times(12)
every_decoder = pytest.mark.parametrize("name", DECODERS)


def on_new_signal(decoder, **signal):
    onsets = onset_times(4, seed=1)
    data = eeg(onsets, seed=1, **signal)
    return score_detections(onsets, decoder.predict(data), data.shape[1] / SFREQ)


@every_decoder
def test_new_movements_are_found(name):
    score = on_new_signal(fitted(name))
    assert (score.n_hits, score.n_false) == (4, 0)
    assert fitted(name).verdict().usable


@every_decoder
def test_a_score_rests_on_the_past_alone_however_it_is_chunked(name):
    data = eeg([3.0, 6.5], 8, seed=2)
    wanted = dict(fitted(name).scores(data))[640]
    for cuts in ([], [1, 2, 15, 17, 300], range(7, 640, 7)):
        stream = fitted(name).stream()
        for chunk in np.split(data[:, :640], list(cuts), axis=1):
            stream.push(chunk)
        assert 0 <= stream.score() == pytest.approx(wanted, rel=1e-6)


@every_decoder
def test_a_saved_model_scores_exactly_as_before(name, tmp_path):
    (path := tmp_path / "model.json").write_text(dump_model(name, fitted(name), []))
    loaded, data = load_model(path)[1], eeg([3.0], 4, seed=2)
    assert list(loaded.scores(data)) == list(fitted(name).scores(data))
    assert loaded.verdict() == fitted(name).verdict()


@every_decoder
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_gap_gives_no_score_until_the_window_is_whole_again(name, bad):
    data = eeg([], 7, seed=2)
    data[2, 480:490] = bad
    scores = dict(fitted(name).scores(data))
    assert scores[496] is scores[560] is None
    assert 0 <= scores[480] <= 1
    assert 0 <= scores[1120] <= 1


@every_decoder
def test_a_railed_electrode_stops_the_scores_and_is_named(name):
    data, stream = eeg([], 4, seed=2), fitted(name).stream()
    data[2, -40:] = data[2, -41]
    stream.push(data)
    assert (stream.score(), stream.problem) == (None, "the signal is flat at Cz")


@pytest.mark.parametrize(
    ("signal", "branch"), [({"fall": 0}, "slow"), ({"potential_v": 0}, "mu")], ids=["slow", "mu"]
)
def test_onset_learns_whichever_sign_the_patient_has(signal, branch):
    decoder = unfitted().fit([eeg(ONSETS, **signal)], [ONSETS])
    weights = decoder.calibration_.details["weights"]
    assert max(weights, key=weights.get) == branch
    assert on_new_signal(decoder, **signal).n_hits == 4


def test_the_published_decoders_find_where_the_signs_are():
    details = fitted("erd-bp").calibration_.details
    assert (details["bp_channel"], details["erd_features"][0]) == ("Cz", ["C3", 11])
    assert fitted("mrcp-svm").calibration_.details["channels"] == ["Cz"]


def test_the_gentle_high_pass_keeps_the_potential_that_the_papers_halves():
    times = np.arange(round(6 * SFREQ)) / SFREQ
    wave = np.interp(times, (2, 3.5, 4, 5), (0, -0.3, -1, 0))[None]
    paper, gentle = (
        -np.nanmin(unfitted("mrcp-svm", **settings)._filters()[0](wave))
        for settings in ({}, {"high_pass_hz": 0.05, "high_pass_order": 1})
    )
    assert paper < 0.4 < 0.7 < gentle


@pytest.mark.parametrize("name", ["onset", "erd-bp"])
def test_noise_is_not_usable_and_the_false_rate_is_still_kept(name):
    decoder = unfitted(name, false_per_minute=1)
    decoder.fit([eeg(ONSETS, potential_v=0, fall=0)], [ONSETS])
    assert decoder.verdict().headline.startswith("Not usable")
    assert decoder.calibration_.false_positives_per_minute <= 1


def test_a_blink_with_each_movement_is_noticed_and_not_learnt():
    data = eeg(ONSETS)
    since = np.arange(data.shape[1])[:, None] / SFREQ - ONSETS
    data[0] += 150e-6 * np.interp(since, (-0.4, -0.2, 0), (0, 1, 0)).sum(axis=1)
    decoder = unfitted().fit([data], [ONSETS])
    assert "the eyes move with the limb" in decoder.verdict().headline
    assert decoder.calibration_.details["weights"]["slow"] == 0


def test_faulty_electrodes_and_gaps_are_left_out_of_a_fit():
    data = eeg(ONSETS)
    data[0], data[4], data[:, 3000:3300] = 0, np.nan, np.nan
    decoder = unfitted().fit([data], [ONSETS])
    assert decoder.calibration_.left_out == ["Fz is flat", "Pz has missing samples"]
    assert on_new_signal(decoder).n_hits == 4


@every_decoder
def test_channels_with_no_known_place_will_do(name):
    decoder = unfitted(name, list("abcde")).fit([eeg(ONSETS)], [ONSETS])
    assert on_new_signal(decoder).n_hits == 4


@pytest.mark.parametrize(
    ("X", "y", "words"),
    [
        ([], [], "no signal"),
        (eeg(ONSETS), [ONSETS], "5 channels × samples"),
        ([eeg(ONSETS)[:3]], [ONSETS], "5 channels × samples"),
        ([eeg(ONSETS)], [ONSETS, ONSETS], "one list for each stretch"),
        ([eeg(ONSETS)], [ONSETS * SFREQ], "seconds from the stretch's first sample"),
        ([eeg(ONSETS)], [["soon"]], "times in seconds"),
        ([eeg(ONSETS)], [ONSETS[:3]], "needs 6 movement onsets"),
        ([eeg(ONSETS)], [np.arange(3, 95, 2)], "usable rest"),
        ([eeg(ONSETS) * np.nan], [ONSETS], "no usable signal"),
    ],
)
def test_a_refused_fit_names_the_cause_and_keeps_the_last_model(X, y, words):
    decoder, state = unfitted(), fitted("onset").get_state()
    decoder.set_state(state)
    with pytest.raises(InputError, match=words):
        decoder.fit(X, y)
    assert decoder.get_state() == state


def test_channels_that_the_signal_lacks_are_refused_before_a_fit():
    with pytest.raises(InputError, match="FC1"):
        unfitted("mrcp-svm", channels=["FC1"]).check_settings()
    with pytest.raises(InputError, match="2 or more EEG channels"):
        unfitted(ch_names=NAMES[:1]).check_settings()


def test_a_state_with_a_weight_that_is_no_number_is_refused():
    state = fitted("onset").get_state()
    state["model"]["weights"][0] = float("nan")
    with pytest.raises(ValueError, match="its weights is not finite"):
        unfitted().set_state(state)
