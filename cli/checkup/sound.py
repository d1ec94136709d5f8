"""Plays the game's beep, and waits for the device to take all of it."""

import time
from collections.abc import Iterator
from contextlib import closing

import pygame

from regrasp.cli.checkup.finding import Finding, Paths
from regrasp.game.messages import View
from regrasp.game.sound import Speaker
from regrasp.signals.preferences import Needs

_UNHEARD_DRIVERS = ("dummy", "disk")


def check(_: Paths) -> Iterator[Finding]:
    with closing(Speaker(Needs())) as speaker:
        if speaker.warnings:
            fix = "Connect speakers, and choose them in the system's sound settings."
            yield Finding("warning", " ".join(speaker.warnings), fix)
            return
        speaker.announce(View("ready"))
        while pygame.mixer.get_busy():
            time.sleep(0.02)
        driver = pygame.mixer.get_driver()
    if driver in _UNHEARD_DRIVERS:
        unheard = f"Sound goes to the {driver} driver, so nobody hears it."
        yield Finding("warning", unheard, "Unset SDL_AUDIODRIVER.")
    else:
        yield Finding("ok", f"Played a beep through {driver}. If it was not heard, turn it up.")
