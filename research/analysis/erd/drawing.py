"""The figures of desynchronisation, drawn from the tables of a session or of a group."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regrasp.research.analysis import figures as look
from regrasp.research.analysis import trial_figures as shared
from regrasp.research.analysis.excerpts import in_order
from regrasp.research.analysis.scalp import Places, draw_map, left_to_right, why_no_map

_CHANGE = "Power change (%)"
_HEADROOM = 60.0  # % above the highest mean: a band from few trials would flatten every curve


def headline(channels: pd.DataFrame) -> dict[str, dict[str, dict[str, float]]]:
    """Percent by class, band and channel."""
    nested: dict[str, dict[str, dict[str, float]]] = {}
    for cue, band, channel, percent in channels[["class", "band", "channel", "percent"]].to_numpy():
        nested.setdefault(cue, {}).setdefault(band, {})[channel] = float(percent)
    return nested


def figures(
    tables: Mapping[str, pd.DataFrame], summary: Mapping[str, Any], places: Places
) -> dict[str, Figure]:
    drawn = {
        "courses": _courses(tables["courses"], summary),
        "perturbation": _perturbation(tables["perturbation"], summary),
    }
    if not why_no_map(places):
        drawn["maps"] = _maps(tables["channels"], summary, places)
    if not tables["laterality"].empty:
        drawn["laterality"] = _laterality(tables["laterality"], summary)
    return drawn


def _band(name: str, summary: Mapping[str, Any]) -> str:
    low, high = summary["bands_hz"][name]
    return f"{name.capitalize()}, {low:g}–{high:g} Hz"


def _windows(summary: Mapping[str, Any]) -> str:
    return f"{shared.seconds(summary['task_s'])} against {shared.seconds(summary['baseline_s'])}."


def _courses(table: pd.DataFrame, summary: Mapping[str, Any]) -> Figure:
    bands, sites = table["band"].unique(), left_to_right(table["channel"])
    figure, grid = look.panels(len(bands), len(sites), size=(3.0, 2.2), sharex=True, sharey="row")
    for row, band in zip(grid, bands, strict=True):
        own = table[table["band"] == band]
        for axes, site in zip(row, sites, strict=True):
            shared.draw_classes(axes, own[own["channel"] == site], "percent", table, summary)
            for window in ("baseline_s", "task_s"):
                axes.axvspan(*summary[window], color=look.SHADE, linewidth=0, zorder=0)
            axes.set_title(f"{site}: {_band(band, summary)}")
        row[0].set_ylabel(_CHANGE)
        low, high = row[0].get_ylim()
        row[0].set_ylim(max(low, -100), min(high, max(0, own["percent"].max()) + _HEADROOM))
    for axes in grid[-1]:
        axes.set_xlabel(shared.time_label(summary))
    shared.add_legend(figure)
    caption = f"Means over {summary['smoothing_s']:g} s, with 95 % confidence bands. "
    caption += f"Shaded: the task and the baseline, {_windows(summary)}"
    return shared.finish(figure, "Band power", summary, caption)


def _perturbation(table: pd.DataFrame, summary: Mapping[str, Any]) -> Figure:
    classes, sites = in_order(table["class"]), left_to_right(table["channel"])
    figure, grid = look.panels(len(classes), len(sites), size=(3.0, 1.9), sharex=True, sharey=True)
    limit = shared.colour_limit(table["db"], 0.995)
    for row, cue in zip(grid, classes, strict=True):
        for axes, site in zip(row, sites, strict=True):
            own = table[(table["class"] == cue) & (table["channel"] == site)]
            axes.set_title(f"{site}: {shared.class_label(cue, summary)}")
            axes.set_facecolor("0.8")
            if own.empty:
                continue
            plane = own.pivot_table("db", "frequency_hz", "time_s", dropna=False)
            scale = {"cmap": look.DIVERGING, "vmin": -limit, "vmax": limit, "rasterized": True}
            mesh = axes.pcolormesh(plane.columns, plane.index, plane.to_numpy(), **scale)
            look.guides(axes, x=0)
        row[0].set_ylabel("Frequency (Hz)")
    for axes in grid[-1]:
        axes.set_xlabel(shared.time_label(summary))
    figure.colorbar(mesh, ax=grid, label="Power change (dB)", shrink=0.8, extend="both")
    caption = f"Morlet wavelets, against {shared.seconds(summary['baseline_s'])}."
    caption += " Grey: too few clean trials." if table["db"].isna().any() else ""
    return shared.finish(figure, "Event-related spectral perturbation", summary, caption)


def _maps(table: pd.DataFrame, summary: Mapping[str, Any], places: Places) -> Figure:
    bands, classes = table["band"].unique(), in_order(table["class"])
    figure, grid = look.panels(len(bands), len(classes), size=(2.5, 2.3))
    for row, band in zip(grid, bands, strict=True):
        own, image = table[table["band"] == band], None
        limit = min(shared.colour_limit(own["percent"], 0.98), 100.0)
        for axes, cue in zip(row, classes, strict=True):
            values = own[own["class"] == cue].set_index("channel")["percent"].to_dict()
            image = draw_map(axes, values, places, limit) or image
            axes.set_title(shared.class_label(cue, summary))
        if image:
            label = f"{_band(band, summary)}\n{_CHANGE}"
            figure.colorbar(image, ax=row, label=label, shrink=0.8, extend="both")
    caption = f"Blue is desynchronisation, {_windows(summary)}\n{shared.FROM_ABOVE}"
    return shared.finish(figure, "Band power over the scalp", summary, caption)


def _laterality(table: pd.DataFrame, summary: Mapping[str, Any]) -> Figure:
    figure, ((sides, index),) = look.panels(1, 2, size=(3.8, 0.9 + 0.4 * len(table)), sharey=True)
    rows = np.arange(len(table))
    for shift, side, colour in ((-0.18, "contralateral", "0.25"), (0.18, "ipsilateral", "0.7")):
        sides.barh(rows + shift, table[f"{side}_percent"], 0.34, color=colour, label=side)
    labels = zip(table["class"], table["band"], strict=True)
    sides.set_yticks(rows, [f"{shared.class_label(cue, summary)}: {band}" for cue, band in labels])
    sides.set_xlabel(_CHANGE)
    sides.invert_yaxis()
    sides.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    index.hlines(rows, table["low"].clip(-1, 1), table["high"].clip(-1, 1), color=look.colour(0))
    index.plot(table["index"], rows, "o", color=look.colour(0))
    index.set(
        xlim=(-1.08, 1.08),
        xticks=(-1, -0.5, 0, 0.5, 1),
        xlabel="Laterality index (1 = contralateral)",
    )
    index.tick_params(left=False)
    for axes in (sides, index):
        look.guides(axes, x=0)
    pairs = " against ".join(", ".join(each) for each in summary.get("hemispheres", {}).values())
    caption = f"{pairs}; " * bool(pairs) + f"{_windows(summary)} Lines are 95 % intervals."
    return shared.finish(figure, "Laterality", summary, caption)
