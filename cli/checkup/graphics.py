"""Draws a frame of the game as a session would: in a window, if there is a display."""

from collections.abc import Iterator

from panda3d import core as p3d

from regrasp.cli.checkup.finding import Finding, Paths
from regrasp.game.messages import Setup, View
from regrasp.game.quality import draws_on_processor
from regrasp.game.stage import Stage
from regrasp.session.screen import has_display

_FEWEST_COLOURS = 256  # a place has many thousands
_DRIVER = (
    "Install the graphics card's driver. On Debian or Ubuntu: libegl1, libgl1 and libgl1-mesa-dri."
)


def check(_: Paths) -> Iterator[Finding]:
    stage = Stage(Setup("Regrasp", "extend-and-grasp", window=has_display(), realtime=True))
    stage.timeline.show(0.0, View("cue", cue="left"))
    picture = stage.photograph(1.0)
    histogram = p3d.PNMImage.Histogram()
    picture.make_histogram(histogram)
    if histogram.get_num_pixels() < _FEWEST_COLOURS:
        yield Finding("failed", f"The frame is blank ({stage.renderer}).", _DRIVER)
        return
    where = "in a window" if has_display() else "offscreen"
    drawn = f"Drew {picture.get_x_size()}×{picture.get_y_size()} {where}: {stage.renderer}."
    if stage.display.shading != "shaders":
        yield Finding("warning", f"{drawn} With no OpenGL 3.2, the picture is plainer.", _DRIVER)
    elif draws_on_processor(stage.renderer):
        slow = f"{drawn} No graphics card is in use, so frames are slower."
        yield Finding("warning", slow, "If there is one, install its driver.")
    else:
        yield Finding("ok", drawn)
