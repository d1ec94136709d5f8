"""The figures of `pac`."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from regrasp.research.analysis import figures
from regrasp.research.analysis.pac.settings import Settings
from regrasp.signals.chunk import Array

PANEL = ("channel", "condition")


def comodulograms(
    cells: pd.DataFrame, peak: dict[str, Any], profile: Array, options: Settings, simulated: bool
) -> Figure:
    """The peak's channel in each condition, and its amplitude over the slow rhythm's cycle."""
    own = cells[cells["channel"] == peak["channel"]]
    conditions = own.groupby("condition", sort=False)
    figure, (row,) = figures.panels(1, len(conditions) + 1, size=(3.8, 3.2))
    scale = {"cmap": figures.SEQUENTIAL, "vmin": 0, "vmax": 1e3 * own["index"].max()}
    for axes, (condition, table) in zip(row, conditions, strict=False):
        mesh = _map(axes, table.assign(shown=1e3 * table["index"]), **scale)
        _outline(axes, table.assign(shown=table["p"] <= options.alpha), "white")
        _veil(axes, table.assign(shown=table["p"] > options.alpha))
        axes.set_title(f"{peak['channel']}, {condition}")
        if condition == peak["condition"]:
            axes.plot(peak["phase_hz"], peak["amplitude_hz"], "+", color="red", markersize=8)
    figure.colorbar(mesh, ax=row[-2], label="Modulation index (× 0.001)")
    _draw_profile(row[-1], profile)
    row[-1].set_title(f"Phase at {peak['phase_hz']:g} Hz, amplitude at {peak['amplitude_hz']:g} Hz")
    caption = f"Cross: the peak, with an index of {peak['index']:.2g}"
    if options.n_surrogates:
        caption += (
            f" and p = {peak['p']:.3f}. Pale: p > {options.alpha:g} against "
            f"{options.n_surrogates} surrogates, corrected for the whole search"
        )
    title = "Phase-amplitude coupling"
    return figures.finish(figure, title, simulated=simulated, caption=f"{caption}.")


def contrast(table: pd.DataFrame, alpha: float, units: str, simulated: bool) -> Figure:
    figure, ((axes,),) = figures.panels(size=(5.0, 3.6))
    reach = table["contrast"].abs().max()
    shown = table.assign(shown=table["contrast"])
    mesh = _map(axes, shown, cmap=figures.DIVERGING, vmin=-reach, vmax=reach)
    _outline(axes, table.assign(shown=table["p_holm"] <= alpha), "black")
    figure.colorbar(mesh, ax=axes, label="(movement − rest) / (movement + rest)")
    caption = (
        f"Mean over {units} (n = {table['n'].max()}). Outlined, if any: p ≤ {alpha:g} by "
        "Wilcoxon's test with Holm's correction."
    )
    title = "Phase-amplitude coupling, movement against rest"
    return figures.finish(figure, title, simulated=simulated, caption=caption)


def _map(axes: Axes, table: pd.DataFrame, **scale: Any) -> QuadMesh:
    axes.set(xlabel="Phase frequency (Hz)", ylabel="Amplitude frequency (Hz)")
    return axes.pcolormesh(*_gridded(table), rasterized=True, **scale)


def _veil(axes: Axes, table: pd.DataFrame) -> None:
    x, y, veiled = _gridded(table)
    white = ListedColormap(["white"])
    axes.pcolormesh(x, y, np.ma.masked_equal(veiled, 0), cmap=white, alpha=0.25, rasterized=True)


def _outline(axes: Axes, table: pd.DataFrame, colour: str) -> None:
    """Along the cells' own edges: a contour would claim what lies between them."""
    x, y, marked = _gridded(table)
    padded = np.pad(marked > 0, 1)
    rows, columns = np.nonzero(np.diff(padded[1:-1], axis=1))
    axes.vlines(x[columns], y[rows], y[rows + 1], colors=colour, linewidth=0.8)
    rows, columns = np.nonzero(np.diff(padded[:, 1:-1], axis=0))
    axes.hlines(y[rows], x[columns], x[columns + 1], colors=colour, linewidth=0.8)
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))


def _gridded(table: pd.DataFrame) -> tuple[Array, Array, Array]:
    """The cells' edges in phase and in amplitude, and the column `shown` between them."""
    wide = table.pivot(index="amplitude_hz", columns="phase_hz", values="shown")
    return _edges(wide.columns.to_numpy()), _edges(wide.index.to_numpy()), wide.to_numpy(float)


def _edges(centres: Array) -> Array:
    half = np.diff(centres).min() / 2 if len(centres) > 1 else 0.5
    return np.append(centres - half, centres[-1] + half)


def _draw_profile(axes: Axes, shares: Array) -> None:
    edges = np.linspace(-180, 180, len(shares) + 1)
    width = 360 / len(shares)
    axes.bar(edges[:-1], shares, width, align="edge", color=figures.colour(0), edgecolor="white")
    axes.axhline(1 / len(shares), color="black", linewidth=0.8, linestyle="--")
    axes.set(
        xlabel="Phase (°; 0 is the crest)",
        ylabel="Share of the amplitude",
        xticks=range(-180, 181, 90),
        xlim=(-180, 180),
    )
