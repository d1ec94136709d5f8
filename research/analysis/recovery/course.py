"""Markers and assessments as one table: a value for each patient, day and variable."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from regrasp.research.analysis.recovery.settings import Settings
from regrasp.research.deidentified import ASSESSMENT_COLUMNS
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES

_ABOUT_A_SESSION = ("patient", "day", "name", "path", "simulated", "arm")
_UNNAMED = "unnamed"
_KEYS = ["source", "variable", "patient", "day"]


@dataclass(frozen=True)
class Course:
    """`values` has source, variable, patient, day, value, week, visit and arm, in order of time.

    `week` counts from the patient's first record, and `visit` their days with that variable.
    """

    values: pd.DataFrame
    n_sessions: int
    simulated: bool
    notes: list[str]

    def names(self, source: str) -> list[str]:
        return list(self.values.loc[self.values["source"] == source, "variable"].unique())

    def of(self, variable: str) -> pd.DataFrame:
        return self.values[self.values["variable"] == variable]

    @property
    def variables(self) -> list[str]:
        return self.names("marker") + self.names("scale")

    @property
    def patients(self) -> list[str]:
        return sorted(self.values["patient"].unique())

    @property
    def arms(self) -> list[str]:
        return sorted(set(self.values["arm"]) - {""})


def course_of(
    markers: pd.DataFrame, assessments: pd.DataFrame | None, settings: Settings
) -> Course:
    notes: list[str] = []
    _require(markers, ("patient", "day"), "markers")
    sessions, simulated = _real_or_simulated(_identified(markers, notes), settings.sessions, notes)
    own_scales = [name for name in settings.scales if name in sessions]
    parts = [_marker_values(sessions.drop(columns=own_scales), settings.follow, notes)]
    named = [sessions]
    scores = [sessions.assign(scale=name, measure="", value=sessions[name]) for name in own_scales]
    if assessments is not None and len(assessments):
        _require(assessments, ASSESSMENT_COLUMNS, "assessments")
        named.append(_of_these_patients(assessments, set(sessions["patient"]), notes))
    if scores := [each[list(ASSESSMENT_COLUMNS)] for each in scores + named[1:] if len(each)]:
        table = pd.concat(scores, ignore_index=True)
        parts.append(_scale_values(table, settings.scales, set(parts[0]["variable"])))
    elif settings.scales:
        raise InputError(f"There are no scores for {settings.scales[0]}. Give the assessments.")
    else:
        notes.append("There are no assessments of these patients, so no scale is compared.")
    values = pd.concat([part for part in parts if len(part)], ignore_index=True)
    if values.duplicated(_KEYS).any():
        notes.append("A patient's values of one day are averaged, and count as one visit.")
    values = values.groupby(_KEYS, sort=False, as_index=False)[["value"]].mean()
    order = {name: place for place, name in enumerate(values["variable"].unique())}
    values = values.assign(order=values["variable"].map(order))
    values = values.sort_values(["order", "patient", "day"], ignore_index=True)
    days = values["day"].map(date.toordinal)
    values["week"] = (days - days.groupby(values["patient"]).transform("min")) / 7
    values["visit"] = values.groupby(["variable", "patient"]).cumcount() + 1
    arms = _arms(named, notes)
    values["arm"] = [arms.get(patient, "") for patient in values["patient"]]
    return Course(values.drop(columns="order"), len(sessions), simulated, notes)


def _require(table: pd.DataFrame, columns: Sequence[str], what: str) -> None:
    if missing := [name for name in columns if name not in table]:
        raise InputError(
            f"The {what} have no column {', '.join(missing)}. Give them {', '.join(columns)}."
        )
    if table.columns.has_duplicates:
        twice = table.columns[table.columns.duplicated()][0]
        raise InputError(f"The {what} have two columns named {twice}. Rename one.")
    if table.empty:
        raise InputError(f"There are no {what}. Give a row for each session.")


def _texts(cells: Iterable[Any]) -> list[str]:
    return ["" if pd.isna(cell) else str(cell).strip() for cell in cells]


def _day(cell: Any) -> date | None:
    if pd.isna(cell):
        return None
    if isinstance(cell, date | np.datetime64):
        return pd.Timestamp(cell).date()
    try:
        return date.fromisoformat(str(cell).strip()[:10])
    except ValueError:
        raise InputError(f"The day '{cell}' is no date. Write it as 2026-03-14.") from None


def _identified(table: pd.DataFrame, notes: list[str], what: str = "sessions") -> pd.DataFrame:
    codes = _texts(table["patient"])
    if not any(codes):
        notes.append(f"The {what} name no patient, so they are taken for one person's.")
        codes = [_UNNAMED] * len(codes)
    table = table.assign(patient=codes, day=np.array([_day(cell) for cell in table["day"]]))
    known = table[(table["patient"] != "") & table["day"].notna()]
    if known.empty:
        raise InputError(f"None of the {what} has both a patient and a day. Fill them in.")
    if n_unknown := len(table) - len(known):
        notes.append(f"Left out for want of a patient or a day: {n_unknown} of the {what}.")
    return known


def _real_or_simulated(
    sessions: pd.DataFrame, wanted: str, notes: list[str]
) -> tuple[pd.DataFrame, bool]:
    flags = sessions["simulated"] if "simulated" in sessions else [False] * len(sessions)
    if unclear := [flag for flag in flags if not pd.isna(flag) and flag not in (True, False)]:
        raise InputError(f"The column simulated holds '{unclear[0]}'. Give True or False.")
    is_simulated = np.array([not pd.isna(flag) and bool(flag) for flag in flags])
    if wanted == "all":
        if 0 < is_simulated.sum() < len(sessions):
            notes.append(f"Real sessions are mixed with {is_simulated.sum()} simulated, as asked.")
        return sessions, bool(is_simulated.any())
    simulated = wanted == "simulated" or (wanted == "auto" and bool(is_simulated.all()))
    kept = sessions[is_simulated == simulated]
    if kept.empty:
        raise InputError(f"None of the sessions is {wanted}. Set sessions=auto.")
    if len(kept) < len(sessions):
        notes.append(
            f"Left out as {'real' if simulated else 'simulated'}: {len(sessions) - len(kept)} of "
            f"the {len(sessions)} sessions. Set sessions=all to mix them."
        )
    return kept, simulated


def _numbers(cells: "pd.Series[Any]", name: str) -> "pd.Series[float]":
    numbers = pd.to_numeric(cells, errors="coerce").astype(float)
    if len(wrong := cells[numbers.isna() & cells.notna()]):
        raise InputError(f"The column {name} holds '{wrong.iloc[0]}'. Give a number, or nothing.")
    return numbers.where(np.isfinite(numbers))


def _marker_values(sessions: pd.DataFrame, wanted: Sequence[str], notes: list[str]) -> pd.DataFrame:
    sessions = sessions.rename(columns=str)
    others = [name for name in sessions.columns if name not in _ABOUT_A_SESSION]
    names = [n for n in others if pd.to_numeric(sessions[n], errors="coerce").notna().any()]
    if unknown := [name for name in wanted if name not in names]:
        raise InputError(f"No session has the marker {unknown[0]}. Choose from {', '.join(names)}.")
    if not wanted and (empty := [name for name in others if name not in names]):
        notes.append(f"These columns hold no numbers, and are left out: {', '.join(empty)}.")
    parts = [
        sessions[["patient", "day"]].assign(variable=name, value=_numbers(sessions[name], name))
        for name in dict.fromkeys(wanted or names)
    ]
    if not parts or (values := pd.concat(parts).dropna(subset="value")).empty:
        raise InputError("The sessions have no markers. Give a column of numbers for each marker.")
    return values.assign(source="marker")


def _of_these_patients(table: pd.DataFrame, patients: set[str], notes: list[str]) -> pd.DataFrame:
    table = _identified(table, notes, "assessments")
    if others := set(table["patient"]) - patients:
        notes.append(f"Patients with assessments and no session are left out: {len(others)}.")
    return table[table["patient"].isin(patients)]


def _scale_values(table: pd.DataFrame, wanted: Sequence[str], taken: set[str]) -> pd.DataFrame:
    scales, measures = _texts(table["scale"]), _texts(table["measure"])
    names = [f"{s}.{m}" if m else s for s, m in zip(scales, measures, strict=True)]
    known, asked = {name.casefold() for name in scales + names}, {w.casefold() for w in wanted}
    if unknown := [name for name in wanted if name.casefold() not in known]:
        choices = ", ".join(sorted(set(names))) or "none"
        raise InputError(f"These patients have no scale {unknown[0]}. They have: {choices}.")
    is_kept = [
        not asked or bool({scale.casefold(), name.casefold()} & asked)
        for scale, name in zip(scales, names, strict=True)
    ]
    values = table[["patient", "day"]].assign(
        source="scale",
        variable=[f"{name} (scale)" if name in taken else name for name in names],
        value=_numbers(table["value"], "value"),
    )
    return values[np.array(is_kept, dtype=bool)].dropna(subset="value")


def _arms(tables: Sequence[pd.DataFrame], notes: list[str]) -> dict[str, str]:
    arms: dict[str, str] = {}
    for table in (table for table in tables if "arm" in table):
        for patient, arm in zip(table["patient"], _texts(table["arm"]), strict=True):
            if arm and arms.setdefault(patient, arm) != arm:
                raise InputError(
                    f"{patient} is in two arms, {arms[patient]} and {arm}. Give each patient one, "
                    "or analyse each period of a crossover apart."
                )
    if arms and {arm.casefold() for arm in arms.values()} <= set(SIDES):
        notes.append("The column arm holds left and right, and is compared as a study's arms are.")
    if arms and (n_without := len(set(tables[0]["patient"]) - set(arms))):
        notes.append(f"Patients with no arm are not in the comparison of arms: {n_without}.")
    return arms
