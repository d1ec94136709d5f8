"""Exports into a folder that holds something already."""

import re
import shutil
import subprocess
import sys

import pytest

from regrasp.cli.clinic_tables import tables_for
from regrasp.research.bids import export_bids
from regrasp.signals.errors import InputError
from tests.research.bids.reading import contents, sidecar, table, validator_errors
from tests.research.recorded import record

NEXT_DAY = "2026-03-03T09:30:00+01:00"


def test_labels_are_mapped_visibly_and_never_collide(export, root, tmp_path):
    codes, tasks = ("P_01", "P-01", "p01", "p_01"), ("grasp0.5", "grasp05", "Grasp0p5", "grasp0.5")
    done = [
        export(record(tmp_path / str(n), patient=code), task=task)
        for n, (code, task) in enumerate(zip(codes, tasks, strict=True))
    ]
    names = [each.recordings[0].file.name.split("_") for each in done]
    assert [(name[0], name[2], name[3]) for name in names] == [
        ("sub-P01", "task-grasp0p5", "run-01"),
        ("sub-P01x2", "task-grasp05", "run-01"),
        ("sub-p01x3", "task-Grasp0p5x2", "run-01"),
        ("sub-P01", "task-grasp0p5", "run-02"),
    ]
    assert done[0].renamed == [
        ("patient", "P_01", "sub-P01"),
        ("task", "grasp0.5", "task-grasp0p5"),
    ]
    assert table(root, "participants.tsv")["patient_code"].tolist() == ["P_01", "P-01", "p01"]
    assert validator_errors(root) == []


@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n")]
)
def test_a_second_export_keeps_what_users_added(export, root, tmp_path, encoding, ending):
    export(record(tmp_path / "first"))
    people = root / "participants.tsv"
    header, row = people.read_text().splitlines()
    row = row.replace("n/a", "left", 1) + '\t007\t"Zürich, ""Nord"""'
    people.write_bytes(f"{header}\tbed\tsite{ending}{row}{ending}{ending}".encode(encoding))
    (root / "participants.json").write_text('{"site": {"Description": "Where"}}')
    (root / "README").rename(root / "README.md")
    (root / "dataset_description.json").write_text('{"Name": "Ours", "BIDSVersion": "1.11.0"}')
    before = contents(root)

    export(record(tmp_path / "second", started=NEXT_DAY), record(tmp_path / "third", patient="P02"))
    lines = people.read_text("utf-8").splitlines()
    assert lines[:2] == [f"{header}\tbed\tsite", row]
    assert lines[2].startswith("sub-P02\t") and lines[2].endswith("\tn/a\tn/a")
    assert sidecar(root, "participants.json")["site"] == {"Description": "Where"}
    after = contents(root)
    assert {name for name in before if after[name] != before[name]} == {
        *("participants.tsv", "participants.json", "code/regrasp-exports.json")
    }
    assert "README" not in after
    assert len(list(root.glob("sub-P01/ses-*"))) == 2


@pytest.mark.parametrize(("encoding", "site"), [("cp1251", "Москва"), ("gbk", "北京")])
def test_a_table_in_another_code_page_is_not_garbled(export, root, tmp_path, encoding, site):
    root.mkdir()
    (root / "participants.tsv").write_bytes(f"participant_id\tsite\nsub-A\t{site}".encode(encoding))
    with pytest.raises(InputError, match=r"participants\.tsv .* Save it as UTF-8"):
        export(record(tmp_path / "session"))
    assert site in (root / "participants.tsv").read_text(encoding)


def test_a_session_is_exported_once_unless_it_was_deleted(export, root, tmp_path):
    folder = record(tmp_path / "session")
    file = export(folder, folder).recordings[0].file
    before = contents(root)
    (again,) = export(shutil.copytree(folder, tmp_path / "copy")).recordings
    assert (again.file, again.is_new) == (file, False)
    assert contents(root) == before
    (root / file).unlink()
    assert export(folder).recordings[0].is_new
    assert contents(root) == before

    shutil.rmtree(root / "sub-P01")
    assert export(record(tmp_path / "another")).recordings[0].file == file
    (restored,) = export(folder).recordings
    assert restored.is_new and "run-02" in restored.file.name


def test_a_data_set_s_own_subject_is_joined_only_by_its_very_code(export, root, tmp_path):
    (root / "sub-p01" / "anat").mkdir(parents=True)
    done = export(record(tmp_path / "a", patient="P_01"))
    assert done.recordings[0].file.parts[0] == "sub-P01x2"
    done = export(record(tmp_path / "b", patient="P01"))
    assert done.recordings[0].file.parts[0] == "sub-p01"
    assert "The data set's own sub-p01 is taken to be P01." in done.notes


