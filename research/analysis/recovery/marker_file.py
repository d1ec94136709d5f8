"""A study's own table of markers: a row for each session, as a spreadsheet saves it."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from regrasp.signals import dates, spreadsheet
from regrasp.signals.errors import InputError
from regrasp.signals.readers.cells import is_missing, is_number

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
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def read_markers(path: Path, order: dates.Order | None = None) -> pd.DataFrame:
    """`order` is for dates that could be read in more than one way."""
    try:
        columns = _columns(spreadsheet.read(path.read_bytes(), _is_header))
        return pd.DataFrame({name: _values(name, cells, order) for name, cells in columns.items()})
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _heading(cell: str) -> str:
    return next((n for n, each in _HEADINGS.items() if re.fullmatch(each, cell.casefold())), cell)


def _is_header(cells: list[str]) -> bool:
    return {"patient", "day"} <= set(map(_heading, cells))


def _columns(rows: list[spreadsheet.Row]) -> dict[str, Cells]:
    if not rows:
        raise InputError("no line names the columns patient and day. Head the table with them.")
    names = list(map(_heading, rows[0].cells))
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"two columns are taken for '{twice[0]}'. Rename one.")
    columns: dict[str, Cells] = {name: {} for name in names if name}
    for row in (row for row in rows if not _is_header(row.cells)):
        if any(row.cells[len(names) :]):
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells under {len(names)} headings. If "
                "commas are decimal marks too, save it with semicolons between the columns."
            )
        for name, cell in zip(names, row.cells + [""] * len(names), strict=False):
            if name:
                columns[name][row.line] = cell
    return columns


def _values(name: str, cells: Cells, order: dates.Order | None) -> Sequence[object]:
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


def _days(cells: Cells, order: dates.Order | None) -> list[date | None]:
    today = date.today()
    try:
        order = order or dates.settle_order(cells.values(), today)
    except dates.AmbiguousDatesError as error:
        choices = " or ".join(f"dates={each}" for each in error.readings)
        raise InputError(f"the day {error.example} is ambiguous. Set {choices}.") from error
    days = {line: dates.read(cell, order, today) for line, cell in cells.items()}
    for line, cell in cells.items():
        if days[line] is None and not is_missing(cell):
            raise InputError(f"line {line} has '{cell}' for a day. Write it as 2026-03-31.")
    return list(days.values())
