"""Tables and charts on a page."""

from collections.abc import Iterable

from nicegui import ui

from regrasp.clinic.console import parts
from regrasp.clinic.outcomes.charts.chart import Chart
from regrasp.clinic.outcomes.charts.svg import to_svg
from regrasp.clinic.outcomes.tables import TextTable


def show_table(table: TextTable, rows_per_page: int = 25) -> None:
    columns = [
        {"name": f"c{index}", "field": f"c{index}", "label": label, "align": "left"}
        | ({"style": "white-space: nowrap"} if label == "Date" else {})
        for index, label in enumerate(table.header)
    ]
    rows = [
        {"id": number, **{f"c{index}": cell for index, cell in enumerate(row)}}
        for number, row in enumerate(table.rows)
    ]
    paged = rows_per_page if len(rows) > rows_per_page else None
    ui.table(columns=columns, rows=rows, pagination=paged).props("flat dense wrap-cells").classes(
        "w-full"
    )


def show_charts(charts: Iterable[Chart]) -> None:
    with ui.element("div").classes("grid w-full gap-x-8 gap-y-5 grid-cols-1 lg:grid-cols-2"):
        for chart in charts:
            with ui.element("figure").classes("m-0 min-w-0 max-w-xl"):
                parts.heading(chart.title, 3)
                parts.hint(chart.caption).classes("lg:min-h-10")
                ui.html(to_svg(chart), sanitize=False)  # to_svg escapes every text
