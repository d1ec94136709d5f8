"""Where each of the desktop's displays lies. Panda3D does not say."""

import re
import shutil
import subprocess
from typing import NamedTuple

from regrasp.signals.errors import FaultError

_XRANDR_ROW = re.compile(r"(\d+)/\d+x(\d+)/\d+\+(-?\d+)\+(-?\d+)")
_SDL_CENTRED_ON = 0x2FFF0000  # plus a display's index
_NO_DESKTOP = ("offscreen", "dummy")  # SDL falls back on these, which invent a display


class Monitor(NamedTuple):
    origin: tuple[int, int]
    size: tuple[int, int]


def list_monitors() -> list[Monitor]:
    """The primary one comes first, and is display 1."""
    return _ask_xrandr() or _ask_sdl()


def name_monitors(monitors: list[Monitor]) -> str:
    return ", ".join(f"{i} ({m.size[0]}×{m.size[1]})" for i, m in enumerate(monitors, 1)) or "none"


def find_monitor(number: int) -> Monitor:
    monitors = list_monitors()
    if not 1 <= number <= len(monitors):
        raise FaultError(
            f"There is no display {number}. This desktop has: {name_monitors(monitors)}. "
            "Connect the patient's display and extend the desktop to it, or choose another."
        )
    return monitors[number - 1]


def _ask_xrandr() -> list[Monitor]:
    """Unlike SDL, it knows monitors that are parts of one output, or join several."""
    if shutil.which("xrandr") is None:
        return []
    listing = subprocess.run(["xrandr", "--listactivemonitors"], capture_output=True, text=True)
    return [
        Monitor((int(x), int(y)), (int(width), int(height)))
        for width, height, x, y in _XRANDR_ROW.findall(listing.stdout)
    ]


def _ask_sdl() -> list[Monitor]:
    import pygame

    monitors = []
    try:
        pygame.display.init()
        if pygame.display.get_driver() in _NO_DESKTOP:
            return []
        for index, size in enumerate(pygame.display.get_desktop_sizes()):
            # pygame tells a display's place only through a window that covers it.
            cover = pygame.Window("", size, _SDL_CENTRED_ON + index, hidden=True, borderless=True)
            monitors.append(Monitor(cover.position, size))
            cover.destroy()
    except pygame.error as error:
        raise FaultError(f"The displays cannot be listed ({error}). Play in a window.") from error
    finally:
        pygame.display.quit()
    return monitors
