"""The last thing that the patient is shown."""

from contextlib import suppress

from regrasp.game.messages import Pressed, View
from regrasp.session.screen import Screen
from regrasp.session.terminal import Terminal
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError

_END_SCREEN_S = 5.0


def show_end(
    view: View, time: float, screen: Screen, terminal: Terminal, *, realtime: bool
) -> None:
    """Show it for a moment or until a key is pressed, and wait for the last pictures."""
    linger_s = _END_SCREEN_S if screen.has_window else 0.5 * realtime
    if screen.frozen:
        return
    with suppress(FaultError):  # the game may be what failed
        screen.show(view, time)
        deadline = now() + linger_s
        while now() < deadline and not terminal.poll():
            if any(isinstance(news, Pressed) for news in screen.poll(0.05)):
                break
        screen.show(view, time + max(1.0, linger_s))
        screen.wait_for_pictures()
