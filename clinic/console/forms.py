"""What the console's forms share."""

from collections.abc import Callable
from datetime import date

from nicegui import ui

from regrasp.clinic.console import parts
from regrasp.signals.errors import InputError


class Unsaved:
    """Shows that there are unsaved changes, and has the browser ask before it leaves them."""

    def __init__(self) -> None:
        self._mark = parts.mark("Not saved yet", "warning")
        self._mark.set_visibility(False)

    @property
    def is_set(self) -> bool:
        return bool(self._mark.visible)

    def set(self, is_unsaved: bool) -> None:
        if is_unsaved != self._mark.visible:
            handler = "(event) => event.preventDefault()" if is_unsaved else "null"
            self._mark.client.run_javascript(f"void (window.onbeforeunload = {handler})")
            self._mark.set_visibility(is_unsaved)


def watch_half_dates(field: ui.input, note: Callable[[bool], None]) -> None:
    """Tells whether only a part of a date is typed, which the browser gives as no date at all."""
    emit = "(event) => emit(event.target.validity.badInput)"
    field.on("keyup", lambda event: note(event.args is True), js_handler=emit)
    field.on_value_change(lambda: note(False) if field.value else None)


def save_bar() -> ui.element:
    """A row of buttons that stays in view at the bottom of a long form."""
    ui.add_css("html { scroll-padding-bottom: 96px; }")
    return parts.actions().classes(
        "sticky bottom-0 z-10 py-3 border-t border-(--rg-line) bg-(--rg-ground)"
    )


def stack() -> ui.element:
    """Holds what comes and goes, and takes no room while it is empty."""
    return ui.element("div").classes("flex flex-col flex-nowrap gap-4 w-full empty:!hidden")


def labelled(element: ui.element, label: str) -> None:
    element.props["aria-label"] = label


def show_mistake(field: ui.element, mistake: str) -> None:
    field.props.update({"error": bool(mistake), "error-message": mistake, "no-error-icon": True})


def focus(element: ui.element) -> None:
    """Once the browser has drawn it. For a group, its first control takes the focus."""
    element.client.run_javascript(f"""void setTimeout(() => {{
        const whole = getHtmlElement({element.id});
        whole?.scrollIntoView({{block: "nearest"}});
        const controls = 'input:not(.hidden), textarea, button:enabled, [tabindex="0"]';
        (whole?.matches(controls) ? whole : whole?.querySelector(controls))?.focus();
    }})""")


def date_field(label: str, day: date | None = None) -> ui.input:
    field = ui.input(label, value=day.isoformat() if day else "").props("type=date stack-label")
    field.props["max"] = date.today().isoformat()
    return field


def day_from(text: str, what: str) -> date | None:
    """Of a date field, or of an address."""
    try:
        day = date.fromisoformat(text) if text else None
    except ValueError:
        raise InputError(f"{what} is not a date. Check its day, month and year.") from None
    if day and day.year < 1900:  # a date field takes "26" for the year 26
        raise InputError(f"{what} is in the year {day.year}. Type all four digits of the year.")
    return day
