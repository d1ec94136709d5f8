"""Exports, judged by the official validator and read back by MNE-BIDS."""

import json
import shutil
import tracemalloc
from dataclasses import asdict

import numpy as np
import pytest

from regrasp.hardware.safety.limits import Dose, Lead
from regrasp.research.loading import load_session
from regrasp.session.events import Event
from tests import support
from tests.research.bids.reading import read_back, sidecar, table, validator_errors
from tests.research.recorded import TRIAL, noise, record
from tests.session.drifting import KINDS, PULSE, pulse_onsets, record_drifting_hour

SCORES = "code;date;FMA;grip_affected_kg\nP_01;31.01.2024;20;3,5\nP_01;29.02.2024;26;\n"


@pytest.fixture(scope="module")
def exported(tmp_path_factory, cued_folder, self_paced_folder, emg_folder):
    """The command's result, for a session of each kind."""
    place = tmp_path_factory.mktemp("exported")
    (place / "scores.csv").write_text(SCORES)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REGRASP_CLINIC", str(place / "clinic"))
        result = support.regrasp_json(
            *("export", cued_folder, self_paced_folder, emg_folder, "--bids", place / "bids"),
            *("--subject", "P_01", "--assessments", place / "scores.csv", "--key", place / "key"),
        )
    assert not (place / "clinic").exists()
    return place / "bids", {each["session"]: each["file"] for each in result["recordings"]}


@pytest.mark.slow
def test_the_validator_finds_no_error(exported):
    root, files = exported
    assert sorted(file[-8:] for file in files.values()) == ["_emg.bdf", "eeg.vhdr", "eeg.vhdr"]
    assert validator_errors(root) == []
    assert validator_errors(root / "derivatives" / "regrasp") == []


def test_the_validator_can_find_one(export, root, tmp_path):
    export(record(tmp_path / "session"))
    next(root.glob("sub-*/*/eeg/*_events.tsv")).write_text("duration\n1\n")
    assert "TSV_COLUMN_MISSING" in {issue["code"] for issue in validator_errors(root)}


@pytest.mark.parametrize("fixture", ["cued_folder", "self_paced_folder", "emg_folder"])
def test_mne_bids_reads_the_same_samples_and_events(exported, fixture, request):
    (root, files), folder = exported, request.getfixturevalue(fixture)
    raw, layout = read_back(root, files[str(folder)]), load_session(folder).layout
    recorded = support.streams(folder)[layout.stream_type]["time_series"].T
    assert (tuple(raw.ch_names), tuple(raw.get_channel_types())) == (
        layout.ch_names,
        layout.ch_types,
    )
    assert raw.info["sfreq"] == layout.sfreq
    assert 0 <= raw.n_times - recorded.shape[1] < (layout.sfreq if fixture == "emg_folder" else 1)
    error = np.abs(raw.get_data()[:, : recorded.shape[1]] - recorded).max(axis=1)
    assert (error <= 2**-22 * np.abs(recorded).max(axis=1)).all()  # both formats have 24 bits
    marks = raw.annotations[raw.annotations.description != "BAD_ACQ_SKIP"]
    read = zip(np.rint(marks.onset * layout.sfreq), marks.description, strict=True)
    logged = [(int(row["sample"]), row["trial_type"]) for row in support.events(folder)]
    assert sorted(read) == sorted(logged)


def test_every_column_and_kind_of_event_is_described(exported):
    tables = [path for path in exported[0].rglob("*.tsv") if not path.match("*_channels.tsv")]
    assert len(tables) >= 19
    for path in tables:
        described = json.loads(path.with_suffix(".json").read_bytes())
        for name, values in table(path.parent, path.name).items():
            assert described[name]["Description"], (path.name, name)
            assert not described[name].get("Levels") or set(values.dropna()) <= set(
                described[name]["Levels"]
            )


