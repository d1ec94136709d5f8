"""A study's own table of markers: a row for each session, as a spreadsheet saves it."""

import csv
import re
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from regrasp.signals.errors import InputError
from regrasp.signals.readers.cells import is_missing, is_number
from regrasp.signals.readers.text_lines import numbered_lines
from regrasp.signals.readers.text_shape import holds_row, split_lines

Cells = dict[int, str]  # by line

_HEADINGS = {
    "patient": r"(patient|participant|subject)([ _]?(id|code))?|code",
    "day": r"day|date|session[ _]date",
    "name": r"name|session",
    "path": r"path|file",
    "simulated": r"simulated",
    "arm": r"arm|study[ _]arm",
}
_FLAGS = dict.fromkeys(("true", "yes", "y", "1", "wahr"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "0", "falsch", ""), False)
_ORDERS = {
    "ymd": ("%Y %m %d", "%Y%m%d"),
    "dmy": ("%d %m %Y", "%d %m %y"),
    "mdy": ("%m %d %Y", "%m %d %y"),
}
_WITH_MONTH_NAMES = ("%d %b %Y", "%d %B %Y", "%d %b %y", "%b %d %Y", "%B %d %Y")
_TIME_OF_DAY = re.compile(r"(T|,? +)\d\d?:\d\d.*")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def read_markers(path: Path, order: str | None = None) -> pd.DataFrame:
    """`order` is dmy, mdy or ymd, for dates that could be read in more than one way."""
    try:
        lines = {n: line for n, line in numbered_lines(path, str(path)) if holds_row(line)}
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    try:
        columns = _columns(lines)
        return pd.DataFrame({name: _values(name, cells, order) for name, cells in columns.items()})
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from error


def _cells(line: str, separator: str) -> list[str]:
    cells = (cell.strip().strip("\ufeff\u200b") for cell in next(split_lines([line], separator)))
    return [re.sub(r'^="(.*)"$', r"\1", cell) for cell in cells]


def _heading(cell: str) -> str:
    return next((n for n, each in _HEADINGS.items() if re.fullmatch(each, cell.casefold())), cell)


def _columns(lines: dict[int, str]) -> dict[str, Cells]:
    headers = (
        (number, separator, names)
        for number, line in lines.items()
        for separator in ",;\t|"
        if {"patient", "day"} <= set(names := list(map(_heading, _cells(line, separator))))
    )
    if not (found := next(headers, None)):
        raise InputError("no line names the columns patient and day. Head the table with them.")
    first, separator, names = found
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"two columns are taken for '{twice[0]}'. Rename one.")
    columns: dict[str, Cells] = {name: {} for name in names if name}
    for number, line in lines.items():
        cells = _cells(line, separator)
        if number <= first or not any(cells) or list(map(_heading, cells)) == names:
            continue
        if any(cells[len(names) :]):
            raise InputError(
                f"line {number} has {len(cells)} cells under {len(names)} headings. If commas "
                "are decimal marks too, save it with semicolons between the columns."
            )
        for name, cell in zip(names, cells + [""] * len(names), strict=False):
            if name:
                columns[name][number] = cell
    return columns


def _values(name: str, cells: Cells, order: str | None) -> Sequence[object]:
    if name == "day":
        return _days(cells, order)
    if name == "simulated":
        for line, cell in cells.items():
            if cell.casefold() not in _FLAGS:
                raise InputError(f"line {line} has '{cell}' under simulated. Write yes or no.")
        return [_FLAGS[cell.casefold()] for cell in cells.values()]
    if name in _HEADINGS or not any(is_number(cell.rstrip(" %")) for cell in cells.values()):
        return list(cells.values())
    return _numbers(name, cells)


def _numbers(name: str, cells: Cells) -> list[float]:
    marked = [cell for cell in cells.values() if re.search("[.,]", cell) and is_number(cell)]
    has_whole = any(cell.lstrip("+-").isdigit() for cell in cells.values())
    if marked and has_whole and all(map(_MAYBE_THOUSANDS.fullmatch, marked)):
        raise InputError(
            f"{name} has numbers such as {marked[0]}, whose mark may be for decimals or for "
            "thousands. Save it with no thousands separators, or with another count of decimals."
        )
    filled = [cell for cell in cells.values() if not is_missing(cell)]
    sign = "%" if all(cell.endswith("%") for cell in filled) else ""
    numbers = []
    for line, cell in cells.items():
        try:
            plain = cell.removesuffix(sign).replace(",", ".").replace("−", "-")
            numbers.append(np.nan if is_missing(cell) else float(plain))
        except ValueError:
            raise InputError(
                f"line {line} has '{cell}' under {name}. Write a plain number, or empty the cell."
            ) from None
    return numbers


def _day(cell: str, order: str) -> date | None:
    parts = " ".join(re.findall(r"[^\W_]+", _TIME_OF_DAY.sub("", cell)))
    if parts.isdigit() and len(parts) != len("YYYYMMDD"):
        return None
    for pattern in (*_ORDERS["ymd"], *_ORDERS[order], *_WITH_MONTH_NAMES):
        try:
            return datetime.strptime(parts, pattern).date()
        except ValueError:
            continue
    return None


def _days(cells: Cells, order: str | None) -> list[date | None]:
    """One order of day and month has to fit the whole column."""
    filled = {line: cell for line, cell in cells.items() if not is_missing(cell)}
    readings = [
        {line: _day(cell, each) for line, cell in filled.items()}
        for each in ([order] if order else _ORDERS)
    ]
    best = min(readings, key=lambda days: list(days.values()).count(None))
    for line, day in best.items():
        if day is None:
            raise InputError(f"line {line} has '{cells[line]}' for a day. Write it as 2026-03-31.")
        if any(all(other.values()) and other[line] != day for other in readings):
            raise InputError(
                f"the day {cells[line]} in line {line} can be read in two ways. "
                "Set dates=dmy or dates=mdy."
            )
    return [best.get(line) for line in cells]
