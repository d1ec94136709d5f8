import json
import re
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

from regrasp.cli.clinic_tables import note_export, tables_for
from regrasp.clinic.records import assessments, audit, patients
from regrasp.clinic.records.assessments import Assessment
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.hardware.safety.messages import JointAngle, Report
from regrasp.research.bids import export_bids
from regrasp.research.bids.plain import is_plain
from regrasp.research.deidentified import Tables
from regrasp.session.events import Event
from regrasp.session.profile import BodyTable
from regrasp.signals.errors import InputError
from tests.research.bids.reading import contents, read_back, table
from tests.research.recorded import CLOCK_START, TRIAL, noise, record

NAME = "Quillfeather"


def leaks(root, *texts):
    everything = [name.encode() + (content or b"") for name, content in contents(root).items()]
    return [text for text in texts if any(text.lower().encode() in x.lower() for x in everything)]


def from_clinic(codes):
    return tables_for(codes, None, None, None)


def test_a_name_in_every_text_of_a_session_is_in_no_byte_or_path(
    export, root, tmp_path, cued_folder
):
    summary = json.loads((cued_folder / "summary.json").read_bytes())
    settings, port = summary["settings"], f"/dev/{NAME}"
    settings["options"]["source"] = f"/home/{NAME}/{NAME} 2026-03-02.edf"
    settings["level"] |= {"name": NAME, "title": f"For {NAME}"}
    settings["level"]["gates"]["muscles"] = [f"EMG {NAME}"]
    settings["outputs"][0]["device"]["port"] = port
    settings["outputs"][0]["dose"]["muscles"]["left"] = f"forearm, as {NAME} likes"
    summary["movements"][0]["device"] = f"lsl:{NAME}"
    summary |= {"level": f"{NAME}-grasp", "visit": NAME, "fault": port, "warnings": [NAME]}
    summary |= {"patient": "P01", "started": "2026-03-02T09:30:00+01:00", "quality": None}
    labels = {row.split("\t")[2] for row in (cued_folder / "events.tsv").read_text().splitlines()}
    labels |= {"fault", "pause", "console/note", "quality/flat", "trigger", "outcome/void", "onset"}
    labels |= {f"{kind}/{NAME}" for kind in ("marker", "marker/cue", "cue", "action")} | {NAME}
    events = [Event(50, x, 0, 1, 1, 1, f"rehastim2:{port} {NAME}") for x in sorted(labels)]

    def more(recorder):
        report = Report(CLOCK_START + 1, "fault", detail=NAME, joints=(JointAngle(NAME, 1.0),))
        recorder.add_report(report, f"{NAME}:{port}")

    data = noise(4)
    data[3] = 1_772_440_200 + np.arange(400) / 100
    names = ("C3", f"{NAME} C4", f"EMG {NAME}", "Aux 1")
    folder = record(
        tmp_path / f"2026-03-02_093000_{NAME}",
        names=names,
        data=data,
        events=events,
        more=more,
        **{key: value for key, value in summary.items() if key != "simulated"},
    )
    with Clinic() as clinic:
        patient = Patient(code="P01", name=f"Ada {NAME}", notes=NAME, stroke_date=date(2025, 1, 9))
        patients.create(clinic, COMMAND_LINE, patient)
        scored = {"day": date(2025, 3, 1), "scores": {"total": 9}, "note": NAME, "assessor": NAME}
        assessments.add(clinic, COMMAND_LINE, Assessment(code="P01", scale="arat", **scored))

    done = export(folder, records=from_clinic)
    assert leaks(folder, NAME, "2026-03") == [NAME, "2026-03"]
    assert leaks(root, NAME, "2026-0", "202603", "2025-0", str(tmp_path), "/dev/") == []
    assert leaks(root, done.key.read_text().strip(), "sub-P01") == ["sub-P01"]
    assert read_back(root, done.recordings[0].file).ch_names == ["C3", "EEG2", "EMG3"]
    assert {kind for kind, old, _ in done.renamed if NAME in old} == {
        *("task", "channel", "muscle", "joint", "event")
    }
    assert "The channel Aux 1 is left out: it looks like a clock." in done.notes


@pytest.mark.parametrize(
    ("text", "is_kept"),
    [
        *((text, True) for text in ("T1", "Stimulus/S  12", "769", "left_hand", "EMG FCR-left")),
        *((text, False) for text in ("Ada", "left Ada", "2.3.26", "20260302", "左", "=1+1", "")),
    ],
)
def test_only_known_words_and_small_numbers_are_plain(text, is_kept):
    assert is_plain(text) == is_kept


