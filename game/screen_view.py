"""The game on a screen: one picture, or one for each eye, side by side."""

from math import dist

from panda3d import core as p3d

from regrasp.game.backdrop import Backdrop
from regrasp.game.display import Display, add_layer
from regrasp.game.layers import Layers, aim_lens
from regrasp.game.patch import Patch
from regrasp.game.timeline import Frame
from regrasp.signals.preferences import Corner

BETWEEN_EYES = 0.063
# The EEG is being read, so the place must not change, and every frame is needed for the hands.
_BUSY = ("fixation", "ready", "cue", "feedback")


class ScreenView:
    """The camera is still, so the place is drawn again only when it grows or the size changes."""

    def __init__(
        self, display: Display, layers: Layers, *, stereo: bool, patch: Corner | None = None
    ) -> None:
        self._display, self._layers = display, layers
        shifts = (-BETWEEN_EYES / 2, BETWEEN_EYES / 2) if stereo else (0.0,)
        self._lenses = {shift: p3d.PerspectiveLens() for shift in shifts}
        self._backdrops: list[Backdrop] = []
        for index, (shift, lens) in enumerate(self._lenses.items()):
            eye = layers.scene.root.attach_new_node(p3d.Camera("eye", lens))
            eye.set_mat(p3d.LMatrix4.translate_mat(shift, 0, 0) * layers.seat)
            self._backdrops.append(Backdrop(display, lens, eye.get_mat()))
            span = index / len(shifts), (index + 1) / len(shifts)
            for camera in (self._backdrops[-1].camera, eye, layers.overlay.camera):
                add_layer(display.output, camera, span)
        self._patch = Patch(display.output, patch) if patch else None
        display.output.set_clear_depth_active(True)
        self._size = (0, 0)
        self._is_busy = False

    @property
    def wants_frames(self) -> bool:
        """Whether `draw` has work to do on the place."""
        backdrop = self._backdrops[0]
        return not backdrop.is_finished and (backdrop.size != self._size or not self._is_busy)

    def set(self, frame: Frame) -> None:
        width, height = self._display.size
        size = max(width // len(self._lenses), 1), height
        is_first, begun = self._layers.growth is None, (self._size, self._layers.growth)
        if size != self._size:
            self._resize(*size)
        self._layers.update(frame)
        if self._patch:
            self._patch.resize(width, height)
            self._patch.light(is_lit=frame.view.is_cued)
        self._is_busy = frame.view.phase in _BUSY
        if (size, self._layers.growth) != begun:
            for backdrop in self._backdrops:
                backdrop.begin(self._layers.place.root, size)
        if is_first:
            self._finish_backdrops()

    def draw(self) -> bool:
        if self.wants_frames:
            self.advance_place()
        self._display.draw()
        return True

    def advance_place(self) -> bool:
        """Draw the next slice of the place. Return whether there was one."""
        unfinished = [backdrop for backdrop in self._backdrops if not backdrop.is_finished]
        for backdrop in unfinished:
            backdrop.advance()
        return bool(unfinished)

    def photograph(self) -> p3d.PNMImage:
        self._finish_backdrops()
        return self._display.photograph()

    def _finish_backdrops(self) -> None:
        for backdrop in self._backdrops:
            if not backdrop.is_finished:
                backdrop.advance(to_the_end=True)

    def _resize(self, width: int, height: int) -> None:
        self._size = width, height
        viewpoint = self._layers.viewpoint
        film = viewpoint.film(width / height)
        for shift, lens in self._lenses.items():
            # The eyes stay parallel. Their pictures agree at the point looked at, like the signs.
            aim_lens(lens, film, (-shift / dist(viewpoint.eye, viewpoint.gaze), 0))
        self._layers.resize(width, height)
