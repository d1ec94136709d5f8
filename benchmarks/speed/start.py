"""How long `regrasp --help` takes, beside a Typer program that has one empty command."""

import subprocess
import sys
from collections.abc import Iterator
from statistics import median
from time import perf_counter

from benchmarks.speed.figure import Figure

_TARGET_S = 0.3
_OURS = "from regrasp.cli.main import main; main()"  # all that the installed command does
_BARE = "import typer; app = typer.Typer(rich_markup_mode=None); app.command()(lambda: 0); app()"


def measure(quick: bool) -> Iterator[Figure]:
    rounds = [(_help_s(_OURS), _help_s(_BARE)) for _ in range(4 if quick else 22)]
    ours, bare = map(median, zip(*rounds[1:], strict=True))  # the first fills the caches
    yield Figure(
        "`regrasp --help`",
        f"{ours:.2f} s",
        f"a bare Typer program: {bare:.2f} s",
        f"{_TARGET_S} s",
        ours <= _TARGET_S,
    )


def _help_s(program: str) -> float:
    start = perf_counter()
    subprocess.run([sys.executable, "-P", "-c", program, "--help"], check=True, capture_output=True)
    return perf_counter() - start
