"""A patient's plan: the levels of a visit, in order."""

import asyncio
from collections.abc import Callable
from functools import partial

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import ignore_double_clicks
from regrasp.clinic.console.forms import Unsaved, focus, labelled, save_bar, stack
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.patients.step_card import StepCard
from regrasp.clinic.console.pages.patients.templates import Templates
from regrasp.clinic.errors import ConflictError
from regrasp.clinic.planning import last_change
from regrasp.clinic.planning.catalogue import Catalogue, catalogue
from regrasp.clinic.planning.draft import PlanDraft, PlanReview
from regrasp.clinic.planning.step_draft import StepDraft
from regrasp.clinic.planning.steps import default_plan
from regrasp.clinic.records import patients, plans
from regrasp.clinic.records.plan import Plan
from regrasp.clinic.roles import Right

_SUGGESTED = "This is the suggested plan. Once you save one, every visit starts from it."
_OFFER = (
    "flex flex-col flex-nowrap items-start gap-1 h-full p-3 text-left cursor-pointer rounded-lg "
    "border border-solid border-(--rg-edge) bg-white hover:bg-(--rg-wash)"
)


@page("/patient/{code}/plan", "Plan", Right.EDIT)
async def plan_page(desk: Desk, code: str) -> None:
    clinic, actor = desk.clinic, desk.actor
    patient = await run.io_bound(patients.get, clinic, actor, code)
    stored = await run.io_bound(plans.current, clinic, actor, code)
    plan = stored or await run.io_bound(default_plan, patient)
    draft = await run.io_bound(PlanDraft, plan, patient.body.affected, clinic.folder)
    levels = await run.io_bound(catalogue, clinic.folder)
    parts.patient_header(desk, patient, "Plan")
    ignore_double_clicks()
    await _Editor(desk, patient.code, plan, draft, levels).open()


