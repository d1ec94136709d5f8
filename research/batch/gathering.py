"""Many sessions' results as one."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regrasp.research.analysis.figures import GREY, colour, finish, panels
from regrasp.research.analysis.kinds import grouping
from regrasp.research.analysis.result import Result
from regrasp.research.batch.runner import Batch
from regrasp.signals.errors import InputError

_MOST_PANELS, _COLUMNS = 20, 4


@dataclass(frozen=True)
class CohortResult(Result):
    """`results` are each session's own, without their figures. `failures` say why one has none."""

    results: dict[str, Result] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)


def gather(kind: str, batch: Batch) -> CohortResult:
    """A row of markers for each session, and the kind's grand average if it has one."""
    table = pd.DataFrame(
        {"name": name, "simulated": _is_simulated(result), **result.markers}
        for name, result in batch.results.items()
    )
    # Real and simulated sessions are never averaged together.
    is_counted = table["simulated"] == table["simulated"].all()
    whole = _grand_average(kind, {name: batch.results[name] for name in table["name"][is_counted]})
    if n_apart := int((~is_counted).sum()):
        whole.notes.append(f"Simulated sessions are listed, and are in no average: {n_apart}.")
    medians = table[is_counted].iloc[:, 2:].astype(float).median().dropna()
    figures = whole.figures | ({"sessions": _spread(kind, table, medians)} if len(medians) else {})
    tables = {"sessions": table} | {_apart(name): each for name, each in whole.tables.items()}
    each = {name: result.to_json() for name, result in batch.results.items()}
    summary = whole.summary | {
        "n_sessions": len(each),
        "simulated": bool(table["simulated"].all()),
        "medians": medians.to_dict(),
        "sessions": each,
    }
    return with_batch(replace(whole, summary=summary, tables=tables, figures=figures), batch)


def with_batch(whole: Result, batch: Batch) -> CohortResult:
    """The result, which now also says what became of each session."""
    failed = [{"name": name, "error": reason} for name, reason in batch.failures.items()]
    counts = {"n_sessions": len(batch.results), "n_cached": batch.n_cached, "failed": failed}
    tables = whole.tables | {"failed": pd.DataFrame(failed, columns=["name", "error"])}
    return CohortResult(
        whole.kind,
        counts | whole.summary,
        tables,
        whole.figures,
        whole.markers,
        whole.notes,
        batch.results,
        batch.failures,
    )


def _grand_average(kind: str, results: dict[str, Result]) -> Result:
    try:
        return group(results) if (group := grouping(kind)) else Result(kind, {})
    except InputError as error:
        return Result(kind, {}, notes=[f"There is no grand average. {error}"])


def _apart(name: str) -> str:
    return f"group-{name}" if name in ("sessions", "failed") else name


def _is_simulated(result: Result) -> bool:
    return bool(result.summary.get("simulated"))


def _spread(kind: str, table: pd.DataFrame, medians: "pd.Series[float]") -> Figure:
    names = list(medians.index[:_MOST_PANELS])
    columns = min(len(names), _COLUMNS)
    figure, axes = panels(-(-len(names) // columns), columns, size=(2.4, 2.6))
    for panel, name in zip(axes.flat, names, strict=False):
        rows = table.dropna(subset=name)
        fills = ["none" if is_simulated else colour(0) for is_simulated in rows["simulated"]]
        places = np.linspace(-0.2, 0.2, len(rows))
        panel.scatter(places, rows[name], facecolors=fills, edgecolors=colour(0), alpha=0.7)
        panel.hlines(medians[name], -0.35, 0.35, color=GREY)
        panel.set(xlim=(-0.5, 0.5), xticks=[], ylabel=name, xlabel=f"n = {len(rows)}")
    for panel in axes.flat[len(names) :]:
        panel.remove()
    caption = "A dot is a session, in the order given. The line is their median."
    simulated = bool(table["simulated"].all())
    if table["simulated"].any() and not simulated:
        caption += " A hollow one is simulated, and does not count."
    return finish(figure, f"Each session's markers: {kind}", simulated=simulated, caption=caption)
