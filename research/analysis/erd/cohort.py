"""The grand average of many sessions' desynchronisation."""

from collections.abc import Mapping

from regrasp.research.analysis.erd import drawing
from regrasp.research.analysis.erd.laterality import MEASURES
from regrasp.research.analysis.lesion import aligned, describe_group, over_sessions
from regrasp.research.analysis.result import Result
from regrasp.research.analysis.scalp import why_no_map
from regrasp.signals.electrode_sites import standard_places

_SHARED = ("lock", "reference", "baseline_s", "task_s", "smoothing_s")


def group(results: Mapping[str, Result]) -> Result:
    """Means over sessions, mirrored so that every known lesion lies in the left hemisphere."""
    summary, notes = describe_group(results, _SHARED)
    keys = ["class", "band", "channel"]
    channels = over_sessions(aligned(results, "channels"), keys, "percent")
    sided = aligned(results, "laterality").astype(dict.fromkeys(MEASURES, float))
    laterality = over_sessions(sided, ["class", "band"], "index")
    means = sided.groupby(["class", "band"])[[m for m in MEASURES if m != "index"]].mean()
    grid = ["class", "channel", "frequency_hz", "time_s"]
    spectra = aligned(results, "perturbation").groupby(grid, sort=False)["db"]
    tables = {
        "channels": channels,
        "laterality": laterality.join(means, on=["class", "band"]),
        "courses": over_sessions(aligned(results, "courses"), [*keys, "time_s"], "percent"),
        "perturbation": spectra.agg(db="mean", n_sessions="count").reset_index(),
    }
    sites = channels["channel"].isin(tables["courses"]["channel"])
    summary |= {
        "bands_hz": {
            n: b for each in results.values() for n, b in each.summary["bands_hz"].items()
        },
        "percent": drawing.headline(channels[sites]),
        "laterality": tables["laterality"].to_dict("records"),
    }
    places = standard_places(list(channels["channel"].unique()))
    notes += filter(None, [why_no_map(places)])
    return Result("erd", summary, tables, drawing.figures(tables, summary, places), notes=notes)
