"""`recovery` over sessions: each one's markers first, as a cohort, and then their course."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from regrasp.research.analysis import survey
from regrasp.research.analysis.kinds import MARKERS, SINGLE_KINDS
from regrasp.research.analysis.material import Reading
from regrasp.research.analysis.recovery import Settings, read_markers, recovery
from regrasp.research.analysis.result import Result, checked
from regrasp.research.batch.finding import find, named
from regrasp.research.batch.gathering import with_batch
from regrasp.research.batch.job import Job
from regrasp.research.batch.runner import Batch, Runner
from regrasp.research.deidentified import Tables
from regrasp.signals.errors import InputError
from regrasp.signals.readers.formats import TEXT_SUFFIXES, suffix_of

Records = Callable[[Sequence[str]], Tables]  # the clinic's tables for these patients' codes

# `pac` takes far longer than the others, so it is followed only when it is asked for.
_USUAL_KINDS = tuple(kind for kind in SINGLE_KINDS if kind != "pac")


def recovery_over(
    paths: Sequence[Path],
    reading: Reading,
    records: Records | None,
    runner: Runner,
    settings: dict[str, Any],
) -> Result:
    """A CSV file among `paths` lists sessions, by their markers or by their `path`."""
    for_each = {"kinds": _USUAL_KINDS} | {
        name: value for name, value in settings.items() if name in ("kinds", *SINGLE_KINDS)
    }
    own = {name: value for name, value in settings.items() if name not in for_each}
    survey.chosen(for_each)
    dates = checked(Settings, own).dates
    lists = [path for path in paths if suffix_of(path) in TEXT_SUFFIXES and not path.is_dir()]
    rows = [row for file in lists for row in _listed(file, None if dates == "auto" else dates)]
    rows += [{"path": path} for path in find([path for path in paths if path not in lists])]
    rows, batch = _with_markers(rows, reading, runner, for_each)

    table = pd.DataFrame(rows)
    tables = records(sorted(set(table["patient"].dropna()))) if records else Tables()
    table, notes = _with_arms(table, tables)
    result = recovery(table, tables.assessments, **own)
    result = replace(
        result,
        tables=result.tables | {"sessions": table},
        notes=[*tables.notes, *notes, *result.notes],
    )
    return with_batch(result, batch) if batch.results else result


def _listed(file: Path, dates: Any) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for row in read_markers(file, dates).to_dict("records"):
        rows.append({str(name): value for name, value in row.items() if name != "path"})
        if isinstance(path := row.get("path"), str) and path:
            rows[-1]["path"] = file.parent / path.replace("\\", "/")
    return rows


def _with_markers(
    rows: list[dict[str, Any]], reading: Reading, runner: Runner, settings: dict[str, Any]
) -> tuple[list[dict[str, Any]], Batch]:
    """What a list says of a session counts before what the session says of itself."""
    ready, waiting = [r for r in rows if "path" not in r], [r for r in rows if "path" in r]
    if not waiting:
        return ready, Batch()
    paths = named([row["path"] for row in waiting])
    batch = runner.run({n: Job(MARKERS, str(p), reading, settings) for n, p in paths.items()})
    for name, row in zip(paths, waiting, strict=True):
        if result := batch.results.get(name):
            stated = {key: result.summary[key] for key in ("patient", "day", "simulated")}
            whole = {"name": name} | stated | result.markers | _filled(row)
            if whole["day"] is None:
                raise InputError(
                    f"{row['path']} does not say whose it is, or of which day. List such "
                    "recordings in a CSV file with the columns patient, day and path, and give that."
                )
            ready.append(whole | {"simulated": result.summary["simulated"] or whole["simulated"]})
    return ready, batch


def _filled(row: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in row.items() if not pd.isna(value) and value != ""}


def _with_arms(table: pd.DataFrame, tables: Tables) -> tuple[pd.DataFrame, list[str]]:
    """And without the sessions of a study that is still blind, as their markers tell the arm."""
    notes = []
    if "path" in table:
        hidden = table["path"].map(
            lambda p: isinstance(p, Path) and p.resolve() in tables.concealed
        )
        if hidden.all():
            raise InputError(
                "All these sessions are of a study that is still blind. Close it first."
            )
        if hidden.any():
            notes.append(f"{hidden.sum()} sessions of a study that is still blind are left out.")
        table = table[~hidden].drop(columns="path")
    arms = tables.participants.dropna(subset="arm").set_index("patient")["arm"]
    if len(arms) and "arm" not in table:
        table = table.assign(arm=table["patient"].map(arms))
    return table, notes
