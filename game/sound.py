"""Which sound opens each phase, played by pygame. All are mixed at the start, so none is late."""

from collections.abc import Iterator

import numpy as np
import pygame

from regrasp.game import tones
from regrasp.game.messages import View
from regrasp.game.quiet import silenced_stderr
from regrasp.game.skeleton import Array
from regrasp.game.tones import SAMPLE_RATE
from regrasp.game.voice import Voice
from regrasp.signals.preferences import Needs

# A cue never leaves one speaker silent, as a patient may hear or attend on one side only.
_PANS = {"left": -0.7, "right": 0.7}
_PRAISED_STREAK = 5  # and its multiples: praise in every trial would wear thin
_OVERLAP_S = 0.2  # speech begins as the last note dies away
_Name = tuple[str | int | None, ...]


class Speaker:
    """Stays silent on a station that has no sound. `warnings` name what could not be used."""

    def __init__(self, needs: Needs) -> None:
        self.warnings: tuple[str, ...] = ()
        self._sounds: dict[_Name, pygame.mixer.Sound] = {}
        try:
            with silenced_stderr():
                pygame.mixer.init(SAMPLE_RATE, -16, 2, 512, allowedchanges=0)
        except pygame.error as error:
            self.warnings = (f"No sound ({error}). Cues are shown but not heard.",)
            return
        lines: dict[str, Array] = {}
        if needs.spoken:
            voice = Voice(needs.language, needs.voice)
            lines, self.warnings = voice.lines, tuple(voice.warnings)
        for name, notes, line, pan in _repertoire():
            if len(wave := _then(notes, lines.get(line or ""))):
                self._sounds[name] = _sound(wave, pan)
        for line, wave in lines.items():
            if line.startswith("lesson-"):
                self._sounds[(line,)] = _sound(wave, 0.0)

    def announce(self, view: View) -> None:
        """Play the sound, if any, that opens this view's phase, in place of what still plays."""
        if not self._sounds:
            return
        if sound := self._sounds.get(_name(view)):
            pygame.mixer.Channel(0).play(sound)
        elif view.phase not in ("feedback", "rest"):  # a cue's words may run on into these
            pygame.mixer.stop()

    def close(self) -> None:
        pygame.mixer.quit()


def _name(view: View) -> _Name:
    """It never depends on `rest_sign`, or a decoder could hear which trials are for rest."""
    if view.phase in ("ready", "cue") and view.own_time:  # nothing may say when to start
        return ()
    if view.phase == "cue":
        return (
            view.cue,
            view.action if view.cue != "rest" and view.action in tones.ACTIONS else None,
        )
    if view.phase == "rest":
        if view.earned <= 0 and view.stars <= 0:
            return ()
        is_praised = view.streak > 0 and view.streak % _PRAISED_STREAK == 0
        praise = "best" if view.is_best else "streak" if is_praised else None
        return "reward", min(max(view.stars, 0), 3), praise
    if view.phase == "lesson":
        return (f"lesson-{view.lesson}",)
    if view.phase == "paused" and view.hurts:
        return ("hurts",)
    return ("record",) if view.phase == "end" and view.is_best else (view.phase,)


def _repertoire() -> Iterator[tuple[_Name, Array, str | None, float]]:
    """Each sound's name, its notes, the line spoken after them, and its pan."""
    for side, pan in _PANS.items():
        for action in (None, *tones.ACTIONS):
            yield (side, action), tones.cue(side, action), action or side, pan
    yield ("rest", None), tones.keep_still(), "rest", 0.0
    for stars in range(4):
        for praise in (None, "streak", "best"):
            yield ("reward", stars, praise), tones.reward(stars), praise, 0.0
    yield ("ready",), tones.ready(), None, 0.0
    yield ("break",), tones.interval(), "break", 0.0
    yield ("end",), tones.finish(), "end", 0.0
    yield ("record",), tones.finish(), "best", 0.0
    for line in ("rating", "paused", "hurts"):
        yield (line,), np.zeros(0), line, 0.0


def _then(notes: Array, speech: Array | None) -> Array:
    if speech is None:
        return notes
    start = max(len(notes) - round(_OVERLAP_S * SAMPLE_RATE), 0)
    wave = np.zeros(max(len(notes), start + len(speech)))
    wave[: len(notes)] = notes
    wave[start : start + len(speech)] += speech
    return wave


def _sound(wave: Array, pan: float) -> pygame.mixer.Sound:
    angle = (pan + 1) * np.pi / 4
    wave, stereo = np.clip(wave, -1, 1) * 32767, np.empty((len(wave), 2), np.int16)
    stereo[:, 0], stereo[:, 1] = wave * np.cos(angle), wave * np.sin(angle)
    return pygame.mixer.Sound(buffer=stereo.tobytes())
