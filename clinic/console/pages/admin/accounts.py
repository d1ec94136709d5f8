"""Adding accounts, and changing their roles and passwords."""

from collections.abc import Awaitable, Callable

from nicegui import run, ui

from regrasp.clinic.access import accounts, passwords
from regrasp.clinic.access.accounts import Account
from regrasp.clinic.console import parts
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.admin import header
from regrasp.clinic.roles import Right

_ROLES = {
    "therapist": "Therapist: patients, devices and reports",
    "researcher": "Researcher: figures by code, and studies; no names, no devices",
    "administrator": "Administrator: all that a therapist may, and these pages",
}


@page("/admin/accounts", "Accounts", Right.ADMINISTER)
async def accounts_page(desk: Desk) -> None:
    header("Accounts")
    await _Accounts(desk).show()


class _Accounts:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        with parts.card():
            self._list = ui.element("div").classes("rg-list").props("role=list")
            parts.primary_button("Add an account", self._ask_for_new, "add")
        self._dialog = ui.dialog()

    async def show(self) -> None:
        everyone = await run.io_bound(accounts.everyone, self._desk.clinic, self._desk.actor)
        with self._list.clear():
            for account in everyone:
                self._row(account)

    def _row(self, account: Account) -> None:
        with ui.element("div").props("role=listitem"):
            with ui.element("div").classes("grow min-w-0"):
                parts.heading(account.name, 3)
                parts.hint(account.role.capitalize())
            if account.disabled:
                parts.mark("Disabled", "warning")
            elif account.waits_until:
                until = f"{account.waits_until.astimezone():%H:%M}"
                parts.mark(f"Too many attempts: waits until {until}", "warning")
            for text, ask in (("Change", self._ask_for_role), ("Reset password", self._ask_reset)):
                button = parts.plain_button(text, lambda ask=ask: ask(account))
                button.props["aria-label"] = f"{text}: {account.name}"

    def _form(self, title: str) -> ui.element:
        with self._dialog.clear():
            form = parts.card(title)
        self._dialog.open()
        return form

    def _buttons(self, text: str, save: Callable[[], Awaitable[str]]) -> None:
        async def submit() -> None:
            button.disable()
            try:
                done = await save()
            finally:
                button.enable()
                await run.io_bound(self._desk.console.logins.review)
            self._dialog.close()
            parts.toast(done)
            await self.show()

        with parts.actions():
            button = parts.primary_button(text, submit)
            parts.plain_button("Cancel", self._dialog.close)

    def _ask_for_new(self) -> None:
        desk = self._desk

        async def save() -> str:
            new = await run.io_bound(
                accounts.add, desk.clinic, desk.actor, name.value or "", typed(), str(role.value)
            )
            return f"{new.name} can sign in now."

        with self._form("Add an account"):
            name = ui.input("Name").props("autofocus autocomplete=off").classes("w-full")
            role = _role_choice("therapist")
            typed = _password_fields()
            self._buttons("Add", save)

    def _ask_for_role(self, account: Account) -> None:
        desk = self._desk

        async def save() -> str:
            wanted, off = str(role.value), bool(disabled.value)
            await run.io_bound(
                accounts.change, desk.clinic, desk.actor, account, role=wanted, disabled=off
            )
            return f"The account {account.name} is saved."

        with self._form(f"Change {account.name}"):
            role = _role_choice(account.role)
            disabled = ui.checkbox("Disabled: cannot sign in", value=account.disabled)
            parts.hint("A change signs the account out everywhere.")
            self._buttons("Save", save)

    def _ask_reset(self, account: Account) -> None:
        desk = self._desk

        async def save() -> str:
            await run.io_bound(
                accounts.reset_password, desk.clinic, desk.actor, account.name, typed()
            )
            return f"{account.name} has a new password."

        with self._form(f"Reset the password of {account.name}"):
            typed = _password_fields()
            parts.hint("This signs the account out everywhere.")
            self._buttons("Reset", save)


def _role_choice(role: str) -> ui.radio:
    return ui.radio(_ROLES, value=role).props("aria-label=Role")


def _password_fields() -> Callable[[], str]:
    first, again = (
        ui.input(label, password=True).props("autocomplete=new-password").classes("w-full")
        for label in ("Password", "Password again")
    )
    parts.hint(
        f"At least {passwords.SHORTEST_PASSWORD} characters. "
        "Its owner can change it under their name in the top bar."
    )

    def typed() -> str:
        passwords.check_twice(first.value or "", again.value or "")
        return first.value or ""

    return typed