def test_an_outside_label_has_one_number_throughout_a_data_set(export, root, tmp_path):
    def marked(patient, *labels):
        events = [Event(10 * n, f"marker/{label}") for n, label in enumerate(labels)]
        export(record(tmp_path / patient, events=events, patient=patient))
        return table(root, f"sub-{patient}/*/eeg/*_events.tsv")["trial_type"].tolist()

    assert marked("A", "coughs", "T1", "sneezes") == [
        "marker/other-1",
        "marker/T1",
        "marker/other-2",
    ]
    assert marked("B", "sneezes", "cue/left") == ["marker/other-2", "marker/cue/left"]


def test_dates_keep_their_intervals_across_exports_and_depend_on_the_key(tmp_path):
    starts = ["2025-03-02T09:30:00+01:00", "2025-04-11T09:30:00+02:00"]
    folders = [record(tmp_path / f"s{n}", started=start) for n, start in enumerate(starts)]
    other = record(tmp_path / "other", started=starts[0], patient="P02")
    for name, byte in (("a.key", "11"), ("b.key", "22")):
        (tmp_path / name).write_text(byte * 32)
    with Clinic() as clinic:
        body = BodyTable(affected="left")
        patient = Patient(code="p01", body=body, stroke_date=date(2025, 1, 1))
        patients.create(clinic, COMMAND_LINE, patient)
        scored = Assessment(code="p01", scale="arat", day=date(2025, 3, 1), scores={"total": 9})
        assessments.add(clinic, COMMAND_LINE, scored)

    def began(folder, name, key="a.key"):
        export_bids(folder, tmp_path / name, key=tmp_path / key, records=from_clinic)
        return datetime.fromisoformat(table(tmp_path / name, "*/*/*_scans.tsv")["acq_time"][0])

    first = began(folders[0], "first")
    assert 1902 <= first.year <= 1925
    assert began(folders[1], "second") - first == pd.Timedelta(days=40)
    assert began(other, "another patient") != first
    assert began(folders[0], "another key", "b.key") != first
    arat = table(tmp_path / "first", "phenotype/arat.tsv").iloc[0]
    assert (first.date() - date.fromisoformat(arat["date_1"])).days == 1
    assert (arat["days_since_stroke_1"], arat["total_1"]) == (59, 9)
    assert table(tmp_path / "first", "*/*/*_scans.tsv")["days_since_stroke"][0] == 60
    assert table(tmp_path / "first", "participants.tsv")["affected_side"][0] == "left"

    for key in ("b.key", "none.key"):
        with pytest.raises(InputError, match="shifted with another key"):
            export_bids(folders[1], tmp_path / "first", key=tmp_path / key)
    note_export(["P01", "P01", "P02"], None, None)
    with Clinic() as clinic:
        logged = audit.entries(clinic, COMMAND_LINE, action="sessions exported").rows
    assert [(entry.code, entry.detail) for entry in logged] == [("p01", "BIDS, sessions: 2")]


def test_neither_the_key_nor_a_session_may_lie_in_the_data_set(export, root, tmp_path):
    folder = record(tmp_path / "session")
    with pytest.raises(InputError, match="would be published"):
        export(folder, key=root / "code" / "key")
    for place in (tmp_path, folder / "bids"):
        with pytest.raises(InputError, match="one within the other"):
            export_bids(folder, place, key=tmp_path.parent / "unmade.key")
    with pytest.raises(InputError, match="no export key"):
        export(folder, key=folder / "events.tsv")
    assert not root.exists()


def test_a_concealed_session_is_refused_alike_in_both_arms(export, tmp_path):
    real = record(tmp_path / "all" / "one", blind=True)
    sham = record(tmp_path / "all" / "two", events=[*TRIAL, Event(137, "sham")], blind=True)
    records, refusals = Tables(concealed=frozenset({real, sham})), set()
    for folder in (real, sham):
        with pytest.raises(InputError, match="still concealed") as refusal:
            export(folder, records=records)
        refusals.add(re.sub("one|two", "", str(refusal.value)))
    assert len(refusals) == 1
    ordinary = record(tmp_path / "all" / "three")
    done = export(tmp_path / "all", records=records)
    assert [each.session for each in done.recordings] == [ordinary]
    assert sum("Not exported" in note for note in done.notes) == 2


def test_a_concealed_session_is_refused_wherever_its_folder_now_is(export, tmp_path):
    moved = record(tmp_path / "stick" / "one", blind=True)
    person = {"patient": "p01", "study": "S1", "arm": None}
    for records in (
        Tables(concealed=frozenset({tmp_path / "clinic" / "one"})),
        Tables(pd.DataFrame([person])),
    ):
        with pytest.raises(InputError, match="still concealed"):
            export(moved, records=records)
    assert export(moved, records=Tables(pd.DataFrame([person | {"arm": "sham"}]))).recordings
