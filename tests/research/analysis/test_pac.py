import json

import mne
import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.stats.multitest import multipletests

from regrasp.research.analysis.pac import group, pac
from regrasp.research.analysis.result import NotApplicable
from regrasp.signals.errors import InputError

SFREQ = 400.0
SMALL = {
    "phase_hz": (4, 16),
    "phase_step_hz": 4,
    "amplitude_hz": (45, 135),
    "amplitude_step_hz": 30,
    "n_surrogates": 39,
}


def noise(seconds, n_channels=1, seed=0):
    return np.random.default_rng(seed).normal(0, 1e-5, (n_channels, round(seconds * SFREQ)))


def coupled(seconds, n_channels=1, depth=0.8, seed=0):
    """The phase at 8 Hz shapes the amplitude at 75 Hz, on a floor of noise."""
    theta, gamma = (
        signal.sosfiltfilt(
            signal.butter(2, band, "bandpass", fs=SFREQ, output="sos"),
            noise(seconds, n_channels, [seed, number]),
        )
        for number, band in enumerate([(7, 9), (70, 80)])
    )
    shape = 1 + depth * np.cos(np.angle(signal.hilbert(theta)))
    return 10 * theta + 5 * gamma * shape + noise(seconds, n_channels, [seed, 2])


def as_raw(data, events=(), names=None, kind="eeg"):
    names = names or [f"E{row}" for row in range(len(data))]
    raw = mne.io.RawArray(data, mne.create_info(names, SFREQ, kind), verbose=False)
    for event in events:
        raw.annotations.append(*event)
    return raw


def alternating(n_channels, depth, seed=0):
    """Ten trials: three seconds of movement, coupled by `depth`, and one of rest."""
    moving = np.arange(round(40 * SFREQ)) / SFREQ % 4 < 3
    events = [
        (4 * n + at, *each) for n in range(10) for at, *each in [(0, 3, "go"), (3, 1, "rest")]
    ]
    return as_raw(coupled(40, n_channels, depth * moving, seed), events)


def cell_of(peak):
    return peak["phase_hz"], peak["amplitude_hz"]


def test_the_hippocampus_couples_theta_to_gamma(data):
    result = pac(data / "coupling" / "hippocampus_raw.fif")
    peak, cells = result.summary["peak"], result.tables["cells"]
    assert peak["phase_hz"] == 8.5  # the grid's nearest to 8
    assert peak["amplitude_hz"] == pytest.approx(80, abs=10)  # a band there is 53 Hz wide
    assert peak["index"] == pytest.approx(0.010, abs=0.002)
    assert peak["p"] == pytest.approx(1 / 201)
    assert cells.query("phase_hz == 8.5 and amplitude_hz == 81")["index"].item() > 0.01
    assert len(cells) == 17 * 74


def test_the_coupled_channel_and_cell_are_found_and_saved(tmp_path, capsys):
    raw = as_raw(np.vstack([noise(30, 2), coupled(30)]), names=["A", "B", "$x^$"])
    result = pac(raw, **SMALL)
    result.save(tmp_path)
    peak = json.loads((tmp_path / "pac.json").read_text())["peak"]
    assert (peak["channel"], *cell_of(peak), peak["p"]) == ("$x^$", 8, 75, 1 / 40)
    assert (result.table["p"] <= 0.05).tolist() == [False, False, True]
    assert (tmp_path / "pac.png").stat().st_size > 10_000
    assert capsys.readouterr().out == ""


def test_noise_gives_findings_no_more_often_than_the_level_allows():
    results = [pac(as_raw(noise(8, 3, seed)), **SMALL) for seed in range(20)]
    # Uncorrected, these 48 cells would give one nearly every time.
    assert sum(each.summary["finding"] for each in results) <= stats.binom.ppf(0.99, 20, 0.05)


def test_movement_is_set_against_rest_across_channels():
    result = pac(alternating(12, 0.9), **SMALL)
    table = result.tables["contrast"].set_index(["phase_hz", "amplitude_hz"])
    assert result.summary["peak"]["condition"] == "movement"
    assert result.summary["reference"] == "average"
    assert table.loc[8, 75]["contrast"] > 0.6
    assert table.loc[8, 75]["p"] == pytest.approx(2 / 2**12)
    np.testing.assert_allclose(table["p_holm"], multipletests(table["p"], method="holm")[1])
    assert result.markers == {"pac_alpha_gamma_contrast": table.loc[8, 45]["contrast"]}


def test_with_too_few_rest_trials_the_time_before_each_movement_is_rest():
    events = [(5 + 8 * n, 0, "onset") for n in range(4)] + [(35, 3, "rest")]
    result = pac(as_raw(noise(40), events), **SMALL)
    assert result.summary["seconds"] == {"movement": 8, "rest": 16}
    assert "Rest is -4 to 0 s from each movement's start." in result.notes


def test_a_shorter_rest_does_not_pass_for_more_coupling():
    table = pac(alternating(12, 0.0), **SMALL | {"n_surrogates": 0}).tables["contrast"]
    assert abs(table["contrast"].mean()) < 0.15  # on all samples it would be −0.5


