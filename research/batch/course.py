"""`recovery` over sessions: each one's markers first, as a cohort, and then their course."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from regrasp.research.analysis import survey
from regrasp.research.analysis.kinds import MARKERS, SINGLE_KINDS
from regrasp.research.analysis.material import Reading, session_folder
from regrasp.research.analysis.recovery import Settings, read_markers, recovery
from regrasp.research.analysis.result import Result, checked
from regrasp.research.batch.finding import find, named
from regrasp.research.batch.gathering import with_batch
from regrasp.research.batch.job import Job
from regrasp.research.batch.runner import Batch, Runner
from regrasp.research.deidentified import Tables
from regrasp.research.loading import load_session
from regrasp.signals.dates import Order
from regrasp.signals.errors import InputError
from regrasp.signals.readers.formats import TEXT_SUFFIXES, suffix_of

Records = Callable[[Sequence[str]], Tables]  # the clinic's tables for these patients' codes

# `pac` takes far longer than the others, so it is followed only when it is asked for.
_USUAL_KINDS = tuple(kind for kind in SINGLE_KINDS if kind != "pac")
_UNDATED = (
    "An outside recording does not say whose it is, or of which day. List it in a CSV file with "
    "the columns patient, day and path."
)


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
    if not rows:
        raise InputError(f"{lists[0]} lists no session. Give it a row for each.")
    codes = {row.get("patient") or _patient_of(row.get("path")) for row in rows}
    tables = records(sorted(code for code in codes if code)) if records else Tables()
    rows, notes = _without_concealed(rows, tables)
    rows, batch = _with_markers(rows, reading, runner, for_each)

    table = pd.DataFrame(rows).drop(columns="path", errors="ignore")
    arms = tables.participants.dropna(subset="arm").set_index("patient")["arm"]
    if len(arms) and "arm" not in table:
        table["arm"] = table["patient"].map(arms)
    result = recovery(table, tables.assessments, **own)
    result = replace(
        result,
        tables=result.tables | {"sessions": table},
        notes=[*tables.notes, *notes, *_mixed_levels(batch), *result.notes],
    )
    return with_batch(result, batch) if batch.results or batch.failures else result


def _patient_of(path: Path | None) -> str | None:
    with suppress(InputError):  # the cohort reports a session that does not open
        if path and (folder := session_folder(path)):
            return load_session(folder).patient
    return None


def _without_concealed(
    rows: list[dict[str, Any]], tables: Tables
) -> tuple[list[dict[str, Any]], list[str]]:
    """The markers of a study's session would tell its arm."""
    shown = [
        row for row in rows if "path" not in row or row["path"].resolve() not in tables.concealed
    ]
    if not shown:
        raise InputError("All these sessions are of a study that is still blind. Close it first.")
    n_hidden = len(rows) - len(shown)
    return shown, [f"Left out, as their study is still blind: {n_hidden}."] if n_hidden else []


def _listed(file: Path, dates: Order | None) -> list[dict[str, Any]]:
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
                del batch.results[name]
                batch.failures[name] = _UNDATED
                continue
            ready.append(whole | {"simulated": result.summary["simulated"] or whole["simulated"]})
    if not ready:
        raise InputError(f"None of the {len(waiting)} sessions could be used. {_UNDATED}")
    return ready, batch


def _mixed_levels(batch: Batch) -> list[str]:
    levels = sorted({each.summary["level"] for each in batch.results.values()} - {None})
    note = (
        f"The sessions are of several levels ({', '.join(levels)}). A marker may change with the "
        "task, and that would look like recovery."
    )
    return [note] if len(levels) > 1 else []


def _filled(row: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in row.items() if not pd.isna(value) and value != ""}
