from datetime import date

import pytest

from regrasp.clinic.outcomes.assessment_file import read_assessments
from regrasp.signals import dates
from regrasp.signals.errors import InputError

TODAY = date(2025, 6, 1)
PLAIN = (
    "code,date,fma_ue_motor,grip_affected_kg,mas_wrist_flexors,note\n"
    "P1,2024-03-04,28,12.5,1+,Müde\n"
    "P1,2024-04-15,31,,,\n"
)
EXPECTED = [
    ("P1", date(2024, 3, 4), {"motor": 28}, "Müde"),
    ("P1", date(2024, 3, 4), {"affected_kg": 12.5}, "Müde"),
    ("P1", date(2024, 3, 4), {"wrist_flexors": 1.5}, "Müde"),
    ("P1", date(2024, 4, 15), {"motor": 31}, ""),
]
GERMAN = PLAIN.replace(",", ";").replace("12.5", "12,5")


def dated(first, second):
    return PLAIN.replace("2024-03-04", first).replace("2024-04-15", second)


def read(content, order=None):
    return read_assessments(content.encode() if isinstance(content, str) else content, TODAY, order)


FORMS = {
    "plain": PLAIN,
    **{
        name: PLAIN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "semicolons and decimal commas": GERMAN,
    "sep line": f"sep=;\r\n{GERMAN}",
    "tabs": PLAIN.replace(",", "\t"),
    "old Mac lines": PLAIN.replace("\n", "\r"),
    "title and blank rows": "Ward 3, spring\n,,,\n" + PLAIN.replace("\n", "\n\n,,,,,\n"),
    "padding": PLAIN.replace(",", " , ").replace("Müde", '"Müde" '),
    "quoted decimal comma": PLAIN.replace("12.5", '"12,5"'),
    "headings as typed": PLAIN.replace("code,date,fma_ue_motor", "Patient ID,DATE,FMA-UE (0-66)"),
    "units and blanks": PLAIN.replace("28,12.5", "28/66,12.5 kg").replace("31,,", "31,n/a,-"),
    "short last row": PLAIN.replace("31,,,\n", "31"),
    "joined files": PLAIN.replace("P1,2024-04", PLAIN.splitlines()[0] + "\nP1,2024-04"),
    "day first": dated("04.03.2024", "15.04.2024"),
    "month first": dated("3/4/24", "4/15/24"),
    "spelled": dated("4. März 2024", '"April 15th, 2024"'),
    "with times": dated("2024-03-04T09:30:00", "15-Apr-24 2:05 PM"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_ordinary_form_reads_alike(form):
    file = read(FORMS[form])
    assert file.problems == []
    assert [(e.code, e.day, e.scores, e.note) for e in file.entries] == EXPECTED


def test_ambiguous_dates_are_asked_about():
    text = dated("04/03/2024", "05/05/2024")
    with pytest.raises(dates.AmbiguousDatesError) as question:
        read(text)
    assert question.value.readings == {"dmy": date(2024, 3, 4), "mdy": date(2024, 4, 3)}
    assert read(text, "mdy").entries[0].day == date(2024, 4, 3)


def test_a_short_year_may_come_first():
    with pytest.raises(dates.AmbiguousDatesError, match="24 Mar 2004 or 4 Mar 2024"):
        read(dated("24-03-04", "24-04-15"))


def test_a_date_that_reads_alike_both_ways_needs_no_question():
    assert read(dated("03/03/2024", "2024-04-15")).entries[0].day == date(2024, 3, 3)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (PLAIN.replace(",31,", ",67,"), "Line 3, column C (fma_ue_motor): Fugl-Meyer, motor total"),
        (PLAIN.replace("12.5", "27 lb"), 'Line 2, column D (grip_affected_kg): Affected hand: "27'),
        (PLAIN.replace("1+", "+1"), "Line 2, column E (mas_wrist_flexors)"),
        (PLAIN.replace("12.5", "12,5").replace("1+", "1"), "Line 2: It has a value to the right"),
        (PLAIN.replace("P1,2024-04", ",2024-04"), "Line 3, column A (code): The patient's code"),
        (PLAIN.replace("fma_ue_motor", "fma_ue_moter"), "Line 1, column C (fma_ue_moter): There"),
        (PLAIN.replace("grip_affected_kg", "FMA"), "Line 1, column D (FMA): It repeats column C"),
        (dated("2024-02-30", "2024-04-15"), 'Line 2, column B (date): "2024-02-30" is not a date'),
        (dated("2026-01-01", "2024-04-15"), "Line 2, column B (date): 1 Jan 2026 is in the future"),
        (dated("45355", "2024-04-15"), "Line 2, column B (date): 45355 looks like"),
        (dated("13/03/2024", "04/15/2024"), 'Line 3, column B (date): "04/15/2024" is not a date'),
        (PLAIN.replace("Müde", '"a\nb"').replace(",31,", ",x,"), "Line 4, column C"),
        ("code,date,arat_total,arat_grasp\nP1,2024-03-04,3,9\n", "Line 2, column C (arat_total)"),
    ],
)
def test_a_problem_names_its_line_and_column(text, problem):
    (found,) = read(text).problems
    assert str(found).startswith(problem)


def test_lines_of_units_and_totals_are_reported_and_left_out():
    file = read("code,date,arat\n,,points\nP1,2024-03-04,20\nMean,,20\n")
    assert (file.unread_lines, len(file.entries), file.problems) == ([2, 4], 1, [])


@pytest.mark.parametrize("typed", ["1,102.5", "1.102,5", "1\xa0102,5", "1102,5"])
def test_a_long_time_may_have_a_thousands_mark(typed):
    (entry,) = read(f"code;date;nhpt_affected_s\nP1;2024-03-04;{typed}\n").entries
    assert entry.scores == {"affected_s": 1102.5}


@pytest.mark.parametrize("heading", ["FMA (leg)", "grip_affected_kg (lb)"])
def test_a_remark_that_changes_a_columns_meaning_is_not_passed_over(heading):
    file = read(f"code,date,arat,{heading}\nP1,2024-03-04,20,30\n")
    assert [entry.scale for entry in file.entries] == ["arat"]
    assert heading in str(file.unread_columns + file.problems)


def test_an_unknown_column_is_reported_and_left_out():
    file = read("code,date,ward,arat\nP1,2024-03-04,3B,20\n")
    assert (file.unread_columns, file.entries[0].scores) == (["C (ward)"], {"total": 20})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"PK\x03\x04rest", "Save the sheet as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text"),
        (b"name,score\nA,3\n", 'headings "code" and "date"'),
        (b"code,date,level\nP1,2024-03-04,x\n", "no heading of a score"),
        (PLAIN.replace("Müde", '"open').encode(), "Line 2 cannot be read"),
    ],
)
def test_a_file_that_is_no_table_of_scores_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        read(content)