def test_each_burst_has_its_parameters_and_times(exported, cued_folder):
    root = exported[0]
    events = table(root, "sub-*/*/eeg/*twohands*_events.tsv")
    bursts = events[events["trial_type"].isin(["stimulation/left", "stimulation/right"])]
    summary = load_session(cued_folder).summary
    assert len(bursts) == summary["stimulations"]
    columns = ["trial_type", "device", "muscle", "current_ma", "pulse_width_us", "frequency_hz"]
    assert set(bursts[columns].itertuples(index=False, name=None)) == {
        ("stimulation/left", "rehastim2:emulated", "forearm", 14, 300, 40),
        ("stimulation/right", "rehastim2:emulated", "forearm", 20, 300, 40),
    }
    assert (bursts["onset"] - bursts["written_at"]).between(0, 1.01 / 256).all()
    assert (bursts["answered_at"] >= bursts["written_at"]).all()
    charge = sum(side["charge_mc"] for side in summary["dose"].values())
    assert events["charge_mc"].sum() == pytest.approx(charge)
    own = sidecar(root, "sub-*/*/eeg/*twohands*_eeg.json")["Regrasp"]
    assert (own["Simulated"], own["Stimulation"]["DeviceName"]) == (True, "RehaStim 2")
    assert own["Level"]["task"]["movement"] == "extend-and-grasp"


def test_decisions_joints_and_scores_are_exported(exported, self_paced_folder):
    root, session = exported[0], load_session(self_paced_folder)
    decisions = table(root, "derivatives/**/*elbowball*decisions_events.tsv")
    assert np.allclose(decisions["score"], session.decisions["score"], equal_nan=True)
    joints = table(root, "derivatives/**/*elbowball*joints_events.tsv")
    assert np.allclose(joints["measured_deg"], session.joints["measured_deg"], equal_nan=True)
    assert table(root, "phenotype/fma_ue.tsv").loc[0, ["motor_1", "motor_2"]].tolist() == [20, 26]
    assert table(root, "phenotype/grip.tsv").loc[0, "affected_kg_1"] == 3.5


def test_onsets_count_from_the_first_sample_of_a_clock_that_starts_at_10000_s(
    export, root, tmp_path
):
    data = noise()
    data[0, 137] = 1e-3
    folder = record(tmp_path / "s", data=data, more=lambda r: r.add_shown(1, 10_001.383))
    assert load_session(folder).stamps[0] == 10_000
    raw = read_back(root, export(folder).recordings[0].file)
    cue = table(root, "sub-*/*/eeg/*_events.tsv").set_index("trial_type").loc["cue/left"]
    assert (cue["onset"], cue["sample"], cue["shown_at"]) == (1.37, 137, 1.383)
    onset = raw.annotations.onset[raw.annotations.description == "cue/left"]
    assert raw.time_as_index(onset, use_rounding=True) == raw.get_data()[0].argmax()


@pytest.mark.slow
def test_after_an_hour_of_drift_each_event_is_within_a_sample_of_its_signal(export, root, tmp_path):
    raw = read_back(root, export(record_drifting_hour(tmp_path / "hour")).recordings[0].file)
    pulses = pulse_onsets(raw.get_data(PULSE)[0])
    onsets = raw.annotations.onset[np.isin(raw.annotations.description, KINDS)]
    assert onsets[-1] > 3590
    assert np.abs(np.rint(onsets * raw.info["sfreq"]) - pulses).max() <= 1


def test_odd_sessions_are_valid_too(export, root, tmp_path):
    data = noise(3, 450)
    data[:, 300:310], data[2] = np.nan, np.nan
    broken = [
        *TRIAL,
        Event(310, "signal-break"),
        Event(440, "stimulation/left"),
        Event(900, "pause"),
    ]
    eeg = record(tmp_path / "eeg", names=("C3", "C4", "Cz"), data=data, events=broken)
    long_names = ("EMG 1", "EMG extensor digitorum", "EMG 3")
    emg = record(tmp_path / "emg", names=long_names, data=data, patient=None, simulated=True)
    bare = record(tmp_path / "bare", events=(), patient=None)
    (bare / "summary.json").unlink()
    sham = record(tmp_path / "sham", events=[*TRIAL, Event(137, "sham", 0, 1, 1)], patient="P02")
    done = export(eeg, emg, bare, sham)
    files = {each.session.name: each.file for each in done.recordings}
    assert validator_errors(root) == []

    raw = read_back(root, files["eeg"])
    assert np.allclose(raw.get_data(), data, rtol=1e-6, atol=0, equal_nan=True)
    assert raw.info["bads"] == ["Cz"]
    spans = {x["description"]: (x["onset"], round(x["duration"], 6)) for x in raw.annotations}
    assert (spans["BAD_gap"], spans["BAD boundary"]) == ((3, 0.1), (3.1, 0))
    assert spans["stimulation/left"] == (4.4, 0.1) and "pause" not in spans

    raw = read_back(root, files["emg"])
    assert files["emg"].parts[0] == "sub-simulated1" and "acq-simulated" in files["emg"].name
    assert raw.ch_names == ["EMG 1", "EMG2", "EMG 3"]
    assert np.allclose(raw.get_data()[:2, :450], np.nan_to_num(data[:2]), rtol=0, atol=1e-10)
    assert {"BAD_gap", "BAD_ACQ_SKIP"} <= set(raw.annotations.description)

    assert files["bare"].parts[:2] == ("sub-uncoded1", "ses-undated")
    assert table(root, "sub-uncoded1/*/*_scans.tsv")["ended"].tolist() == ["interrupted"]
    assert table(root, "sub-P02/*/*_scans.tsv")["sham"].tolist() == [True]
    assert table(root, "sub-P01/*/*_scans.tsv")["sham"].tolist() == [False]
    assert "sham" in sidecar(root, "sub-P02/*/eeg/*_eeg.json")["TaskDescription"]


