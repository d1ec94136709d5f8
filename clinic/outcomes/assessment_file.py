"""Reads a CSV file of assessments: a row for a patient's day, and a column for each score."""

from dataclasses import dataclass, field
from datetime import date

from regrasp.clinic.outcomes import columns, scales
from regrasp.clinic.outcomes.columns import CODE, DATE, NOTE, ScoreColumn
from regrasp.clinic.outcomes.measure import ScoreError
from regrasp.signals import dates, spreadsheet
from regrasp.signals.errors import InputError
from regrasp.signals.spreadsheet import Row

EARLIEST_DAY = date(1990, 1, 1)
_SUMMING_UP = ("total", "totals", "sum", "mean", "average", "median")


@dataclass(frozen=True)
class Problem:
    line: int
    column: str  # its letter and heading
    message: str

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"Line {self.line}{column}: {self.message}"


@dataclass(frozen=True)
class Entry:
    line: int
    code: str
    day: date
    scale: str
    scores: dict[str, float]
    note: str


@dataclass
class AssessmentFile:
    entries: list[Entry] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unread_columns: list[str] = field(default_factory=list)
    unread_lines: list[int] = field(default_factory=list)  # of totals or units
    date_order: dates.Order | None = None  # None if no date depends on it
    places: dict[str, str] = field(default_factory=dict)  # each column's letter and heading


def read_assessments(
    content: bytes, today: date, order: dates.Order | None = None
) -> AssessmentFile:
    """Raises AmbiguousDatesError if `order` is needed, and InputError if there is no table."""
    rows = spreadsheet.read(content, _is_header)
    if not rows:
        raise InputError(
            'No line has the headings "code" and "date". Start from the template, '
            "and keep its first line."
        )
    header = rows[0]
    body = [row for row in rows[1:] if not _is_header(row.cells) and not _is_comment(row)]
    file = AssessmentFile()
    indices = _read_header(header, body, file)
    if not any(isinstance(column, ScoreColumn) for column in indices) and not file.problems:
        raise InputError(
            f"Line {header.line} has no heading of a score, such as fma_ue_motor or arat_total. "
            "The template has them all."
        )
    typed_dates = dict.fromkeys(_cell(row, indices[DATE]) for row in body)
    file.date_order = order or dates.settle_order(typed_dates, today)
    for row in body:
        code, day = _cell(row, indices[CODE]), _cell(row, indices[DATE])
        sums_up = not day and code.casefold().rstrip(":") in _SUMMING_UP
        gives_units = row is body[0] and not (code or any(map(str.isdigit, "".join(row.cells))))
        if sums_up or gives_units:
            file.unread_lines.append(row.line)
        else:
            _read_row(row, header, indices, today, file)
    return file


def _is_header(cells: list[str]) -> bool:
    return {CODE, DATE} <= {found for c in cells if isinstance(found := columns.recognise(c), str)}


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and not any(row.cells[1:])


def _cell(row: Row, index: int | None) -> str:
    return row.cells[index] if index is not None and index < len(row.cells) else ""


def _place(header: Row, index: int) -> str:
    heading = _cell(header, index)[:40]
    return spreadsheet.column_letter(index) + (f" ({heading})" if heading else "")


def _read_header(
    header: Row, body: list[Row], file: AssessmentFile
) -> dict[str | ScoreColumn, int]:
    indices: dict[str | ScoreColumn, int] = {}
    for index, heading in enumerate(header.cells):
        place, column = _place(header, index), columns.recognise(heading)
        if column is not None and column not in indices:
            indices[column] = index
            file.places[column if isinstance(column, str) else column.name] = place
        elif not any(_cell(row, index) for row in body):
            continue
        elif column is not None:
            message = f"It repeats column {_place(header, indices[column])}. Keep one of them."
            file.problems.append(Problem(header.line, place, message))
        elif meant := columns.misspelling_of(heading):
            message = f"There is no such score. If it is {meant}, call it so; if not, remove it."
            file.problems.append(Problem(header.line, place, message))
        else:
            file.unread_columns.append(place)
    return indices


def _read_row(
    row: Row, header: Row, indices: dict[str | ScoreColumn, int], today: date, file: AssessmentFile
) -> None:
    def refuse(column: str, message: str) -> None:
        file.problems.append(Problem(row.line, file.places.get(column, ""), message))

    n_headings = max(index for index, heading in enumerate(header.cells) if heading) + 1
    if any(row.cells[n_headings:]):
        refuse(
            "",
            "It has a value to the right of the last heading. Give that column a heading; "
            "or, if a score or note holds the separator, put it in quotation marks.",
        )
        return
    scores: dict[str, dict[str, float]] = {}
    unreadable = set()
    for column, index in indices.items():
        if isinstance(column, ScoreColumn):
            try:
                if found := columns.read_score(column.measure, _cell(row, index)):
                    scales.check(column.scale.key, found)
                    scores.setdefault(column.scale.key, {}).update(found)
            except ScoreError as error:
                unreadable.add(column.scale.key)
                refuse(column.name, str(error))
    note = _cell(row, indices.get(NOTE))
    note = "" if columns.is_blank(note) else note
    if not scores and not unreadable:
        if note:
            refuse(NOTE, "A note is kept with a score, and this line has none.")
        return
    code, typed_day = _cell(row, indices[CODE]), _cell(row, indices[DATE])
    day = dates.read(typed_day, file.date_order, today)
    if not code:
        refuse(CODE, "The patient's code is missing.")
    if fault := _fault_of_date(typed_day, day, file.date_order, today):
        refuse(DATE, fault)
    for scale in scales.SCALES:
        if scale in scores and scale not in unreadable:
            try:
                checked = scales.check(scale, scores[scale])
            except ScoreError as error:
                refuse(f"{scale}_{error.measure}", str(error))
                continue
            if code and day and not fault:
                file.entries.append(Entry(row.line, code, day, scale, checked, note))


def _fault_of_date(typed: str, day: date | None, order: dates.Order | None, today: date) -> str:
    if not typed:
        return "The date is missing."
    if day is None:
        if typed.split(".")[0].isdecimal() and len(typed.split(".")[0]) == 5:
            return f"{typed[:20]} looks like a spreadsheet's day number. Format it as a date."
        like = f" with the {dates.ORDER_NAMES[order]}, as the others are" if order else ""
        return f'"{typed[:40]}" is not a date{like}. Write it like {today.isoformat()}.'
    if day > today:
        return f"{dates.spelled(day)} is in the future."
    return f"{dates.spelled(day)} is too long ago. Check the year." if day < EARLIEST_DAY else ""
