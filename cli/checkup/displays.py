"""Lists the displays by the numbers that `--display` takes."""

from collections.abc import Iterator

from regrasp.cli.checkup.finding import Finding, Paths
from regrasp.game.monitors import list_monitors, name_monitors
from regrasp.session.screen import has_display


def check(_: Paths) -> Iterator[Finding]:
    if monitors := list_monitors() if has_display() else []:
        yield Finding("ok", f"For --display: {name_monitors(monitors)}.")
    else:
        yield Finding(
            "warning",
            "There is no display, so sessions can only be played with --headless.",
            "Run it on the station's desktop. Wayland needs XWayland, which sets DISPLAY.",
        )
