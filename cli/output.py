"""Results go to standard output; progress and errors to standard error."""

import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NoReturn

BAD_INPUT, FAULT = 2, 3

Row = tuple[str, str]  # a heading and its value


def say(line: str) -> None:
    with suppress(OSError):  # a closed terminal must not end a session before it is saved
        print(line, file=sys.stderr, flush=True)


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]], header: Sequence[str] = ()) -> None:
    from rich.console import Console
    from rich.table import Table

    table = Table(*header, box=None, show_header=bool(header), pad_edge=False)
    for row in rows:
        table.add_row(*row)
    for column in table.columns:
        column.overflow = "fold"
    Console(markup=False, emoji=False, highlight=False).print(table)


def fail(message: str, status: int, *, as_json: bool) -> NoReturn:
    say(f"Error: {message}")
    if as_json:
        print_json({"error": message})
    sys.exit(status)
