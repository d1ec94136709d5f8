"""Importing assessments from a CSV file, after a look at what would be added."""

from collections.abc import Sequence
from functools import partial

from nicegui import events, run, ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.figures import show_table
from regrasp.clinic.console.frame import Desk, page
from regrasp.clinic.console.pages.outcomes.downloads import semicolons_box
from regrasp.clinic.outcomes import importing
from regrasp.clinic.outcomes.change import describe_scores
from regrasp.clinic.outcomes.plain_words import counted
from regrasp.clinic.outcomes.scales import SCALES
from regrasp.clinic.outcomes.tables import TextTable
from regrasp.clinic.roles import Right
from regrasp.signals.dates import ORDER_NAMES, AmbiguousDatesError, Order, spelled
from regrasp.signals.errors import InputError
from regrasp.signals.spreadsheet import LARGEST_FILE_BYTES

_MOST_ROWS_SHOWN = 1000
_LONGEST_NOTE_SHOWN = 200


@page("/import", "Import assessments", Right.EDIT)
def import_page(desk: Desk) -> None:
    parts.heading("Import assessments")
    with parts.columns():
        _template_card()
        with parts.card("2. Choose your file"):
            parts.hint("You see what it holds before anything is saved.")
            upload = ui.upload(auto_upload=True, max_file_size=LARGEST_FILE_BYTES).classes("hidden")
            choose = parts.primary_button("Choose a CSV file")
            # In the browser, which opens its file dialog only straight from a click.
            choose.on("click", js_handler=f"() => runMethod({upload.id}, 'pickFiles', [])")
    review = _Review(desk)

    async def receive(event: events.UploadEventArguments) -> None:
        content = await event.file.read()
        upload.reset()  # or the same file, once corrected, could not be chosen again
        await review.show(event.file.name, content, None)

    upload.on_upload(receive)
    too_large = f"The file is over {LARGEST_FILE_BYTES // 10**6} MB. Split it up."
    upload.on_rejected(lambda: parts.toast(too_large, "danger"))


def _template_card() -> None:
    with parts.card("1. Fill in the template"):
        parts.hint("One line for a patient's day, with their code, the date and the scores.")
        names = {"": "All scales"} | {key: scale.name for key, scale in SCALES.items()}
        scale = ui.select(names, label="Columns for", value="").classes("min-w-64")
        semicolons = semicolons_box()
        link = parts.download_button("Download the template", "/import/template.csv")

    def point_at_template() -> None:
        link.props["href"] = (
            f"/import/template.csv?scale={scale.value}&semicolons={semicolons.value}"
        )

    scale.on_value_change(point_at_template)
    semicolons.on_value_change(point_at_template)


class _Review:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._place = ui.column().classes("w-full").props("aria-live=polite")

    async def show(self, name: str, content: bytes, order: Order | None) -> None:
        desk = self._desk
        found: importing.Preview | InputError
        try:
            found = await run.io_bound(importing.preview, desk.clinic, desk.actor, content, order)
        except InputError as error:
            found = error
        with self._place.clear(), parts.card(f"3. Check {name}"):
            if isinstance(found, AmbiguousDatesError):
                parts.notice(f"Which day is {found.example}? Your answer holds for the whole file.")
                with parts.actions():
                    for meant, day in found.readings.items():
                        text = f"{spelled(day)} ({ORDER_NAMES[meant]})"
                        parts.plain_button(text, partial(self.show, name, content, meant))
            elif isinstance(found, InputError):
                parts.notice(str(found), "danger")
            elif found.problems:
                _problems(found)
            else:
                self._offer(found, content, order)

    def _offer(self, found: importing.Preview, content: bytes, order: Order | None) -> None:
        if found.file.unread_columns:
            unread = ", ".join(found.file.unread_columns)
            parts.notice(f"These columns are not known, and are left out: {unread}.", "warning")
        if lines := ", ".join(map(str, found.file.unread_lines)):
            parts.notice(f"Lines of totals or units are left out: {lines}.", "warning")
        if early := ", ".join(map(str, found.lines_before_stroke)):
            parts.notice(
                f"Check the dates that are before the stroke, in lines: {early}.", "warning"
            )
        if found.n_known:
            known = counted(found.n_known, "assessment")
            parts.notice(f"Left out, as already recorded or repeated in the file: {known}.")
        if not found.new:
            parts.empty_state("There is nothing new in this file.")
            return
        if found.file.date_order:
            parts.hint(f"Dates are read with the {ORDER_NAMES[found.file.date_order]}.")
        button = parts.primary_button(f"Import {counted(len(found.new), 'assessment')}")
        button.on_click(partial(self._import, button, content, order))
        rows = [
            (
                *(str(line), each.code, spelled(each.day), SCALES[each.scale].short_name),
                describe_scores(SCALES[each.scale], each.scores),
                each.note[:_LONGEST_NOTE_SHOWN] + "…" * (len(each.note) > _LONGEST_NOTE_SHOWN),
            )
            for line, each in found.new[:_MOST_ROWS_SHOWN]
        ]
        _table(("Line", "Code", "Date", "Scale", "Scores", "Note"), rows, len(found.new))

    async def _import(self, button: ui.button, content: bytes, order: Order | None) -> None:
        desk = self._desk
        button.disable()
        try:
            n_added = await run.io_bound(
                importing.import_assessments, desk.clinic, desk.actor, content, order
            )
        finally:
            button.enable()
        with self._place.clear():
            parts.notice(f"Imported {counted(n_added, 'assessment')}.", "good")


def _problems(found: importing.Preview) -> None:
    parts.notice(
        f"The file has {counted(len(found.problems), 'problem')}, so nothing is imported. "
        "Correct it, and choose it again.",
        "danger",
    )
    rows: list[tuple[str, ...]] = [
        (str(each.line), each.column, each.message) for each in found.problems[:_MOST_ROWS_SHOWN]
    ]
    _table(("Line", "Column", "Problem"), rows, len(found.problems))


def _table(header: tuple[str, ...], rows: Sequence[tuple[str, ...]], n_in_all: int) -> None:
    show_table(TextTable(header, tuple(rows)))
    if n_in_all > len(rows):
        parts.hint(f"The first {len(rows)} of {n_in_all} are shown.")
