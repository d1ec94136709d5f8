"""Showing a replay as its patient saw it: in a window at its own pace, or in pictures."""

from dataclasses import replace
from pathlib import Path

from regrasp.game.messages import Pressed, Setup, View
from regrasp.research.replay.original import Original
from regrasp.session.game_setup import game_setup
from regrasp.session.options import PlayOptions
from regrasp.session.profile import Profile
from regrasp.session.screen import Screen, has_display
from regrasp.session.sitting import picture_folder
from regrasp.signals.clock import now
from regrasp.signals.errors import InputError

_POLL_S = 0.01
_LONGEST_LAG_S = 0.25  # after a longer wait for a fit it goes on from there, and does not rush
_END_SCREEN_S = 5.0


class Window:
    """P or the space bar holds the replay, Enter lets it go on, and Q plays the rest unseen."""

    def __init__(self, original: Original, *, visible: bool, pictures: Path | None) -> None:
        if visible and not has_display():
            raise InputError("There is no display for a window. Use --screenshots DIR instead.")
        self.pictures = picture_folder(pictures)
        self._sfreq, self._is_visible = original.opening.layout.sfreq, visible
        self._screen = Screen(_setup(original, visible=visible))
        self._start: float | None = None  # when the first sample is due
        self._time = 0.0
        self._is_held = self._is_closed = False

    def open(self) -> tuple[str, ...]:
        """Return the game's warnings."""
        if self.pictures:
            self._screen.take_pictures(self.pictures)
        return self._screen.wait_until_ready()

    def show(self, view: View, position: int) -> None:
        """Once its samples are due."""
        if position and not self._is_closed:
            self._time = self._wait_for(position / self._sfreq)
            if not self._is_closed:
                self._screen.show(view, self._time)

    def show_end(self, view: View, cause: str) -> None:
        if self._is_closed:
            return
        view = replace(view, notice=cause)
        self._screen.show(view, self._time)
        until = now() + _END_SCREEN_S * self._is_visible
        while now() < until and not self._is_closed:
            self._attend(_POLL_S)
        if not self._is_closed:
            self._screen.show(view, self._time + max(1.0, _END_SCREEN_S * self._is_visible))
            self._screen.wait_for_pictures()

    def close(self) -> None:
        self._screen.close()

    def _wait_for(self, onset: float) -> float:
        self._attend(0.0)
        if not self._is_visible:
            return onset
        while self._is_held and not self._is_closed:
            self._attend(_POLL_S)
        if self._start is None or now() > self._start + onset + _LONGEST_LAG_S:
            self._start = now() - onset
        while (left := self._start + onset - now()) > 0 and not self._is_closed:
            self._attend(min(left, _POLL_S))
        return self._start + onset

    def _attend(self, timeout: float) -> None:
        if self._is_closed:
            return
        for news in self._screen.poll(timeout):
            if isinstance(news, Pressed):
                self._is_closed |= news.key == "quit"
                if news.key in ("pause", "stop", "resume"):
                    self._is_held = news.key != "resume"


def _setup(original: Original, *, visible: bool) -> Setup:
    """The patient's body, needs and language. A headset's view is shown on the screen."""
    settings = original.settings
    profile = Profile.model_validate(settings["profile"]) if settings.get("profile") else None
    chosen = {name: settings.get("options", {}).get(name) for name in ("language", "quality")}
    options = PlayOptions(level="", source="", headless=not visible, fast=not visible, **chosen)
    return game_setup(options, original.level, profile)
