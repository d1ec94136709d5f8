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
    whole = Result(kind, {})
    if table["simulated"].nunique() > 1:
        whole.notes.append("Only some sessions are simulated, so there is no grand average.")
    elif group := grouping(kind):
        try:
            whole = group(batch.results)
        except InputError as error:
            whole.notes.append(f"There is no grand average. {error}")
    figures = whole.figures | ({"sessions": _spread(kind, table)} if table.shape[1] > 2 else {})
    tables = {"sessions": table} | {_apart(name): each for name, each in whole.tables.items()}
    each = {name: result.to_json() for name, result in batch.results.items()}
    summary = whole.summary | {"sessions": each}
    return with_batch(replace(whole, summary=summary, tables=tables, figures=figures), batch)


def with_batch(whole: Result, batch: Batch) -> CohortResult:
    """The result, which now also says what became of each session."""
    failed = [{"name": name, "error": reason} for name, reason in batch.failures.items()]
    counts = {"n_sessions": len(batch.results), "n_cached": batch.n_cached, "failed": failed}
    tables = whole.tables | {"failed": pd.DataFrame(failed, columns=["name", "error"])}
    return CohortResult(
        whole.kind,
        whole.summary | counts,
        tables,
        whole.figures,
        whole.markers,
        whole.notes,
        batch.results,
        batch.failures,
    )


def _apart(name: str) -> str:
    return f"group-{name}" if name in ("sessions", "failed") else name


def _is_simulated(result: Result) -> bool:
    return bool(result.summary.get("simulated"))


def _spread(kind: str, table: pd.DataFrame) -> Figure:
    names = list(table.columns[2:][:_MOST_PANELS])
    columns = min(len(names), _COLUMNS)
    figure, axes = panels(-(-len(names) // columns), columns, size=(2.4, 2.6))
    for panel, name in zip(axes.flat, names, strict=False):
        values = table[name].dropna()
        panel.plot(np.linspace(-0.2, 0.2, len(values)), values, "o", color=colour(0), alpha=0.7)
        if len(values):
            panel.hlines(values.median(), -0.35, 0.35, color=GREY)
        panel.set(xlim=(-0.5, 0.5), xticks=[], ylabel=name, xlabel=f"{len(values)} sessions")
    for panel in axes.flat[len(names) :]:
        panel.remove()
    caption = "A dot is a session, in the order given. The line is their median."
    simulated = bool(table["simulated"].any())
    return finish(figure, f"Each session's {kind} markers", simulated=simulated, caption=caption)
