"""Markers across sessions, against the clinical scales. See docs/analyses/recovery.md."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from regrasp.research.analysis.recovery.course import Course, course_of
from regrasp.research.analysis.recovery.estimates import FEWEST_TO_GENERALISE
from regrasp.research.analysis.recovery.findings import all_tests, matched_pairs, patient_slopes
from regrasp.research.analysis.recovery.marker_file import read_markers
from regrasp.research.analysis.recovery.plots import Plots
from regrasp.research.analysis.recovery.settings import Settings
from regrasp.research.analysis.result import Result, checked, plain
from regrasp.signals.errors import InputError

__all__ = ["Settings", "read_markers", "recovery"]

_OF_A_FINDING = ["test", "variable", "versus", "n_patients", "estimate", "low", "high", "p_holm"]


def recovery(
    markers: pd.DataFrame | str | os.PathLike[str],
    assessments: pd.DataFrame | None = None,
    **settings: Any,
) -> Result:
    """`markers` is a data frame or a CSV file.

    It has a row for each session: patient, day, and a column for each marker; name, simulated and
    arm are optional. `assessments` has patient, day, scale, measure and value.
    """
    chosen = checked(Settings, settings)
    order = None if chosen.dates == "auto" else chosen.dates
    if not isinstance(markers, pd.DataFrame):
        markers = read_markers(Path(markers), order)
    if not (assessments is None or isinstance(assessments, pd.DataFrame)):
        raise InputError(
            "The assessments must be a data frame. Read a file with "
            "regrasp.clinic.outcomes.for_research.read_assessments."
        )
    course = course_of(markers, assessments, chosen)
    slopes, pairs = patient_slopes(course), matched_pairs(course, chosen.gap_days)
    tests = all_tests(course, slopes, pairs, chosen)

    plots = Plots(course, tests)
    figures = plots.trends(slopes) | plots.scatters(pairs, chosen.gap_days)
    if len(course.patients) > 1:
        figures |= plots.changes(slopes)
    summary = {
        "simulated": course.simulated,
        "n_patients": len(course.patients),
        "n_sessions": course.n_sessions,
        "followed": course.names("marker"),
        "scales": course.names("scale"),
        "arms": course.arms,
        "gap_days": chosen.gap_days,
        "family": chosen.family,
        "n_tests": int(tests["p"].count()),
        "n_findings": int(tests["finding"].sum()),
        "findings": plain(tests.loc[tests["finding"], _OF_A_FINDING].to_dict("records")),
    }
    tables = {"tests": tests, "slopes": slopes, "values": course.values, "pairs": pairs}
    notes = [*course.notes, *_cautions(course, tests, pairs, chosen)]
    return Result("recovery", summary, tables, figures, notes=notes)


def _cautions(
    course: Course, tests: pd.DataFrame, pairs: pd.DataFrame, settings: Settings
) -> Iterator[str]:
    made = tests[tests["p"].notna()]
    if len(made):
        counts = ", ".join(f"{n} {test}" for test, n in made["test"].value_counts().items())
        family = "as one family" if settings.family == "all" else "each kind as its own family"
        yield f"Holm's correction covers the tests that were made, {family}: {counts}."
    for (test, why), rows in tests[tests["p"].isna()].groupby(["test", "note"], sort=False):
        yield f"No p-value for {len(rows)} of the '{test}' tests: {why}."
    if course.names("scale") and pairs.empty:
        yield f"No session is within {settings.gap_days} days of an assessment. Raise gap_days."
    within = made[made["test"] == "within"]
    if (within["n_patients"] < FEWEST_TO_GENERALISE).any():
        yield (
            f"A correlation within fewer than {FEWEST_TO_GENERALISE} patients speaks of them "
            "alone, and takes their days to be independent."
        )
    if within["finding"].any():
        yield "Any two things that change with time are correlated: see r_beyond_time as well."
    if len(course.patients) == 1 and (made["test"] == "slope").any():
        yield "One patient's slope takes the days to be independent. A slow drift would fool it."
    if len(course.arms) > 1:
        yield "Only the 'arms' tests tell the arms apart; the others pool them."
