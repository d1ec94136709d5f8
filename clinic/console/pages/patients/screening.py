"""The three checklists that clear a patient for the devices."""

import asyncio
from collections.abc import Callable

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import ignore_double_clicks
from regrasp.clinic.console.forms import Unsaved, focus, labelled, stack
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.planning.screening import AnsweredMeanwhileError, answer, verdict
from regrasp.clinic.records import patients
from regrasp.clinic.records.screening import KINDS, QUESTIONS, Checklist, Kind, Question
from regrasp.clinic.roles import Right

_TITLES: dict[Kind, str] = {
    "fes": "Electrical stimulation (FES)",
    "exoskeleton": "Exoskeleton",
    "headset": "Headset",
}
_SECTIONS = {True: "A yes rules it out", False: "A yes calls for care"}
_ROW = "grid grid-cols-[minmax(0,1fr)_auto] items-center gap-4 px-2 border-t border-(--rg-line)"


@page("/patient/{code}/screening", "Screening", Right.NAMES)
async def screening(desk: Desk, code: str) -> None:
    patient = await run.io_bound(patients.get, desk.clinic, desk.actor, code)
    parts.patient_header(desk, patient, "Screening")
    ignore_double_clicks()
    parts.hint(
        "Answer only for the devices that this patient will use. The lists help your judgement, "
        "and do not replace it or the device's manual."
    )

    def changed() -> None:
        unsaved.set(any(card.is_unsaved for card in cards))

    cards = [_Card(desk, patient.code, k, patient.screenings.get(k), changed) for k in KINDS]
    with parts.actions():
        parts.link_button("On to the plan", parts.patient_address(patient.code, "Plan"))
        unsaved = Unsaved()


class _Card:
    def __init__(
        self,
        desk: Desk,
        code: str,
        kind: Kind,
        stored: Checklist | None,
        on_change: Callable[[], None],
    ) -> None:
        self._desk, self._code, self._kind, self._stored = desk, code, kind, stored
        self._on_change, self._turn = on_change, asyncio.Lock()
        self._rows: dict[str, tuple[ui.element, ui.radio]] = {}
        with parts.card(_TITLES[kind]) as self._card:
            labelled(self._card, _TITLES[kind])
            self._verdict, self._body = stack(), stack()
        self._show_closed()

    @property
    def is_unsaved(self) -> bool:
        return bool(self._rows) and self._answers != (self._stored.answers if self._stored else {})

    @property
    def _answers(self) -> dict[str, bool]:
        picked = {key: radio.value for key, (_, radio) in self._rows.items()}
        return {key: value == "Yes" for key, value in picked.items() if value is not None}

    def _show_verdict(self) -> None:
        with self._verdict.clear():
            found = verdict(self._kind, self._stored)
            parts.notice(found.text, found.tone)

    def _show_closed(self) -> None:
        self._rows, stored = {}, self._stored
        self._show_verdict()
        with self._body.clear(), parts.actions():
            parts.plain_button(
                "Review the answers" if stored else "Answer the questions", self._open
            )
            if stored:
                parts.hint(_signature(stored))

    def _open(self) -> None:
        with self._body.clear():
            for rules_out, title in _SECTIONS.items():
                with ui.element("div").classes("max-w-3xl"):
                    parts.heading(title, 3).classes("px-2 pb-2")
                    for question in QUESTIONS[self._kind]:
                        if question.rules_out == rules_out:
                            self._ask(question)
            self._problem = stack()
            with parts.actions():
                parts.primary_button("Save the answers", self._save)
                parts.plain_button("Cancel", self._close)
        focus(next(iter(self._rows.values()))[0])

    def _ask(self, question: Question) -> None:
        given = self._stored and ("Yes" if self._stored.answers[question.key] else "No")
        with ui.element("div").classes(_ROW) as row:
            ui.label(question.text).classes("py-2")
            radio = ui.radio(["Yes", "No"], value=given, on_change=self._on_change).props("inline")
        labelled(radio, question.text)
        radio.on_value_change(lambda: row.classes(remove="rg-warning-tint"))
        self._rows[question.key] = row, radio

    def _close(self) -> None:
        self._show_closed()
        self._on_change()
        focus(self._body)

    async def _save(self) -> None:
        async with self._turn:
            if self._rows and self._is_whole():
                with self._card:
                    await self._store()

    def _is_whole(self) -> bool:
        left = [row for row, radio in self._rows.values() if radio.value is None]
        for row in left:
            row.classes("rg-warning-tint")
        if left:
            with self._problem.clear():
                parts.notice(f"Answer every question. Still open: {len(left)}.", "warning")
            focus(left[0])
        return not left

    async def _store(self) -> None:
        desk, answers = self._desk, self._answers
        try:
            self._stored = await run.io_bound(
                answer, desk.clinic, desk.actor, self._code, self._kind, answers, self._stored
            )
        except AnsweredMeanwhileError as clash:
            self._stored = clash.stored
            self._show_verdict()
            self._show_differences(str(clash), answers)
        else:
            self._close()

    def _show_differences(self, sentence: str, mine: dict[str, bool]) -> None:
        with self._problem.clear():
            parts.notice(
                f"{sentence} Save again to replace theirs, or cancel to keep it.", "warning"
            )
            if theirs := self._stored:
                parts.hint(_signature(theirs))
                for question in QUESTIONS[self._kind]:
                    if (said := theirs.answers[question.key]) != mine[question.key]:
                        ui.label(f"They answered {'yes' if said else 'no'} to: {question.text}")


def _signature(checklist: Checklist) -> str:
    return f"Answered by {checklist.by} on {parts.format_time(checklist.at)}."
