"""What lies flat over the scene: the signs, the counters, the rewards and the cards.

Every part is built at the start, so that a new view only shows, hides and moves them.
"""

from dataclasses import fields
from operator import attrgetter

from panda3d import core as p3d

from regrasp.game import signs
from regrasp.game.messages import Setup, View
from regrasp.game.panels.cards import Card
from regrasp.game.panels.cues import IN_TRIAL, Cues, stand
from regrasp.game.panels.reward import Reward
from regrasp.game.panels.screen import Screen
from regrasp.game.panels.status import Status
from regrasp.game.panels.words import Words
from regrasp.game.rating import rating_scale
from regrasp.game.tasks.task import Task
from regrasp.game.timeline import OPEN, Frame
from regrasp.signals.movement import Side

# What changes within a phase, and is no reason to lay the page out again.
_MOVING = {"bar", "moving", "extent", "posture", "goal", "gaze", "picked", "is_cued"}
_standing = attrgetter(*(field.name for field in fields(View) if field.name not in _MOVING))


class Overlay:
    def __init__(self, setup: Setup, task: Task) -> None:
        self._task, self._neglect = task, setup.needs.neglect
        self.root = root = p3d.NodePath("overlay")
        root.set_depth_test(False)
        root.set_depth_write(False)
        root.set_two_sided(True)
        root.set_transparency(p3d.TransparencyAttrib.M_alpha)
        root.set_bin("unsorted", 0)
        self._lens = p3d.OrthographicLens()
        self._lens.set_near_far(-1, 1)
        self.camera = root.attach_new_node(p3d.Camera("overlay", self._lens))

        words = Words(setup.needs.language, wordless=setup.needs.wordless)
        is_tall, has_arrow = self._neglect is not None, task.layout.lamp is None
        self._status = Status(root, words)
        self._cues = Cues(root, task, has_bar=setup.bar)
        self._reward = Reward(root)
        self._card = Card(root, words, setup.title, has_arrow=has_arrow, is_tall=is_tall)
        self._rating = rating_scale(root, words["rating"], is_tall=is_tall)
        self._gaze = signs.gaze_dot(root)
        self._growth_in_trial: int | None = None
        self._laid_out: object = None
        self.resize(*setup.size)
        self._lay_out(View("waiting"), "right")

    def resize(self, width: int, height: int) -> None:
        self._screen = screen = Screen.of(width, height, self._neglect)
        self._lens.set_film_size(2 * screen.right, screen.top + 1)
        self._lens.set_film_offset(0, screen.middle)
        self._rating.set_pos(screen.focus, 0, screen.middle - 0.1)
        self._laid_out = None

    def update(self, frame: Frame) -> None:
        view, side = frame.view, self._task.sides(frame)[-1]
        if (standing := (_standing(view), side)) != self._laid_out:
            self._laid_out = standing
            self._lay_out(view, side)
        self._cues.push_bar(view)
        if view.phase == "rest":
            self._reward.rise(frame.reward if view.earned > 0 else 1.0)
        if frame.gaze is None or view.phase not in OPEN:
            self._gaze.hide()
        else:
            (across, down), screen = frame.gaze, self._screen
            self._gaze.show()
            self._gaze.set_pos(
                (2 * across - 1) * screen.right, 0, screen.top - down * (screen.top + 1)
            )

    def _lay_out(self, view: View, side: Side) -> None:
        self._status.show(view, self._screen)
        self._cues.show(view, side, self._screen)
        self._card.show(view, self._screen)
        self._rating.show() if view.phase == "rating" else self._rating.hide()
        if view.phase == "rest":
            before = self._growth_in_trial
            self._reward.show(view, has_grown=before is not None and view.growth > before)
            stand(self._reward.node, "reward", self._task, side, self._screen)
        else:
            self._reward.hide()
        if view.phase in IN_TRIAL:
            self._growth_in_trial = view.growth