def test_later_scores_join_the_earlier_and_corrections_replace_them(export, root, tmp_path):
    folder, file = record(tmp_path / "session"), tmp_path / "scores.csv"

    def add(*rows):
        file.write_text("\n".join(["code,date,arat_total", *rows]))
        export(folder, records=lambda codes: tables_for(codes, None, None, file))
        return table(root, "phenotype/arat.tsv").filter(like="total").iloc[0].tolist()

    assert add("p01,2025-02-01,20", "P09,2025-02-01,50") == [20]
    assert add("P01,2025-03-01,30", "P01,2025-03-01,31") == [20, 30, 31]
    assert add("P01,2025-01-01,10", "P01,2025-02-01,21") == [21, 30, 31, 10]
    with pytest.raises(InputError, match=r"(?s)scores.csv needs correcting.*Line 2"):
        add("P01,2025-01-01,99")
    with pytest.raises(InputError, match=r"1 Feb 2025 or 2 Jan 2025. Write dates like"):
        add("P01,01/02/2025,9")


def test_dates_that_a_spreadsheet_rewrote_do_not_repeat_an_assessment(export, root, tmp_path):
    folder, file = record(tmp_path / "session"), tmp_path / "scores.csv"
    file.write_text("code,date,arat_total\nP01,2025-02-01,20")
    export(folder, records=lambda codes: tables_for(codes, None, None, file))
    scores = root / "phenotype" / "arat.tsv"
    scores.write_text(re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", scores.read_text()))
    with pytest.raises(InputError, match=r"date_1 of sub-P01 .* year-month-day"):
        export(folder, records=lambda codes: tables_for(codes, None, None, file))


def test_a_data_set_of_a_newer_format_is_not_added_to(export, root, tmp_path):
    export(folder := record(tmp_path / "session"))
    (root / "code" / "regrasp-exports.json").write_text('{"format_version": 2}')
    with pytest.raises(InputError, match="A newer Regrasp"):
        export(folder)


def test_a_failed_export_changes_nothing(export, root, tmp_path):
    first, second = record(tmp_path / "first"), record(tmp_path / "second", patient="P02")

    def interrupt(exported):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export(first, progress=interrupt)
    assert not root.exists()

    export(first)
    (root / "sub-P02").write_text("in the way")  # met only after other files have been moved
    before = contents(root)
    with pytest.raises(InputError, match=r"Nothing was exported, as .*sub-P02"):
        export(second)
    assert contents(root) == before

    (root / "participants.tsv").write_text("participant_id;age\nsub-P01;70\n")
    before = contents(root)
    with pytest.raises(InputError, match=r"participants.tsv needs .* tabs"):
        export(second)
    assert contents(root) == before


KILLED_WHILE_MOVING = """
import os, sys
from regrasp.research.bids import export_bids
session, root = sys.argv[1:]
last = os.path.join(root, "sub-P02")
def die(event, arguments):
    if event == "os.rename" and arguments[1].startswith(last):
        os._exit(9)
sys.addaudithook(die)
export_bids(session, root)
"""


def test_the_next_export_undoes_one_that_was_killed(export, root, tmp_path):
    first, second = record(tmp_path / "first"), record(tmp_path / "second", patient="P02")
    export(first)
    before = contents(root)
    killed = subprocess.run([sys.executable, "-P", "-c", KILLED_WHILE_MOVING, second, root])
    assert killed.returncode == 9
    assert "sub-P02" in (root / "participants.tsv").read_text()
    export(first)
    assert contents(root) == before


def test_two_exports_do_not_write_at_once(export, root, tmp_path):
    first, second = record(tmp_path / "first"), record(tmp_path / "second")

    def meanwhile(exported):
        with pytest.raises(InputError, match="Another export is writing"):
            export_bids(second, root)

    assert len(export(first, progress=meanwhile).recordings) == 1
    assert len(table(root, "*/*/*_scans.tsv")) == 1


def test_bad_requests_name_their_remedy(export, root, tmp_path):
    good, empty = record(tmp_path / "all" / "good", patient=None), tmp_path / "all" / "empty"
    empty.mkdir()
    (empty / "session.xdf").touch()
    for sessions, options, message in (
        ([good, tmp_path / "nowhere"], {}, "There is no folder"),
        ([good, empty], {}, "holds no samples"),
        ([good], {"subject": "Ada Q"}, "Give a code, not a name"),
        ([good], {"task": "…"}, "Latin letters and digits"),
    ):
        with pytest.raises(InputError, match=message):
            export(*sessions, **options)
    assert not root.exists()
    done = export(tmp_path / "all", subject="P01")
    assert [each.session for each in done.recordings] == [good]
    assert "holds no samples" in done.notes[0]
    with pytest.raises(InputError, match="give the same --subject"):
        export(good, subject="P02")
