"""A real and a sham session, played by the engine, and all that the records give out of them."""

import csv
import json
import shutil
from pathlib import Path
from zipfile import ZipFile

import pytest

from regrasp.cli.clinic_tables import tables_for
from regrasp.clinic.outcomes.course import load_course
from regrasp.clinic.outcomes.exports import export_sessions
from regrasp.clinic.outcomes.overview import caveats, overview
from regrasp.clinic.outcomes.plain_words import WITHHELD, session_words
from regrasp.clinic.records import donors, participations, sessions, studies
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.whole_patient import export_patient
from regrasp.clinic.roles import COMMAND_LINE as ADMIN
from regrasp.clinic.station.briefing import brief
from regrasp.research.analysis.material import Reading
from regrasp.research.batch.course import recovery_over
from regrasp.research.batch.runner import Runner
from regrasp.session.sham.blinding import operator_summary
from regrasp.signals.errors import InputError
from tests.clinic.records.invented import ANNA
from tests.clinic.studies.invented import DESIGN, RITA, enrol_pair, play_visit
from tests.clinic.visits.planned import planned, step
from tests.support import regrasp_json

ARMS = "P1", "P2"  # real, sham
pytestmark = pytest.mark.slow
RESULTS = ("score", "accuracy", "chance_bound", "hit_rate", "false_activation_rate")


@pytest.fixture(scope="module")
def played(tmp_path_factory, simulated_session):
    """The clinic's folder, and each arm's whole summary."""
    model = Path(simulated_session["session"]) / "model-1.json"
    with Clinic(tmp_path_factory.mktemp("study") / "clinic", url="") as clinic:
        for code in ("P0", *ARMS):
            planned(clinic, step(trials=6), code=code, setup={"headless": True})
        study = studies.create(clinic, RITA, "Trial", DESIGN)
        donors.add(clinic, RITA, study.id, play_visit(clinic, "P0", model)[0].id)
        enrol_pair(clinic, study, *ARMS)
        whole = {code: play_visit(clinic, code, model)[1] for code in ARMS}
    return clinic.folder, whole


@pytest.fixture
def whole(played):
    return played[1]


@pytest.fixture
def clinic(played, tmp_path):
    with Clinic(shutil.copytree(played[0], tmp_path / "clinic"), url="") as copy:
        yield copy


def record_of(clinic, code, actor=ANNA):
    (record,) = sessions.of_patient(clinic, actor, code)
    return record


def shape(value):
    """Without the numbers and the texts, which differ between any two sessions."""
    if isinstance(value, dict):
        return {key: shape(each) for key, each in value.items()}
    if isinstance(value, list):
        return [shape(each) for each in value]
    return value if value is None or isinstance(value, bool) else "..."


def exported(clinic, code, path):
    warnings = export_patient(clinic, ADMIN, code, path)
    with ZipFile(path) as archive:
        return warnings, archive.namelist(), json.loads(archive.read("record.json"))


def test_both_arms_give_the_same_fields_and_their_true_dose(clinic, whole):
    assert [whole[code]["sham"] for code in ARMS] == [False, True]
    for actor in ANNA, RITA, ADMIN:
        real, sham = (record_of(clinic, code, actor) for code in ARMS)
        assert shape(real.model_dump()) == shape(sham.model_dump())
        assert not any(getattr(real, key) for key in (*RESULTS, "outcomes", "n_trials"))
    told = {code: sessions.summary(clinic, ANNA, record_of(clinic, code).id) for code in ARMS}
    assert shape(told["P1"]) == shape(told["P2"]) and "sham" not in repr(told)
    for code in ARMS:
        record, dose = record_of(clinic, code), whole[code]["dose"]
        assert (record.withheld, record.state) == ("blind", "completed")
        assert record.stimulations == whole[code]["stimulations"] > 0
        assert record.charge_mc == sum(side["charge_mc"] for side in dose.values()) > 0
        findings = " ".join(session_words(told[code]).findings)
        assert WITHHELD["blind"] in findings and f"{dose['left']['charge_mc']:.1f} mC" in findings
        assert "not known" not in " ".join(overview(load_course(clinic, ANNA, code)))
        assert brief(clinic, ANNA, code).steps[0].model


