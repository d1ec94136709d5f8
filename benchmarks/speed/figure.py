"""One line of a benchmark's table."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """Each text has its unit. `met` is None where there is no target."""

    what: str
    measured: str
    peer: str = ""
    target: str = ""
    met: bool | None = None


def print_figures(figures: Iterable[Figure]) -> None:
    """As a Markdown table, row by row as each is measured."""
    print("| what | measured | peer | target | |\n|---|---|---|---|---|", flush=True)
    for each in figures:
        verdict = {True: "met", False: "**missed**", None: ""}[each.met]
        cells = (each.what, each.measured, each.peer, each.target, verdict)
        print(f"| {' | '.join(cells)} |", flush=True)
