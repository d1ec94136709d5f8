"""The tables and figures of forced choices."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regrasp.research.analysis.accuracy.choices import (
    BEFORE,
    DURING,
    NO_CHOICE,
    WHOLE,
    Choices,
    scored,
)
from regrasp.research.analysis.accuracy.settings import Settings
from regrasp.research.analysis.figures import GREY, SHADE, colour, finish, guides, panels
from regrasp.research.analysis.result import NotApplicable, Result, plain
from regrasp.research.analysis.statistics import shuffles_within

_WORDS = {BEFORE: "Before feedback", DURING: "During feedback", WHOLE: "Whole trial"}
_COLOURS = {BEFORE: colour(0), DURING: colour(1), WHOLE: colour(2)}


def cued_result(choices: Choices, settings: Settings, notes: list[str], simulated: bool) -> Result:
    rng, basis = np.random.default_rng(settings.seed), choices.basis
    orders = shuffles_within(choices.runs, settings.permutations, rng)
    course = pd.concat(
        scored(choices, made, orders if period == basis else None).assign(
            period=period, time_s=choices.times
        )
        for period, made in choices.over_time.items()
    ).rename(columns={"p": "p_corrected"})
    course = course.loc[course["chance_bound"].notna(), ["period", "time_s", *course.columns[:4]]]
    periods = pd.concat(
        scored(choices, made[:, None], orders if period == basis else None).assign(period=period)
        for period, made in choices.of_trials.items()
    ).set_index("period")
    if (tested := course[course["period"] == basis]).empty:
        raise NotApplicable("Too few trials have a usable signal for an accuracy. Check it.")
    whole, above = periods.loc[basis], tested[tested["p_corrected"] < settings.alpha]
    peak = tested.iloc[int(tested["accuracy"].argmax())]
    summary: dict[str, Any] = {
        "protocol": "cued",
        "simulated": simulated,
        "decoder": choices.decoder,
        "method": choices.method,
        "classes": choices.classes,
        "balanced": choices.balanced,
        "accuracy": whole["accuracy"],
        "accuracy_basis": basis,
        "n_trials": int(periods["n_trials"].to_dict()[basis]),
        "chance_bound": whole["chance_bound"],
        "p": whole["p"],
        "above_chance": bool(whole["p"] < settings.alpha),
        **{f"accuracy_{period}": periods["accuracy"].get(period) for period in _WORDS},
        "peak_accuracy": peak["accuracy"],
        "peak_s": peak["time_s"],
        "peak_p_corrected": peak["p_corrected"],
        "first_above_chance_s": above["time_s"].min() if len(above) else None,
        "permutations": settings.permutations,
    }
    summary = plain(summary)
    notes = [*notes, *choices.notes]
    if basis == BEFORE:
        notes.append(
            "Feedback changes the signal, and earned feedback comes only where the decoder was "
            "right. So only what precedes it is tested; the rest flatters."
        )
    tables = {
        "course": course.reset_index(drop=True),
        "periods": periods.reset_index(),
        "confusion": _confusion(choices),
    }
    figure = _figure(choices, course, periods, settings.alpha, simulated)
    markers = {"accuracy_percent": 100 * summary["accuracy"]} if summary["p"] else {}
    return Result("accuracy", summary, tables, {"accuracy": figure}, markers, notes)


def _confusion(choices: Choices) -> pd.DataFrame:
    made, n = choices.of_trials[choices.basis], len(choices.classes)
    counts = np.bincount((choices.cues * n + made)[made != NO_CHOICE], minlength=n * n)
    columns = [f"chose {name}" for name in choices.classes]
    table = pd.DataFrame(counts.reshape(n, n), pd.Index(choices.classes, name="cue"), columns)
    return table.reset_index()


def _figure(
    choices: Choices, course: pd.DataFrame, periods: pd.DataFrame, alpha: float, simulated: bool
) -> Figure:
    figure, axes = panels(1, 2, size=(4.2, 3.7), width_ratios=[2.3, 1])
    left, bars = axes[0]
    rows = left.get_subplotspec().subgridspec(2, 1, height_ratios=[4, 1])
    left.remove()
    top, counts = (figure.add_subplot(row) for row in rows)
    _course(top, counts, choices, course, alpha)
    _bars(
        bars,
        periods.loc[[each for each in _WORDS if each in periods.index]].dropna(subset="accuracy"),
    )
    for each in (top, bars):
        guides(each, y=100 / len(choices.classes))
        each.set(
            ylim=(0, 108), ylabel=f"{'Balanced accuracy' if choices.balanced else 'Accuracy'} (%)"
        )
    top.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, labelspacing=0.2, fontsize=8)
    caption = f"{choices.decoder}, {choices.method}: {', '.join(choices.classes)}."
    if choices.basis == BEFORE:
        caption += " What follows feedback is shaped by it, and is not tested."
    if choices.basis == BEFORE and not choices.cross_validated:
        caption += " Before feedback, a trial's choice stands from when any movement is held."
    return finish(figure, "Accuracy over the trial", simulated=simulated, caption=caption)


def _course(top: Axes, counts: Axes, choices: Choices, course: pd.DataFrame, alpha: float) -> None:
    counts.sharex(top)
    tested = course[course["period"] == choices.basis]
    words = _WORDS | {WHOLE: "Every decision"}
    bound = 100 * tested["chance_bound"]
    top.fill_between(tested["time_s"], 0, bound, color=SHADE, lw=0, label="Within chance (95 %)")
    for period, own in course.groupby("period", sort=False):
        style: dict[str, Any] = {"color": _COLOURS[str(period)]}
        style |= {"lw": 1.8, "zorder": 3} if period == choices.basis else {"lw": 1.0}
        style |= {"marker": "o", "ms": 3} if len(own) == 1 else {}
        top.plot(own["time_s"], 100 * own["accuracy"], label=words[str(period)], **style)
        counts.step(own["time_s"], own["n_trials"], where="mid", **style)
    if len(above := tested.loc[tested["p_corrected"] < alpha, "time_s"]):
        label = f"p < {alpha:g}, corrected over time"
        top.plot(above, [105] * len(above), "s", ms=2.5, color=_COLOURS[choices.basis], label=label)
    if choices.feedback_s is not None:
        top.axvline(choices.feedback_s, color=GREY, lw=0.8, ls=":", label="Usual start of feedback")
    if course["time_s"].min() < 0:
        guides(top, x=0)
    top.tick_params(labelbottom=False)
    counts.set(
        xlabel="Time from the cue (s)", ylabel="Trials (n)", ylim=(0, 1.15 * len(choices.cues))
    )


def _bars(axes: Axes, periods: pd.DataFrame) -> None:
    places, names = np.arange(len(periods)), list(periods.index)
    shades = [_COLOURS[name] for name in names]
    drawn = axes.bar(places, 100 * periods["accuracy"], 0.6, color=shades, alpha=0.85)
    axes.bar_label(drawn, [f"{100 * each:.1f}" for each in periods["accuracy"]], fontsize=8)
    axes.hlines(100 * periods["chance_bound"], places - 0.4, places + 0.4, "black", "--", lw=0.9)
    words = [_WORDS[name].replace(" ", "\n") for name in names]
    axes.set_xticks(
        places, [f"{w}\nn = {n}" for w, n in zip(words, periods["n_trials"], strict=True)]
    )
    axes.set(xlim=(-0.7, len(names) - 0.3), xlabel="Dashed: the chance bound")
    if len(p := periods["p"].dropna()):
        axes.set_title(f"{_WORDS[p.index[0]]}: p = {p.iloc[0]:.2g}")
