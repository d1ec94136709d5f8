"""What the report says, section by section."""

from collections.abc import Iterator
from datetime import datetime

from reportlab.platypus import Flowable

from regrasp.clinic.outcomes import tables
from regrasp.clinic.outcomes.charts import course_charts
from regrasp.clinic.outcomes.charts.scale_charts import scale_charts
from regrasp.clinic.outcomes.course import Course, local_day
from regrasp.clinic.outcomes.overview import overview
from regrasp.clinic.outcomes.plain_words import counted
from regrasp.clinic.outcomes.report.blocks import LEAD, SMALL, SUBHEADING, Blocks
from regrasp.clinic.outcomes.scales import SCALES
from regrasp.signals.dates import spelled

_CHART_ROOM = 175


def body(course: Course, blocks: Blocks) -> Iterator[Flowable]:
    yield from blocks.heading("Summary")
    yield from map(blocks.bullet, overview(course))
    for section in (_adverse_events, _scales, _training, _dose_and_ratings, _sessions, _notes):
        yield from section(course, blocks)


def moment(at: datetime) -> str:
    return f"{spelled(local_day(at))}, {at.astimezone():%H:%M}"


def _adverse_events(course: Course, blocks: Blocks) -> Iterator[Flowable]:
    events = [(visit, event) for visit in course.visits for event in visit.adverse_events]
    if events:
        yield from blocks.heading("Adverse events")
    for visit, event in events:
        title = f"{event.kind.capitalize()}, {event.severity}"
        yield from blocks.heading(f"{title}: visit {visit.number}, {moment(event.at)}", LEAD, 40)
        cause = (
            "Unrelated" if event.related_to == "unrelated" else f"Related to: {event.related_to}"
        )
        by = f" Recorded by {event.by}." if event.by else ""
        yield blocks.text(f"{cause}. Outcome: {event.outcome}.{by}")
        yield from blocks.long_text(event.description)
        if event.action_taken:
            yield from blocks.long_text(f"Action taken: {event.action_taken}")


def _scales(course: Course, blocks: Blocks) -> Iterator[Flowable]:
    yield from blocks.heading("Clinical scales", room=120 if course.scales else 30)
    if not course.scales:
        yield blocks.text("No assessment is recorded in this period.")
        return
    yield blocks.text(
        "Published differences describe groups of patients, not one person. "
        "They help to judge a change, and do not show what caused it.",
        SMALL,
    )
    for history in course.scales:
        yield from blocks.heading(history.scale.name, SUBHEADING)
        yield blocks.table(tables.change_table(history), (26, 14, 14, 23, 23))
        for sentence in (*history.yardstick_words(), *history.sources()):
            yield blocks.text(sentence, SMALL)
    repeated = [history for history in course.scales if len(history.assessments) > 1]
    if charts := [chart for each in repeated for chart in scale_charts(each)]:
        yield from blocks.heading("The scales over time", SUBHEADING, _CHART_ROOM)
        yield from blocks.charts(charts)
    yield from blocks.heading("Every assessment", SUBHEADING)
    yield blocks.table(tables.assessments_table(course), (13, 15, 58, 14))


def _training(course: Course, blocks: Blocks) -> Iterator[Flowable]:
    charted = {
        level: charts
        for level, played in course.levels.items()
        if len(played) > 1 and (charts := course_charts.level_charts(played))
    }
    if charted:
        yield from blocks.heading("Training", room=_CHART_ROOM + 25)
    for level, charts in charted.items():
        title = f"{course.titles[level]}: {counted(len(course.levels[level]), 'session')}"
        yield from blocks.heading(title, SUBHEADING, _CHART_ROOM)
        yield from blocks.charts(charts)


def _dose_and_ratings(course: Course, blocks: Blocks) -> Iterator[Flowable]:
    if not course.visits:
        return
    charts = [*course_charts.dose_charts(course), *course_charts.rating_charts(course)]
    charts = charts if len(course.visits) > 1 else []
    yield from blocks.heading("Dose and ratings", room=_CHART_ROOM if charts else 70)
    yield from blocks.charts(charts)
    yield blocks.table(tables.visits_table(course), (6, 13, 55, 6, 8.5, 12.5))
    yield blocks.text(tables.VISITS_KEY, SMALL)


def _sessions(course: Course, blocks: Blocks) -> Iterator[Flowable]:
    if not course.sessions:
        return
    yield from blocks.heading("Sessions", room=90)
    yield blocks.text(tables.SESSIONS_KEY, SMALL)
    yield blocks.table(tables.sessions_table(course), (13, 16, 12, 9, 7, 14, 8, 21))


def _notes(course: Course, blocks: Blocks) -> Iterator[Flowable]:
    notes = [("About the patient", course.patient.notes)]
    for visit in course.visits:
        notes += [
            (f"Visit {visit.number}, {moment(note.at)}, by {note.by}", note.text)
            for note in visit.notes
        ]
        notes += [
            (f"Fault in visit {visit.number}, {course.titles[session.level]}", session.fault or "")
            for session in course.sessions_of(visit)
        ]
    notes += [
        (f"{SCALES[each.scale].short_name}, {spelled(each.day)}", each.note)
        for each in course.assessments
    ]
    if written := [(title, text) for title, text in notes if text]:
        yield from blocks.heading("Notes")
    for title, text in written:
        yield from blocks.heading(title, LEAD, 30)
        yield from blocks.long_text(text)
