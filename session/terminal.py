"""Keys typed in the terminal, and signals. They stop a session whatever state the game is in."""

import os
import signal
import sys
import threading
from contextlib import ExitStack, suppress
from types import FrameType
from typing import Self

from regrasp.game.messages import Key
from regrasp.signals.errors import FaultError

_KEYS: dict[str, Key] = {
    " ": "stop",
    "\x1b": "stop",
    "p": "pause",
    "\n": "resume",
    "\r": "resume",
    "q": "quit",
}

if sys.platform == "win32":
    import msvcrt

    def _listen(cleanup: ExitStack) -> bool:
        return True

    def _typed() -> str:
        return msvcrt.getwch() if msvcrt.kbhit() else ""

else:
    import select
    import termios
    import tty

    def _listen(cleanup: ExitStack) -> bool:
        if os.tcgetpgrp(0) != os.getpgrp():  # a background job is suspended if it reads
            return False
        before = termios.tcgetattr(0)
        tty.setcbreak(0)
        cleanup.callback(_restore, before)
        return True

    def _restore(settings: list[object]) -> None:
        with suppress(termios.error):  # the terminal may have closed
            termios.tcsetattr(0, termios.TCSAFLUSH, settings)  # type: ignore[arg-type]

    def _typed() -> str:
        return os.read(0, 64).decode("latin-1") if select.select([0], [], [], 0)[0] else ""


def has_terminal() -> bool:
    return os.isatty(0)


class Terminal:
    """While open, Ctrl-C ends the session as Q does, and a request to terminate is a fault."""

    def __init__(self) -> None:
        self.attended = False
        self._signal: int | None = None
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        with suppress(OSError):
            self.attended = has_terminal() and _listen(self._cleanup)
        if threading.current_thread() is threading.main_thread():
            for name in ("SIGINT", "SIGTERM", "SIGHUP"):
                if (number := getattr(signal, name, None)) is not None:
                    self._cleanup.callback(signal.signal, number, signal.signal(number, self._note))
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def poll(self) -> list[Key]:
        number, self._signal = self._signal, None
        if number == signal.SIGINT:
            return ["quit"]
        if number is not None:
            raise FaultError(f"The session was ended from outside ({signal.Signals(number).name}).")
        try:
            typed = _typed() if self.attended else ""
        except OSError as error:
            raise FaultError("The terminal has closed, and its stop keys with it.") from error
        return [_KEYS[letter] for letter in typed.lower() if letter in _KEYS]

    def _note(self, number: int, _: FrameType | None) -> None:
        self._signal = number
