"""The clinic's templates, beside a plan."""

from collections.abc import Awaitable, Callable
from functools import partial

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.forms import show_mistake, stack
from regrasp.clinic.console.frame import Desk
from regrasp.clinic.planning.steps import describe
from regrasp.clinic.records import plans
from regrasp.clinic.records.plan import Plan
from regrasp.clinic.records.plans import Template
from regrasp.clinic.records.text import folded
from regrasp.signals.errors import InputError


class Templates:
    def __init__(
        self,
        desk: Desk,
        plan_now: Callable[[], Awaitable[Plan]],
        use: Callable[[Plan], Awaitable[None]],
    ) -> None:
        self._desk, self._plan_now, self._use = desk, plan_now, use
        with parts.card("Templates") as self._card:
            self._list = stack()
            with ui.element("div").classes("flex flex-wrap items-start gap-3 w-full"):
                self._name = ui.input("Template name").props("autocomplete=off").classes("w-80")
                self._name.props["hint"] = "Every therapist sees it."
                self._name.on("keydown.enter", self._save)
                parts.plain_button("Save as template", self._save).classes("mt-1.5")

    async def refresh(self) -> None:
        clinic, actor = self._desk.clinic, self._desk.actor

        def described() -> list[tuple[Template, list[str]]]:
            found = plans.templates(clinic, actor)
            return [(t, [describe(step, clinic.folder) for step in t.plan.steps]) for t in found]

        templates = await run.io_bound(described)
        with self._list.clear():
            if not templates:
                parts.hint("There are none yet. Save a plan here to use it for other patients.")
            for template, lines in templates:
                self._row(template, lines)

    def _row(self, template: Template, lines: list[str]) -> None:
        with ui.element("div").classes("flex flex-nowrap items-center gap-3 w-full"):
            with ui.element("div").classes("grow min-w-0"):
                parts.heading(template.name, 3).classes("wrap-anywhere")
                for line in lines:
                    parts.hint(line)
            use = parts.plain_button("Use", partial(self._use, template.plan))
            use.props["aria-label"] = f"Use {template.name}"
            delete = partial(self._delete, template)
            parts.icon_button(f"Delete {template.name}", "delete_outline", delete)

    async def _save(self) -> None:
        clinic, actor, name = self._desk.clinic, self._desk.actor, (self._name.value or "").strip()
        plan, known = await self._plan_now(), await run.io_bound(plans.templates, clinic, actor)
        same = next((each for each in known if folded(each.name) == folded(name)), None)
        if same and not await parts.confirm(f"Replace the template “{same.name}”?", "Replace"):
            return
        try:
            await run.io_bound(
                plans.save_template, clinic, actor, name, plan, same.version if same else 0
            )
        except InputError as error:
            show_mistake(self._name, str(error))
            return
        show_mistake(self._name, "")
        self._name.value = ""
        await self.refresh()

    async def _delete(self, template: Template) -> None:
        question, detail = f"Delete the template “{template.name}”?", "No patient's plan changes."
        with self._card:  # the button that was pressed is about to go
            if await parts.confirm(question, "Delete", detail, danger=True):
                clinic, actor = self._desk.clinic, self._desk.actor
                try:
                    await run.io_bound(
                        plans.delete_template, clinic, actor, template.name, template.version
                    )
                except InputError as error:
                    parts.toast(str(error), "warning")
                await self.refresh()
