"""Movement against rest, over many sessions."""

from collections.abc import Mapping

import pandas as pd

from regrasp.research.analysis.pac import plots
from regrasp.research.analysis.pac.analysis import peak_of
from regrasp.research.analysis.pac.contrast import (
    CELL,
    contrast_summary,
    contrast_table,
    too_few_note,
)
from regrasp.research.analysis.result import Result


def group(results: Mapping[str, Result]) -> Result:
    """Each session's peak, and a test of the sessions' mean contrasts on the cells they share."""
    peaks = pd.DataFrame([{"name": name, **r.summary["peak"]} for name, r in results.items()])
    simulated = any(result.summary["simulated"] for result in results.values())
    alpha = next(iter(results.values())).summary["settings"]["alpha"]
    summary = {
        "peak": peak_of(peaks, alpha),
        "n_sessions": len(results),
        "n_findings": sum(result.summary["finding"] for result in results.values()),
        "simulated": simulated,
    }
    contrasts = {
        name: result.tables["contrast"].set_index(CELL)["contrast"]
        for name, result in results.items()
        if "contrast" in result.tables
    }
    shared = pd.DataFrame(contrasts).dropna()
    if shared.empty:
        note = "The sessions share no cell with both movement and rest, so there is no contrast."
        return Result("pac", summary, {"pac": peaks}, notes=[note])
    table = contrast_table(shared)
    notes = too_few_note(table, alpha, "sessions")
    if lacking := [name for name in results if name not in contrasts]:
        notes.append(f"Without both movement and rest, and left out: {', '.join(lacking)}.")
    return Result(
        "pac",
        summary | {"contrast": contrast_summary(table, alpha)},
        {"pac": peaks, "contrast": table},
        {"contrast": plots.contrast(table, alpha, "sessions", simulated)},
        notes=notes,
    )
