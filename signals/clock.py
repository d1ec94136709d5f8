"""The one clock that samples, cues, decisions and device commands are stamped on."""

import time


def now() -> float:
    """Seconds on the machine's monotonic clock: the same in every process, and LSL's own."""
    return time.perf_counter()
