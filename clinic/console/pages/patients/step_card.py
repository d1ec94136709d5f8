"""One step of a plan: its difficulty and counts, and every other setting one click deeper."""

from collections.abc import Awaitable, Callable
from functools import partial
from itertools import groupby
from typing import Any

from nicegui import ui
from nicegui.elements.mixins.value_element import ValueElement

from regrasp.clinic.console import parts
from regrasp.clinic.console.forms import focus, labelled, show_mistake, stack
from regrasp.clinic.planning.catalogue import Offer
from regrasp.clinic.planning.difficulty import STARTS
from regrasp.clinic.planning.setting import Setting
from regrasp.clinic.planning.step_draft import BREAK, HANDS, UP_FRONT, Review, StepDraft
from regrasp.clinic.planning.wording import GROUPS

# Makes a change to the draft, and then shows the whole plan's review.
Edit = Callable[[Callable[[], object]], Awaitable[None]]

_GRID = "grid grid-cols-[repeat(auto-fill,minmax(290px,1fr))] items-start gap-x-6 gap-y-3"


class StepCard:
    def __init__(
        self,
        step: StepDraft,
        offer: Offer | None,
        edit: Edit,
        move: Callable[[int], Awaitable[None]],
        remove: Callable[[], Awaitable[None]],
    ) -> None:
        self._step, self._edit = step, edit
        self._fields: dict[str, ValueElement[Any]] = {}
        self._resets: dict[str, ui.button] = {}
        self._listed: dict[str, Setting] = {}  # what the deeper fields were made from
        self._last_key, self._shown = "", Review()
        with parts.card() as self.card:
            with ui.element("div").classes("flex flex-nowrap items-start gap-1 w-full"):
                with ui.element("div").classes("grow min-w-0"):
                    with ui.element("div").classes("rg-title-row"):
                        self._title = parts.heading(step.title, 2)
                        self._arm, self._length = parts.mark(""), parts.mark("")
                    if offer:
                        parts.hint(f"{offer.line} {offer.needs}.")
                self.arrows = {
                    -1: parts.icon_button("Move up", "arrow_upward", lambda: move(-1)),
                    1: parts.icon_button("Move down", "arrow_downward", lambda: move(1)),
                }
                parts.icon_button("Remove", "delete_outline", remove)
            self._front()
            self._notes = stack()
            self._deeper = stack()

    def show(self, review: Review, number: int, n_steps: int) -> None:
        step = self._step
        self._title.text = f"{number}. {step.title}"
        labelled(self.card, f"Step {number}")
        self.arrows[-1].set_enabled(number > 1)
        self.arrows[1].set_enabled(number < n_steps)
        hands = step.shown(HANDS) if step.base else "both"
        self._arm.set_visibility(hands != "both")
        self._arm.text = f"{hands.capitalize()} arm"
        self._length.set_visibility(not review.problem)
        self._length.text = str(review.calibrated)
        if not review.problem:
            self._difficulty.set_visibility(not review.is_fixed)
            self._meaning.text = review.meaning
        if (review.problem, review.notes) != (self._shown.problem, self._shown.notes):
            with self._notes.clear():
                if review.problem:
                    parts.notice(review.problem, "danger").classes("whitespace-pre-line")
                for note in review.notes:
                    parts.notice(note, "warning")
        self._shown, changed = review, len(step.changed)
        self._more.text = f"All settings ({changed} changed)" if changed else "All settings"
        if self._listed and self._listed is not step.settings:
            self._list_deeper()
            if self._last_key in self._fields:
                focus(self._fields[self._last_key])
        self._show_fields()
        self._fields[BREAK].set_visibility(number < n_steps or BREAK in step.mistakes)

    def _front(self) -> None:
        step = self._step

        def choose() -> Awaitable[None]:
            return self._edit(partial(setattr, step, "difficulty", self._difficulty.value))

        with ui.element("div").classes("flex flex-wrap items-start gap-4 w-full"):
            names = {name: name.capitalize() for name in STARTS}
            self._difficulty = ui.toggle(names, value=step.difficulty, on_change=choose)
            self._difficulty.props("no-caps unelevated role=group").classes("h-14")
            self._difficulty.set_visibility(step.base is not None)
            labelled(self._difficulty, "Difficulty")
            for key in UP_FRONT:
                if key in step.settings:
                    self._field(step.settings[key]).classes("w-32").props("hide-bottom-space")
            self._more = parts.plain_button("All settings", self._toggle, "expand_more")
            self._more.props("aria-expanded=false").classes("ml-auto mt-1.5")
            self._more.set_visibility(step.base is not None)
        self._meaning = ui.label().props("role=status")

    def _toggle(self) -> None:
        if self._listed:
            self._clear_deeper()
        else:
            self._list_deeper()
            self._show_fields()
        self._more.props["aria-expanded"] = "true" if self._listed else "false"
        self._more.set_icon("expand_less" if self._listed else "expand_more")

    def _clear_deeper(self) -> None:
        self._fields = {key: field for key, field in self._fields.items() if key in UP_FRONT}
        self._resets, self._listed = {}, {}
        self._deeper.clear()

    def _list_deeper(self) -> None:
        self._clear_deeper()
        self._listed = self._step.settings
        deeper = (setting for key, setting in self._listed.items() if key not in UP_FRONT)
        with self._deeper:
            for table, settings in groupby(deeper, lambda each: each.key.partition(".")[0]):
                parts.heading(GROUPS[table], 3).classes("pt-3 border-t border-(--rg-line)")
                with ui.element("div").classes(_GRID):
                    for setting in settings:
                        self._deeper_field(setting)
            with parts.actions():
                parts.plain_button("Reset all of these", self._reset_all)

    def _deeper_field(self, setting: Setting) -> None:
        key, words = setting.key, setting.words
        with ui.element("div").classes("grid grid-cols-[minmax(0,1fr)_44px] items-center"):
            self._field(setting).props("hide-bottom-space")
            with ui.element("div"):
                reset = partial(self._reset, key)
                self._resets[key] = parts.icon_button(f"Reset {words.label}", "undo", reset)
            parts.hint(setting.help).classes("px-3 pt-1")

    def _field(self, setting: Setting) -> ValueElement[Any]:
        key, label, shown = setting.key, setting.words.label, self._step.shown(setting.key)
        field: ValueElement[Any]
        if setting.kind == "switch":
            field = ui.checkbox(label, value=shown).classes("min-h-14")
        elif setting.is_typed:
            field = ui.input(label, value=shown).props("autocomplete=off")
            field.props["suffix"] = setting.words.unit
            field.props["inputmode"] = "decimal" if setting.kind == "number" else "text"
        else:
            is_many = setting.kind == "choices"
            # A stored value that is no longer offered is still shown, so that it can be changed.
            stored = {each: str(each) for each in (shown if is_many else [shown])}
            options = {
                **setting.choices,
                **{k: v for k, v in stored.items() if k not in setting.choices},
            }
            field = ui.select(options, label=label, value=shown, multiple=is_many)

        def enter() -> Awaitable[None]:
            self._last_key = key
            return self._edit(partial(self._step.enter, key, field.value))

        self._fields[key] = field.on_value_change(enter)
        return field

    def _show_fields(self) -> None:
        for key, field in self._fields.items():
            if isinstance(field, ui.input):
                show_mistake(field, self._step.mistakes.get(key, ""))
        for key, button in self._resets.items():
            button.set_visibility(self._step.is_changed(key))

    def _reset(self, key: str) -> None:
        setting = self._step.settings[key]
        self._fields[key].value = setting.show(setting.default)
        focus(self._fields[key])

    async def _reset_all(self) -> None:
        self._last_key = ""
        await self._edit(self._step.reset_all)
        focus(self._more)
