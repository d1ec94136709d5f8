"""Times every page of the console in Chromium, over a large clinic, beside a bare NiceGUI page."""

import argparse
import time
from contextlib import closing
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Page

from benchmarks.console.crowd import fill
from benchmarks.console.driver import Server, load, signed_in
from regrasp.clinic.records import visits
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import COMMAND_LINE

_PAGES = {
    "Patients": "/",
    "Today": "/patient/{code}",
    "Details": "/patient/{code}/details",
    "Screening": "/patient/{code}/screening",
    "Plan": "/patient/{code}/plan",
    "Set-up": "/patient/{code}/setup",
    "Run, idle": "/run",
    "A visit's summary": "/visit/{visit}",
    "History": "/patient/{code}/history",
    "Assessments": "/patient/{code}/assessments",
    "Progress": "/patient/{code}/progress",
    "Import": "/import",
    "Station": "/station",
    "Audit log": "/admin/audit",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=1000)
    parser.add_argument("--sessions", type=int, default=25, help="of each patient")
    parser.add_argument("--loads", type=int, default=7, help="of each page, after the first")
    parser.add_argument("--database", default="", help="an empty PostgreSQL database's URL")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = Path(scratch) / "clinic"
        with Clinic(folder, options.database) as clinic:
            code = fill(clinic, options.patients, options.sessions)
            visit = visits.of_patient(clinic, COMMAND_LINE, code)[-1].id
        with signed_in(folder, options.database) as page:
            _print_table(page, code, visit, options.loads)


def _print_table(page: Page, code: str, visit: int, n_loads: int) -> None:
    print("| page | first load, s | median of later ones | slowest of them |\n|---|---|---|---|")
    for title, path in _PAGES.items():
        _print_row(page, title, path.format(code=code, visit=visit), n_loads)
    start = time.perf_counter()
    if not page.request.get(f"/patient/{code}/report.pdf").ok:
        raise SystemExit("The report could not be made.")
    report_s = time.perf_counter() - start
    bare_page = Path(__file__).with_name("bare_page.py")
    with (
        TemporaryDirectory() as scratch,
        closing(Server([bare_page], Path(scratch) / "peer.log")) as peer,
    ):
        time.sleep(1)  # it announces itself just before it listens
        _print_row(page, "Peer: a NiceGUI page with one label", f"{peer.url}/", n_loads)
    print(f"\nThe PDF report took {report_s:.1f} s.")


def _print_row(page: Page, title: str, path: str, n_loads: int) -> None:
    first, *later = (load(page, path) for _ in range(1 + n_loads))
    print(f"| {title} | {first:.2f} | {median(later):.2f} | {max(later):.2f} |", flush=True)
