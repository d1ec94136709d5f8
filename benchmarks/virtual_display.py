"""A display with no screen, for the game's window."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch


@contextmanager
def virtual_display() -> Iterator[None]:
    """Processes that are started within draw on it, and play their sound to nobody."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp"]
    with subprocess.Popen([*command, "-noreset"], stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout is not None
        display = f":{server.stdout.readline().strip()}"
        try:
            with patch.dict(os.environ, DISPLAY=display, SDL_AUDIODRIVER="dummy"):
                yield
        finally:
            server.terminate()
