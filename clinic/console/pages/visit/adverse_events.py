"""A visit's adverse events, and the form that records or updates one."""

from functools import partial
from typing import Any, get_args

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import one_at_a_time
from regrasp.clinic.console.frame import Desk
from regrasp.clinic.records import visits
from regrasp.clinic.records.visit import (
    AdverseEvent,
    EventKind,
    EventOutcome,
    RelatedTo,
    Severity,
    Visit,
)
from regrasp.signals.errors import InputError

_CHOICES = {
    "kind": ("Kind of event", get_args(EventKind)),
    "severity": ("Severity", get_args(Severity)),
    "related_to": ("Related to", get_args(RelatedTo)),
    "outcome": ("Outcome", get_args(EventOutcome)),
}
_TEXTS = {"description": "What happened", "action_taken": "What was done"}


class AdverseEvents:
    def __init__(self, desk: Desk, visit: Visit) -> None:
        self._desk, self._visit_id = desk, visit.id
        self._events = {event.id: event for event in visit.adverse_events}
        with parts.card("Adverse events"):
            self._body = ui.column().classes("w-full gap-3")
        self._list()

    def _list(self) -> None:
        with self._body.clear():
            for event in self._events.values():
                self._entry(event)
            if not self._events:
                parts.hint("None has been recorded for this visit.")
            parts.plain_button("Record an adverse event", partial(self._form, None))

    def _entry(self, event: AdverseEvent) -> None:
        with ui.column().classes("w-full gap-1 p-3 rounded-lg rg-warning-tint"):
            ui.label(f"{event.kind.capitalize()}, {event.severity}").classes("font-semibold")
            ui.label(f"Related to: {event.related_to}. Outcome: {event.outcome}.")
            for key, label in _TEXTS.items():
                if text := getattr(event, key):
                    said = ui.label(f"{label}: {text}").classes("whitespace-pre-wrap")
                    said.style("overflow-wrap: anywhere")
            parts.hint(f"{event.by}, {parts.format_time(event.at)}")
            parts.plain_button("Update", partial(self._form, event))

    def _form(self, event: AdverseEvent | None) -> None:
        known = event.model_dump() if event else {"related_to": "unknown", "outcome": "unknown"}
        inputs: dict[str, ui.select | ui.textarea] = {}
        with self._body.clear():
            with parts.fields():
                for key, (label, options) in _CHOICES.items():
                    named = {each: each[0].upper() + each[1:] for each in options}
                    inputs[key] = ui.select(named, label=label, value=known.get(key))
            for key, label in _TEXTS.items():
                inputs[key] = ui.textarea(label, value=known.get(key, ""))
                inputs[key].props("autogrow").classes("w-full")

            async def save() -> None:
                await self._save(event, {key: each.value for key, each in inputs.items()})

            with parts.actions():
                parts.primary_button("Save event", one_at_a_time(save))
                parts.plain_button("Cancel", self._list)
        inputs["kind"].run_method("focus")

    async def _save(self, event: AdverseEvent | None, answers: dict[str, Any]) -> None:
        if not (answers["kind"] and answers["severity"]):
            raise InputError("Choose the kind of event and its severity.")
        clinic, actor = self._desk.clinic, self._desk.actor
        if event:
            saved = await run.io_bound(
                visits.save_adverse_event, clinic, actor, event.but(**answers)
            )
        else:
            new = AdverseEvent.of(**answers)
            saved = await run.io_bound(visits.add_adverse_event, clinic, actor, self._visit_id, new)
        self._events[saved.id] = saved
        self._list()
