"""What stands in the way of a visit, and the page on which it is mended."""

from dataclasses import dataclass
from typing import Literal

Place = Literal["Details", "Screening", "Plan", "Set-up", "Station"]


@dataclass(frozen=True)
class Obstacle:
    text: str  # it names its remedy
    mend_at: Place


def in_words(obstacles: list[Obstacle]) -> str:
    return " ".join(each.text for each in obstacles)
