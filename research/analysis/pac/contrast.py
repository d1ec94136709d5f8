"""The test of movement against rest, across channels or sessions."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from regrasp.research.analysis.statistics import holm

CELL = ["phase_hz", "amplitude_hz"]


def contrast_table(contrasts: pd.DataFrame) -> pd.DataFrame:
    """Each cell's mean contrast, with Wilcoxon's signed-rank test and Holm's correction.

    `contrasts` has a row for each cell, and a column for each channel or session.
    """
    whole = contrasts.dropna()
    p = pd.Series(np.nan, contrasts.index)
    if whole.shape[1] > 1 and len(whole):
        method = "exact" if whole.shape[1] <= 50 else "approx"
        p[whole.index] = stats.wilcoxon(whole.to_numpy(), axis=1, method=method).pvalue
    columns = {"contrast": contrasts.mean(axis=1), "n": contrasts.count(axis=1), "p": p}
    return pd.DataFrame(columns | {"p_holm": holm(p)}).reset_index()


def contrast_summary(table: pd.DataFrame, alpha: float) -> dict[str, Any]:
    """The cell with the best evidence, and of several such the one that changes most."""
    ranked = table.assign(size=-table["contrast"].abs()).sort_values(["p", "size"])
    best = ranked.iloc[0]
    return {name: float(best[name]) for name in [*CELL, "contrast", "p_holm"]} | {
        "n": int(best["n"]),
        "significant_cells": int((table["p_holm"] <= alpha).sum()),
    }


def too_few_note(table: pd.DataFrame, alpha: float, units: str) -> list[str]:
    needed = int(np.ceil(np.log2(2 * len(table) / alpha)))
    note = (
        f"Over {len(table)} cells, Wilcoxon's test with Holm's correction needs {needed} {units} "
        f"to find anything, and has {table['n'].max()}. The contrast only describes."
    )
    return [note] if table["n"].max() < needed else []
