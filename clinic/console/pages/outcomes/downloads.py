"""The report and the CSV files, and the page that exports all patients."""

from nicegui import ui

from regrasp.clinic.console import parts
from regrasp.clinic.console.forms import day_from
from regrasp.clinic.console.frame import Desk, Download, download, page
from regrasp.clinic.outcomes import exports
from regrasp.clinic.outcomes.exports import Export
from regrasp.clinic.roles import Right


@download("/patient/{code}/report.pdf", Right.FIGURES)
def report(desk: Desk, code: str, first: str = "", last: str = "") -> Download:
    from regrasp.clinic.outcomes.report.document import export_report  # slow to import

    period = day_from(first, "The period's start"), day_from(last, "The period's end")
    made = export_report(desk.clinic, desk.actor, code, *period)
    return Download(made.filename, "application/pdf", made.content)


@download("/export/sessions.csv", Right.FIGURES)
def sessions_csv(desk: Desk, code: str | None = None, semicolons: bool = False) -> Download:
    return _csv(exports.export_sessions(desk.clinic, desk.actor, code, semicolons=semicolons))


@download("/export/assessments.csv", Right.FIGURES)
def assessments_csv(desk: Desk, code: str | None = None, semicolons: bool = False) -> Download:
    return _csv(exports.export_assessments(desk.clinic, desk.actor, code, semicolons=semicolons))


@download("/import/template.csv", Right.EDIT)
def template_csv(_: Desk, scale: str | None = None, semicolons: bool = False) -> Download:
    return _csv(exports.template(scale, semicolons=semicolons))


@page("/export", "Export", Right.FIGURES)
def export_page(_: Desk) -> None:
    parts.heading("Export")
    with parts.card("All patients"):
        csv_buttons(None)


def csv_buttons(code: str | None) -> None:
    """For one patient, or for all."""
    parts.hint("The files carry codes, and no names or notes. Each export is logged.")
    semicolons = semicolons_box()
    with parts.actions():
        links = {
            name: parts.download_button(f"{name.capitalize()} as CSV", "")
            for name in ("sessions", "assessments")
        }

    def point_at_files() -> None:
        whose = f"&code={code}" if code else ""
        for name, link in links.items():
            link.props["href"] = f"/export/{name}.csv?semicolons={semicolons.value}{whose}"

    semicolons.on_value_change(point_at_files)
    point_at_files()


def semicolons_box() -> ui.checkbox:
    return ui.checkbox("My spreadsheet writes 1,5 for 1.5")


def _csv(made: Export) -> Download:
    return Download(made.filename, "text/csv; charset=utf-8", made.content)
