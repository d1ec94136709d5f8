"""An LSL amplifier of the counted signal, which remembers when it pushed each sample."""

import threading
import time
import uuid
from array import array
from bisect import bisect_right

import numpy as np

from benchmarks.endurance.counted_signal import LAYOUT, CountedSignal
from regrasp.hardware.sources.liblsl import load_pylsl
from regrasp.signals.channels import Layout
from regrasp.signals.clock import now


class CountingAmplifier:
    """It sends from a thread, `block` samples at a time. Set `signal.cue` to make an attempt."""

    def __init__(self, block: int = 8, layout: Layout = LAYOUT) -> None:
        self.source = f"lsl:counting-{uuid.uuid4().hex}"
        self.signal = CountedSignal(layout)
        self._block = block
        self._pushed_at = array("d")
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._send, daemon=True)
        self._thread.start()

    def pushed_at(self, number: int) -> float:
        """When the sample with this number was handed to LSL."""
        return self._pushed_at[number // self._block]

    def n_sent_by(self, moment: float) -> int:
        return self._block * bisect_right(self._pushed_at, moment)

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _send(self) -> None:
        pylsl, name = load_pylsl(), self.source.removeprefix("lsl:")
        layout = self.signal.layout
        info = pylsl.StreamInfo(name, "EEG", len(layout.ch_names), layout.sfreq, "double64", name)
        info.set_channel_labels(list(layout.ch_names))
        info.set_channel_units(["V" if kind == "eeg" else "none" for kind in layout.ch_types])
        outlet, start = pylsl.StreamOutlet(info), pylsl.local_clock()
        while not self._closing.is_set():
            data = self.signal.take(self._block)
            stamps = start + data[-1] / layout.sfreq
            samples = np.ascontiguousarray(data.T)
            time.sleep(max(0.0, stamps[-1] - pylsl.local_clock()))
            self._pushed_at.append(now())
            outlet.push_chunk(samples, stamps.tolist())
