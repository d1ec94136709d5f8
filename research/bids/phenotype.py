"""The clinical scales, a table for each.

BIDS allows a participant one row, so each of their assessments has numbered columns of its own.
"""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from regrasp.research.bids.draft import Draft
from regrasp.research.bids.people import ID, SHIFTED, SINCE_STROKE, Person, rows_of
from regrasp.research.bids.tsv import MISSING, add_rows, bare, described, read_table
from regrasp.research.deidentified import ScaleWords, Tables
from regrasp.signals.errors import InputError

Assessment = tuple[date, dict[str, float]]
_DATE = {"date": described(f"The day of the assessment, as year-month-day. {SHIFTED}")}


def add_assessments(draft: Draft, people: Iterable[Person], tables: Tables) -> set[str]:
    """Returns the scores that no known scale has, which are left out."""
    unknown = set()
    by_scale: dict[str, list[tuple[Person, list[Assessment]]]] = {}
    for person in people:
        theirs: dict[str, list[Assessment]] = {}
        for score in rows_of(tables.assessments, person.code):
            scale, measure = score["scale"], score["measure"]
            if scale in tables.scales and measure in tables.scales[scale].measures:
                day = pd.Timestamp(score["day"]).date()
                _take(theirs.setdefault(scale, []), day, measure, float(score["value"]))
            else:
                unknown.add(f"{scale} {measure}")
        for scale, assessments in theirs.items():
            by_scale.setdefault(scale, []).append((person, assessments))
    for scale, assessed in by_scale.items():
        _add_scale(draft, Path("phenotype", f"{scale}.tsv"), tables.scales[scale], assessed)
    return unknown


def _take(assessments: list[Assessment], day: date, measure: str, value: float) -> None:
    """A score that comes twice on a day begins a second assessment."""
    that_day = [scores for each, scores in assessments if each == day]
    if not that_day or measure in that_day[-1]:
        that_day.append({})
        assessments.append((day, that_day[-1]))
    that_day[-1][measure] = value


def _add_scale(
    draft: Draft, name: Path, words: ScaleWords, assessed: list[tuple[Person, list[Assessment]]]
) -> None:
    _, present = read_table(draft, name, "participant_id")
    for row in present:
        _check_dates(row, draft.root / name)
    by_id = {bare(row.get("participant_id", "")): row for row in present}
    rows = [
        _row(person, assessments, words, by_id.get(f"sub-{person.label}", {}))
        for person, assessments in assessed
    ]
    numbers = sorted({int(key[5:]) for row in rows for key in row if key.startswith("date_")})
    columns = ID | {
        f"{key}_{number}": {**entry, "Description": f"Assessment {number}: {entry['Description']}"}
        for number in numbers
        for key, entry in {**_DATE, **SINCE_STROKE, **words.measures}.items()
    }
    tool = {"MeasurementToolMetadata": {"Description": words.name}}
    draft.add_to_json(name.with_suffix(".json"), tool)
    add_rows(draft, name, rows, columns, ["participant_id"], correct=True)


def _dates(row: Mapping[str, str]) -> dict[int, str]:
    """By the number of their assessment."""
    return {
        int(key[5:]): bare(text)
        for key, text in row.items()
        if key.startswith("date_") and key[5:].isdecimal() and bare(text) not in ("", MISSING)
    }


def _check_dates(row: Mapping[str, str], path: Path) -> None:
    """An assessment whose date a spreadsheet has rewritten would be added a second time."""
    for number, text in _dates(row).items():
        if not re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            raise InputError(
                f"In {path}, date_{number} of {row.get('participant_id')} is {text}. A spreadsheet "
                "may have changed it. Save the dates as year-month-day, such as 1910-03-31."
            )


def _row(
    person: Person, assessments: list[Assessment], words: ScaleWords, before: Mapping[str, str]
) -> dict[str, Any]:
    """An assessment keeps the number of its first export, as users' own columns may go by it."""
    dates = _dates(before)
    unused = (number for number in count(1) if number not in dates)
    row: dict[str, Any] = {"participant_id": f"sub-{person.label}"}
    for day, scores in sorted(assessments, key=lambda each: each[0]):
        shifted = (day + person.shift).isoformat()
        same = (n for n, text in dates.items() if text == shifted and f"date_{n}" not in row)
        number = next(same, None) or next(unused)
        row[f"date_{number}"] = shifted
        if (since := person.days_since_stroke(day)) is not None:
            row[f"days_since_stroke_{number}"] = since
        for measure in words.measures:
            if measure in scores or f"{measure}_{number}" in before:
                row[f"{measure}_{number}"] = scores.get(measure)
    return row
