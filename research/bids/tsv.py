"""BIDS's tables, written anew or added to. A cell that a user wrote stays as they wrote it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regrasp.research.bids.draft import Draft
from regrasp.signals.errors import InputError
from regrasp.signals.readers.text_lines import numbered_lines
from regrasp.signals.text_encoding import is_other_code_page

MISSING = "n/a"
Columns = Mapping[str, Mapping[str, Any]]  # the sidecar's entry for each
_CELL = re.compile(r'("(?:[^"]|"")*"|[^\t\n]*)(\t|\n)')


def described(text: str, units: str = "", **levels: str) -> dict[str, Any]:
    more = {"Units": units, "Levels": levels}
    return {"Description": text, **{key: value for key, value in more.items() if value}}


def cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0") if isfinite(value) else MISSING
    if pd.isna(value) or value == "":
        return MISSING
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return str(value)


def write_table(
    draft: Draft, name: Path, table: pd.DataFrame, columns: Columns, **more: Any
) -> None:
    """Only the columns that are described. `more` goes into the sidecar."""
    present = [column for column in columns if column in table]
    rows = table[present].itertuples(index=False, name=None)
    draft.write(name, _text(chain([present], (map(cell, row) for row in rows))))
    draft.write_json(name.with_suffix(".json"), {key: columns[key] for key in present} | more)


def read_table(draft: Draft, name: Path, first: str) -> tuple[list[str], list[dict[str, str]]]:
    """The headings and rows of a table, which must have the column `first`."""
    path, origin = draft.current(name), str(draft.root / name)
    if not path.exists() or not (saved := path.read_bytes()).strip():
        return [], []
    if is_other_code_page(saved):
        raise InputError(
            f"{origin} is in an encoding that cannot be told, so adding to it would garble its "
            "text. Save it as UTF-8, and export again."
        )
    text = "".join(line.rstrip("\r\n") + "\n" for _, line in numbered_lines(path, origin))
    lines: list[list[str]] = [[]]
    for content, ending in _CELL.findall(text):
        lines[-1].append(content)
        if ending == "\n":
            lines.append([])
    header, *body = [line for line in lines if "".join(line).strip()] or [[]]
    while header and not header[-1].strip():
        header.pop()
    header = [bare(heading) for heading in header]
    if first not in header or len(set(header)) < len(header):
        raise InputError(
            f"{origin} needs a first line of distinct headings with tabs between them, "
            f"one of which is {first}. Save it so, and export again."
        )
    if long := next((row for row in body if "".join(row[len(header) :]).strip()), None):
        raise InputError(
            f"In {origin}, the row of {long[0]} has more cells than there are headings. Correct it."
        )
    return header, [dict(zip(header, row, strict=False)) for row in body]


def add_rows(
    draft: Draft,
    name: Path,
    rows: Sequence[Mapping[str, Any]],
    columns: Columns,
    keys: Sequence[str],
    *,
    correct: bool = False,
) -> None:
    """A row that is there already has its gaps filled, or with `correct` its values replaced."""
    header, present = read_table(draft, name, keys[0])
    by_key = {tuple(bare(row.get(key, "")) for key in keys): row for row in present}
    before = [dict(row) for row in present]
    for values in rows:
        cells = {column: cell(value) for column, value in values.items()}
        if (row := by_key.get(key := tuple(cells[each] for each in keys))) is None:
            present.append(row := by_key.setdefault(key, {}))
        for column, text in cells.items():
            if correct or bare(row.get(column, "")) in ("", MISSING):
                row[column] = text
    added = [key for key in columns if key not in header and any(key in row for row in present)]
    if present != before:
        lines = [[row.get(key) or MISSING for key in (*header, *added)] for row in present]
        draft.write(name, _text([[*header, *added], *lines]))
    draft.add_to_json(
        name.with_suffix(".json"), {key: columns[key] for key in columns if key in header + added}
    )


def bare(text: str) -> str:
    return text.strip().strip('"').strip()


def _text(lines: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(line) + "\n" for line in lines)
