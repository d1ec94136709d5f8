"""`cbpt` beyond the contract: its index, its pairs, and when it answers."""

from functools import cache

import numpy as np
import pytest
from scipy import signal, stats

from regrasp.decoding import make_decoder
from regrasp.decoding.emg.coactivation import band_passed, cbpt
from regrasp.signals.errors import InputError
from regrasp.signals.recording import read_recording
from tests.decoding.muscles import GRASP_NAMES, grasps
from tests.decoding.rhythms import SFREQ

HANDS = ("left", "right")
PAPER = ["F3", "FC3", "C3", "CP3", "P3", "FCz", "CPz", "F4", "FC4", "C4", "CP4", "P4"]
RATE, SPAN = 500.0, (1250, 2000)
TIMES = np.arange(SPAN[1]) / RATE


def index(eeg_power, emg_power):
    eeg = np.sqrt(eeg_power) * np.sin(2 * np.pi * 10 * TIMES)
    emg = np.sqrt(emg_power) * np.sin(2 * np.pi * 31.25 * TIMES)  # a cycle in 32 ms
    return cbpt(eeg[None], emg[None], SPAN, RATE)[0]


@cache
def fitted(**settings):
    decoder = make_decoder("cbpt", sfreq=SFREQ, ch_names=GRASP_NAMES, tmin=-2.0, **settings)
    return decoder.fit(*grasps(HANDS, 10, 3, lead_s=2))


def answer(decoder, trial, seconds=2.0):
    stream = decoder.stream()
    stream.push(trial[:, : round((2 + seconds) * SFREQ)])
    return stream.probabilities()


def pairs(names, **settings):
    X = np.random.default_rng(0).normal(size=(6, len(names), 256))
    decoder = make_decoder("cbpt", sfreq=SFREQ, ch_names=names, **settings)
    return set(decoder.fit(X, HANDS * 3).pairs_)


def test_the_index_is_one_for_powers_in_step_either_way_and_zero_for_unrelated_ones():
    assert index(5 - TIMES, 1 + TIMES) == pytest.approx(1, abs=0.005)
    assert index(1 + TIMES, 1 + TIMES) == pytest.approx(1, abs=0.005)
    assert index(5 - TIMES, 1 + (TIMES - 3.234) ** 2) == 0  # smoothed, its vertex is midway
    # A ramp correlates with its own square by the root of 15/16.
    squared = (TIMES - 2.5).clip(0) ** 2
    assert index(5 - TIMES, squared) == pytest.approx(np.sqrt(15 / 16), abs=0.005)


def test_on_a_real_movement_it_is_the_papers_formula_and_above_that_of_rest(data):
    recording = read_recording(data / "self-paced-foot" / "calibration_raw.fif")
    muscle = recording.layout.ch_types.index("emg")
    rows, sfreq = [*recording.layout.rows(["Cz"]), muscle], recording.layout.sfreq
    starts = [marker.sample - 700 for marker in recording.markers if marker.sample > 1500]
    moving, resting = (
        np.array([recording.data[rows, start - back :][:, :875] for start in starts])
        for back in (0, 800)
    )
    names = [recording.layout.ch_names[row] for row in rows]
    decoder = make_decoder("cbpt", sfreq=sfreq, ch_names=names, tmin=-1.5, right_emg=names[1])
    decoder.fit([*moving, *resting], np.repeat(["right", "rest"], len(starts)))
    found = decoder.transform(moving)[:, 0]

    def power(row, band, n):
        sections = signal.butter(4, band, "bandpass", fs=sfreq, output="sos")
        return np.convolve(signal.sosfilt(sections, row - row[0]) ** 2, np.ones(n))[500:875]

    tests = [
        stats.pearsonr(power(eeg, (8, 12), 250), power(emg, (30, 50), 8)) for eeg, emg in moving
    ]
    assert found == pytest.approx([abs(r) * (p <= 0.05) for r, p in tests], abs=1e-6)
    assert found.mean() > 1.5 * np.nanmean(decoder.transform(resting))


def test_a_filters_rise_at_the_start_of_a_trial_is_not_taken_for_coactivation():
    times = np.arange(1000) / RATE
    eeg = band_passed(
        np.sqrt(3 - 0.5 * times) * np.sin(2 * np.pi * 10 * times)[None], (8, 12), RATE
    )
    emg = np.sqrt(times) * np.sin(2 * np.pi * 31.25 * times)
    assert cbpt(eeg, emg[None], (250, 1000), RATE)[0] > 0.8


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("EMG-left", "EMG-right"),
        ("FFM_L", "FFM_R"),
        ("LEMG", "Right flexor"),
        ("left ECR-L", "EMG right ECR-L"),
    ],
)
def test_the_papers_montage_gives_its_ten_pairs(left, right):
    expected = {(site, right) for site in PAPER[:5]} | {(site, left) for site in PAPER[7:]}
    assert pairs([right, *PAPER, left]) == expected


def test_missing_sites_have_stand_ins_and_a_flexor_is_preferred():
    names = ["C1", "Cz", "O2", "EMG extensor R", "EMG flexor R", "EMG L"]
    assert pairs(names) == {("C1", "EMG flexor R"), ("Cz", "EMG L")}
    assert pairs(["C3", "C4", "EMG1", "EMG2"], left_emg="emg2") == {("C4", "EMG2")}


@pytest.mark.parametrize(
    ("names", "settings", "words"),
    [
        (["C3", "C4", "EMG1", "EMG2"], {}, "there is: EMG1, EMG2.*set left_emg"),
        (["C3", "C4", "EMG1"], {"left_emg": "EMG2"}, "left_emg is 'EMG2'"),
        (["C3", "C4", "EMG-left"], {"right_emg": "EMG-left"}, "cannot tell which"),
        (["O1", "O2", "EMG-left"], {}, "over the motor cortex"),
    ],
)
def test_a_montage_that_it_cannot_pair_is_refused_before_any_trial(names, settings, words):
    with pytest.raises(InputError, match=words):
        make_decoder("cbpt", sfreq=SFREQ, ch_names=names, **settings).check_settings()


def test_it_decides_once_at_two_seconds_and_later_samples_have_no_say():
    (trial,), _ = grasps(["right"], 1, 3, seed=1, lead_s=2)
    assert answer(fitted(), trial, 1.9).tolist() == [0.5, 0.5]
    decided = answer(fitted(), trial)
    assert decided[1] > 0.7
    trial[:, 512:] *= 3
    assert answer(fitted(), trial, 3).tolist() == decided.tolist()
    assert fitted().predict_proba([trial])[0].tolist() == decided.tolist()


def test_resting_muscles_get_no_answer_in_play_unless_the_gate_is_off():
    idle, _ = grasps(["rest"], 5, 3, seed=1, lead_s=2)
    for trial in (*idle, *(3 * idle)):  # a noisier day too
        assert answer(fitted(), trial).tolist() == [0.5, 0.5]
        assert answer(fitted(rest_margin=0), trial).max() > 0.5
