"""`regrasp doctor`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regrasp.cli import options as o
from regrasp.cli.checkup.parts import PARTS
from regrasp.cli.output import FAULT, print_json, print_table, say
from regrasp.signals.errors import InputError


def doctor(
    parts: Annotated[
        list[str] | None,
        Argument(metavar="[PART]...", help=f"Only these, of {', '.join(PARTS)}."),
    ] = None,
    station: o.Station = None,
    out: o.Out = Path("sessions"),
    data: o.Data = None,
    timeout: Annotated[
        int, Option(metavar="SECONDS", min=1, max=3600, help="How long each part may take.")
    ] = 60,
    as_json: o.Json = False,
) -> None:
    """Check this station, and say what to fix. No device is sent anything."""
    from regrasp.cli.checkup.finding import Paths
    from regrasp.cli.checkup.runner import run_check

    if unknown := [part for part in parts or () if part not in PARTS]:
        raise InputError(f"There is no part {unknown[0]!r}. Choose from: {', '.join(PARTS)}.")
    checks = []
    for part in dict.fromkeys(parts or PARTS):
        say(f"Checking {part}...")
        findings = run_check(part, Paths(out, data, station), timeout)
        checks += [{"part": part, **asdict(finding)} for finding in findings]
    failed = dict.fromkeys(check["part"] for check in checks if check["status"] == "failed")
    if as_json:
        print_json({"passed": not failed, "checks": checks})
    else:
        print_table([_row(**check) for check in checks])
    if failed:
        say(f"Error: these parts need fixing: {', '.join(failed)}.")
        sys.exit(FAULT)
    say("Nothing has failed.")


def _row(part: str, status: str, detail: str, fix: str) -> tuple[str, str, str]:
    return part, status.upper() if status == "failed" else status, f"{detail}\n{fix}".strip()
