"""Lowering a child process's priority, so that the engine never waits for it."""

import contextlib
import os
from pathlib import Path

_NICENESS = 5


def give_way_to_the_engine() -> None:
    """Call it before any thread starts, since on Linux each inherits its own priority."""
    if not hasattr(os, "nice"):
        return
    with contextlib.suppress(OSError):
        os.nice(_NICENESS)
        # Linux shares time between sessions first, and a child has its own: see sched(7).
        if os.getsid(0) == os.getpid():
            Path("/proc/self/autogroup").write_text(str(_NICENESS))
