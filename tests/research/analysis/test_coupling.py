import mne
import numpy as np
import pytest
from scipy import signal, stats

from regrasp.decoding.emg.coactivation import band_passed, cbpt
from regrasp.research.analysis.coupling import Settings, coupling, group
from regrasp.research.analysis.coupling.correlation import correlation_table
from regrasp.research.analysis.coupling.windows import find_windows
from regrasp.research.analysis.material import Reading, material_of
from regrasp.research.analysis.result import NotApplicable
from regrasp.signals.errors import InputError

SFREQ, TRIAL_S, N_TRIALS = 200, 5, 40
EEG = ["F3", "C3", "P3", "Cz", "F4", "C4", "P4"]
NAMES = [*EEG, "EMG-left", "EMG-right"]
CUES = (2 + TRIAL_S * np.arange(N_TRIALS)) * SFREQ
TIMES = np.arange(N_TRIALS * TRIAL_S * SFREQ) / SFREQ
ROW = ["class", "band", "channel", "muscle"]


def noise(seed=0):
    samples = np.random.default_rng(seed).normal(0, 1e-5, (len(NAMES), len(TIMES)))
    return dict(zip(NAMES, samples, strict=True))


def linked(site, muscle, *, same_each_trial=False, seed=0):
    """The muscle's power follows that of the site's mu over the last second."""
    signals, rng = noise(seed), np.random.default_rng(seed + 100)
    drive = np.interp(
        TIMES, np.arange(0, TIMES[-1] + 1, 0.5), rng.random(2 * TRIAL_S * N_TRIALS + 2)
    )
    if same_each_trial:
        drive = np.clip(TIMES % TRIAL_S - 2, 0, 2) / 2
    signals[site] += 1e-4 * np.sqrt(drive) * np.sin(2 * np.pi * 10 * TIMES)
    power = signal.lfilter(np.ones(SFREQ) / SFREQ, 1, drive)
    signals[muscle] += 3e-4 * np.sqrt(power) * np.sin(2 * np.pi * 33.3 * TIMES)
    return signals


