"""A picture of what a calibration learnt: one head for each class."""

import io
import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from regrasp.decoding.calibration import Calibration
from regrasp.decoding.onset.calibration import OnsetCalibration, judge_onsets
from regrasp.decoding.verdict import judge
from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array
from regrasp.signals.electrode_sites import seen_from_above, standard_places, standard_spelling

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.figure import Figure

_FEWEST_FOR_A_HEAD = 5  # between fewer, a map would be mostly invention
_ONE_ROW = 0.05  # of the head's radius: electrodes in a line span no map
_HEAD_RADIUS_M = 0.095
_MOST_NAMED_ON_A_HEAD, _MOST_NAMED_BARS = 21, 16
_LANDMARKS = ("c3", "cz", "c4")
_LEAST_SCALE_DB = 0.5  # so that next to no change looks like none
_COLUMNS, _PANEL_INCHES = 4, 3.4


def scalp_map_png(calibration: Calibration | OnsetCalibration, title: str) -> bytes | None:
    """None if the decoder gave no patterns. It keeps no pyplot state, so any thread may call it."""
    if (figure := scalp_map(calibration, title)) is None:
        return None
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    return picture.getvalue()


def scalp_map(calibration: Calibration | OnsetCalibration, title: str) -> "Figure | None":
    patterns = {
        label: finite
        for label, pattern in calibration.patterns.items()
        if (finite := {name: db for name, db in pattern.items() if math.isfinite(db)})
    }
    if not patterns:
        return None
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize
    from matplotlib.figure import Figure

    limit = max(_LEAST_SCALE_DB, *(abs(db) for p in patterns.values() for db in p.values()))
    colours = ScalarMappable(Normalize(-limit, limit), "RdBu_r")
    n_columns, n_rows = min(len(patterns), _COLUMNS), math.ceil(len(patterns) / _COLUMNS)
    width = max(2, n_columns) * _PANEL_INCHES
    figure = Figure(figsize=(width, n_rows * _PANEL_INCHES + 1.6), layout="constrained")
    FigureCanvasAgg(figure)
    unplaced: dict[str, None] = {}
    for index, (label, pattern) in enumerate(patterns.items()):
        axes = figure.add_subplot(n_rows, n_columns, index + 1)
        axes.set_title(textwrap.fill(str(label), 30), parse_math=False)
        if placed := _placed(pattern):
            _draw_head(axes, pattern, placed, colours)
            unplaced |= {name: None for name in pattern if name not in placed}
        else:
            _draw_bars(axes, pattern, colours)

    if isinstance(calibration, OnsetCalibration):
        verdict, has_rest = judge_onsets(calibration), True
    else:
        verdict, has_rest = judge(calibration), "rest" in calibration.counts
    lines = [title, verdict.headline]
    letters = round(width * 10)
    figure.suptitle("\n".join(textwrap.fill(line, letters) for line in lines), parse_math=False)
    against = "rest" if has_rest else "the mean of the classes"
    legend = (
        f"Change in power against {against} (dB).\nAn attempt shows as blue over the hand area."
    )
    if unplaced:
        legend += "\n" + textwrap.shorten(f"No known position: {', '.join(unplaced)}", letters)
    scale = figure.colorbar(colours, ax=figure.axes, location="bottom", shrink=0.6, aspect=30)
    scale.set_label(legend, parse_math=False)
    return figure


def _placed(pattern: Mapping[str, float]) -> dict[str, Array]:
    """The channels' positions. Empty if a head would show too little of the pattern."""
    placed = {name: seen_from_above(place) for name, place in standard_places(pattern).items()}
    if len(placed) < max(_FEWEST_FOR_A_HEAD, len(pattern) / 2):
        return {}
    narrowest_spread = np.linalg.eigvalsh(np.cov(np.array(list(placed.values())).T))[0] ** 0.5
    return placed if narrowest_spread > _ONE_ROW else {}


def _draw_head(
    axes: "Axes",
    pattern: Mapping[str, float],
    placed: Mapping[str, Array],
    colours: "ScalarMappable",
) -> None:
    from mne.viz import plot_topomap

    positions = np.array(list(placed.values()))
    covers_head = np.ptp(positions, axis=0).min() > 1.5
    plot_topomap(
        np.array([pattern[name] for name in placed]),
        positions * _HEAD_RADIUS_M,
        axes=axes,
        sphere=_HEAD_RADIUS_M,
        cmap=colours.get_cmap(),
        vlim=colours.get_clim(),
        contours=0,
        extrapolate="head" if covers_head else "local",  # colour only near electrodes
        res=128,
        show=False,
    )
    for name, position in zip(placed, positions * _HEAD_RADIUS_M, strict=True):
        if len(placed) <= _MOST_NAMED_ON_A_HEAD or canonical(name) in _LANDMARKS:
            is_dark = abs(pattern[name]) > 0.6 * colours.get_clim()[1]
            site = standard_spelling(name)
            label = axes.annotate(site, position, (0, 3), textcoords="offset points")
            label.set(ha="center", size=8, color="white" if is_dark else "black")
    for side, x in (("L", 0.1), ("R", 0.9)):
        axes.text(x, 0.88, side, transform=axes.transAxes, ha="center", color="0.35")


def _draw_bars(axes: "Axes", pattern: Mapping[str, float], colours: "ScalarMappable") -> None:
    values = np.array(list(pattern.values()))
    axes.bar(range(len(values)), values, color=colours.to_rgba(values), ec="0.3", lw=0.3)
    axes.axhline(0, color="0.3", linewidth=0.8)
    step = math.ceil(len(values) / _MOST_NAMED_BARS)
    names = [standard_spelling(name) for name in pattern][::step]
    rotation = 90 if sum(map(len, names)) > 20 else 0
    axes.set_xticks(range(0, len(values), step), names, rotation=rotation, parse_math=False)
    low, high = colours.get_clim()
    axes.set(ylim=(1.05 * low, 1.05 * high), ylabel="dB")
    axes.spines[["top", "right"]].set_visible(False)