@pytest.mark.parametrize("names", [("C3", "EMG 1", "Gyro x"), ("EMG 1", "EMG 2", "Gyro x")])
@pytest.mark.parametrize("sfreq", [199.87, 512.0001, 24414.0625 / 12])
def test_a_rate_that_is_no_whole_number_is_kept(export, root, tmp_path, names, sfreq):
    data = noise(3, 1237)
    done = export(record(tmp_path / "s", names=names, data=data, sfreq=sfreq))
    raw = read_back(root, done.recordings[0].file)
    assert raw.info["sfreq"] == pytest.approx(sfreq, rel=2e-7)
    assert np.allclose(raw.get_data()[:, :1237], data, rtol=0, atol=1e-11)
    onset = raw.annotations.onset[raw.annotations.description == "cue/left"]
    assert raw.time_as_index(onset, use_rounding=True) == 137
    described = sidecar(root, "sub-*/*/*/*_e[em]g.json")
    assert described["RecordingDuration"] == pytest.approx(raw.times[-1])


@pytest.mark.parametrize(("kind", "copies"), [("EEG", 0.3), ("EMG", 2)])
def test_an_export_holds_few_copies_of_the_samples(export, root, tmp_path, kind, copies):
    names, data = [f"{kind} {number}" for number in range(64)], noise(64, 60_000)
    export(record(tmp_path / "short", names=names))  # the libraries load some parts late
    folder = record(tmp_path / "long", names=names, data=data)
    tracemalloc.start()
    file = export(folder).recordings[0].file
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < copies * data.nbytes
    assert np.allclose(read_back(root, file).get_data(), data, rtol=0, atol=1e-11)


def test_each_muscle_of_a_sequence_has_its_own_dose_and_charge(export, root, tmp_path):
    leads = (Lead("anterior deltoid", 3, 20), Lead("Ada's triceps", 4, 12, 0.25))
    dose = asdict(Dose({}, sequences={"right": leads}))
    order = {"device": {"driver": "rehastim2", "port": "COM3"}, "dose": dose}
    events = [Event(100, "stimulation/right", value=20, detail="rehastim2:COM3")] + [
        Event(200, "delivered/right", value=charge, detail=f"rehastim2:COM3 {lead.muscle}")
        for charge, lead in zip((0.21, 0.09), leads, strict=True)
    ]
    export(record(tmp_path / "s", events=events, settings={"outputs": [order]}))
    rows = table(root, "sub-*/*/eeg/*_events.tsv")
    assert rows["muscle"].tolist() == ["anterior deltoid, muscle-1", "anterior deltoid", "muscle-1"]
    assert rows["charge_mc"].tolist()[1:] == [0.21, 0.09]
    muscles = sidecar(root, "sub-*/*/eeg/*_eeg.json")["Regrasp"]["Stimulation"]["Muscles"]
    assert [(x["Muscle"], x["CurrentMilliamperes"], x["DelaySeconds"]) for x in muscles] == [
        ("anterior deltoid", 20, 0),
        ("muscle-1", 12, 0.25),
    ]


def test_a_cut_session_is_exported_as_far_as_it_goes(export, root, tmp_path, cued_folder):
    folder = shutil.copytree(cued_folder, tmp_path / cued_folder.name)
    signal = folder / "session.xdf"
    signal.write_bytes(signal.read_bytes()[: signal.stat().st_size // 4])
    (folder / "summary.json").unlink()
    done = export(folder)
    raw = read_back(root, done.recordings[0].file)
    assert "task-twohands" in done.recordings[0].file.name
    assert raw.n_times == len(load_session(folder).stamps)
    assert "cue/left" in raw.annotations.description
    assert any("after the last sample" in note for note in done.notes)
