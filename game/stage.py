"""The layers of the picture, put together on a screen or in a headset."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from panda3d import core as p3d

from regrasp.game.display import Display
from regrasp.game.layers import Layers
from regrasp.game.messages import Setup, Sight
from regrasp.game.mirror import drawn_side
from regrasp.game.screen_view import ScreenView
from regrasp.game.tasks.catalogue import task_for
from regrasp.game.timeline import Frame, Timeline
from regrasp.signals.errors import FaultError

if TYPE_CHECKING:
    from regrasp.game.headset.view import HeadsetView


class Stage:
    def __init__(self, setup: Setup, report: Callable[[Sight], None] = lambda sight: None) -> None:
        """`report` hears whether the patient can see the game in a headset."""
        mode = setup.viewing.mode
        if mode == "headset" and not (setup.window and setup.realtime):
            raise FaultError(
                "A headset needs the therapist's window and real time. "
                "Run it without --headless and --fast."
            )
        self.display = display = Display(setup)
        task = task_for(setup.movement, drawn_side(setup))
        self.timeline = Timeline.of(task)
        self.layers = layers = Layers(setup, task, display.shading, display.tier)
        self.scene = layers.scene
        self.headset = _open_headset(display, layers, report) if mode == "headset" else None
        self._view = self.headset or ScreenView(
            display, layers, stereo=mode == "side-by-side", patch=setup.viewing.patch
        )
        self.renderer = display.renderer + (f", {self.headset.name}" if self.headset else "")
        self.frame: Frame | None = None  # the last one set
        self._size = (0, 0)

    @property
    def is_redrawing_place(self) -> bool:
        """If so, it needs frames even while nothing moves."""
        return isinstance(self._view, ScreenView) and self._view.wants_frames

    def holds(self, frame: Frame) -> bool:
        return frame == self.frame and self.display.size == self._size

    def set(self, frame: Frame) -> None:
        self.frame, self._size = frame, self.display.size
        self._view.set(frame)

    def draw(self) -> bool:
        """Draw what was last set. Return whether the patient could see it."""
        return self._view.draw()

    def prepare_photograph(self, time: float) -> bool:
        """Draw a slice of the place that `photograph` would draw in one go, if any is left."""
        self.set(self.timeline.frame(time))
        return isinstance(self._view, ScreenView) and self._view.advance_place()

    def photograph(self, time: float) -> p3d.PNMImage:
        self.set(self.timeline.frame(time))
        return self._view.photograph()

    def warm_up(self) -> None:
        """Have an invisible ghost compile its shader now, and not in the first cue."""
        frame = self.timeline.frame(0.0)
        self.set(frame)
        self.scene.show_unseen_ghost()
        self.draw()
        self.set(frame)


def _open_headset(
    display: Display, layers: Layers, report: Callable[[Sight], None]
) -> "HeadsetView":
    if display.shading == "software":
        raise FaultError(
            "A headset needs OpenGL, which did not start. Install the graphics driver."
        )
    try:
        from regrasp.game.headset.view import HeadsetView
    except (ImportError, OSError, NotImplementedError) as error:
        raise FaultError(
            f"A headset needs pyopenxr, on Linux or Windows, and it did not load ({error!r}). "
            "Install it with: pip install 'regrasp[vr]'"
        ) from error
    return HeadsetView(display, layers, report)
