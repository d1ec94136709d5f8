"""`regrasp analyze`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument

from regrasp.cli import options as o
from regrasp.cli.output import print_json, print_table, say

if TYPE_CHECKING:
    from regrasp.research.analysis.result import Result
    from regrasp.signals.movement import Side

_KINDS = "erd, mrcp, coupling, pac, accuracy, kinematics, session, recovery or evaluation."


def analyze(
    kind: Annotated[str, Argument(metavar="KIND", help=_KINDS)],
    paths: Annotated[
        list[Path] | None,
        Argument(metavar="PATH...", help="Sessions, recordings, or folders of them."),
    ] = None,
    out: Annotated[
        Path | None, o.option("--out", "DIR", "For the figures and tables: analysis/NAME.")
    ] = None,
    pairs: Annotated[
        list[str] | None, o.option("--set", "NAME=VALUE", "Change a setting. Repeatable.")
    ] = None,
    list_settings: Annotated[
        bool, o.option("--settings", None, "List this kind's settings, and do nothing else.")
    ] = False,
    cues: o.Cues = None,
    affected: Annotated[
        str | None, o.option("--affected", "HAND", "left or right, if the recording does not say.")
    ] = None,
    pool: Annotated[
        bool, o.option("--pool", None, "Join one person's recordings, as if they were one.")
    ] = False,
    jobs: Annotated[int, o.option("--jobs", "N", "Processes for a cohort: one a core.")] = -1,
    scheduler: Annotated[
        str | None, o.option("--scheduler", "ADDRESS", "Run the cohort on this Dask cluster.")
    ] = None,
    assessments: Annotated[
        Path | None,
        o.option("--assessments", "FILE", "A CSV of clinical scales, in place of the clinic's."),
    ] = None,
    data: o.Data = None,
    database: o.Database = None,
    channels: o.Channels = "",
    unit: o.Unit = "",
    sfreq: o.Sfreq = None,
    as_json: o.Json = False,
) -> None:
    """Turn sessions or recordings into figures and tables."""
    from regrasp.research.analysis.kinds import check_kind, parse_settings

    check_kind(kind)
    if list_settings:
        return _print_settings(kind, as_json)
    from regrasp.cli.clinic_tables import tables_for
    from regrasp.research import Reading, analyze

    reading = Reading(cues, o.split_labels(channels), unit, sfreq, cast("Side | None", affected))
    wants_records = kind == "recovery" or assessments is not None
    folder = out or _default_folder(kind, paths or [])
    with _progress_bar() as progress, redirect_stdout(sys.stderr):
        result = analyze(
            kind,
            paths or [],
            reading,
            out=folder,
            pool=pool,
            jobs=jobs,
            scheduler=scheduler,
            records=(lambda codes: tables_for(codes, data, database, assessments))
            if wants_records
            else None,
            progress=progress,
            **parse_settings(kind, pairs or []),
        )
    return _print_result(result, folder, as_json)


def _default_folder(kind: str, paths: list[Path]) -> Path:
    from regrasp.research.batch.finding import named

    return Path("analysis", *named(paths)) if len(paths) == 1 else Path("analysis", kind)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and a line for each session in a log."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda done, total: say(f"{done} of {total} sessions done")
        return
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Analysing", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _print_settings(kind: str, as_json: bool) -> None:
    from regrasp.research.analysis.kinds import settings_of
    from regrasp.research.analysis.result import plain

    fields = settings_of(kind).model_fields
    rows = [(name, plain(f.get_default()), f.description or "") for name, f in fields.items()]
    header = ("name", "default", "meaning")
    if as_json:
        print_json({"settings": [dict(zip(header, row, strict=True)) for row in rows]})
    else:
        print_table([(name, _typed(default), text) for name, default, text in rows], header)


def _typed(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_typed, value))
    return f"{value:.4g}" if isinstance(value, float) else "none" if value is None else str(value)


def _print_result(result: "Result", folder: Path, as_json: bool) -> None:
    from regrasp.research.analysis.headlines import headlines
    from regrasp.research.analysis.report import PAGE, Report

    values = result.to_json()
    for failure in values.get("failed", []):
        say(f"Left out {failure['name']}: {failure['error']}")
    if as_json:
        print_json(values | {"out": str(folder.resolve())})
        return
    if values.get("simulated"):
        print("The signal is simulated.")
    if "n_cached" in values:
        print(f"Sessions: {values['n_sessions']}. From the cache: {values['n_cached']}.")
    for part in result.parts.values() if isinstance(result, Report) else [result]:
        for line in headlines(part):
            print(line)
    if numbers := values.get("medians") or values["markers"]:
        header = ("marker", "median" if "medians" in values else "value")
        print_table([(name, _typed(value)) for name, value in numbers.items()], header)
    for note in result.notes:
        print(note)
    if isinstance(result, Report):
        print(f"The report, with each analysis's cautions, is {folder / PAGE}.")
    else:
        print(f"The figures and tables are in {folder}.")