def as_raw(signals, events=True):
    kinds = ["emg" if name.startswith("EMG") else "eeg" for name in signals]
    info = mne.create_info(list(signals), SFREQ, kinds)
    raw = mne.io.RawArray(np.array(list(signals.values())), info, verbose=False)
    if events:
        raw.set_annotations(mne.Annotations(CUES / SFREQ, 2.0, ["left", "right"] * (N_TRIALS // 2)))
    return raw


@pytest.fixture(scope="module")
def right_handed():
    return coupling(as_raw(linked("C3", "EMG-right")), Reading(affected="right"))


def test_the_linked_pair_alone_stands_above_both_chance_levels(right_handed):
    found = right_handed.table.query("p <= 0.05 and band == 'mu'")
    assert set(zip(found["channel"], found["muscle"], strict=True)) == {("C3", "EMG-right")}
    assert (found["index"] > 0.8).all()
    assert (found["index"] > found[["shuffled", "untimed"]].max(axis=1) + 0.2).all()


def test_the_index_is_the_decoders(right_handed):
    signals = linked("C3", "EMG-right")
    eeg, emg = (
        band_passed(np.array([signals[name][cue - 400 : cue + 400] for cue in CUES[1::2]]), *band)
        for name, *band in [("P3", (8, 12), SFREQ), ("EMG-right", (30, 50), SFREQ)]
    )
    ours = right_handed.table.set_index(ROW)["index"]["right", "mu", "P3", "EMG-right"]
    assert ours == pytest.approx(cbpt(eeg, emg, (500, 800), SFREQ).mean(), abs=0.003)


def test_markers_follow_the_affected_arm_and_the_opposite_hemisphere(right_handed):
    own = right_handed.table.query("own and band == 'mu' and `class` == 'right'")
    assert own["channel"].tolist() == ["F3", "C3", "P3"]
    assert set(own["muscle"]) == {"EMG-right"}
    assert right_handed.markers["cbpt_mu_index"] == pytest.approx(own["index"].mean())
    other = coupling(as_raw(linked("C3", "EMG-right")), Reading(affected="left")).markers
    assert other["cbpt_mu_over_chance"] < 0.05 < right_handed.markers["cbpt_mu_over_chance"]


def test_what_the_cue_alone_explains_is_no_finding():
    table = coupling(as_raw(linked("C3", "EMG-right", same_each_trial=True))).table
    row = table.set_index(ROW).loc["right", "mu", "C3", "EMG-right"]
    assert row["index"] > 0.9
    assert row["shuffled"] == pytest.approx(row["index"], abs=0.01)
    assert row["p"] > 0.05
    assert row["untimed"] < row["index"] - 0.1


def test_coherence_is_scipys_and_finds_a_shared_rhythm():
    signals, beta = noise(), band_passed(noise(1)["Cz"][None], (21, 23), SFREQ)[0]
    signals["C4"] += 2 * beta + 0.02
    signals["EMG-left"] += 2 * np.roll(beta, 4)
    result = coupling(as_raw(signals))
    eeg, emg = (
        np.concatenate([signals[name][cue + 100 : cue + 400] for cue in CUES[::2]])
        for name in ("C4", "EMG-left")
    )
    _, expected = signal.coherence(eeg, emg, SFREQ, nperseg=100, noverlap=0, detrend="linear")
    rows = result.tables["coherence"].query("`class` == 'left' and muscle == 'EMG-left'")
    np.testing.assert_allclose(
        rows.query("channel == 'C4'")["coherence"], expected[1:23], atol=1e-9
    )
    peak = result.summary["coherence_peak"]
    assert (peak["channel"], peak["muscle"], peak["hz"]) == ("C4", "EMG-left", 22)
    assert peak["p"] < 1e-6


def test_noise_passes_the_confidence_limit_once_in_twenty():
    result = coupling(as_raw(noise()))
    spectra = result.tables["coherence"]
    assert (spectra["coherence"] > spectra["limit"]).mean() == pytest.approx(0.05, abs=0.025)
    assert result.summary["coherence_peak"]["p"] > 0.05


def test_shuffles_give_findings_in_noise_no_more_often_than_the_level_allows():
    settings = Settings(channels=("C3", "Cz", "C4"), permutations=99)
    windows = (find_windows(material_of(as_raw(noise(seed))), settings) for seed in range(20))
    found = sum(correlation_table(each, settings)["p"].min() <= 0.05 for each in windows)
    assert found <= stats.binom.ppf(0.99, 20, 0.05)  # uncorrected, 14 would be usual


def test_rectifying_finds_a_rhythm_in_the_emgs_envelope():
    signals, beta = noise(), band_passed(noise(1)["Cz"][None], (19, 21), SFREQ)[0]
    signals["Cz"] += 5 * beta
    signals["EMG-left"] = signals["EMG-left"] * (1 + 0.4 * beta / beta.std()) + 0.02
    plain, rectified = (coupling(as_raw(signals), rectify=each) for each in (False, True))
    assert rectified.summary["coherence_peak"]["p"] < 1e-6 < plain.summary["coherence_peak"]["p"]


def test_the_common_average_takes_out_crosstalk():
    signals = noise()
    raw = as_raw(signals | {name: signals[name] + signals["EMG-left"] for name in EEG})
    assert coupling(raw).summary["coherence_peak"]["coherence"] > 0.5
    assert coupling(raw, reference="average").summary["coherence_peak"]["coherence"] < 0.2


def test_mains_is_taken_out_of_the_emg(right_handed):
    signals = linked("C3", "EMG-right")
    signals["EMG-right"] += 2e-3 * np.sin(2 * np.pi * 50 * TIMES)
    notched, kept = (coupling(as_raw(signals), mains_hz=hz).table["index"] for hz in (None, 0))
    clean = right_handed.table["index"].max()
    assert kept.max() < clean - 0.2
    assert notched.max() == pytest.approx(clean, abs=0.02)


def test_trials_with_gaps_or_stimulation_and_dead_channels_are_left_out():
    signals = noise() | {"Cz": np.zeros(len(TIMES))}
    signals["C3"][CUES[0] + 200] = np.nan
    raw = as_raw(signals)
    raw.annotations.append(CUES[2] / SFREQ + 1, 1.0, "stimulation/left")
    result = coupling(raw, classes=("left", "right"))
    assert result.summary["n_trials"] == {"left": 18, "right": 20}
    assert "Cz" not in set(result.table["channel"])
    assert result.table["index"].notna().all()


def test_a_recording_without_events_is_cut_into_windows(tmp_path, capsys):
    signals = linked("C3", "EMG-right")
    raw = as_raw({"C3": signals["C3"], "EMG $1^$": signals["EMG-right"]}, events=False)
    result = coupling(raw)
    assert result.summary["n_trials"] == {"whole": 132}
    assert result.summary["peak"]["p"] < 0.01
    pictures = {path.name for path in result.save(tmp_path) if path.suffix == ".png"}
    assert pictures == {"coupling.png", "coupling-coherence.png"}
    assert capsys.readouterr().out == ""


@pytest.mark.slow
def test_a_group_has_every_lesion_on_the_left(right_handed, tmp_path):
    left_handed = coupling(as_raw(linked("C4", "EMG-left", seed=1)), Reading(affected="left"))
    result = group({"a": right_handed, "b": left_handed})
    best = result.table.query("`class` == 'affected'").nlargest(1, "index").iloc[0]
    assert (best["channel"], best["muscle"], best["n_sessions"]) == ("C3", "affected arm", 2)
    assert best["index"] > 0.8
    assert tmp_path / "coupling-maps.png" in result.save(tmp_path)


def test_real_foot_movements_are_timed_from_their_onsets(data):
    result = coupling(sorted((data / "self-paced-foot").glob("*.fif")))
    assert result.summary["n_trials"] == {"onset": 50}
    assert result.summary["window_s"] == (-0.5, 1.0)
    assert set(result.table.query("own")["channel"]) == {"C3", "Cz", "C4"}


@pytest.mark.slow
def test_a_session_is_read_and_said_to_be_simulated(self_paced_folder):
    result = coupling(self_paced_folder)
    assert result.summary["lock"] == "onset"
    assert all("Simulated" in each.get_suptitle() for each in result.figures.values())
    assert 0 < result.markers["cbpt_mu_index"] < 1


@pytest.mark.parametrize(
    ("names", "settings", "error", "words"),
    [
        (EEG, {}, NotApplicable, "no working EMG"),
        (["EMG-left"], {}, NotApplicable, "no working EEG"),
        (NAMES, {"emg_hz": (30, 150)}, NotApplicable, "rate above 300"),
        (NAMES, {"window_s": (500, 502)}, NotApplicable, "No class"),
        (NAMES, {"muscles": ("biceps",)}, InputError, "Choose from EMG-left"),
        (NAMES, {"segment_s": 3}, InputError, "window_s"),
    ],
)
def test_what_cannot_be_analysed_is_refused(names, settings, error, words):
    with pytest.raises(error, match=words):
        coupling(as_raw(noise()).pick(names), **settings)
