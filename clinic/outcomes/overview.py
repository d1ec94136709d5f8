"""A course in a few plain sentences."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

from regrasp.clinic.outcomes.change import show
from regrasp.clinic.outcomes.course import CUT_SHORT, Course, local_day
from regrasp.clinic.outcomes.luck import luck_can_reach
from regrasp.clinic.outcomes.plain_words import counted
from regrasp.clinic.outcomes.tables import dose_in_words
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.signals.dates import spelled


def caveats(course: Course) -> list[str]:
    """What a reader must know before believing any figure."""
    found = []
    if course.patient.invented:
        found.append("This patient is invented. No figure here is about a person.")
    if n_simulated := sum(session.simulated for session in course.sessions):
        played = f"{n_simulated} of {counted(len(course.sessions), 'session')}"
        found.append(f"The simulated patient played {played}. Those say nothing about a person.")
    withheld = Counter(session.withheld for session in course.sessions)
    if n_blind := withheld["blind"]:
        found.append(f"A study hides the results of {counted(n_blind, 'session')}, but no dose.")
    if n_sham := withheld["sham"]:
        found.append(
            f"A study gave sham feedback in {counted(n_sham, 'session')}: no results count."
        )
    return found


def overview(course: Course) -> list[str]:
    return [*_attendance(course), *_levels(course), *_scales(course), *_wellbeing(course)]


def _attendance(course: Course) -> Iterator[str]:
    if not course.visits:
        yield "No visit is recorded."
        return
    first, last = (spelled(local_day(course.visits[n].started)) for n in (0, -1))
    when = f"on {first}" if first == last else f"from {first} to {last}"
    words = f"{counted(len(course.visits), 'visit')} {when}"
    words += f", with {counted(len(course.sessions), 'session')}"
    if minutes := round(sum(session.duration_s or 0 for session in course.sessions) / 60):
        words += f" and {counted(minutes, 'minute')} of recording"
    n_short = sum(session.state in CUT_SHORT for session in course.sessions)
    yield f"{words}." + (f" Cut short: {counted(n_short, 'session')}." if n_short else "")
    if dose := dose_in_words(course.sessions):
        yield f"Dose in all: {dose}."


def _levels(course: Course) -> Iterator[str]:
    for level, played in course.levels.items():
        for simulated in (False, True):
            alike = [session for session in played if session.simulated == simulated]
            if findings := " ".join(_findings(alike)):
                yield f"{course.titles[level]}{' (simulated)' * simulated}: {findings}"


def _findings(played: Sequence[SessionRecord]) -> Iterator[str]:
    if hit := [session for session in played if session.hit_rate is not None]:
        words = f"hits in {_hits(hit[0])}"
        if len(hit) > 1:
            words += f" at first and {_hits(hit[-1])} in the latest session"
        if (false := hit[-1].false_activation_rate) is not None:
            words += f", against {false:.0%} with no attempt"
        yield f"{words}."
    verdicts = [
        session.accuracy > luck
        for session in played
        if session.accuracy is not None and (luck := luck_can_reach(session)) is not None
    ]
    if verdicts:
        yield f"Accuracy beat luck in {sum(verdicts)} of {counted(len(verdicts), 'session')}."


def _hits(session: SessionRecord) -> str:
    """With the count, as a session that was cut short may have had one attempt."""
    n_attempts = sum(session.outcomes.get(outcome, 0) for outcome in ("hit", "miss"))
    return f"{session.hit_rate:.0%} of {counted(n_attempts, 'attempt')}"


def _scales(course: Course) -> Iterator[str]:
    for history in course.scales:
        main = [track for track in history.tracks if track.measure.charted]
        if len(main) > 1:  # muscle groups: the table has each
            main = [track for track in main if track.yardstick_from(track.latest.day)]
        if not main:
            times = counted(len(history.assessments), "time")
            yield f"{history.scale.short_name}: assessed {times}. Its table has each score."
        for track in main:
            name = f"{history.scale.short_name}, {track.measure.label.lower()}"
            latest = show(track.measure, track.latest)
            if change := track.since_first:
                first = show(track.measure, change.before)
                yield f"{name}: first {first}, latest {latest}. {change.describe()}."
            else:
                yield f"{name}: {latest}, assessed once."


def _wellbeing(course: Course) -> Iterator[str]:
    rated = []
    for name, top in (("pain", 10), ("fatigue", 10), ("satisfaction", 5)):
        given = (getattr(visit.ratings, name) for visit in course.visits)
        if values := [value for value in given if value is not None]:
            worst = f" (at worst {max(values)})" if top == 10 else ""
            rated.append(f"{name} {fmean(values):.1f} of {top}{worst}")
    if rated:
        yield f"Mean ratings: {', '.join(rated)}."
    if n_hurts := sum(session.hurts for session in course.sessions):
        yield f"The patient said that it hurt {counted(n_hurts, 'time')}."
    severities = Counter(e.severity for visit in course.visits for e in visit.adverse_events)
    if severities:
        kinds = ", ".join(f"{n} {severity}" for severity, n in severities.items())
        yield f"{counted(severities.total(), 'adverse event')}: {kinds}."
    elif course.visits:
        yield "No adverse event is recorded."
