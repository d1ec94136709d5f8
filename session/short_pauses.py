"""Keeping Python's own pauses out of a loop that runs in real time."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_SWITCH_INTERVAL_S = 0.0002


@contextmanager
def short_pauses() -> Iterator[None]:
    """Within, a busy thread soon gives way, and the collector passes over all that is loaded.

    Otherwise each call that lets go of the interpreter's lock can wait 5 ms to get it back, and a
    full collection walks through every library.
    """
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
        sys.setswitchinterval(usual)
