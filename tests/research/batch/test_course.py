import json
import shutil
from datetime import date, timedelta

import pytest

from regrasp.research import analyze
from regrasp.research.deidentified import Tables
from regrasp.signals.errors import InputError
from tests.research.batch.conftest import save_recording


@pytest.mark.slow
def test_listed_recordings_are_followed_against_a_scale(command, tmp_path):
    listed, scores = ["patient;day;path"], ["patient,date,arat_total"]
    for week in range(5):
        day = date(2024, 3, 16) + timedelta(weeks=week)
        save_recording(tmp_path / f"week{week}_raw.fif", 0.2 + 0.1 * week, seed=week)
        listed.append(f"P1;{day:%d.%m.%Y};week{week}_raw.fif")
        scores.append(f"P1,{day},{10 + 2 * week}")
    (tmp_path / "list.csv").write_text("\r\n".join(listed), encoding="utf-16")
    (tmp_path / "scores.csv").write_text("\n".join(scores))
    options = ("--set=kinds=erd", "--affected=right", "--assessments", tmp_path / "scores.csv")
    result = json.loads(command("recovery", tmp_path / "list.csv", *options, "--json").out)

    assert (result["n_patients"], result["n_sessions"], result["failed"]) == (1, 5, [])
    slopes = {f["variable"]: f["estimate"] for f in result["findings"] if f["test"] == "slope"}
    assert slopes["erd_mu_contralateral_percent"] == pytest.approx(-10, abs=1)
    assert result["scales"] == ["arat.total"]


def test_an_outside_recording_needs_a_day(people):
    with pytest.raises(InputError, match="columns patient, day and path"):
        analyze("recovery", people / "p1_raw.fif", kinds=("accuracy",), jobs=1)


def test_an_interrupted_session_counts_and_an_undated_recording_ends_nothing(
    cued_folder, emg_folder, people, tmp_path
):
    interrupted = shutil.copytree(cued_folder, tmp_path / cued_folder.name)
    (interrupted / "summary.json").unlink()
    paths = [interrupted, emg_folder, people / "p1_raw.fif"]
    result = analyze("recovery", paths, kinds=("accuracy",), jobs=1)

    assert result.tables["sessions"]["name"].tolist() == [cued_folder.name, emg_folder.name]
    assert "did not close" in result.results[cued_folder.name].notes[0]
    assert list(result.failures) == ["p1_raw"]
    assert any("several levels (grips, two-hands)" in note for note in result.notes)


def test_sessions_of_a_blind_study_are_left_out(cued_folder, emg_folder):
    def blind(*folders):
        return {"records": lambda codes: Tables(concealed=frozenset(folders)), "jobs": 1}

    both = [cued_folder, emg_folder]
    result = analyze("recovery", both, kinds=("accuracy",), **blind(emg_folder))
    assert result.tables["sessions"]["name"].tolist() == [cued_folder.name]
    assert list(result.results) == [cued_folder.name]
    with pytest.raises(InputError, match="still blind"):
        analyze("recovery", both, kinds=("accuracy",), **blind(*both))
