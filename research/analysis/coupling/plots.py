"""The figures of `coupling`. Each class is shown with the first of its own muscles."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regrasp.research.analysis import figures
from regrasp.research.analysis.coupling.pairs import side_of
from regrasp.research.analysis.coupling.settings import Settings
from regrasp.research.analysis.scalp import Places, draw_map

_TITLE = "Correlation of EEG and EMG power"
_MOST_IN_A_ROW = 4


def indices(table: pd.DataFrame, alpha: float, affected: str | None, simulated: bool) -> Figure:
    rows = table.assign(low=table["index"] - table["sem"], high=table["index"] + table["sem"])
    caption = (
        f"Mean over trials, with its standard error. Star, if any: above the shuffled trials at "
        f"p ≤ {alpha:g}, corrected over all pairs, bands and classes."
    )
    figure = _bars(rows.assign(star=rows["p"] <= alpha), affected)
    return figures.finish(figure, _TITLE, simulated=simulated, caption=caption)


def group_indices(table: pd.DataFrame, simulated: bool) -> Figure:
    caption = "Mean over sessions, with its 95 % interval. Known lesions are on the left."
    figure = _bars(table.assign(star=False), None)
    return figures.finish(figure, _TITLE, simulated=simulated, caption=caption)


def maps(table: pd.DataFrame, places: Places, affected: str | None, simulated: bool) -> Figure:
    """The index in each band, and coherence in beta. The maps of one row share a scale."""
    # Chance coherence grows as trials get fewer, which would light up the smallest class.
    excess = table.assign(coherence=table["coherence"] - table["coherence_chance"])
    shown = list(_by_class(excess, affected))
    figure, grid = figures.panels(3, len(shown), size=(2.3, 2.0))
    measures = [
        ("mu", "index", "Mu index (0–1)"),
        ("beta", "index", "Beta index (0–1)"),
        ("beta", "coherence", "Beta coherence − chance"),
    ]
    for row, (band, measure, label) in zip(grid, measures, strict=True):
        values = [own[own["band"] == band].set_index("channel")[measure] for _, own in shown]
        low, high = min(each.min() for each in values), max(each.max() for each in values)
        images = [
            draw_map(axes, dict(zip(each.index, each, strict=True)), places, 1.0)
            for axes, each in zip(row, values, strict=True)
        ]
        drawn = [image for image in images if image is not None]
        for image in drawn:
            image.set(cmap=figures.SEQUENTIAL, clim=(low, high))
        if drawn:
            figure.colorbar(drawn[0], ax=list(row), label=label, shrink=0.8, aspect=12)
    for axes, (title, _) in zip(grid[0], shown, strict=True):
        axes.set_title(title)
    caption = "Seen from above, nose up. Each scale spans its values, significant or not."
    title = "Coupling of each electrode with the muscle"
    return figures.finish(figure, title, simulated=simulated, caption=caption)


def coherence(
    spectra: pd.DataFrame, options: Settings, affected: str | None, simulated: bool
) -> Figure:
    shown = list(_by_class(spectra, affected))
    n_rows = -(-len(shown) // _MOST_IN_A_ROW)
    figure, grid = figures.panels(n_rows, min(len(shown), _MOST_IN_A_ROW), sharey=True)
    for axes in grid.ravel()[len(shown) :]:
        axes.set_axis_off()
    for axes, (title, rows) in zip(grid.ravel(), shown, strict=False):
        for band_hz in options.bands.values():
            axes.axvspan(*band_hz, color=figures.SHADE, linewidth=0)
        for number, (name, own) in enumerate(_own(rows).groupby("channel", sort=False)):
            style = {"color": figures.colour(number), "linewidth": 1.1}
            axes.plot(own["hz"], own["coherence"], label=name, **style)
        axes.axhline(rows["limit"].iloc[0], color="black", linestyle="--", linewidth=0.8)
        axes.set(title=title, xlabel="Frequency (Hz)", ylabel="Coherence (0–1)")
        axes.legend(ncols=3, loc="upper right", columnspacing=0.8, handlelength=1.2)
    top = max(_own(rows)[["coherence", "limit"]].to_numpy().max() for _, rows in shown)
    grid[0, 0].set_ylim(0, 1.3 * top)
    caption = (
        f"Shaded: mu and beta. Dashed: the {100 * (1 - options.alpha):g} % confidence limit of one "
        f"frequency; chance alone puts {100 * options.alpha:g} % of the points above it."
    )
    return figures.finish(figure, "Corticomuscular coherence", simulated=simulated, caption=caption)


def _by_class(table: pd.DataFrame, affected: str | None) -> Iterator[tuple[str, pd.DataFrame]]:
    for label, rows in table.groupby("class", sort=False):
        # A class with no arm of its own, such as rest, is most telling with the affected one.
        muscles = list(_own(rows)["muscle"].unique())
        muscle = min(muscles, key=lambda name: side_of(name) != affected)
        title = f"{affected} (affected)" if label == affected else str(label)
        yield f"{title}\n{muscle}", rows[rows["muscle"] == muscle]


def _own(rows: pd.DataFrame) -> pd.DataFrame:
    """Without any, as when only the other arm has EMG, the first few channels."""
    first = rows["channel"].isin(rows["channel"].unique()[:5])
    return rows[rows["own"] if rows["own"].any() else first]


def _bars(table: pd.DataFrame, affected: str | None) -> Figure:
    shown = list(_by_class(table, affected))
    figure, grid = figures.panels(2, len(shown), size=(2.8, 2.3), sharey=True)
    for column, (title, rows) in zip(grid.T, shown, strict=True):
        for axes, (_, own) in zip(column, _own(rows).groupby("band", sort=False), strict=True):
            _draw_bars(axes, own)
        column[0].set_title(title)
        column[-1].set_xlabel("Electrode")
    for axes, band in zip(grid[:, 0], table["band"].unique(), strict=True):
        axes.set(ylabel=f"{band.capitalize()} index (0–1)", ylim=(0, 1))
    grid[0, -1].legend(loc="upper right")
    return figure


def _draw_bars(axes: Axes, rows: pd.DataFrame) -> None:
    at, index = np.arange(len(rows)), rows["index"].to_numpy()
    errors = np.abs(rows[["low", "high"]].to_numpy().T - index)
    axes.bar(at, index, 0.6, yerr=errors, color=figures.colour(5), error_kw={"linewidth": 0.8})
    ends = at - 0.4, at + 0.4
    axes.hlines(rows["shuffled"], *ends, figures.colour(1), label="Trials shuffled")
    axes.hlines(rows["untimed"], *ends, "black", "dotted", label="EEG from random moments")
    stars = rows["star"].to_numpy()
    axes.plot(at[stars], np.minimum(rows["high"][stars] + 0.05, 0.97), "k*", markersize=6)
    axes.set_xticks(at, rows["channel"])
