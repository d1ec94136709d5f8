"""What a chart shows, whatever draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from regrasp.signals.dates import spelled

Marker = Literal["circle", "square", "triangle", "diamond", "dash"]

# Each has a contrast of at least 3:1 against white; markers and dashes tell series apart too.
BLUE, ORANGE, GREEN, PURPLE, GREY = "#1f5f99", "#b85c00", "#2b7a57", "#7d4a9e", "#5b6670"
LOOKS: tuple[tuple[str, Marker], ...] = (
    (BLUE, "circle"),
    (ORANGE, "square"),
    (GREEN, "triangle"),
    (PURPLE, "diamond"),
)


@dataclass(frozen=True)
class Point:
    x: float
    y: float | None  # None leaves a gap in the line
    hint: str = ""
    simulated: bool = False
    cut_short: bool = False


@dataclass(frozen=True)
class Series:
    name: str
    points: tuple[Point, ...]
    colour: str = BLUE
    marker: Marker = "circle"
    line: Literal["solid", "dashed", "none"] = "solid"


@dataclass(frozen=True)
class Band:
    name: str
    low: float
    high: float


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    series: tuple[Series, ...]
    x_labels: tuple[tuple[float, str], ...]  # as many are shown as fit
    top: float | None = None  # of the scale, if it has one
    unit: str = ""
    band: Band | None = None
    hollow: str = "simulated"  # what a hollow marker means

    @property
    def values(self) -> list[float]:
        return [p.y for series in self.series for p in series.points if p.y is not None]

    def without_empty_series(self) -> "Chart":
        drawn = (each for each in self.series if any(p.y is not None for p in each.points))
        return replace(self, series=tuple(drawn))

    def describe(self) -> str:
        """For someone who cannot see it."""
        sentences = [f"{self.title}."]
        for series in self.series:
            if values := [round(p.y, 1) for p in series.points if p.y is not None]:
                sentences.append(
                    f"{series.name}: first {values[0]:g}{self.unit}, "
                    f"latest {values[-1]:g}{self.unit}."
                )
        return " ".join(sentences)


def with_values(*charts: Chart) -> list[Chart]:
    return [chart.without_empty_series() for chart in charts if chart.values]


def day_label(day: date, days: Sequence[date]) -> str:
    return f"{day.day} {day:%b}" if days[0].year == days[-1].year else spelled(day)
