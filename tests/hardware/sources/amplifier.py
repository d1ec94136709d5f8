"""Somebody else's amplifier, on a real LSL outlet."""

import threading
import time
import uuid

import numpy as np


def sine(size):
    return lambda first, n: size * np.tile(np.sin(np.arange(first, first + n) * 0.4), (3, 1))


class Amplifier:
    """`make(first, n)` gives channels × samples. While `quiet`, its samples are lost."""

    def __init__(
        self,
        pylsl,
        make=None,
        labels=("C3", "Cz", "C4"),
        unit="microvolts",
        sfreq=200,
        sends=None,
        name=None,
        block_s=0.01,
    ):
        self.name, self.source_id = name or f"amp-{uuid.uuid4().hex[:8]}", uuid.uuid4().hex
        self.quiet, self._block_s = False, block_s
        self._pylsl, self._make, self._rate = pylsl, make or sine(20), sends or sfreq
        n_channels = len(self._make(0, 0))
        info = pylsl.StreamInfo(self.name, "EEG", n_channels, sfreq, "double64", self.source_id)
        listing = info.desc().append_child("channels")
        for label in labels:
            listing.append_child("channel").append_child_value("label", label).append_child_value(
                "unit", unit
            )
        self._outlet = pylsl.StreamOutlet(info)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._send)

    def __enter__(self):
        self.start_time = self._pylsl.local_clock()
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._thread.join()
        self._outlet = None

    def _send(self):
        sent = 0
        while not self._closing.is_set():
            time.sleep(self._block_s)
            due = int((self._pylsl.local_clock() - self.start_time) * self._rate)
            samples = self._make(sent, due - sent)
            stamps = self.start_time + np.arange(sent, due) / self._rate
            if due > sent and not self.quiet:
                self._outlet.push_chunk(samples.T.copy(), stamps.tolist())
            sent = due
