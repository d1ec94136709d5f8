"""Afterwards: how a visit went, in plain words, with its ratings, notes and adverse events."""

from dataclasses import dataclass

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import one_at_a_time
from regrasp.clinic.console.forms import Unsaved
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.visit.adverse_events import AdverseEvents
from regrasp.clinic.console.pages.visit.history import state_marks
from regrasp.clinic.errors import MissingError
from regrasp.clinic.outcomes import visit_words
from regrasp.clinic.outcomes.plain_words import Words, session_words
from regrasp.clinic.records import patients, sessions, visits
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.clinic.records.visit import Note, Ratings, Visit
from regrasp.clinic.roles import Right
from regrasp.clinic.station.engine_words import without_commands

_SCALES = {
    "pain": ("Pain", "0 is none, 10 the worst", range(11)),
    "fatigue": ("Fatigue", "0 is none, 10 exhausted", range(11)),
    "satisfaction": ("Satisfaction", "1 is very poor, 5 very good", range(1, 6)),
}
_NO_FILE = "Its recording is not on this station, so there is no more to tell."


@dataclass(frozen=True)
class _Played:
    record: SessionRecord
    title: str
    words: Words


@page("/visit/{visit_id}", "Visit", Right.NAMES)
async def visit_page(desk: Desk, visit_id: int) -> None:
    patient, visit, played = await run.io_bound(_read, desk, visit_id)
    parts.patient_header(desk, patient, "History")
    with ui.row().classes("items-baseline gap-x-3 gap-y-0"):
        parts.heading(f"Visit {visit.number}, {parts.format_time(visit.started)}", 2)
        parts.hint(_particulars(visit))
    with parts.columns():
        with ui.column().classes("w-full gap-4"):
            for each in played:
                _session_card(each)
            if not played:
                parts.empty_state("No level was played in this visit.")
            elif visit.ended and (n_planned := len(visit.plan.steps)) > len(played):
                parts.hint(f"Levels begun: {len(played)} of the plan's {n_planned}.")
        with ui.column().classes("w-full gap-4"):
            _ratings_card(desk, visit)
            _notes_card(desk, visit)
            AdverseEvents(desk, visit)


def _read(desk: Desk, visit_id: int) -> tuple[Patient, Visit, list[_Played]]:
    clinic, actor = desk.clinic, desk.actor
    visit = visits.get(clinic, actor, visit_id)
    played = [_played(desk, each) for each in sessions.of_visit(clinic, actor, visit_id)]
    return patients.get(clinic, actor, visit.code), visit, played


def _played(desk: Desk, record: SessionRecord) -> _Played:
    fault = (f"Fault: {record.fault}",) if record.fault else ()
    if record.state == "running":
        return _Played(record, record.level, Words("It is still being played.", (), ()))
    try:
        summary = sessions.summary(desk.clinic, desk.actor, record.id)
        # The records know of an engine's death, which its own summary cannot.
        words = session_words({**summary, "ended": record.state, "fault": record.fault})
        return _Played(record, summary["settings"]["level"]["title"], words)
    except (MissingError, LookupError, TypeError):
        line = visit_words.results_line([record])
        return _Played(record, record.level, Words(_NO_FILE, (line,), fault))


def _particulars(visit: Visit) -> str:
    length = visit.ended and parts.format_duration((visit.ended - visit.started).total_seconds())
    confirmed = f" Dose confirmed by {visit.dose.by}." if visit.dose else ""
    return f"{length or 'Under way'}, with {visit.therapist}.{confirmed}"


def _session_card(played: _Played) -> None:
    with parts.card().classes("gap-2"):
        with ui.row().classes("items-center gap-3"):
            parts.heading(played.title, 2)
            state_marks(played.record)
        for caution in played.words.cautions:
            parts.notice(without_commands(caution), "warning")
        if played.record.state != "completed":
            ui.label(played.words.ending)
        for sentence in played.words.findings:
            ui.label(sentence)


def _ratings_card(desk: Desk, visit: Visit) -> None:
    choices: dict[str, ui.toggle] = {}

    def chosen() -> Ratings:
        return Ratings.of(**{key: choice.value for key, choice in choices.items()})

    async def save() -> None:
        nonlocal visit
        ratings = chosen()
        clinic, actor = desk.clinic, desk.actor
        visit = await run.io_bound(visits.rate, clinic, actor, visit.id, ratings, visit.version)
        unsaved.set(ratings != chosen())
        parts.toast("Ratings saved.")

    with parts.card("How the patient feels").classes("gap-2"):
        for key, (name, ends, steps) in _SCALES.items():
            with ui.row().classes("items-baseline gap-2"):
                ui.label(name).classes("font-medium")
                parts.hint(ends)
            value = getattr(visit.ratings, key)
            choices[key] = choice = ui.toggle(list(steps), value=value, clearable=True)
            choice.props('unelevated spread padding="10px 0" role=group').classes("w-full")
            choice.props["aria-label"] = name
            choice.on_value_change(lambda: unsaved.set(chosen() != visit.ratings))
        with parts.actions().classes("mt-2"):
            parts.primary_button("Save ratings", one_at_a_time(save))
            unsaved: Unsaved = Unsaved()


def _notes_card(desk: Desk, visit: Visit) -> None:
    async def add() -> None:
        note = await run.io_bound(visits.add_note, desk.clinic, desk.actor, visit.id, text.value)
        text.value = ""
        with written:
            _note(note)

    with parts.card("Notes"):
        with ui.column().classes("w-full gap-2 empty:!hidden") as written:
            for note in visit.notes:
                _note(note)
        text = ui.textarea("Note").props("autogrow").classes("w-full")
        parts.plain_button("Add note", one_at_a_time(add))


def _note(note: Note) -> None:
    with ui.column().classes("w-full gap-0"):
        ui.label(note.text).classes("whitespace-pre-wrap").style("overflow-wrap: anywhere")
        parts.hint(f"{note.by}, {parts.format_time(note.at)}")