def test_the_common_average_takes_out_what_all_channels_share():
    raw = as_raw(noise(20, 8) + coupled(20))
    assert pac(raw, reference="recorded", channels=("e1",), **SMALL).summary["peak"]["index"] > 0.01
    assert pac(raw, channels=("e1",), **SMALL).summary["peak"]["index"] < 0.002


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_mains_is_found_and_taken_out(mains_hz):
    clean = coupled(30)
    hum = 3e-4 * np.sin(2 * np.pi * (mains_hz + 0.03) * np.arange(clean.shape[1]) / SFREQ)
    quiet, found = (pac(as_raw(each), **SMALL) for each in (clean, clean + hum))
    kept = pac(as_raw(clean + hum), mains_hz=0, **SMALL)
    index = quiet.summary["peak"]["index"]
    assert found.summary["peak"]["index"] == pytest.approx(index, rel=0.1)
    assert kept.tables["cells"].query("amplitude_hz == 75")["index"].max() < index / 2
    assert f"at {mains_hz} Hz" in found.notes[-1]
    assert not any("Mains" in note for note in quiet.notes)


def test_gaps_and_dead_channels_are_left_out():
    samples = np.vstack([coupled(30), np.zeros((1, 12_000)), np.full((1, 12_000), np.nan)])
    samples[0, 4000:4400], samples[0, 8000:8400] = np.nan, 0.1
    result = pac(as_raw(samples), **SMALL)
    assert cell_of(result.summary["peak"]) == (8, 75)
    assert result.summary["seconds"] == {"whole": pytest.approx(30 - 2 - 6 * 0.75)}
    assert "Left out as flat or missing for too long: E1, E2." in result.notes


def test_stimulation_is_no_coupling_unless_it_is_kept():
    samples = noise(30)
    samples[0, 4000 + np.cumsum(np.random.default_rng(0).integers(40, 60, 75))] += 1e-3
    raw = as_raw(samples, [(10, 10, "stimulation/left")])
    left_out, kept = (pac(raw, whole=True, stimulated=fate, **SMALL) for fate in ("omit", "keep"))
    assert left_out.summary["peak"]["index"] < 0.002 < 0.02 < kept.summary["peak"]["index"]


def test_no_filter_runs_across_the_join_of_two_recordings():
    level, stepped = (
        pac([as_raw(noise(6, seed=n) + n * step) for n in range(3)], **SMALL).tables["cells"]
        for step in (0, 0.02)
    )
    np.testing.assert_allclose(stepped["index"], level["index"], rtol=0.01)


def test_the_grid_is_cut_to_the_rate():
    result = pac(as_raw(noise(8)), n_surrogates=0)
    assert result.tables["cells"]["amplitude_hz"].max() == 141
    assert "cuts the grid" in result.notes[0]
    assert result.to_json()["peak"]["p"] is None


def test_a_stimulated_session_is_compared_without_its_stimulation(cued_folder):
    result = pac(cued_folder, channels=("C3",), **SMALL)
    assert result.summary["simulated"]
    assert "Simulated" in result.figure.get_suptitle()
    assert list(result.summary["seconds"]) == ["movement", "rest"]
    assert any(note.endswith("left out as stimulated.") for note in result.notes)


def test_a_cohort_is_tested_across_sessions():
    results = {f"s{n}": pac(alternating(1, 0.9, n), **SMALL) for n in range(4)}
    results["no events"] = pac(as_raw(noise(8)), **SMALL)
    cohort = group(results)
    row = cohort.tables["contrast"].query("phase_hz == 8 and amplitude_hz == 75").iloc[0]
    assert (row["n"], row["p"]) == (4, 2 / 2**4)
    assert row["contrast"] > 0.6
    assert "needs 10 sessions" in cohort.notes[0]
    peak = cohort.summary["peak"]
    assert peak == {"name": peak["name"], **results[peak["name"]].summary["peak"]}
    assert peak["index"] == max(each.summary["peak"]["index"] for each in results.values())
    assert list(group({"alone": results["no events"]}).tables) == ["pac"]


@pytest.mark.parametrize(
    ("raw", "settings", "error", "words"),
    [
        (as_raw(noise(3)), {}, NotApplicable, "longer recording"),
        (as_raw(noise(8) * 0), {}, NotApplicable, "carries a signal"),
        (as_raw(noise(8), kind="emg"), {}, NotApplicable, "no EEG"),
        (as_raw(noise(8)), {"amplitude_hz": (200, 250)}, NotApplicable, "leaves no grid"),
        (as_raw(noise(8)), {"channels": ("C3",)}, InputError, "Choose from E0"),
        (as_raw(noise(8)), {"reference": "average"}, InputError, "reference=recorded"),
        (as_raw(noise(8)), {"phase_hz": (9, 4)}, InputError, "the lower first"),
        (as_raw(noise(8)), {"phase_step_hz": 0.01}, InputError, "wider steps"),
    ],
)
def test_what_cannot_be_analysed_is_refused(raw, settings, error, words):
    with pytest.raises(error, match=words):
        pac(raw, **settings)
