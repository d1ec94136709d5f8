"""The charts of a patient's training, dose and ratings."""

from collections.abc import Callable, Sequence
from datetime import date

from regrasp.clinic.outcomes.charts.chart import (
    GREY,
    LOOKS,
    ORANGE,
    Chart,
    Point,
    Series,
    day_label,
    with_values,
)
from regrasp.clinic.outcomes.course import CUT_SHORT, Course, local_day, score_of
from regrasp.clinic.outcomes.luck import luck_can_reach
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.signals.dates import spelled
from regrasp.signals.movement import SIDES

_ON_NOBODY = "emulated, or on the bench"


def level_charts(played: Sequence[SessionRecord]) -> list[Chart]:
    """Of one level: its figures mean something else in another."""
    days = _in_turn([local_day(session.started) for session in played])
    accuracy = _points(played, lambda s: _percent(s.accuracy), " %")
    luck = _points(played, lambda s: _percent(luck_can_reach(s)), " %")
    hits = _points(played, lambda s: _percent(s.hit_rate), " %")
    false = _points(played, lambda s: _percent(s.false_activation_rate), " %")
    return with_values(
        Chart(
            "Accuracy against chance",
            "How often the movements were told apart. Only a point above its dash beats luck.",
            (Series("Accuracy", accuracy), Series("Luck can reach", luck, GREY, "dash", "none")),
            days,
            top=100,
            unit=" %",
        ),
        Chart(
            "Hits against false activations",
            "The wider the gap, the more the movement follows the patient's own attempt.",
            (Series("Hits", hits), Series("False activations", false, ORANGE, "square", "dashed")),
            days,
            top=100,
            unit=" %",
        ),
        Chart(
            "False detections a minute",
            "Movements that were set off with no attempt. Fewer is better.",
            (Series("A minute", _points(played, lambda s: s.false_per_minute), ORANGE, "square"),),
            days,
        ),
        Chart(
            "Score",
            "The game's points. A longer session can score more.",
            (Series("Points", _points(played, score_of)),),
            days,
        ),
    )


def dose_charts(course: Course) -> list[Chart]:
    """By visit, as the body takes the dose of all its levels."""
    days = _in_turn([local_day(visit.started) for visit in course.visits])
    by_visit = [course.sessions_of(visit) for visit in course.visits]

    def points(
        figure: Callable[[SessionRecord], float | None], unit: str, *, add: bool
    ) -> tuple[Point, ...]:
        found = []
        for index, played in enumerate(by_visit):
            known = [session for session in played if figure(session) is not None]
            counted = [session for session in known if session.on_person] or known
            values = [figure(session) or 0 for session in counted]
            value = (sum(values) if add else max(values)) if values else None
            emulated = not any(session.on_person for session in known)
            hint = _hint(local_day(course.visits[index].started), value, unit)
            cut_short = any(session.state in CUT_SHORT for session in played)
            found.append(Point(index, value, hint, emulated, cut_short))
        return tuple(found)

    def current(side: str) -> tuple[Point, ...]:
        return points(lambda session: session.current_ma.get(side), " mA", add=False)

    return with_values(
        Chart(
            "Stimulation current",
            "The highest current that was set in each visit, in mA.",
            tuple(
                Series(side.capitalize(), current(side), *look)
                for side, look in zip(SIDES, LOOKS, strict=False)
            ),
            days,
            unit=" mA",
            hollow=_ON_NOBODY,
        ),
        Chart(
            "Charge delivered",
            "In each visit, both sides together, in mC.",
            (Series("Charge", points(lambda s: s.charge_mc, " mC", add=True)),),
            days,
            unit=" mC",
            hollow=_ON_NOBODY,
        ),
        Chart(
            "Exoskeleton movements",
            "Those that the device confirmed in each visit.",
            (Series("Movements", points(lambda s: s.movements or None, "", add=True)),),
            days,
            hollow=_ON_NOBODY,
        ),
    )


def rating_charts(course: Course) -> list[Chart]:
    days = _in_turn([local_day(visit.started) for visit in course.visits])
    simulated = {session.visit_id for session in course.sessions if session.simulated}

    def points(rating: str) -> tuple[Point, ...]:
        values = [getattr(visit.ratings, rating) for visit in course.visits]
        return tuple(
            Point(index, value, _hint(local_day(visit.started), value), visit.id in simulated)
            for index, (visit, value) in enumerate(zip(course.visits, values, strict=True))
        )

    return with_values(
        Chart(
            "Pain and fatigue",
            "After each visit, from 0 (none) to 10.",
            (
                Series("Pain", points("pain")),
                Series("Fatigue", points("fatigue"), ORANGE, "square", "dashed"),
            ),
            days,
            top=10,
        ),
        Chart(
            "Satisfaction",
            "After each visit, from 1 to 5 (best).",
            (Series("Satisfaction", points("satisfaction")),),
            days,
            top=5,
        ),
    )


def _points(
    played: Sequence[SessionRecord], figure: Callable[[SessionRecord], float | None], unit: str = ""
) -> tuple[Point, ...]:
    return tuple(
        Point(
            index,
            figure(session),
            _hint(local_day(session.started), figure(session), unit),
            session.simulated,
            session.state in CUT_SHORT,
        )
        for index, session in enumerate(played)
    )


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def _hint(day: date, value: float | None, unit: str = "") -> str:
    return "" if value is None else f"{spelled(day)}: {round(value, 1):g}{unit}"


def _in_turn(days: Sequence[date]) -> tuple[tuple[float, str], ...]:
    return tuple((index, day_label(day, days)) for index, day in enumerate(days))
