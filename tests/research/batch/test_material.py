import mne
import numpy as np
import pytest

from regrasp.research import Reading, export_bids
from regrasp.research.analysis.accuracy.signal import feedback_spans
from regrasp.research.analysis.masks import annotated
from regrasp.research.analysis.material import material_of
from regrasp.research.batch.finding import find
from regrasp.research.batch.job import Job
from regrasp.signals.errors import InputError
from tests.research.batch.conftest import save_recording
from tests.research.recorded import record


def test_pooled_trials_point_at_their_own_samples(people):
    paths = sorted(people.iterdir())
    pooled = material_of(paths, Reading("right=right"))
    last, alone = pooled.trials.iloc[-1], material_of(paths[-1], Reading("right=right"))

    assert pooled.trials["part"].tolist() == [0] * 6 + [1] * 6 + [2] * 6
    assert last["onset"] * pooled.raw.info["sfreq"] == last["sample"]
    np.testing.assert_array_equal(
        pooled.raw.get_data(start=last["sample"]),
        alone.raw.get_data(start=alone.trials["sample"].iloc[-1]),
    )


def test_a_cropped_raw_counts_from_its_first_sample(people):
    raw = mne.io.read_raw(people / "p1_raw.fif", verbose=False).crop(10)
    assert material_of(raw).trials["onset"].tolist()[:2] == [12 - 10, 20 - 10]


def test_stimulation_is_no_class_of_trial(people):
    raw = mne.io.read_raw(people / "p1_raw.fif", verbose=False)
    raw.annotations.append([6, 14], 1, ["stimulation", "stimulation/right"])
    material = material_of(raw)
    assert (set(material.trials["cue"]), material.notes) == ({"left", "right"}, ())
    assert feedback_spans(material.raw) == [(6, 7), (14, 15)]


def test_an_exported_session_has_its_trials_and_stays_simulated(cued_folder, tmp_path):
    export_bids(cued_folder, tmp_path / "bids", key=tmp_path / "export.key")
    (file,) = find([tmp_path / "bids"])
    exported, original = material_of(file), material_of(cued_folder)

    columns = ["sample", "cue"]
    assert exported.trials[columns].to_dict() == original.trials[columns].to_dict()
    assert exported.simulated
    stimulated = annotated(exported.raw)[0]
    assert stimulated.any()
    np.testing.assert_array_equal(stimulated, annotated(original.raw)[0])


def test_a_bids_recordings_tables_count_and_renew_its_result(tmp_path):
    file = save_recording(tmp_path / "sub-1_task-a_eeg.fif", 0.5)
    before = Job("erd", str(file)).key()
    (tmp_path / "sub-1_task-a_channels.tsv").write_text("name\tstatus\nC3\tgood\nCz\tbad\n")
    (events := tmp_path / "sub-1_task-a_events.tsv").write_text("onset\tvalue\n2.5\t07\nn/a\t8\n")
    material = material_of(file)

    assert material.trials[["onset", "cue"]].to_numpy().tolist() == [[2.5, "07"]]
    assert material.raw.info["bads"] == ["Cz"]
    assert Job("erd", str(file)).key() != before
    events.write_text("time,label\n1,left\n")
    with pytest.raises(InputError, match="an onset and a trial_type"):
        material_of(file)


def test_cut_trials_are_sent_to_the_kinds_that_take_them(made, npz):
    with pytest.raises(InputError, match="only accuracy and evaluation"):
        material_of(npz(*made(4)))


def test_two_patients_are_not_pooled(tmp_path):
    folders = [record(tmp_path / code, patient=code) for code in ("P1", "P2")]
    with pytest.raises(InputError, match="two patients"):
        material_of(folders)


def test_real_and_simulated_signals_are_not_pooled(people, cued_folder):
    raw = mne.io.read_raw(people / "p1_raw.fif", preload=True, verbose=False)
    session = material_of(cued_folder)
    with pytest.raises(InputError, match="only one is simulated"):
        material_of([session, raw.resample(session.raw.info["sfreq"], verbose=False)])
