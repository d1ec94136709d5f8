"""The clinic's studies, and setting up another."""

import re

from nicegui import run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.clicks import one_at_a_time
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.outcomes.plain_words import counted
from regrasp.clinic.records import studies
from regrasp.clinic.records.randomisation import Design
from regrasp.clinic.records.studies import Study
from regrasp.clinic.roles import Right


@page("/studies", "Studies", Right.STUDIES)
async def studies_page(desk: Desk) -> None:
    found = await run.io_bound(studies.every, desk.clinic, desk.actor)
    parts.heading("Studies")
    with parts.columns():
        with parts.card():
            if not found:
                parts.empty_state("There is no study yet.")
            with ui.element("div").classes("rg-list empty:hidden"):
                for study in found:
                    _row(study)
        _new_study_card(desk)


def state_mark(study: Study) -> None:
    parts.mark("Closed" if study.closed else "Open", "info" if study.closed else "good")


def _row(study: Study) -> None:
    with ui.element("div"):
        with ui.element("div").classes("grow min-w-0"):
            ui.link(study.name, f"/studies/{study.id}").classes("rg-h3 break-words")
            parts.hint(f"{counted(study.n_allocated, 'patient')} enrolled")
        state_mark(study)


def _new_study_card(desk: Desk) -> None:
    async def create() -> None:
        typed = re.findall(r"[^\s,;]+", sizes.value or "")
        numbers = [int(each) if re.fullmatch(r"[0-9]{1,4}", each) else 0 for each in typed]
        given = {"seed": seed.value} if (seed.value or "").strip() else {}
        design = Design.of(block_sizes=numbers, **given)
        made = await run.io_bound(studies.create, desk.clinic, desk.actor, name.value or "", design)
        ui.navigate.to(f"/studies/{made.id}")

    with parts.card("Set up a study"):
        name = ui.input("Name").props("autocomplete=off").classes("w-full")
        sizes = ui.input("Block sizes", value="4, 6").props("autocomplete=off").classes("w-full")
        parts.hint(
            "Half of each block is sham. With several sizes, a block's end is harder to guess."
        )
        seed = ui.input("Seed").props("autocomplete=off").classes("w-full")
        parts.hint(
            "Leave it empty for a random one, which nobody knows until the study is closed. "
            "None of the three can be changed later."
        )
        parts.primary_button("Set up", one_at_a_time(create))
