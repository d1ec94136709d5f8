"""What the figures of averages around events share, for a session and for a group."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regrasp.research.analysis import figures as look
from regrasp.research.analysis.excerpts import in_order, is_rest

FROM_ABOVE = "Seen from above, nose up."
_LEAST_FOR_BAND = 5  # the band of fewer trials or sessions fills the panel
_REFERENCES = {
    "recorded": "Reference as recorded.",
    "average": "Average reference.",
    "laplacian": "Small Laplacian.",
}


def seconds(window: Sequence[float]) -> str:
    return f"{window[0]:g} to {window[1]:g} s".replace("-", "−")


def time_label(summary: Mapping[str, Any]) -> str:
    return f"Time from {'cue' if summary['lock'] == 'cue' else 'movement onset'} (s)"


def class_label(cue: str, summary: Mapping[str, Any]) -> str:
    label = f"{cue} (affected)" if cue == summary.get("affected") else cue
    return f"{label}, n = {summary['n_trials'][cue]}" if "n_trials" in summary else label


def colour_limit(values: "pd.Series[float]", quantile: float) -> float:
    """A few wild values must not wash out the rest."""
    limit = float(values.abs().quantile(quantile))
    return limit if limit > 0 else 1.0


def draw_classes(
    axes: Axes, rows: pd.DataFrame, value: str, whole: pd.DataFrame, summary: Mapping[str, Any]
) -> None:
    """A curve for each class in `rows`, coloured by its place among those of the `whole` table."""
    for number, cue in enumerate(in_order(whole["class"])):
        own = rows[rows["class"] == cue].sort_values("time_s")
        enough = own["n_trials" if "n_trials" in own else "n_sessions"] >= _LEAST_FOR_BAND
        ends = own["low"].where(enough), own["high"].where(enough)
        colour = look.GREY if is_rest(cue) else look.colour(number)
        look.curve(
            axes, own["time_s"], own[value], *ends, label=class_label(cue, summary), color=colour
        )
    look.guides(axes, x=0, y=0)
    axes.set_xlim(whole["time_s"].min(), whole["time_s"].max())


def add_legend(figure: Figure) -> None:
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")


def finish(figure: Figure, title: str, summary: Mapping[str, Any], caption: str) -> Figure:
    whose = summary.get("name") or f"{summary['n_sessions']} sessions"
    caption += f" {_REFERENCES[summary['reference']]}"
    caption += " Mirrored so that the lesion is on the left." if summary.get("lesion") else ""
    return look.finish(figure, f"{title}: {whose}", simulated=summary["simulated"], caption=caption)
