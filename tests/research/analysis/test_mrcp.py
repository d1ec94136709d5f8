from dataclasses import replace

import mne
import numpy as np
import pytest
from scipy.ndimage import uniform_filter1d
from scipy.special import eval_legendre

from regrasp.research.analysis.material import Reading, material_of
from regrasp.research.analysis.mrcp import group, mrcp
from regrasp.research.analysis.mrcp.measurement import peak_p
from regrasp.research.analysis.mrcp.sources import CORTEX_RADIUS, estimate
from regrasp.research.analysis.result import NotApplicable
from regrasp.research.analysis.scalp import HEAD_RADIUS, mirror_image, why_no_map
from regrasp.signals.electrode_sites import standard_places
from regrasp.signals.errors import InputError
from tests.research.analysis.made_eeg import (
    GRID,
    during,
    potentials,
    said,
    stimulate,
    with_offsets_and_mains,
)

SCALP = {"C3": -5.0, "Cz": -10.0, "C4": -2.0}
CAP = standard_places(mne.channels.make_standard_montage("biosemi64").ch_names)


def assert_known_answer(result, latency_ms=-100):
    assert result.markers["mrcp_peak_uv"] == pytest.approx(-10, abs=0.5)
    assert result.markers["mrcp_latency_ms"] == pytest.approx(latency_ms, abs=20)


def dipole(site, places=CAP):
    """A radial dipole's map, of −10 µV at most, by the series for a sphere of one conductivity."""
    cosines = np.array(list(places.values())) @ standard_places([site])[site]
    n = np.arange(1, 60)[:, None]
    terms = (2 * n + 1) * (0.06 / HEAD_RADIUS) ** (n - 1) * eval_legendre(n, cosines)
    return dict(zip(places, -10 * terms.sum(axis=0) / terms.sum(axis=0).max(), strict=True))


def miss_mm(peak, site):
    found = np.array([peak["x_mm"], peak["y_mm"], peak["z_mm"]])
    return np.linalg.norm(found - 1000 * CORTEX_RADIUS * standard_places([site])[site])


def test_a_known_potential_keeps_its_size_and_time_under_offsets_and_mains():
    result = mrcp(with_offsets_and_mains(potentials(SCALP, sfreq=250.0)))
    assert_known_answer(result)
    assert dict(
        zip(result.table["channel"], result.table["peak_uv"], strict=True)
    ) == pytest.approx(SCALP, abs=0.5)
    assert result.summary["peaks"]["onset"]["p"] < 0.01
    assert list(result.figures) == ["averages"]
    assert said(result, "no scalp map") and said(result, "no source estimate")


def test_the_potential_at_cz_before_foot_movements(data):
    """visualEEG's sample data (GallVp/visualEEG): 50 foot movements of one healthy person."""
    paths = sorted((data / "self-paced-foot").glob("*.fif"))
    result = mrcp(paths)
    peak = result.summary["peaks"]["onset"]
    assert peak["n_trials"] == 50
    assert peak["peak_uv"] == pytest.approx(-14, abs=2)
    assert abs(peak["latency_ms"]) <= 150
    assert result.table.set_index("channel")["peak_uv"].idxmin() == "Cz"
    assert result.summary["sources"]["onset"]["under"] is None
    assert said(result, "too wide to place")

    trials = []  # by another route: no filter, only a plain mean of the raw samples
    for path in paths:
        raw = mne.io.read_raw(path, verbose="error")
        cz = uniform_filter1d(raw.get_data("Cz")[0], 50)
        trials += [cz[at - 625 : at + 251 : 5] for at in raw.time_as_index(raw.annotations.onset)]
    plain = 1e6 * np.mean(trials, axis=0)
    plain -= plain[:26].mean()
    ours = mrcp(paths, band_hz=(0, 3), sources=False).tables["courses"].query("channel == 'Cz'")
    np.testing.assert_allclose(ours["amplitude_uv"], plain, atol=1.5)
    assert (
        np.corrcoef(result.tables["courses"].query("channel == 'Cz'")["amplitude_uv"], plain)[0, 1]
        > 0.95
    )


def test_noise_has_a_lowest_point_but_no_finding():
    rng = np.random.default_rng(0)
    noise = uniform_filter1d(rng.normal(size=(300, 20, 60)), 10)
    assert 0.02 < np.mean([peak_p(each, 0) <= 0.05 for each in noise]) < 0.09
    assert said(mrcp(potentials(dict.fromkeys(SCALP, 0.0))), "no deeper than noise")


def test_cues_have_their_own_windows_and_any_rate_and_name_will_do():
    raw = potentials({"A$\\x$": -10.0}, label="$\\go$", peak_s=0.8, sfreq=20.0, noise=2e-7)
    result = mrcp(raw)
    assert_known_answer(result, 800)
    assert said(result, "Time zero is the cue") and said(result, "no working Cz")
    assert result.files()["mrcp-averages.png"].startswith(b"\x89PNG")


