"""A photodiode on a virtual screen: one pixel, as channels of a real LSL stream."""

import ctypes
import ctypes.util
import threading
from contextlib import contextmanager

import numpy as np

from tests.hardware.sources.amplifier import Amplifier

SFREQ = 500
_ALL_PLANES, _Z_PIXMAP = ctypes.c_ulong(-1), 2


def _xlib():
    x = ctypes.CDLL(ctypes.util.find_library("X11"))
    x.XOpenDisplay.restype = x.XGetImage.restype = ctypes.c_void_p
    x.XDefaultRootWindow.restype = x.XGetPixel.restype = ctypes.c_ulong
    return x


def _watch(pylsl, display, point, changes, closing):
    x = _xlib()
    screen = ctypes.c_void_p(x.XOpenDisplay(display.encode()))
    root = ctypes.c_ulong(x.XDefaultRootWindow(screen))
    while not closing.wait(0.001):
        image = ctypes.c_void_p(x.XGetImage(screen, root, *point, 1, 1, _ALL_PLANES, _Z_PIXMAP))
        if (light := (x.XGetPixel(image, 0, 0) & 0xFF) / 255) != changes[-1][1]:
            changes.append((pylsl.local_clock(), light))
        x.XDestroyImage(image)
    x.XCloseDisplay(screen)


@contextmanager
def photodiode(pylsl, display, point, delays_s):
    """An amplifier with noise on C3, Cz and C4, and a channel for each label of `delays_s`."""
    changes, closing, rng = [(0.0, 0.0)], threading.Event(), np.random.default_rng(0)

    def make(first, n):
        samples = rng.normal(0, 10, (3 + len(delays_s), n))
        if n:
            times, lights = np.array(list(changes)).T
            sampled = amplifier.start_time + np.arange(first, first + n) / SFREQ
            for row, delay_s in enumerate(delays_s.values(), 3):
                samples[row] += 900 * lights[np.searchsorted(times, sampled - delay_s) - 1]
        return samples

    sensors = [{"label": label, "type": "misc"} for label in delays_s]
    amplifier = Amplifier(pylsl, make, ("C3", "Cz", "C4", *sensors), sfreq=SFREQ)
    watcher = threading.Thread(target=_watch, args=(pylsl, display, point, changes, closing))
    watcher.start()
    try:
        with amplifier:
            yield amplifier
    finally:
        closing.set()
        watcher.join()
