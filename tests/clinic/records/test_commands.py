import json
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from regrasp.cli.clinic_play import play_from_record
from regrasp.cli.main import app
from regrasp.clinic.console import only_one
from regrasp.clinic.records import audit, patients, sessions, visits
from regrasp.clinic.records.patient import Consent
from regrasp.clinic.records.screening import Checklist
from regrasp.clinic.roles import COMMAND_LINE as ADMIN
from regrasp.session.options import PlayOptions
from regrasp.signals.errors import InputError
from regrasp.signals.recording import read_recording
from tests.clinic.records.invented import ANNA, everything, patient, whole_history
from tests.support import FES, regrasp_json

STATION = """
[stimulator]
device = "rehastim2:emulated"
left = { channel = 1, muscle = "forearm" }
"""
DEVICES = {
    "fes": {"level": "two-hands", "stimulator": "rehastim2:emulated"},
    "exoskeleton": {"level": "elbow-ball", "exoskeleton": "dynamixel:emulated"},
    "headset": {"level": "two-hands", "view": " Headset"},
}


@pytest.fixture(autouse=True)
def default_clinic(clinic, monkeypatch):
    monkeypatch.setenv("REGRASP_CLINIC", str(clinic.folder))
    monkeypatch.delenv("REGRASP_DATABASE", raising=False)


def play(code="P001", **options):
    usual = {"level": "two-hands", "source": "simulated", "headless": True, "fast": True}
    return play_from_record(code, PlayOptions(**usual | options))


def recorded_s(summary):
    recording = read_recording(Path(summary["session"]))
    return recording.data.shape[1] / recording.layout.sfreq


def command(*arguments, typed=""):
    words = ["clinic", *map(str, arguments)]
    return CliRunner().invoke(app, words, input=typed, catch_exceptions=False).stdout


@pytest.mark.slow
def test_a_clinic_moves_to_postgresql_and_a_patient_leaves_it(clinic, postgresql, tmp_path):
    whole_history(clinic)
    there = "--data", tmp_path / "new", "--database", postgresql.new_database()
    assert "1 patient and 1 session" in command("backup", tmp_path / "all.zip")
    assert regrasp_json("clinic", "restore", tmp_path / "all.zip", *there)["sessions"] == 1
    command("export", "P001", tmp_path / "one.zip", *there)
    assert (tmp_path / "one.zip").stat().st_size
    assert json.loads(command("erase", "p001", "--yes", "--json", *there))["erased"] == "P001"
    assert not list((tmp_path / "new" / "patients").iterdir())


def test_a_restore_is_refused_while_a_console_is_open(clinic, tmp_path):
    command("backup", tmp_path / "empty.zip")
    whole_history(clinic)
    with only_one.claim(clinic.folder), pytest.raises(InputError, match="A console is open"):
        command("restore", tmp_path / "empty.zip", "--replace")
    assert patients.search(clinic, ANNA).total == 1


def test_a_mistyped_backup_begins_no_clinic(tmp_path):
    with pytest.raises(InputError, match="There is no backup"):
        command("restore", tmp_path / "typo.zip", "--data", tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_nobody_is_erased_until_their_code_is_typed(clinic):
    whole_history(clinic)
    before = everything(clinic)
    for typed in ("", "y\n", "P002\n"):
        with pytest.raises(InputError, match="Nothing was erased"):
            command("erase", "P001", typed=typed)
    assert everything(clinic) == before
    assert "P001 is erased" in command("erase", "P001", typed="p001\n")


def test_help_loads_no_database_library():
    script = "import sys, regrasp.cli.main; print('sqlalchemy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-P", "-c", script]).strip() == b"False"


@pytest.mark.slow
def test_a_session_played_by_code_lands_in_the_record(clinic, quick_level, tmp_path):
    patients.create(clinic, ANNA, patient())
    how = "--headless", "--fast", "--trials", 2, "--runs", 1
    summary = regrasp_json("demo", quick_level, *how, *FES, "--patient", "p001", cwd=tmp_path)
    (record,) = sessions.of_patient(clinic, ANNA, "P001")
    assert str(clinic.folder / record.folder) == summary["session"]
    assert (record.state, record.simulated, record.on_person) == ("completed", True, False)
    assert (record.score, record.hit_rate) == (summary["score"], summary["hit_rate"])
    assert sum(record.outcomes.values()) == len(summary["trials"]) > 0
    assert record.current_ma == {"left": 14, "right": 20}
    assert record.duration_s == pytest.approx(recorded_s(summary), abs=1)
    assert summary["quality"]["seconds"] < record.duration_s - 2
    assert record.charge_mc == sum(side["charge_mc"] for side in summary["dose"].values())
    assert sessions.summary(clinic, ANNA, record.id)["patient"] == "P001"
    assert visits.get(clinic, ANNA, record.visit_id).ended
    log = audit.entries(clinic, ADMIN, by=ADMIN.name).rows
    assert [entry.action for entry in log] == ["arming allowed", "dose changed"]
    assert not (tmp_path / "sessions").exists()


@pytest.mark.parametrize("kind", DEVICES)
@pytest.mark.parametrize("message", ["has not been answered", "rules out"])
def test_a_screening_rules_a_device_out_by_code_too(clinic, kind, message):
    found = Checklist.all_clear(kind, other_contraindication=True)
    screenings = patient().screenings.but(**{kind: found if message == "rules out" else None})
    patients.create(clinic, ANNA, patient(screenings=screenings))
    with pytest.raises(InputError, match=message):
        play(**DEVICES[kind])
    assert visits.of_patient(clinic, ANNA, "P001") == []


def test_a_session_that_cannot_begin_leaves_no_visit(clinic, tmp_path):
    patients.create(clinic, ANNA, patient())
    patients.create(clinic, ANNA, patient("P002", consent=Consent()))
    (tmp_path / "station.toml").write_text(STATION)
    patients.create(clinic, ANNA, patient("P003", screenings=patient().screenings.but(fes=None)))
    for code, options, message in (
        ("P404", {}, "no patient profile P404. There is no patient P404"),
        ("P002", {}, "has not consented"),
        ("P003", {"station": tmp_path / "station.toml"}, "has not been answered"),
        ("P001", {"out": tmp_path}, "Leave out --out"),
        ("P001", {"source": "absent.edf"}, "no file absent.edf"),
        ("P001", DEVICES["fes"] | {"current_ma": {"left": 23, "right": 5}}, "22"),
    ):
        with pytest.raises(InputError, match=message):
            play(code, **options)
    assert not any(visits.of_patient(clinic, ANNA, code) for code in ("P001", "P002", "P003"))
