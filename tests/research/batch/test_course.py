from datetime import date, timedelta

import pytest

from regrasp.research import analyze
from regrasp.research.deidentified import Tables
from regrasp.signals.errors import InputError
from tests.research.batch.conftest import save_recording
from tests.support import regrasp_json


def test_listed_recordings_are_followed_against_a_scale(tmp_path):
    listed, scores = ["patient;day;path"], ["patient,date,scale,measure,value"]
    for week in range(5):
        day = date(2026, 3, 16) + timedelta(weeks=week)
        save_recording(tmp_path / f"week{week}_raw.fif", 0.2 + 0.1 * week, seed=week)
        listed.append(f"P1;{day:%d.%m.%Y};week{week}_raw.fif")
        scores.append(f"P1,{day},grip,affected,{10 + 2 * week}")
    (tmp_path / "list.csv").write_text("\r\n".join(listed), encoding="utf-16")
    (tmp_path / "scores.csv").write_text("\n".join(scores))
    options = ("--set", "kinds=erd", "--affected", "right", "--jobs", 1, "--out", tmp_path / "out")
    result = regrasp_json(
        *("analyze", "recovery", tmp_path / "list.csv", *options),
        *("--assessments", tmp_path / "scores.csv"),
    )

    assert (result["n_patients"], result["n_sessions"], result["failed"]) == (1, 5, [])
    slopes = {f["variable"]: f["estimate"] for f in result["findings"] if f["test"] == "slope"}
    assert slopes["erd_mu_percent"] == pytest.approx(-10, abs=1)
    assert result["scales"]


def test_an_outside_recording_needs_a_day(people):
    with pytest.raises(InputError, match="columns patient, day and path"):
        analyze("recovery", people / "p1_raw.fif", kinds=("erd",), jobs=1)


def test_sessions_of_a_blind_study_are_left_out(cued_folder, emg_folder):
    def blind(*folders):
        return {"records": lambda codes: Tables(concealed=frozenset(folders)), "jobs": 1}

    both = [cued_folder, emg_folder]
    result = analyze("recovery", both, kinds=("accuracy",), **blind(emg_folder))
    assert result.tables["sessions"]["name"].tolist() == [cued_folder.name]
    assert list(result.results) == [cued_folder.name]
    with pytest.raises(InputError, match="still blind"):
        analyze("recovery", both, kinds=("accuracy",), **blind(*both))
