"""A course's figures as tables of text, for the page and the report alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from regrasp.clinic.outcomes.change import (
    Change,
    Reading,
    ScaleHistory,
    Track,
    describe_scores,
    show,
)
from regrasp.clinic.outcomes.course import Course, local_day, score_of
from regrasp.clinic.outcomes.luck import luck_can_reach
from regrasp.clinic.outcomes.plain_words import counted
from regrasp.clinic.outcomes.scales import SCALES
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.signals.dates import spelled

NO_VALUE = "–"
SESSIONS_KEY = (
    "Accuracy is how often the movements were told apart, of so many trials. Hits are the "
    "attempts that earned the movement. False is how often it came with no attempt."
)
VISITS_KEY = (
    'Pain and fatigue run from 0 (none) to 10, and satisfaction from 1 to 5 (best). "On '
    'nobody" marks an emulated device, or one on the bench. A dash means no figure.'
)
_STATES = {
    "running": "under way",
    "stopped": "ended early",
    "fault": "fault",
    "interrupted": "interrupted",
}
_WITHHELD = {"blind": "blinded", "sham": "sham"}


@dataclass(frozen=True)
class TextTable:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


def sessions_table(course: Course) -> TextTable:
    header = ("Date", "Level", "Accuracy", "Luck can reach", "Hits", "False", "Score", "Remarks")
    return TextTable(
        header,
        tuple(
            (
                spelled(local_day(session.started)),
                course.titles[session.level],
                _accuracy(session),
                percent(luck_can_reach(session)),
                percent(session.hit_rate),
                _false(session),
                _number(score_of(session)),
                _remarks(session),
            )
            for session in course.sessions
        ),
    )


def visits_table(course: Course) -> TextTable:
    return TextTable(
        ("Visit", "Date", "Dose", "Pain", "Fatigue", "Satisfaction"),
        tuple(
            (
                str(visit.number),
                spelled(local_day(visit.started)),
                dose_in_words(course.sessions_of(visit)) or NO_VALUE,
                _number(visit.ratings.pain),
                _number(visit.ratings.fatigue),
                _number(visit.ratings.satisfaction),
            )
            for visit in course.visits
        ),
    )


def assessments_table(course: Course) -> TextTable:
    rows = []
    for each in course.assessments:
        scale = SCALES[each.scale]
        scores = describe_scores(scale, each.scores)
        rows.append((spelled(each.day), scale.short_name, scores, each.assessor or NO_VALUE))
    return TextTable(("Date", "Scale", "Scores", "By"), tuple(rows))


def change_table(history: ScaleHistory) -> TextTable:
    """The columns of change come once there is something to compare."""
    first, latest = history.assessments[0].day, history.assessments[-1].day
    rows = [_changes(track, first, latest) for track in history.tracks]
    header = (
        "Score",
        f"First, {spelled(first)}",
        f"Latest, {spelled(latest)}",
        "Since the first",
        "Since the previous",
    )
    n_columns = {1: 2, 2: 4}.get(max(len(track.readings) for track in history.tracks), 5)
    return TextTable(header[:n_columns], tuple(row[:n_columns] for row in rows))


def dose_in_words(played: Sequence[SessionRecord]) -> str:
    """What reached the patient is never added to what an emulated device did."""
    real = _dose([session for session in played if session.on_person])
    emulated = _dose([session for session in played if not session.on_person])
    n_unknown = sum(not session.has_summary for session in played)
    unknown = f"not known for {counted(n_unknown, 'session')}" if n_unknown else ""
    return "; ".join(filter(None, (real, emulated and f"{emulated} (on nobody)", unknown)))


def percent(share: float | None) -> str:
    return NO_VALUE if share is None else f"{share:.0%}"


def _dose(played: Sequence[SessionRecord]) -> str:
    parts = []
    if stimulated := [session for session in played if session.charge_mc is not None]:
        currents = []
        for side in sorted({side for session in stimulated for side in session.current_ma}):
            set_to = sorted({s.current_ma[side] for s in stimulated if side in s.current_ma})
            span = f"{set_to[0]:g}" + (f" to {set_to[-1]:g}" if len(set_to) > 1 else "")
            currents.append(f"{side} {span} mA")
        at_most = "at most " * any(session.dose_is_upper_bound for session in stimulated)
        charge = sum(session.charge_mc or 0 for session in stimulated)
        n_bursts = sum(session.stimulations for session in stimulated)
        parts += [counted(n_bursts, "stimulation"), *currents]
        parts.append(f"{at_most}{charge:.1f} mC")
    if n_movements := sum(session.movements for session in played):
        parts.append(counted(n_movements, "exoskeleton movement"))
    return ", ".join(parts)


def _changes(track: Track, first: date, latest: date) -> tuple[str, ...]:
    def dated(reading: Reading, heading: date) -> str:
        when = "" if reading.day == heading else f" ({spelled(reading.day)})"
        return show(track.measure, reading) + when

    def words(change: Change | None) -> str:
        return change.describe() if change else NO_VALUE

    measure = track.measure
    out_of = "" if measure.unit else f" /{measure.high:g}"
    return (
        measure.label + out_of,
        dated(track.readings[0], first),
        dated(track.latest, latest),
        words(track.since_first),
        words(track.since_previous),
    )


def _number(value: int | None) -> str:
    return NO_VALUE if value is None else str(value)


def _accuracy(session: SessionRecord) -> str:
    return NO_VALUE if session.accuracy is None else f"{session.accuracy:.0%} of {session.n_trials}"


def _false(session: SessionRecord) -> str:
    rates = []
    if session.false_activation_rate is not None:
        rates.append(percent(session.false_activation_rate))
    if session.false_per_minute is not None:
        rates.append(f"{session.false_per_minute:.1f}/min")
    return ", ".join(rates) or NO_VALUE


def _remarks(session: SessionRecord) -> str:
    remarks = (
        "simulated" * session.simulated,
        _WITHHELD.get(session.withheld),
        _STATES.get(session.state),
        session.hurts and "hurt",
    )
    return ", ".join(remark for remark in remarks if remark)
