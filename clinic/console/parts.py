"""The pieces that give every page the same look. Their styles are in static/console.css."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any, Literal, Protocol
from urllib.parse import quote

from nicegui import ui

from regrasp.clinic.console.desk import Desk
from regrasp.clinic.outcomes.tables import NO_VALUE
from regrasp.clinic.roles import Right
from regrasp.signals.dates import spelled

Kind = Literal["info", "good", "warning", "danger"]
Handler = Callable[..., Any]

_ICONS: dict[Kind, str] = {
    "info": "info",
    "good": "check_circle",
    "warning": "warning",
    "danger": "error",
}
PATIENT_TABS = {
    "Today": ("", Right.DEVICES),
    "Details": ("/details", Right.NAMES),
    "Screening": ("/screening", Right.NAMES),
    "Plan": ("/plan", Right.EDIT),
    "Set-up": ("/setup", Right.DEVICES),
    "Assessments": ("/assessments", Right.FIGURES),
    "Progress": ("/progress", Right.FIGURES),
    "History": ("/history", Right.NAMES),
    "Study": ("/study", Right.EDIT),
}


class Named(Protocol):
    @property
    def code(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def invented(self) -> bool: ...


def heading(text: str, level: int = 1) -> ui.label:
    label = ui.label(text).classes(f"rg-h{level}")
    label.props.update({"role": "heading", "aria-level": level})
    return label


def hint(text: str) -> ui.label:
    return ui.label(text).classes("rg-hint")


def card(title: str = "") -> ui.element:
    """A white panel of full width, to be used with `with`."""
    with ui.element("section").classes("rg-card") as panel:
        if title:
            heading(title, 2)
    return panel


def columns() -> ui.element:
    """Its children stand side by side on a laptop, and stack on an upright tablet."""
    return ui.element("div").classes("rg-columns")


def fields() -> ui.element:
    """A grid of form fields or figures that wraps to the width there is."""
    return ui.element("div").classes("rg-fields")


def actions() -> ui.element:
    """A row of buttons, the main one first."""
    return ui.element("div").classes("rg-actions")


def _button(text: str, on_click: Handler | None, icon: str | None, look: str) -> ui.button:
    button = ui.button(text, on_click=on_click, icon=icon, color=None)
    return button.props("unelevated no-caps").classes(look)


def primary_button(
    text: str, on_click: Handler | None = None, icon: str | None = None
) -> ui.button:
    return _button(text, on_click, icon, "rg-primary")


def plain_button(text: str, on_click: Handler | None = None, icon: str | None = None) -> ui.button:
    return _button(text, on_click, icon, "rg-plain")


def danger_button(text: str, on_click: Handler | None = None, icon: str | None = None) -> ui.button:
    """For what cannot be undone. Solid red is kept for Stop."""
    return _button(text, on_click, icon, "rg-danger")


def icon_button(label: str, icon: str, on_click: Handler | None = None) -> ui.button:
    button = _button("", on_click, icon, "rg-icon").props("flat round")
    button.props.update({"aria-label": label, "title": label})
    return button


def link_button(text: str, address: str, *, primary: bool = False) -> ui.link:
    """A link that looks like a button."""
    return ui.link(text, address).classes(f"rg-button {'rg-primary' if primary else 'rg-plain'}")


def download_button(text: str, address: str, *, primary: bool = False) -> ui.link:
    """Fetches a `@download` without leaving the page, and shows a refusal as its sentence."""
    return link_button(text, address, primary=primary).props("data-download")


def empty_state(text: str, action: tuple[str, Handler | str] | None = None) -> ui.element:
    """`action` is a button's text, and its handler or the address it leads to."""
    with ui.element("div").classes("rg-empty") as box:
        ui.label(text)
        if action is not None:
            label, target = action
            if isinstance(target, str):
                link_button(label, target, primary=True)
            else:
                primary_button(label, target)
    return box


def figure(label: str, value: str) -> ui.label:
    """Returns the value's label, so that a live page can set its text."""
    with ui.element("div").classes("rg-figure"):
        ui.label(label).classes("rg-figure-label")
        return ui.label(value).classes("rg-figure-value")


def notice(text: str, kind: Kind = "info") -> ui.element:
    with ui.element("div").classes(f"rg-notice rg-{kind}-tint") as box:
        ui.icon(_ICONS[kind])
        ui.label(text)
    return box.props(f"role={'alert' if kind == 'danger' else 'status'}")


def mark(text: str, kind: Kind = "info") -> ui.label:
    """A small rounded tag, such as "Invented"."""
    return ui.label(text).classes(f"rg-mark rg-{kind}-tint")


def toast(text: str, kind: Kind = "good") -> None:
    """A passing message. Bad news stays longer, and can be closed."""
    bad = kind in ("warning", "danger")
    ui.notify(
        text,
        icon=_ICONS[kind],
        close_button="Close" if bad else False,
        timeout=15_000 if bad else 3_000,
        classes=f"rg-toast rg-{kind}-tint",
    )


async def confirm(question: str, yes: str, detail: str = "", *, danger: bool = False) -> bool:
    with ui.context.client.content, ui.dialog() as dialog, card(question):
        if detail:
            ui.label(detail)
        with actions():
            (danger_button if danger else primary_button)(yes, lambda: dialog.submit(True))
            plain_button("Cancel", dialog.close)
    answer = await dialog
    if not dialog.is_deleted:
        dialog.delete()
    return bool(answer)


def tabs(label: str, addresses: dict[str, str], current: str) -> None:
    with ui.element("nav").classes("rg-tabs") as bar:
        bar.props["aria-label"] = label
        for title, address in addresses.items():
            link = ui.link(title, address)
            if title.lower() == current.lower():
                link.props("aria-current=page")


def patient_address(code: str, tab: str = "Today") -> str:
    return f"/patient/{quote(code, safe='')}{PATIENT_TABS[tab][0]}"


def patient_header(desk: Desk, patient: Named, current_tab: str) -> None:
    """`current_tab` is a key of PATIENT_TABS."""
    actor = desk.actor
    name = patient.name if actor.may(Right.NAMES) else ""
    with ui.element("div").classes("rg-title-row"):
        heading(name or patient.code)
        if name:
            ui.label(patient.code).classes("rg-code")
        if patient.invented:
            mark("Invented", "warning")
    allowed = (tab for tab, (_, right) in PATIENT_TABS.items() if actor.may(right))
    tabs("Patient", {tab: patient_address(patient.code, tab) for tab in allowed}, current_tab)


def format_date(day: date | None) -> str:
    if day is None:
        return NO_VALUE
    if isinstance(day, datetime):
        day = day.astimezone()
    return spelled(day)


def format_time(moment: datetime | None) -> str:
    """The date and the time of day, on the station's clock."""
    return NO_VALUE if moment is None else f"{format_date(moment)}, {moment.astimezone():%H:%M}"


def format_duration(seconds: float | None) -> str:
    if seconds is None:
        return NO_VALUE
    if round(seconds) < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"
