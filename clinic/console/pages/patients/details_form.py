"""The fields of a patient's details."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from nicegui import ui
from nicegui.elements.mixins.value_element import ValueElement

from regrasp.clinic.console import parts
from regrasp.clinic.console.forms import focus, labelled, show_mistake, watch_half_dates
from regrasp.clinic.planning.details import CHOICES, LABELS, UNFINISHED, Form, code_reveals_name
from regrasp.game.physique import SKIN_TONES

_CONSENTS = {
    "therapy": "No session starts without it.",
    "cohort": "Optional. A summary of their brain pattern, with no signal and no name, may start "
    "other patients' calibration. Withdrawing this erases the summary.",
}
_SWATCH_CSS = (
    "".join(
        f".rg-tones > :nth-child({number}) .q-radio__label::before "
        f"{{ background: rgb({' '.join(f'{part:.0%}' for part in colour)}); }}"
        for number, colour in enumerate(SKIN_TONES, 1)
    )
    + """
.rg-tones { display: flex; flex-wrap: wrap; gap: 6px; margin: 0; }
.rg-tones > * { margin: 0; }
.rg-tones .q-radio__inner { display: none; }
.rg-tones .q-radio__label { font-size: 0; line-height: 0; }
.rg-tones .q-radio__label::before {
  content: ""; display: block; width: 46px; height: 46px; border-radius: 50%;
  border: 3px solid #fff;
}
.rg-tones [aria-checked="true"] .q-radio__label::before { box-shadow: 0 0 0 3px var(--rg-accent); }
"""
)


class DetailsForm:
    def __init__(self, form: Form, on_change: Callable[[], object], *, is_new: bool) -> None:
        self._first, self._on_change = form, on_change
        self._fields: dict[str, ValueElement[Any]] = {}
        self._consents: dict[str, ui.checkbox] = {}
        self._unfinished: set[str] = set()
        with parts.columns():
            self._who(is_new=is_new)
            self._consent_card()
        with parts.columns():
            self._needs()
            self._avatar()
        with parts.card():
            self._add("notes", ui.textarea(LABELS["notes"]).props("autogrow").classes("w-full"))
            if not is_new:
                self._tick("archived", "Hides the patient from the list. Nothing is deleted.")

    @property
    def values(self) -> dict[str, Any]:
        values = dict(self._first)
        for key, field in self._fields.items():
            values[key] = "" if field.value is None else field.value
        for key in self._unfinished:
            values[key] = values[key] or UNFINISHED
        for key, box in self._consents.items():
            values[key] = (values[key] or UNFINISHED) if box.value else ""
        return values

    def fill(self, form: Form) -> None:
        for key in form.keys() & self._fields.keys():
            if key in self._consents:
                self._consents[key].value = bool(form[key])
            self._fields[key].value = form[key]

    def show_mistakes(self, mistakes: Mapping[str, str]) -> None:
        for key in ("code", "name", "affected", "stroke_date", "notes", *_CONSENTS):
            if key in self._fields:
                show_mistake(self._fields[key], mistakes.get(key, ""))

    def go_to(self, mistakes: Mapping[str, str]) -> None:
        focus(next(field for key, field in self._fields.items() if key in mistakes))

    def _who(self, *, is_new: bool) -> None:
        with parts.card("Patient"), ui.element("div").classes("grid grid-cols-2 gap-x-4 w-full"):
            name = ui.input(LABELS["name"]).props("autocomplete=off bottom-slots")
            self._add("name", name.classes("" if is_new else "col-span-2"))
            if is_new:
                name.props("autofocus")
                code = ui.input(LABELS["code"]).props("autocomplete=off")
                code.props["hint"] = "It cannot be changed later."
                self._add("code", code)
                self._reveals = parts.notice(
                    "The code holds part of the name. Researchers see codes, and so does anyone "
                    "who gets a recording or an export. Choose a neutral one.",
                    "warning",
                ).classes("col-span-2 my-3")
                self._reveals.set_visibility(False)
                for field in (name, code):
                    field.on_value_change(self._check_code)
            side = ui.select(CHOICES["affected"], label=LABELS["affected"]).props("bottom-slots")
            self._add("affected", side.classes("mt-2"))
            self._date("stroke_date", LABELS["stroke_date"]).classes("mt-2")

    def _consent_card(self) -> None:
        with parts.card("Consent"):
            for key, hint in _CONSENTS.items():
                self._consent(key, hint)

    def _consent(self, key: str, hint: str) -> None:
        with ui.element("div").classes("w-full"):
            box = self._consents[key] = ui.checkbox(LABELS[key], value=bool(self._first[key]))
            parts.hint(hint).classes("pl-10")
            day = self._date(key, f"Date of {key} consent").classes("ml-10 mt-2 w-56")
        day.set_visibility(bool(box.value))

        def follow() -> None:
            day.set_visibility(bool(box.value))
            day.value = day.value or date.today().isoformat()
            self._on_change()

        box.on_value_change(follow)

    def _needs(self) -> None:
        with parts.card("Needs"):
            self._choice("language")
            self._choice("neglect")
            self._tick("wordless", "The game uses signs and numbers, and no written words.")
            self._tick("spoken", "Each cue is also said aloud.")

    def _avatar(self) -> None:
        ui.add_css(_SWATCH_CSS)
        with parts.card("Avatar"):
            tones = {n: f"Skin tone {n}" for n in range(1, len(SKIN_TONES) + 1)}
            self._choice("skin_tone", tones).classes("rg-tones")
            self._choice("arm_size")
            self._tick("mirror", "The affected arm shows what the sound arm does.")

    def _choice(self, key: str, choices: dict[int, str] | None = None) -> ui.element:
        with ui.element("div"):
            parts.hint(LABELS[key])
            options: dict[Any, str] = choices or CHOICES[key]
            group = ui.radio(options).props("inline")
        labelled(group, LABELS[key])
        return self._add(key, group)

    def _tick(self, key: str, hint: str) -> None:
        with ui.element("div"):
            self._add(key, ui.checkbox(LABELS[key]))
            parts.hint(hint).classes("pl-10")

    def _date(self, key: str, label: str) -> ui.input:
        field = ui.input(label).props(f"type=date stack-label max={date.today()} bottom-slots")

        def note(is_unfinished: bool) -> None:
            (self._unfinished.add if is_unfinished else self._unfinished.discard)(key)
            self._on_change()

        self._add(key, field)
        watch_half_dates(field, note)  # after the first value, which is no change
        return field

    def _add(self, key: str, field: ValueElement[Any]) -> ui.element:
        field.value = self._first[key]
        self._fields[key] = field.on_value_change(self._on_change)
        return field

    def _check_code(self) -> None:
        values = self.values
        self._reveals.set_visibility(code_reveals_name(values["code"], values["name"]))
