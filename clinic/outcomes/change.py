"""How a patient's scores have changed, held against the published differences."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from statistics import fmean
from typing import Literal

from regrasp.clinic.outcomes.differences import ESTIMATES, NONE_KNOWN, Yardstick, yardstick
from regrasp.clinic.outcomes.measure import Measure, Scale
from regrasp.clinic.outcomes.scales import SCALES
from regrasp.clinic.records.assessments import Assessment

Size = Literal["unjudged", "below", "within", "reached"]

UNFINISHED = "could not finish"
_FLEXORS = ("elbow_flexors", "wrist_flexors", "finger_flexors")
# The published difference for the Ashworth scale is of this mean, not of one muscle group.
_FLEXOR_MEAN = Measure(
    "flexor_mean",
    "Mean of elbow, wrist and finger flexors",
    4,
    kind="amount",
    higher_is_better=False,
    charted=True,
)
_SIZE_WORDS = {
    ("important", "below"): "less than the important difference",
    ("important", "within"): "within the range of important differences",
    ("important", "reached"): "reaches the important difference",
    ("detectable", "below"): "within measurement error",
    ("detectable", "reached"): "more than measurement error",
}


@dataclass(frozen=True)
class Reading:
    day: date
    value: float | None  # None: the patient could not finish


@dataclass(frozen=True)
class Change:
    measure: Measure
    before: Reading
    after: Reading
    yardstick: Yardstick | None

    @property
    def amount(self) -> float | None:
        if self.before.value is None or self.after.value is None:
            return None
        return round(self.after.value - self.before.value, 6)

    @property
    def direction(self) -> Literal["better", "worse", "same"]:
        if self.before.value == self.after.value:
            return "same"
        if self.amount is None:
            return "better" if self.before.value is None else "worse"
        return "better" if (self.amount > 0) == self.measure.higher_is_better else "worse"

    @property
    def size(self) -> Size:
        if self.yardstick is None or not self.amount:
            return "unjudged"
        if abs(self.amount) >= self.yardstick.high:
            return "reached"
        return "within" if abs(self.amount) >= self.yardstick.low else "below"

    def describe(self) -> str:
        if self.direction == "same":
            return "No change"
        if self.amount is None:
            return "Better: now finishes" if self.direction == "better" else "Worse: did not finish"
        if self.measure.kind == "ashworth":  # its grades are not equal steps
            amount = f"from {show(self.measure, self.before)}"
        else:
            amount = f"{round(self.amount, 2):+g} {self.measure.unit}".strip().replace("-", "−")
        words = f"{self.direction.capitalize()}, {amount}"
        if self.yardstick is None:
            return words
        return f"{words}: {_SIZE_WORDS[self.yardstick.kind, self.size]}"


@dataclass(frozen=True)
class Track:
    """One measure over time, oldest first. It has at least one reading."""

    scale: Scale
    measure: Measure
    readings: tuple[Reading, ...]
    stroke: date | None

    @property
    def latest(self) -> Reading:
        return self.readings[-1]

    @property
    def since_first(self) -> Change | None:
        return self.change(0, -1) if len(self.readings) > 1 else None

    @property
    def since_previous(self) -> Change | None:
        return self.change(-2, -1) if len(self.readings) > 1 else None

    def change(self, before: int, after: int) -> Change:
        start = self.readings[before]
        return Change(self.measure, start, self.readings[after], self.yardstick_from(start.day))

    def yardstick_from(self, day: date) -> Yardstick | None:
        return yardstick(self.scale.key, self.measure.key, day, self.stroke)


@dataclass(frozen=True)
class ScaleHistory:
    scale: Scale
    assessments: tuple[Assessment, ...]  # oldest first
    tracks: tuple[Track, ...]

    def sources(self) -> list[str]:
        """The published differences, with their populations; or that there is none."""
        known = [
            f"{measure.label}. {estimate.describe(measure.unit)}"
            for measure in _measures(self.scale)
            for estimate in ESTIMATES.get((self.scale.key, measure.key), ())
            if measure.charted or any(track.measure == measure for track in self.tracks)
        ]
        return known or [NONE_KNOWN]

    def yardstick_words(self) -> list[str]:
        """Which of several studies this patient's change is held against."""
        return [
            f"Change since the first is held against the {stick.describe(track.measure.unit)}."
            for track in self.tracks
            if len(ESTIMATES.get((self.scale.key, track.measure.key), ())) > 1
            and (stick := track.yardstick_from(track.readings[0].day))
        ]


def show(measure: Measure, reading: Reading) -> str:
    return UNFINISHED if reading.value is None else measure.with_unit(reading.value)


def describe_scores(scale: Scale, scores: dict[str, float]) -> str:
    return "; ".join(
        measure.label
        if measure.kind == "flag"
        else f"{measure.label}: {measure.with_unit(scores[measure.key])}"
        for measure in scale.measures
        if measure.key in scores
    )


def histories(assessments: Iterable[Assessment], stroke: date | None) -> list[ScaleHistory]:
    """One for each scale that has been used."""
    ordered = sorted(assessments, key=lambda each: (each.day, each.id))
    found = []
    for scale in SCALES.values():
        if taken := tuple(each for each in ordered if each.scale == scale.key):
            tracks = tuple(
                Track(scale, measure, readings, stroke)
                for measure in _measures(scale)
                if (readings := _readings(measure, taken))
            )
            found.append(ScaleHistory(scale, taken, tracks))
    return found


def _measures(scale: Scale) -> list[Measure]:
    derived = [_FLEXOR_MEAN] if scale.key == "mas" else []
    return derived + [measure for measure in scale.measures if measure.kind != "flag"]


def _readings(measure: Measure, assessments: Iterable[Assessment]) -> tuple[Reading, ...]:
    readings = []
    for each in assessments:
        if measure is _FLEXOR_MEAN and all(key in each.scores for key in _FLEXORS):
            readings.append(Reading(each.day, fmean(each.scores[k] for k in _FLEXORS)))
        elif measure.key in each.scores or measure.unfinished_flag in each.scores:
            readings.append(Reading(each.day, each.scores.get(measure.key)))
    return tuple(readings)
