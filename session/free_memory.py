"""Handing memory that has been freed back to the system."""

import ctypes
import sys


def give_back_free_memory() -> None:
    """glibc would keep what the fits have used, and a long session would seem to leak."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
