"""Coupling over many sessions, with every lesion on the left."""

from collections.abc import Mapping

import pandas as pd

from regrasp.research.analysis.coupling import plots
from regrasp.research.analysis.coupling.pairs import ROW_KEYS, side_of
from regrasp.research.analysis.lesion import (
    AFFECTED,
    UNAFFECTED,
    aligned,
    describe_group,
    over_sessions,
)
from regrasp.research.analysis.result import Result
from regrasp.research.analysis.scalp import why_no_map
from regrasp.signals.electrode_sites import standard_places

_MEANS = ["shuffled", "untimed", "coherence", "coherence_chance"]


def group(results: Mapping[str, Result]) -> Result:
    """The mean of each pair over sessions. The muscles of one arm are averaged first."""
    summary, notes = describe_group(results, ("lock", "window_s", "bands_hz", "reference"))
    rows = aligned(results, "coupling")
    hands = [results[name].summary["affected"] for name in rows["session"]]
    rows["muscle"] = [_role(*each) for each in zip(rows["muscle"], hands, strict=True)]
    each = rows.groupby(["session", *ROW_KEYS], sort=False)[["index", "own", *_MEANS]].mean()
    others = each.groupby(ROW_KEYS, sort=False)[["own", *_MEANS]].mean().reset_index()
    table = over_sessions(each.reset_index(), ROW_KEYS, "index").merge(others, on=ROW_KEYS)
    table["own"] = table["own"] >= 0.5
    means = _means(rows[rows["own"]])
    simulated, places = bool(summary["simulated"]), standard_places(list(table["channel"]))
    figures = {"coupling": plots.group_indices(table, simulated)}
    if why := why_no_map(places):
        notes.append(why)
    else:
        figures["maps"] = plots.maps(table, places, None, simulated)
    summary["means"] = means.to_dict("records")
    return Result("coupling", summary, {"coupling": table}, figures, notes=notes)


def _role(muscle: str, affected: str | None) -> str:
    if not (affected and (side := side_of(muscle))):
        return muscle
    return f"{AFFECTED if side == affected else UNAFFECTED} arm"


def _means(own: pd.DataFrame) -> pd.DataFrame:
    keys = ["class", "band"]
    each = own.groupby(["session", *keys], sort=False)[["index", *_MEANS]].mean().reset_index()
    others = each.groupby(keys, sort=False)[_MEANS].mean().reset_index()
    return over_sessions(each, keys, "index").merge(others, on=keys)
