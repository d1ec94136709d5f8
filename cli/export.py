"""`regrasp export`."""

from pathlib import Path
from typing import Annotated

import typer

from regrasp.cli import options as o
from regrasp.cli.output import print_json, say

_RENAMINGS_SHOWN = 20


def export(
    sessions: Annotated[
        list[Path],
        typer.Argument(metavar="SESSION...", help="A session's folder, or a folder of many."),
    ],
    bids: Annotated[
        Path, typer.Option("--bids", metavar="DIR", help="The data set to begin or to add to.")
    ],
    subject: Annotated[
        str | None, typer.Option(metavar="CODE", help="The code for sessions that have none.")
    ] = None,
    task: Annotated[
        str | None, typer.Option(metavar="NAME", help="The task, in place of the level's name.")
    ] = None,
    assessments: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A CSV of clinical scales, in place of the clinic's."),
    ] = None,
    key: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The key to the dates, or set REGRASP_EXPORT_KEY."),
    ] = None,
    data: o.Data = None,
    database: o.Database = None,
    as_json: o.Json = False,
) -> None:
    """Add sessions to a BIDS data set, with no names or free text, and with shifted dates."""
    from regrasp.cli.clinic_tables import note_export, tables_for
    from regrasp.clinic.outcomes.plain_words import counted
    from regrasp.research.bids import export_bids

    done = export_bids(
        sessions,
        bids,
        records=lambda codes: tables_for(codes, data, database, assessments),
        subject=subject,
        task=task,
        key=key,
        progress=lambda each: say(
            f"{each.session.name}: {each.file.name}{'' if each.is_new else ' (there already)'}"
        ),
    )
    note_export([each.patient for each in done.recordings if each.patient], data, database)
    for note in done.notes:
        say(f"Note: {note}")
    if as_json:
        recordings = [
            {"session": str(each.session), "file": each.file.as_posix(), "new": each.is_new}
            for each in done.recordings
        ]
        renamed = [{"kind": kind, "from": old, "to": new} for kind, old, new in done.renamed]
        places = {"bids": str(done.root), "key": str(done.key)}
        print_json(places | {"recordings": recordings, "renamed": renamed, "notes": done.notes})
        return
    for kind, old, new in done.renamed[:_RENAMINGS_SHOWN]:
        print(f"The {kind} {old!r} is exported as {new}.")
    if (n_more := len(done.renamed) - _RENAMINGS_SHOWN) > 0:
        print(f"{counted(n_more, 'more name')} changed. --json lists them all.")
    n_new = sum(each.is_new for each in done.recordings)
    n_old = len(done.recordings) - n_new
    print(
        f"Added {counted(n_new, 'session')} to {done.root}."
        + f" {n_old} there already." * bool(n_old)
    )