def test_gaps_artefacts_breaks_and_edges_cost_only_their_own_trials():
    first, second = potentials(SCALP).crop(2.5), potentials(SCALP, seed=1)
    second._data += 0.03  # a step at the join, which no filter may see
    during(first, 16.0, 18.0)[0] = np.nan
    during(first, 33.0, 33.5)[2] += 1e-4
    result = mrcp([first, second])
    assert_known_answer(result)
    lost = result.tables["trials"].query("left_out != ''")
    assert dict(zip(lost["onset_s"], lost["left_out"], strict=True)) == {
        1.5: "incomplete",
        17.5: "incomplete",
        33.5: "artefact",
    }


def test_stimulation_does_not_leak_into_the_wave_before_it():
    raw = potentials(SCALP, peak_s=-0.6)
    for onset in list(raw.annotations.onset):
        stimulate(raw, onset + 0.3, onset + 2)
    result = mrcp(raw)
    assert_known_answer(result, -600)
    assert result.tables["courses"].query("time_s > 0.1")["amplitude_uv"].isna().all()
    assert abs(mrcp(raw, stimulated="keep").markers["mrcp_peak_uv"]) > 50


def test_a_wave_that_is_still_falling_is_said_to_be():
    result = mrcp(potentials(SCALP, peak_s=0.8))
    assert result.summary["peaks"]["onset"]["at_edge"] and said(result, "may lie beyond")


@pytest.mark.parametrize("site", ["C3", "FC2", "CPz"])
def test_a_simulated_dipole_is_found_where_it_lies(site):
    peak = estimate(dipole(site), CAP).peak
    assert miss_mm(peak, site) < 10
    assert peak["under"] == site


def test_few_electrodes_blur_a_source():
    few = standard_places(GRID)
    dense, sparse = (estimate(dipole("Cz", cap), cap).peak["blur_mm"] for cap in (CAP, few))
    assert sparse > 1.5 * dense


def test_a_recording_s_own_positions_place_its_maps_and_sources():
    numbered = {f"E{number}": at for number, at in enumerate(CAP.values())}
    raw = potentials(dipole("C4", numbered), n_trials=4)
    on_head = {name: 0.09 * at + (0, 0.01, 0.04) for name, at in numbered.items()}
    raw.set_montage(mne.channels.make_dig_montage(on_head, coord_frame="head"), verbose="error")
    result = mrcp(raw)
    assert list(result.figures) == ["averages", "maps", "sources"]
    assert miss_mm(result.summary["sources"]["onset"], "C4") < 10


def test_a_group_is_mirrored_so_that_the_lesions_coincide():
    results = {
        hand: mrcp(
            potentials(dipole(site), 4, rate), Reading(affected=hand), sources=hand == "left"
        )
        for hand, site, rate in (("left", "C4", 100.0), ("right", "C3", 128.0))
    }
    both = group(results)
    peaks = both.table.set_index("channel")
    assert peaks["peak_uv"]["C3"] == pytest.approx(-10, abs=0.7)
    assert peaks["peak_uv"]["C4"] > -1
    assert set(peaks["n_sessions"]) == {2}
    assert both.summary["sources"]["onset"]["under"] == "C3"


def test_sites_are_mirrored_and_a_row_of_them_makes_no_map():
    names = ("C3", "fp2", "Cz", "T3", "FCC3h", "TP10", "E7")
    assert [mirror_image(name) for name in names] == ["C4", "Fp1", "Cz", "T8", "FCC4h", "TP9", None]
    assert "in a row" in why_no_map(standard_places(("C3", "C1", "Cz", "C2", "C4")))
    assert why_no_map(standard_places(GRID)) == ""


def test_a_self_paced_session_is_timed_by_the_patient_and_not_by_the_device(self_paced_folder):
    material = material_of(self_paced_folder)
    material.raw.pick(list(SCALP))
    result = mrcp(material, sources=False)
    own = material.trials["own_onset"].dropna()
    assert list(result.tables["trials"]["onset_s"]) == pytest.approx(list(own))
    assert result.markers["mrcp_peak_uv"] < -3 and abs(result.markers["mrcp_latency_ms"]) < 400
    assert said(result, "A device moved the limb") and not said(result, "exaggerates")
    unseen = replace(material, trials=material.trials.assign(own_onset=np.nan))
    assert said(mrcp(unseen, sources=False), "exaggerates the average")


def test_what_cannot_be_analysed_is_refused(emg_folder):
    with pytest.raises(NotApplicable, match="no EEG channel"):
        mrcp(emg_folder)
    with pytest.raises(NotApplicable, match="set baseline_s and search_s"):
        mrcp(potentials(SCALP, n_trials=1).crop(3.5, 4.5))
    with pytest.raises(NotApplicable, match="Lower band_hz"):
        mrcp(potentials(SCALP, sfreq=10.0), band_hz=(0.1, 5))
    with pytest.raises(InputError, match="channel names Oz"):
        mrcp(potentials(SCALP), channel="Oz")
