"""The record that the page's cards share, and what happens when a save meets another's."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Concatenate, ParamSpec, TypeVar

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.desk import Desk
from regrasp.clinic.errors import StaleVersionError
from regrasp.clinic.records import patients
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.roles import Actor

P = ParamSpec("P")
Answer = TypeVar("Answer")


@dataclass
class Sheet:
    desk: Desk
    patient: Patient

    async def ask(
        self,
        work: Callable[Concatenate[Clinic, Actor, P], Answer],
        *args: P.args,
        **kwargs: P.kwargs,
    ) -> Answer:
        return await run.io_bound(partial(work, self.desk.clinic, self.desk.actor, *args, **kwargs))


class Saver:
    """One card's saves. It goes by what the card showed, whatever the other cards have saved."""

    def __init__(
        self,
        sheet: Sheet,
        part: Callable[[Patient], object],
        describe: Callable[[Patient], Iterable[str]],
    ) -> None:
        self._sheet, self._part, self._describe = sheet, part, describe
        self._shown = sheet.patient
        self._box = ui.element("div").classes("w-full empty:hidden")

    async def save(self, write: Callable[..., Patient], *form: Any) -> bool:
        sheet = self._sheet
        self._box.clear()
        is_current = self._part(sheet.patient) == self._part(self._shown)
        try:
            saved = await sheet.ask(write, sheet.patient if is_current else self._shown, *form)
        except StaleVersionError as conflict:
            self._shown = sheet.patient = await sheet.ask(patients.get, sheet.patient.code)
            with self._box:
                tell_conflict(conflict, self._describe(self._shown))
            return False
        self._shown = sheet.patient = saved
        return True


def tell_conflict(conflict: StaleVersionError, now_saved: Iterable[str]) -> None:
    parts.notice(
        f"{conflict.change}. Nothing was saved, and what you typed is still here. "
        "The record now has: "
        f"{'; '.join(now_saved) or 'nothing for this'}. Save again to replace that.",
        "danger",
    )
