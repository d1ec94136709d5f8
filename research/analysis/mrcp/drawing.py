"""The figures of the slow potential, drawn from the tables of a session or of a group."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from regrasp.research.analysis import figures as look
from regrasp.research.analysis import trial_figures as shared
from regrasp.research.analysis.mrcp.sources import CORTEX_RADIUS
from regrasp.research.analysis.scalp import Places, draw_map, left_to_right, why_no_map

_POTENTIAL = "Potential (µV)"
_MAP_SECONDS = {"onset": (-1.0, -0.5, 0.0, 0.5), "cue": (0.0, 0.5, 1.0, 1.5)}


def map_at(courses: pd.DataFrame, cue: str, seconds: float) -> dict[str, float]:
    """Each channel's potential at one of the table's times, where it has one."""
    rows = courses[(courses["class"] == cue) & np.isclose(courses["time_s"], seconds)]
    rows = rows.dropna(subset="amplitude_uv")
    return dict(zip(rows["channel"], rows["amplitude_uv"], strict=True))


def figures(
    tables: Mapping[str, pd.DataFrame], summary: Mapping[str, Any], places: Places
) -> dict[str, Figure]:
    drawn = {"averages": _averages(tables["courses"], summary)}
    if summary["peaks"] and not why_no_map(places):
        drawn["maps"] = _maps(tables["courses"], summary, places)
    if "sources" in tables:
        drawn["sources"] = _sources(tables["sources"], summary, places)
    return drawn


def _signed(value: float, unit: str, digits: int = 0) -> str:
    return f"{value:.{digits}f} {unit}".replace("-", "−")


def _averages(table: pd.DataFrame, summary: Mapping[str, Any]) -> Figure:
    sites = left_to_right(summary["sites"])
    figure, (row,) = look.panels(1, len(sites), size=(3.0, 2.8), sharex=True, sharey=True)
    for axes, site in zip(row, sites, strict=True):
        shared.draw_classes(axes, table[table["channel"] == site], "amplitude_uv", table, summary)
        axes.axvspan(*summary["baseline_s"], color=look.SHADE, linewidth=0, zorder=0)
        axes.set(title=site, xlabel=shared.time_label(summary))
    row[0].set_ylabel(_POTENTIAL)
    peaks = []
    for cue, peak in summary["peaks"].items():
        point = (peak["latency_ms"] / 1000, peak["peak_uv"])
        row[sites.index(summary["channel"])].plot(*point, "k.", markersize=6)
        when = _signed(peak["latency_ms"], "ms")
        peaks.append(f"{cue}, {_signed(peak['peak_uv'], 'µV', 1)} at {when}")
    shared.add_legend(figure)
    low, high = summary["band_hz"]
    caption = f"Means with 95 % confidence bands, {low:g}–{high:g} Hz. Shaded: the baseline. "
    caption += f"Peak at {summary['channel']}: {'; '.join(peaks)}."
    return shared.finish(figure, "Movement-related potential", summary, caption)


def _maps(table: pd.DataFrame, summary: Mapping[str, Any], places: Places) -> Figure:
    first, last = table["time_s"].min(), table["time_s"].max()
    fixed = [seconds for seconds in _MAP_SECONDS[summary["lock"]] if first <= seconds <= last]
    scalps = {
        cue: [map_at(table, cue, seconds) for seconds in (*fixed, peak["latency_ms"] / 1000)]
        for cue, peak in summary["peaks"].items()
    }
    values = [value for row in scalps.values() for scalp in row for value in scalp.values()]
    limit, image = shared.colour_limit(pd.Series(values), 0.99), None
    figure, grid = look.panels(len(scalps), len(fixed) + 1, size=(1.9, 1.9))
    for row, (cue, peak) in zip(grid, summary["peaks"].items(), strict=True):
        titles = [_signed(1000 * seconds, "ms") for seconds in fixed]
        titles.append(f"Peak, {_signed(peak['latency_ms'], 'ms')}")
        for axes, scalp, title in zip(row, scalps[cue], titles, strict=True):
            image = draw_map(axes, scalp, places, limit) or image
            axes.set_title(title)
        row[0].set_ylabel(shared.class_label(cue, summary))
    if image:
        figure.colorbar(image, ax=grid, label=_POTENTIAL, shrink=0.8, extend="both")
    return shared.finish(figure, "The potential over the scalp", summary, shared.FROM_ABOVE)


def _sources(table: pd.DataFrame, summary: Mapping[str, Any], places: Places) -> Figure:
    figure, (row,) = look.panels(1, len(summary["sources"]), size=(3.8, 3.7), sharey=True)
    radius = 1000 * CORTEX_RADIUS
    electrodes = radius * np.array([at for at in places.values() if at[2] >= 0]).reshape(-1, 3)
    for axes, (cue, peak) in zip(row, summary["sources"].items(), strict=True):
        own = table[table["class"] == cue]
        levels = {"levels": np.linspace(0, 1, 11), "cmap": look.SEQUENTIAL}
        image = axes.tricontourf(own["x_mm"], own["y_mm"], own["strength"], **levels)
        axes.add_patch(Circle((0, 0), radius, fill=False, color="k", linewidth=1))
        axes.plot(*electrodes[:, :2].T, "o", color="w", markersize=2.5, markeredgewidth=0)
        if peak["under"]:
            axes.plot(peak["x_mm"], peak["y_mm"], "k+", markersize=9)
        place = f"under {peak['under']}" if peak["under"] else "too blurred to place"
        blur = f"A point looks {peak['blur_mm']:.0f} mm wide"
        axes.set_title(f"{shared.class_label(cue, summary)}: {place}\n{blur}")
        axes.set(aspect="equal", xlabel="Left to right (mm)")
        axes.set(xlim=(-radius - 4, radius + 4), ylim=(-radius - 4, radius + 4))
    row[0].set_ylabel("Back to front (mm)")
    figure.colorbar(image, ax=row, label="Source power (fraction of the peak)", shrink=0.8)
    caption = "eLORETA at the peak, on a spherical head with no anatomy. Dots are electrodes."
    averaged = {**summary, "reference": "average"}
    return shared.finish(figure, "Source estimate", averaged, f"{caption}\n{shared.FROM_ABOVE}")
