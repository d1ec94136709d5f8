"""The movements as they were found, and their measures over the recording."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regrasp.research.analysis.figures import GREY, colour, finish, panels
from regrasp.research.analysis.kinematics.movements import Movement, Stretch
from regrasp.research.analysis.kinematics.tracks import Track

MOST_SIGNALS = 6
_MOST_PROFILES, _MOST_POINTS = 60, 20_000
_COLOURS = {"self": colour(0), "device": colour(1), "stimulation": colour(2)}
_WORDS = {"self": "Unassisted", "device": "With a device", "stimulation": "Stimulated"}
_MEASURES = {
    "range": "Range ({})",
    "time_s": "Movement time (s)",
    "peak_speed": "Peak speed ({}/s)",
    "sparc": "Smoothness (SPARC)",
}


@dataclass(frozen=True)
class Measured:
    """`moved_by` has an entry for each movement."""

    track: Track
    stretches: list[Stretch]
    movements: list[Movement]
    moved_by: list[str]


def traces(signals: Sequence[Measured], threshold: float, *, simulated: bool) -> Figure:
    shown = signals[:MOST_SIGNALS]
    figure, axes = panels(len(shown), 2, size=(4.6, 2.3), width_ratios=[2.4, 1])
    for own, (left, right) in zip(shown, axes, strict=True):
        _trace(left, own)
        _profiles(right, own, threshold)
    _legend(figure, [kind for own in shown for kind in own.moved_by])
    caption = "Shaded: the movements found. Dashed: the speed of a minimum-jerk movement."
    return finish(figure, "Movements", simulated=simulated, caption=caption)


def measures(table: pd.DataFrame, *, simulated: bool) -> Figure:
    names = list(table["signal"].unique()[:MOST_SIGNALS])
    figure, axes = panels(len(names), len(_MEASURES), size=(2.6, 2.1))
    for name, row in zip(names, axes, strict=True):
        own = table[table["signal"] == name].reset_index(drop=True)
        for (column, label), panel in zip(_MEASURES.items(), row, strict=True):
            for kind, rows in own.groupby("moved_by"):
                panel.plot(rows.index + 1, rows[column], "o", ms=3, color=_COLOURS[str(kind)])
            panel.axhline(own[column].median(), color=GREY, lw=0.7)
            panel.set(xlabel="Movement (number)", ylabel=label.format(own["unit"].iloc[0]))
            panel.update_datalim([(1, 0), (1, 1.1 * own[column].median())])
            panel.autoscale_view()
            panel.xaxis.get_major_locator().set_params(integer=True)
        row[0].set_title(textwrap.shorten(name, 40), loc="left", fontsize=9.5)
    _legend(figure, list(table["moved_by"]))
    caption = "The line is the median. A SPARC nearer to zero is smoother."
    return finish(figure, "Each movement's measures", simulated=simulated, caption=caption)


def _trace(axes: Axes, own: Measured) -> None:
    track = own.track
    for stretch in own.stretches:
        every = len(stretch.times) // _MOST_POINTS + 1
        lines = stretch.velocity if track.is_rate else stretch.place
        for line, shade in zip(lines, np.linspace(0, 0.6, len(lines)), strict=True):
            axes.plot(stretch.times[::every], line[::every], color=str(shade), lw=0.7)
    for movement, kind in zip(own.movements, own.moved_by, strict=True):
        end = movement.start_s + movement.time_s
        axes.axvspan(movement.start_s, end, color=_COLOURS[kind], alpha=0.25, lw=0)
    quantity = "Rate of turn" if track.is_rate else "Position" if track.unit == "cm" else "Angle"
    axes.set(xlabel="Time (s)", ylabel=f"{quantity} ({track.unit}{'/s' * track.is_rate})")
    axes.set_title(f"{textwrap.shorten(track.name, 60)}: n = {len(own.movements)}")


def _profiles(axes: Axes, own: Measured, threshold: float) -> None:
    every = len(own.movements) // _MOST_PROFILES + 1
    for movement, kind in zip(own.movements[::every], own.moved_by[::every], strict=True):
        percent = np.linspace(0, 100, len(movement.speed))
        share = 100 * movement.speed / movement.peak_speed
        axes.plot(percent, share, color=_COLOURS[kind], alpha=0.35, lw=0.7)
    phase = np.linspace(-1, 1, 101) * np.sqrt(1 - np.sqrt(threshold))
    axes.plot(np.arange(101), 100 * (1 - phase**2) ** 2, "--", color="black", lw=1.1)
    axes.set(xlabel="Movement time (%)", ylabel="Speed (% of peak)")


def _legend(figure: Figure, kinds: list[str]) -> None:
    if set(kinds) != {"self"}:
        marks = [
            figure.axes[0].plot([], [], "s", color=shade, label=_WORDS[kind])[0]
            for kind, shade in _COLOURS.items()
            if kind in kinds
        ]
        figure.legend(handles=marks, loc="outside right center")
