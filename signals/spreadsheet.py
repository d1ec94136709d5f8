"""CSV files as spreadsheets write and read them."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from regrasp.signals.errors import InputError
from regrasp.signals.formula_guard import guarded, unguarded
from regrasp.signals.text_encoding import codec_of

Cell = str | int | float | bool | None

LARGEST_FILE_BYTES = 5_000_000
_SEPARATORS = ",;\t|"
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LINES_ABOVE_HEADER = 50


@dataclass(frozen=True)
class Row:
    line: int  # where it starts in the file, from 1
    cells: list[str]


def write(header: Sequence[str], rows: Iterable[Sequence[Cell]], *, semicolons: bool) -> bytes:
    """`semicolons` also gives decimal commas, as Excel expects in much of Europe."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if semicolons else ",")
    writer.writerow(header)
    writer.writerows([_written(cell, semicolons) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def read(content: bytes, is_header: Callable[[list[str]], bool]) -> list[Row]:
    """The header and the rows below it that hold anything; none if there is no header."""
    lines = io.StringIO(_decode(content), newline=None).readlines()
    for start, line in enumerate(lines[:_LINES_ABOVE_HEADER]):
        for separator in _SEPARATORS:
            try:
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            except csv.Error:
                continue
            if is_header([_cleaned(cell) for cell in cells]):
                return _rows(lines, start, separator)
    return []


def column_letter(index: int) -> str:
    """As a spreadsheet heads the column at `index`, from 0."""
    before = column_letter(index // 26 - 1) if index >= 26 else ""
    return before + chr(ord("A") + index % 26)


def _written(cell: Cell, decimal_comma: bool) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, str):
        return guarded(cell)
    number = f"{cell:.10f}".rstrip("0").rstrip(".")
    return number.replace(".", ",") if decimal_comma else number


def _rows(lines: list[str], start: int, separator: str) -> list[Row]:
    # Strict, since a quotation mark left open would swallow the rows after it.
    padding = re.compile(rf'(?<=") +(?={re.escape(separator)}|$)')
    reader = csv.reader(
        (padding.sub("", line) for line in lines[start:]),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,
    )
    rows, line = [], start + 1
    try:
        for cells in reader:
            cleaned = [_cleaned(cell) for cell in cells]
            if any(cleaned):
                rows.append(Row(line, cleaned))
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"Line {line} cannot be read ({error}). Check that its quotation marks are paired."
        ) from error
    return rows


def _cleaned(cell: str) -> str:
    """Without padding, or the wrapping that keeps a spreadsheet from changing the text."""
    text = cell.strip().strip("\ufeff\u200b\u200e\u200f\x1a").strip()
    if wrapped := re.fullmatch(r'="([^"]*)"', text):
        return wrapped[1]
    return text[1:] if re.match(r"'\d", text) else unguarded(text).strip()


def _decode(content: bytes) -> str:
    if len(content) > LARGEST_FILE_BYTES:
        raise InputError(f"The file is over {LARGEST_FILE_BYTES // 10**6} MB. Split it up.")
    if content.startswith(_WORKBOOK_STARTS):
        raise InputError("This is a workbook or an archive. Save the sheet as CSV and choose that.")
    codec = codec_of(content)
    text = content.decode(*codec).rstrip("\0") if codec else ""
    if codec is None or text.count("\0") > max(1, len(text) // 1000):
        raise InputError("This file is not text. Save the sheet as CSV and choose that.")
    if not text.strip("\ufeff \t\r\n"):
        raise InputError("The file is empty.")
    return text.lstrip("\ufeff").replace("\0", "\ufffd")
