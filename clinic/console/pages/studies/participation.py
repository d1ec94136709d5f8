"""A patient's Study tab: consent, enrolment, withdrawal and unblinding."""

from collections.abc import Callable
from functools import partial

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import one_at_a_time
from regrasp.clinic.console.forms import date_field, day_from
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.outcomes.study_words import standing
from regrasp.clinic.records import participations, patients, studies
from regrasp.clinic.records.participations import Participation
from regrasp.clinic.records.studies import Study
from regrasp.clinic.roles import Right
from regrasp.signals.errors import InputError

_ENROLLING = "They are put into the real or the sham arm by chance. This cannot be done again."
_WITHDRAWING = (
    "A study visit that is under way stops, and later visits are ordinary therapy. "
    "It unblinds nobody, and they cannot be enrolled in this study again."
)
_UNBLINDING = (
    "Do this only if their care depends on the arm. It cannot be undone, and is logged with your "
    "name. It stops nothing: for that, press Stop or withdraw their consent."
)


@page("/patient/{code}/study", "Study", Right.EDIT)
async def participation_page(desk: Desk, code: str) -> None:
    patient = await run.io_bound(patients.get, desk.clinic, desk.actor, code)
    parts.patient_header(desk, patient, "Study")
    await _Participations(desk, patient.code).show()


class _Participations:
    def __init__(self, desk: Desk, code: str) -> None:
        self._desk, self._code = desk, code
        self._body = ui.column().classes("w-full gap-4")
        self._dialog = ui.dialog()

    async def show(self) -> None:
        clinic, actor = self._desk.clinic, self._desk.actor
        found = await run.io_bound(participations.of_patient, clinic, actor, self._code)
        theirs = {each.study_id: each for each in found}
        every = await run.io_bound(studies.every, clinic, actor)
        shown = [study for study in every if study.id in theirs or not study.closed]
        with self._body.clear():
            if not shown:
                parts.empty_state("No study is open. A researcher sets one up.")
            for study in shown:
                self._card(study, theirs.get(study.id))

    def _card(self, study: Study, part: Participation | None) -> None:
        with parts.card(study.name) as card:
            card.props["aria-label"] = study.name
            if part:
                _facts(part)
            if not study.closed:
                parts.hint(f"Levels that it allows: {', '.join(study.levels) or 'none yet'}.")
            if part and (part.enrolled or not part.withdrawn):
                self._buttons(study, part)
            elif not study.closed:
                self._consent_form(study)

    def _buttons(self, study: Study, part: Participation) -> None:
        with parts.actions().classes("empty:!hidden"):
            if not (part.enrolled or study.closed):
                parts.primary_button("Enrol", partial(self._enrol, study))
            if not part.withdrawn:
                parts.plain_button("Withdraw consent", partial(self._withdraw, part))
            if part.is_concealed:
                parts.danger_button("Emergency unblinding", partial(self._ask_reason, study))

    def _consent_form(self, study: Study) -> None:
        async def record() -> None:
            if (day := day_from(signed.value or "", "The date of consent")) is None:
                raise InputError("Enter the whole date on which the patient consented.")
            await self._do(participations.record_consent, study.id, day)

        with ui.row().classes("items-center gap-3"):
            signed = date_field("Consented on")
            parts.plain_button("Record consent", one_at_a_time(record))

    async def _enrol(self, study: Study) -> None:
        if await parts.confirm(f"Enrol {self._code} in {study.name}?", "Enrol now", _ENROLLING):
            await self._do(participations.enrol, study.id)

    async def _withdraw(self, part: Participation) -> None:
        question, detail = f"Withdraw from {part.study}?", _WITHDRAWING if part.is_running else ""
        if await parts.confirm(question, "Withdraw now", detail, danger=True):
            await self._do(participations.withdraw, part.study_id)

    def _ask_reason(self, study: Study) -> None:
        async def unblind() -> None:
            await self._do(participations.unblind, study.id, reason.value or "")
            self._dialog.close()

        with self._dialog.clear(), parts.card(f"Unblind {self._code}?"):
            ui.label(_UNBLINDING)
            reason = ui.textarea("Reason").props("autofocus autogrow").classes("w-full")
            with parts.actions():
                parts.danger_button("Show the arm", one_at_a_time(unblind))
                parts.plain_button("Cancel", self._dialog.close)
        self._dialog.open()

    async def _do(self, change: Callable[..., Participation], *arguments: object) -> None:
        await run.io_bound(change, self._desk.clinic, self._desk.actor, self._code, *arguments)
        await self.show()


def _facts(part: Participation) -> None:
    parts.notice(standing(part), "warning" if part.unblinding else "info")
    days = {"Consented": part.consented, "Enrolled": part.enrolled, "Withdrew": part.withdrawn}
    ui.label(" ".join(f"{what} on {parts.format_date(day)}." for what, day in days.items() if day))
    if unblinding := part.unblinding:
        ui.label(f"Unblinded by {unblinding.by}, {parts.format_time(unblinding.at)}:")
        ui.label(unblinding.reason).classes("whitespace-pre-wrap").style("overflow-wrap: anywhere")