def test_a_sham_has_no_results_once_it_is_known_and_a_real_session_has_its_own(clinic, whole):
    for code in ARMS:  # as the console closes a session: with the little that it was told
        sessions.update(clinic, ANNA, record_of(clinic, code).id, operator_summary(whole[code]))
    participations.unblind(clinic, ANNA, "P2", 1, "A seizure")
    assert [record_of(clinic, code).withheld for code in ARMS] == ["blind", "sham"]
    studies.close(clinic, RITA, 1)
    real, sham = (record_of(clinic, code) for code in ARMS)
    assert [getattr(real, key) for key in RESULTS] == [whole["P1"][key] for key in RESULTS]
    assert real.outcomes["hit"] and real.accuracy is not None
    assert not any(getattr(sham, key) for key in (*RESULTS, "outcomes"))
    course = load_course(clinic, ANNA, "P2")
    assert "sham feedback in 1 session" in " ".join(caveats(course))
    assert "hits" not in " ".join(overview(course))
    assert export_sessions(clinic, RITA, "P2").content.rstrip().endswith(b",sham")


def test_a_session_of_a_study_is_no_donor_in_either_arm(clinic):
    other = studies.create(clinic, RITA, "Other", DESIGN)
    studies.close(clinic, RITA, 1)
    assert donors.candidates(clinic, RITA, "P0")
    for code in ARMS:
        assert donors.candidates(clinic, RITA, code) == []
        with pytest.raises(InputError, match="A session of a study cannot be a donor"):
            donors.add(clinic, RITA, other.id, record_of(clinic, code).id)


def test_a_whole_export_leaves_out_the_recordings_until_the_arm_is_known(clinic, tmp_path):
    records = []
    for code in ARMS:
        participations.withdraw(clinic, ANNA, code, 1)
        (warning,), members, record = exported(clinic, code, tmp_path / f"{code}.zip")
        assert "left out" in warning and members == ["record.json", "manifest.json"]
        records.append(record)
    assert shape(records[0]) == shape(records[1]) and "sham" not in repr(records)
    participations.unblind(clinic, ANNA, "P2", 1, "They asked for all of their data")
    warnings, members, record = exported(clinic, "P2", tmp_path / "known.zip")
    assert not warnings and any(name.endswith("summary.json") for name in members)
    assert record["studies"][0]["arm"] == "sham"


def rows(path, **dialect):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, **dialect))


def test_a_bids_export_takes_a_studys_sessions_and_arms_once_it_is_closed(clinic, tmp_path):
    def export():
        where = "--bids", tmp_path / "bids", "--data", clinic.folder, "--database", ""
        notes = regrasp_json("export", clinic.folder / "patients", *where)["notes"]
        people = rows(tmp_path / "bids" / "participants.tsv", delimiter="\t")
        return notes, {row["patient_code"]: row["study_arm"] for row in people}

    notes, arms = export()
    assert arms == {"P0": "n/a"} and sum("still concealed" in note for note in notes) == 2
    studies.close(clinic, RITA, 1)
    assert export()[1] == {"P0": "n/a", "P1": "real", "P2": "sham"}
    scans = sorted((tmp_path / "bids").rglob("*_scans.tsv"))
    assert [rows(each, delimiter="\t")[0]["sham"] for each in scans] == ["false", "false", "true"]


def test_recovery_takes_a_studys_sessions_once_it_is_closed_and_no_accuracy_of_a_sham(clinic):
    def analysed():
        def records(codes):
            return tables_for(codes, clinic.folder, "", None)

        result = recovery_over(
            [clinic.folder / "patients"],
            Reading(),
            records,
            Runner(n_jobs=1),
            {"kinds": ("accuracy", "erd")},
        )
        return result.tables["sessions"].set_index("patient"), " ".join(result.notes)

    table, notes = analysed()
    assert list(table.index) == ["P0"] and "still blind: 2" in notes
    studies.close(clinic, RITA, 1)
    table, _ = analysed()
    assert dict(table["arm"].dropna()) == {"P1": "real", "P2": "sham"}
    accuracies = table.filter(like="accuracy")
    assert accuracies.loc["P1"].notna().any() and accuracies.loc["P2"].isna().all()
