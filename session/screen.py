"""The engine's end of the line to the game process."""

import os
import sys
from dataclasses import replace
from pathlib import Path

from regrasp.game import messages
from regrasp.game.messages import FocusLost, Pressed, Setup, Show, Shown, Sight, View
from regrasp.session.photographer import Photographer
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.link import Child, LinkClosedError

FROZEN_AFTER_S = 1.5
_START_S = 60.0
_PICTURE_S = 30.0
# A self-paced trial has no phase for its cue, and a late marker's trial may be past it.
_CUE_PHASES = ("cue", "feedback")
_NOT_WORN = Sight(sees=False, reason="The headset does not show it yet.")

News = Pressed | Shown | FocusLost | Sight


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or bool(os.environ.get("DISPLAY"))


class Screen:
    """Starts the game, which loads while the engine does other things."""

    def __init__(self, setup: Setup) -> None:
        self.has_window = setup.window
        self.pictures: list[Path] = []
        self.sight = _NOT_WORN if setup.viewing.mode == "headset" else Sight(sees=True)
        self.glimpse: messages.Glimpsed | None = None  # the newest
        self._realtime = setup.realtime
        self._photographer: Photographer | None = None
        self._view: View | None = None
        self._has_patch = setup.viewing.patch is not None
        self._cued_trial: int | None = None
        self._n_asked = 0
        self._heard_at = now()
        self._child = Child("regrasp.game.process")
        self._child.send(setup)

    def wait_until_ready(self) -> tuple[str, ...]:
        """Return the game's warnings."""
        try:
            while isinstance(answer := self._child.receive(_START_S), Sight):
                self.sight = answer
        except LinkClosedError:
            answer = None
        if isinstance(answer, messages.Failed):
            raise InputError(answer.reason)
        if not isinstance(answer, messages.Ready):
            raise FaultError("The game did not start. Check the graphics driver.")
        self._heard_at = now()
        return answer.warnings

    def take_pictures(self, folder: Path) -> None:
        self._photographer = Photographer(folder)

    def ask_for_glimpse(self) -> None:
        self._child.send(messages.Glimpse())

    def show(self, view: View, time: float, trial: int | None = None) -> None:
        """Call it often. A new cue's frame is reported as `Shown`, tagged with `trial`."""
        is_cued = trial is not None and view.phase in _CUE_PHASES
        if is_cued and self._has_patch:
            view = replace(view, is_cued=True)
        if self._photographer:
            for capture in self._photographer.watch(view, time):
                self._n_asked += 1
                self._child.send(capture)
        is_new_cue = is_cued and trial != self._cued_trial
        if is_new_cue:
            self._cued_trial = trial
        if view != self._view or is_new_cue:
            self._child.send(Show(time, view, trial if is_new_cue and self._realtime else None))
            self._view = view

    def poll(self, timeout: float = 0.0) -> list[News]:
        """Raises FaultError once the game has gone."""
        news: list[News] = []
        try:
            while (message := self._child.receive(timeout)) is not None:
                self._heard_at, timeout = now(), 0.0
                if isinstance(message, Sight):
                    self.sight = message
                if isinstance(message, News):
                    news.append(message)
                elif isinstance(message, messages.Captured):
                    self.pictures.append(message.path)
                elif isinstance(message, messages.Glimpsed):
                    self.glimpse = message
                elif isinstance(message, messages.Failed):
                    raise FaultError(message.reason)
        except LinkClosedError:
            if not news:  # a last key is obeyed first
                raise FaultError("The game has ended unexpectedly. Start a new session.") from None
        return news

    @property
    def frozen(self) -> bool:
        return self._realtime and now() - self._heard_at > FROZEN_AFTER_S

    def wait_for_pictures(self) -> None:
        while len(self.pictures) < self._n_asked and now() - self._heard_at < _PICTURE_S:
            self.poll(0.1)

    def close(self) -> None:
        self._child.close()
