import csv
import io
from concurrent.futures import ThreadPoolExecutor

import pytest

from regrasp.clinic.errors import ForbiddenError
from regrasp.clinic.outcomes import exports, importing
from regrasp.clinic.records import assessments, audit, visits
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.visit import Ratings
from regrasp.signals import spreadsheet
from regrasp.signals.errors import InputError
from tests.clinic.outcomes.invented import add_patient, add_visit, assess, summary

FILE = b"code,date,arat_total,mmse_total\np001,2024-03-04,20,27\nP002,2024-03-05,31,\n"


def stored(clinic, actor):
    found = assessments.of_all(clinic, actor)
    return sorted((e.code, e.day, e.scale, sorted(e.scores.items())) for e in found)


def rows_of(export):
    return list(csv.DictReader(io.StringIO(export.content.decode("utf-8-sig"))))


def add_two(clinic):
    add_patient(clinic)
    add_patient(clinic, "P002", archived=True)


def test_a_file_is_imported_once_however_often_it_is_sent(any_clinic, therapist, administrator):
    add_two(any_clinic)
    assert len(importing.preview(any_clinic, therapist, FILE).new) == 3
    assert stored(any_clinic, therapist) == []
    with ThreadPoolExecutor(3) as pool:
        added = pool.map(lambda _: importing.import_assessments(any_clinic, therapist, FILE), "abc")
    assert sorted(added) == [0, 0, 3]
    assert importing.preview(any_clinic, therapist, FILE).n_known == 3
    logged = audit.entries(any_clinic, administrator, action="assessments imported").rows
    assert {(e.code, e.detail) for e in logged} == {
        ("P001", "2 assessments"),
        ("P002", "1 assessment"),
    }


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b"P002,2024-03-06,58,", "Line 4, column C .* 58 is not possible"),
        (b"P009,2024-03-06,5,", 'Line 4, column A .* no patient with the code "P009"'),
        (b"7,2024-03-06,5,", "If it is 007, format the column as text"),
    ],
)
def test_one_bad_line_keeps_all_out(clinic, therapist, line, words):
    add_two(clinic)
    add_patient(clinic, "007")
    with pytest.raises(InputError, match=words):
        importing.import_assessments(clinic, therapist, FILE + line)
    assert stored(clinic, therapist) == []


def test_an_old_file_does_not_bring_back_a_corrected_score(clinic, therapist):
    add_two(clinic)
    importing.import_assessments(clinic, therapist, FILE)
    (arat,) = assessments.of_patient(clinic, therapist, "P002")
    assessments.save(clinic, therapist, arat.but(scores={"total": 13}))
    (problem,) = importing.preview(clinic, therapist, FILE).problems
    assert str(problem).startswith("Line 3, column C (arat_total): P002 already has other ARAT")


def test_whoever_imports_a_score_is_not_named_as_its_assessor(clinic, therapist):
    add_two(clinic)
    importing.import_assessments(clinic, therapist, FILE)
    assert {each.assessor for each in assessments.of_all(clinic, therapist)} == {"(imported)"}


def test_a_researcher_cannot_import_or_preview(clinic, researcher):
    add_two(clinic)
    for function in (importing.preview, importing.import_assessments):
        with pytest.raises(ForbiddenError):
            function(clinic, researcher, FILE)


@pytest.mark.parametrize("semicolons", [False, True])
def test_an_export_imports_back(clinic, therapist, tmp_path, semicolons):
    add_two(clinic)
    assess(clinic, "fma_ue", 0, arm=20, wrist=3, hand=4, speed=0, note="Ida was tired")
    assess(clinic, "mas", 0, wrist_flexors=1.5)
    assess(clinic, "mas", 0, wrist_flexors=1)
    assess(clinic, "nhpt", 9, affected_unfinished=1, other_s=21.35)
    assess(clinic, "sis16", 9, code="P002", item_sum=47)
    content = exports.export_assessments(clinic, therapist, semicolons=semicolons).content
    assert content.startswith(b"\xef\xbb\xbfcode") and b"Ida" not in content
    assert (b";21,35;" if semicolons else b",21.35,") in content
    assert importing.import_assessments(clinic, therapist, content) == 0
    with Clinic(tmp_path / "other", url="") as other:
        add_two(other)
        assert importing.import_assessments(other, therapist, content) == 5
        assert stored(other, therapist) == stored(clinic, therapist)


def test_the_template_imports_once_filled_in(clinic, therapist):
    add_patient(clinic)
    content = exports.template("grip").content + b"P001,2024-03-04,8.5,30,after lunch\r\n"
    assert importing.import_assessments(clinic, therapist, content) == 1
    (grip,) = assessments.of_all(clinic, therapist)
    assert (grip.scores, grip.note) == ({"affected_kg": 8.5, "other_kg": 30}, "after lunch")


def test_sessions_are_exported_by_code_with_gaps_left_empty(clinic, therapist, administrator):
    add_two(clinic)
    visit = add_visit(clinic, 0, ("two-hands", summary(fault="Ida's cable")), ("squeeze", {}))
    visits.rate(clinic, therapist, visit.id, Ratings(pain=0), visit.version)
    add_visit(clinic, 1, ("two-hands", summary()), code="P002")
    export = exports.export_sessions(clinic, therapist, "p001")
    whole, interrupted = rows_of(export)
    assert export.filename.startswith("P001-sessions-") and b"Ida" not in export.content
    expected = {"accuracy": "0.75", "n_hits": "28", "left_ma": "12", "right_ma": "", "score": "900"}
    assert whole.items() >= (expected | {"visit_pain": "0", "visit_fatigue": ""}).items()
    assert interrupted["state"] == "interrupted"
    assert {interrupted[key] for key in ("score", "accuracy", "n_hits", "hurts", "on_person")} == {
        ""
    }
    everyone = rows_of(exports.export_sessions(clinic, therapist))
    assert [row["code"] for row in everyone] == ["P001", "P001", "P002"]
    exports.export_assessments(clinic, therapist, "P002")
    logged = [(e.action, e.code) for e in audit.entries(clinic, administrator, limit=3).rows]
    assert logged == [
        ("assessments exported", "P002"),
        ("sessions exported", None),
        ("sessions exported", "P001"),
    ]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", " \t=1", "a;=1", "a,=1", "a\n=1"])
def test_no_text_becomes_a_formula_with_either_separator(text):
    content = spreadsheet.write(("level", "change"), [(text, -1.5)], semicolons=False).decode()
    assert content.endswith(",-1.5\r\n")
    for piece in content.removesuffix(",-1.5\r\n").replace(";", ",").replace("\n", ",").split(","):
        assert not piece.strip(' "\t').startswith(tuple("=+-@"))
