"""The look that the figures of every analysis share.

Nothing here touches pyplot or Matplotlib's global settings, so figures can be made in any thread
and a researcher's own style is left alone.
"""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.typing import ArrayLike

# Okabe and Ito's colours stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#666666"
SHADE = "#E8E8E8"
DIVERGING = "RdBu_r"
SEQUENTIAL = "viridis"


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def panels(
    rows: int = 1, columns: int = 1, *, size: tuple[float, float] = (3.6, 2.7), **options: Any
) -> tuple[Figure, Any]:
    """A figure and its axes, always an array of (rows, columns).

    `size` is one panel's, in inches. `options` go to `Figure.subplots`.
    """
    figure = Figure(
        figsize=(max(size[0] * columns, 5.5), size[1] * rows + 0.6), dpi=150, layout="constrained"
    )
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def curve(
    axes: Axes,
    x: ArrayLike,
    mean: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    *,
    label: str,
    color: str,
) -> None:
    """A line within its confidence band."""
    axes.fill_between(x, low, high, color=color, alpha=0.18, linewidth=0)
    axes.plot(x, mean, color=color, linewidth=1.4, label=label)


def guides(axes: Axes, *, x: float | None = None, y: float | None = None) -> None:
    """Thin reference lines, such as the cue's time or no change."""
    if x is not None:
        axes.axvline(x, color=GREY, linewidth=0.7, linestyle="--", zorder=1)
    if y is not None:
        axes.axhline(y, color=GREY, linewidth=0.7, zorder=1)


def finish(figure: Figure, title: str, *, simulated: bool = False, caption: str = "") -> Figure:
    """Give the figure its title and the shared type sizes. Call it last.

    Every text is shown as written: a dollar sign in a label starts no formula.
    """
    figure.suptitle(f"{title} (Simulated)" if simulated else title, fontsize=11, wrap=True)
    if caption:
        figure.supxlabel(caption, fontsize=7.5, color=GREY, wrap=True)
    for axes in figure.axes:
        _tidy(axes)
    for legend in figure.legends:
        legend.set_frame_on(False)
        for text in legend.get_texts():
            text.set_fontsize(8)
    for text in figure.findobj(Text):
        # Matplotlib writes the ticks of a logarithmic axis as formulas itself.
        if "\\mathdefault" not in text.get_text() and text.get_text():
            text.set_parse_math(False)
            if text.get_wrap():
                _escape_dollars(text)
    return figure


def _escape_dollars(text: Text) -> None:
    # Wrapping measures a line as a formula even when told not to parse one.
    text.set_text(text.get_text().replace("$", r"\$"))
    text.set_parse_math(True)


def _tidy(axes: Axes) -> None:
    if not (axes.images or "outline" in axes.spines or axes.name == "polar"):
        axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8, length=3)
    axes.title.set_fontsize(9.5)
    axes.xaxis.label.set_fontsize(9)
    axes.yaxis.label.set_fontsize(9)
    if legend := axes.get_legend():
        legend.set_frame_on(False)
        for text in legend.get_texts():
            text.set_fontsize(8)