class _Editor:
    def __init__(
        self, desk: Desk, code: str, opened: Plan, draft: PlanDraft, levels: Catalogue
    ) -> None:
        self._desk, self._code, self._opened, self._draft = desk, code, opened, draft
        self._levels, self._turn = levels, asyncio.Lock()
        self._cards: dict[StepDraft, StepCard] = {}
        with stack() as self._news:
            if not opened.version:
                parts.notice(_SUGGESTED)
        self._steps = stack()
        self._empty = parts.empty_state("The plan is empty. Add a level, or use a template.")
        self._add = parts.plain_button("Add a level", self._offer, "add")
        self._offers = stack()
        self._templates = Templates(desk, self._plan_now, self._use)
        with save_bar() as self._bar:
            parts.primary_button("Save plan", self._save)
            self._unsaved = Unsaved()
            with ui.element("div").classes("flex-1 text-right").props("role=status"):
                self._length, self._first_length = ui.label().classes("rg-h2"), parts.hint("")
                self._first_length.classes("line-clamp-3")

    async def open(self) -> None:
        await self._edit(lambda: None)
        await self._templates.refresh()

    async def _edit(self, change: Callable[[], object]) -> None:
        """One change at a time and in a thread, as checking a level may import its decoder."""

        def apply() -> tuple[PlanReview, bool]:
            change()
            return self._draft.review(), self._draft.differs_from(self._opened)

        async with self._turn:
            review, is_unsaved = await run.io_bound(apply)
            self._unsaved.set(is_unsaved)
            self._show(review)

    def _show(self, review: PlanReview) -> None:
        steps = self._draft.steps
        for gone in self._cards.keys() - steps:
            self._cards.pop(gone).card.delete()
        for place, (step, its_review) in enumerate(zip(steps, review.steps, strict=True)):
            card = self._cards.get(step) or self._new_card(step)
            if self._steps.default_slot.children[place] is not card.card:
                card.card.move(target_index=place)
            card.show(its_review, place + 1, len(steps))
        self._empty.set_visibility(not steps)
        usual, first = review.calibrated, review.uncalibrated
        self._length.text = f"About {usual}" if usual else ""
        self._first_length.text = (
            "" if str(first) == str(usual) else f"{first} the first time, to calibrate"
        )
        if problems := [(n, r.problem) for n, r in enumerate(review.steps, 1) if r.problem]:
            self._first_length.text = "Step {}. {}".format(*problems[0])

    def _new_card(self, step: StepDraft) -> StepCard:
        offer = next((each for each in self._levels.offers if each.name == step.name), None)
        move, remove = partial(self._move, step), partial(self._remove, step)
        with self._steps:
            self._cards[step] = StepCard(step, offer, self._edit, move, remove)
        return self._cards[step]

    async def _move(self, step: StepDraft, by: int) -> None:
        await self._edit(partial(self._draft.move, step, by))
        if card := self._cards.get(step):
            focus(card.arrows[by if card.arrows[by].enabled else -by])

    async def _remove(self, step: StepDraft) -> None:
        await self._edit(partial(self._draft.remove, step))
        focus(self._add)

    def _offer(self) -> None:
        self._add.set_visibility(False)
        with self._offers.clear(), parts.card("Add a level"):
            with ui.element("div").classes("grid grid-cols-2 lg:grid-cols-3 gap-3 w-full"):
                for offer in self._levels.offers:
                    with ui.element("button").classes(_OFFER) as button:
                        with ui.element("div").classes("rg-title-row"):
                            ui.label(offer.title).classes("rg-h3 wrap-anywhere")
                            if offer.is_own:
                                parts.mark("This clinic's")
                        ui.label(offer.line)
                        parts.hint(offer.needs)
                    labelled(
                        button.on("click", partial(self._take, offer.name)), f"Add {offer.title}"
                    )
            for name, problem in self._levels.broken.items():
                text = f"The clinic's level {name} is not offered, as it has a mistake.\n{problem}"
                parts.notice(text, "warning").classes("whitespace-pre-line")
            parts.plain_button("Cancel", self._close_offers)
        focus(self._offers)

    def _close_offers(self) -> None:
        self._offers.clear()
        self._add.set_visibility(True)
        focus(self._add)

    async def _take(self, name: str) -> None:
        with self._bar:  # the button that was pressed is about to go
            self._close_offers()
            await self._edit(partial(self._draft.add, name))
        focus(self._add)

    async def _plan_now(self) -> Plan:
        async with self._turn:
            return await run.io_bound(self._draft.plan)

    async def _use(self, template: Plan) -> None:
        if self._unsaved.is_set and not await parts.confirm(
            "Replace this plan with the template?", "Replace", "Your changes are not saved yet."
        ):
            return
        await self._edit(partial(self._draft.apply_template, template))
        with self._news.clear():
            parts.notice("The template is filled in, for this patient's arm. Check it and save it.")
        focus(self._news)

    async def _save(self, over: int | None = None) -> None:
        """`over` is the version to replace, if not the one that was opened."""
        clinic, actor = self._desk.clinic, self._desk.actor

        def store() -> None:
            plan = self._draft.plan().but(version=self._opened.version if over is None else over)
            self._opened = plans.save(clinic, actor, self._code, plan)

        with self._bar:
            try:
                await self._edit(store)
            except ConflictError:
                await self._show_theirs()
            else:
                self._news.clear()
                parts.toast("Plan saved.")

    async def _show_theirs(self) -> None:
        clinic, actor = self._desk.clinic, self._desk.actor
        theirs = await run.io_bound(plans.current, clinic, actor, self._code) or Plan()
        last = await run.io_bound(last_change.of_plan, clinic, actor, self._code)
        lines = await run.io_bound(self._draft.in_words, theirs)
        with self._news.clear(), parts.card("Choose which plan to keep"):
            parts.notice(f"{last} Yours is below, and is not saved yet. Theirs is:", "warning")
            for line in lines:
                ui.label(line)
            with parts.actions():
                parts.primary_button("Keep mine", lambda: self._save(theirs.version))
                parts.plain_button("Take theirs", partial(self._take_theirs, theirs))
        focus(self._news)

    async def _take_theirs(self, theirs: Plan) -> None:
        self._opened = theirs
        await self._edit(partial(self._draft.load, theirs))
        self._news.clear()
