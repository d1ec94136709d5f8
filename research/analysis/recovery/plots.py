"""Trends over the weeks, change from first to last, and markers against scales."""

import math
import re
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from regrasp.research.analysis.figures import GREY, colour, finish, panels
from regrasp.research.analysis.recovery.course import Course

_MOST_PANELS, _COLUMNS, _MOST_NAMED = 12, 3, 7
_LABEL_WIDTH = 30
_UNITS = {"_deg_s": "deg/s", "_cm_s": "cm/s", "_per_minute": "1/min", "_percent": "%", "_uv": "µV"}
_UNITS |= {"_hz": "Hz", "_db": "dB"} | {f"_{u}": u for u in ("deg", "cm", "ms", "s", "kg")}


class Plots:
    def __init__(self, course: Course, tests: pd.DataFrame) -> None:
        self._course, self._tests = course, tests
        arm_of = dict(zip(course.values["patient"], course.values["arm"], strict=True))
        if len(course.arms) > 1:
            self._legend = {arm: colour(index) for index, arm in enumerate(course.arms)}
            self._colours = {code: self._legend.get(arm, GREY) for code, arm in arm_of.items()}
        elif len(arm_of) <= _MOST_NAMED:
            self._legend = {code: colour(index) for index, code in enumerate(course.patients)}
            self._colours = self._legend
        else:
            self._legend, self._colours = {}, dict.fromkeys(arm_of, colour(0))

    def trends(self, slopes: pd.DataFrame) -> dict[str, Figure]:
        """A figure for each dozen variables."""
        figures = {}
        for suffix, names in _pages(self._course.variables):
            figure, axes = _grid(len(names))
            for name, panel in zip(names, axes, strict=True):
                self._trend(panel, name, slopes[slopes["variable"] == name])
            caption = "A point is a day; a line is one patient's least-squares fit."
            if len(self._course.patients) > 1:
                caption += " Black: the mean of those lines."
            figures[f"trends{suffix}"] = self._finish(figure, "Course over time", caption)
        return figures

    def changes(self, slopes: pd.DataFrame) -> dict[str, Figure]:
        lines, figures = slopes[slopes["n_days"] > 1], {}
        for suffix, names in _pages(list(lines["variable"].unique())):
            figure, axes = _grid(len(names))
            for name, panel in zip(names, axes, strict=True):
                self._change(panel, name, lines[lines["variable"] == name])
            caption = "A line is a patient; black is the median at either end."
            figures[f"change{suffix}"] = self._finish(figure, "First against last visit", caption)
        return figures

    def scatters(self, pairs: pd.DataFrame, gap_days: int) -> dict[str, Figure]:
        """Of many pairs of a marker and a scale, those with the smallest p."""
        matched = set(zip(pairs["marker"], pairs["scale"], strict=True))
        tests = self._tests[self._tests["test"].isin(["within", "between"])]
        if len(matched) > _MOST_PANELS:
            tests = tests.sort_values("p", kind="stable")
        ordered = dict.fromkeys(zip(tests["variable"], tests["versus"], strict=True))
        if not (shown := [pair for pair in ordered if pair in matched][:_MOST_PANELS]):
            return {}
        figure, axes = _grid(len(shown))
        for (marker, scale), panel in zip(shown, axes, strict=True):
            own = pairs[(pairs["marker"] == marker) & (pairs["scale"] == scale)]
            self._scatter(panel, marker, scale, own)
        caption = (
            f"A point is an assessment, with the mean of its sessions within {gap_days} days. "
            "Lines have the slope that the patients share."
        )
        if len(matched) > len(shown):
            caption += f" These {len(shown)} of {len(matched)} pairs have the smallest p."
        return {"scales": self._finish(figure, "Markers against clinical scales", caption)}

    def _trend(self, axes: Axes, name: str, lines: pd.DataFrame) -> None:
        values, fitted = self._course.of(name), lines.set_index("patient")
        opacity = 1.0 if len(lines) <= _MOST_NAMED else 0.5
        for patient, own in values.groupby("patient"):
            style: dict[str, Any] = {"color": self._colours[patient], "alpha": opacity}
            line, ends = fitted.loc[str(patient)], own["week"].to_numpy()[[0, -1]]
            axes.plot(own["week"], own["value"], "o", markersize=3, markeredgewidth=0, **style)
            axes.plot(ends, line["intercept"] + line["slope_per_week"] * ends, lw=0.9, **style)
        if lines["slope_per_week"].count() > 1:
            ends = np.array([values["week"].min(), values["week"].max()])
            mean = lines["intercept"].mean() + lines["slope_per_week"].mean() * ends
            axes.plot(ends, mean, color="black", lw=2)
        axes.set(xlabel="Time since the first record (weeks)", ylabel=_label(name))
        axes.set_title(self._said("slope", name, "slope {} a week").replace(", p", "\np"))

    def _change(self, axes: Axes, name: str, lines: pd.DataFrame) -> None:
        for patient, first, last in lines[["patient", "first", "last"]].to_numpy():
            style: dict[str, Any] = {"color": self._colours[patient], "alpha": 0.7}
            axes.plot([0, 1], [first, last], "o-", markersize=3, lw=0.9, **style)
        axes.plot([0, 1], lines[["first", "last"]].median(), "s-", color="black", markersize=4)
        axes.set_xticks([0, 1], ["First", "Last"])
        axes.set(xlim=(-0.3, 1.3), xlabel="Visit", ylabel=_label(name))
        said = [self._said("wilcoxon", name, "change {}")]
        if len(self._course.arms) == 2:
            said.append(self._said("arms", name, "arms {}"))
        axes.set_title("\n".join(said))

    def _scatter(self, axes: Axes, marker: str, scale: str, pairs: pd.DataFrame) -> None:
        both = ["marker_value", "score"]
        x, y = (pairs[both] - pairs.groupby("patient")[both].transform("mean")).to_numpy().T
        shared = x @ y / (x @ x) if x @ x else 0.0
        for patient, own in pairs.groupby("patient"):
            style: dict[str, Any] = {"color": self._colours[patient], "alpha": 0.8}
            values, scores = own["marker_value"], own["score"]
            axes.plot(values, scores, "o", markersize=4, markeredgewidth=0, **style)
            ends = np.array([values.min(), values.max()])
            axes.plot(ends, scores.mean() + shared * (ends - values.mean()), lw=0.9, **style)
        axes.set(xlabel=_label(marker), ylabel=_label(scale))
        said = [self._said("within", marker, "within: r {}", scale)]
        if len(self._course.patients) > 1:
            said.append(self._said("between", marker, "between: rho {}", scale))
        axes.set_title("\n".join(said))

    def _said(self, test: str, variable: str, template: str, versus: str = "") -> str:
        rows = self._tests[(self._tests["test"] == test) & (self._tests["variable"] == variable)]
        row = (rows[rows["versus"] == versus] if versus else rows).iloc[0]
        if np.isnan(row["p"]):
            value = "n/a" if np.isnan(row["estimate"]) else f"{row['estimate']:.3g}"
            return template.format(value).replace("-", "−") + ", not tested"
        value = f"{row['estimate']:.3g} [{row['low']:.3g}, {row['high']:.3g}]"
        if test in ("within", "between"):
            value = f"{row['estimate']:.2f} [{row['low']:.2f}, {row['high']:.2f}]"
        p = "p < 0.001" if row["p_holm"] < 0.001 else f"p = {row['p_holm']:.3f}"
        return f"{template.format(value).replace('-', '−')}, {p}"

    def _finish(self, figure: Figure, title: str, caption: str) -> Figure:
        if len(self._legend) > 1:
            handles = [Line2D([], [], color=each, marker="o") for each in self._legend.values()]
            legend = figure.legend(handles, ["-"] * len(handles), loc="outside right center")
            for text, name in zip(legend.get_texts(), self._legend, strict=True):
                text.set_text(name)  # given at first, one that starts with _ would be dropped
        caption += " Brackets hold 95 % intervals; p is after Holm's correction."
        finish(figure, title, simulated=self._course.simulated, caption=caption)
        for axes in figure.axes:
            axes.title.set_fontsize(8)
        return figure


def _pages(names: list[str]) -> list[tuple[str, list[str]]]:
    return [
        (f"-{start // _MOST_PANELS + 1}" if start else "", names[start : start + _MOST_PANELS])
        for start in range(0, len(names), _MOST_PANELS)
    ]


def _grid(n: int) -> tuple[Figure, list[Axes]]:
    columns = 2 if n == 4 else min(n, _COLUMNS)
    figure, axes = panels(math.ceil(n / columns), columns, size=(3.7, 2.9))
    for spare in axes.flat[n:]:
        spare.remove()
    return figure, list(axes.flat[:n])


def _label(name: str) -> str:
    """`accuracy_percent` is `accuracy (%)`, and `arat.total` is `arat total`."""
    if ending := next((each for each in _UNITS if name.casefold().endswith(each)), ""):
        name = f"{name[: -len(ending)]} ({_UNITS[ending]})"
    return textwrap.fill(re.sub(r"_|\.(?=[^\W\d])", " ", name), _LABEL_WIDTH)
