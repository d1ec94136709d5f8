"""A long recording from an amplifier whose crystal is off, through the real timing and recorder.

Its PULSE channel rises at the true moment of each event, as a photodiode or an artefact would.
"""

import numpy as np

from regrasp.hardware.safety.limits import Dose, Limits
from regrasp.hardware.safety.messages import Report
from regrasp.hardware.safety.orders import StimulationOrder
from regrasp.hardware.sources.marker_clock import MarkerClock
from regrasp.hardware.sources.stream_timing import StreamTiming
from regrasp.hardware.stimulators import parse_device
from regrasp.session.devices.stimulation import Stimulation
from regrasp.session.events import Event
from regrasp.session.recorder import Recorder
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Chunk
from regrasp.signals.origin import Origin

PULSE = "PULSE"
KINDS = ("shown", "stimulation/left", "marker/flash")  # in turn, one at each pulse
START = 5000.0
_PULSE_S = 0.5


def delivery(ppm, stamping, *, seconds=3600, sfreq=250.0, block=25, jitter_s=0.002, seed=0):
    """The true time of each sample, the sender's stamps, and the arrival of each block.

    Blocks come late by a random time, and one in a hundred by up to 80 ms more.
    """
    rng = np.random.default_rng(seed)
    counted = np.arange(int(seconds * sfreq) // block * block) / sfreq
    true = START + counted / (1 + ppm * 1e-6)
    ends = true[block - 1 :: block]
    stalls = (rng.random(len(ends)) < 0.01) * rng.uniform(0, 0.08, len(ends))
    sent = np.maximum.accumulate(ends + rng.exponential(jitter_s, len(ends)) + stalls)
    stamps = {
        "true": true,
        "counted": START + counted,
        "own-clock": 1.7e9 + counted,
        "counted-with-jitter": START + counted + rng.uniform(-0.004, 0.004, len(true)),
        "at-the-push": (sent[:, None] - np.arange(block)[::-1] / sfreq).ravel(),  # as liblsl does
        "on-arrival": np.repeat(sent, block),  # as BrainFlow does
    }[stamping]
    return true, stamps, sent + 0.0002


def record_drifting_hour(folder, ppm=300, stamping="counted", *, sfreq=250.0, block=25, **more):
    """Write session.xdf and events.tsv, with an event about every 20 s. Return the folder."""
    true, stamps, arrivals = delivery(ppm, stamping, sfreq=sfreq, block=block, **more)
    moments = np.arange(true[-1] - 2, START + 15, -20.0137)[::-1]
    moments = moments[len(moments) % len(KINDS) :]
    data = np.random.default_rng(1).normal(0, 1e-5, (2, len(true)))
    since_s = true - moments[np.searchsorted(moments, true, side="right") - 1]
    data[1] = (since_s >= 0) & (since_s < _PULSE_S)

    folder.mkdir(parents=True, exist_ok=True)
    layout = Layout(("C3", PULSE), ("eeg", "misc"), sfreq)
    recorder = Recorder(folder, layout, Origin(simulated=True), START)
    timing, events = StreamTiming(sfreq), _Events(recorder)
    n_done = 0
    for first, arrival in zip(range(0, len(true), block), arrivals, strict=True):
        # An event is heard of at once, and so before the samples around it.
        if n_done < len(moments) and moments[n_done] < arrival:
            events.add(n_done, float(moments[n_done]), timing.offset)
            n_done += 1
        times, _ = timing.place(stamps[first : first + block], arrival)
        recorder.add_samples(Chunk(data[:, first : first + block], times))
    recorder.close()
    return folder


def pulse_onsets(line):
    """The first sample of each pulse."""
    return np.flatnonzero(np.diff(np.asarray(line)) > 0.5) + 1


class _Events:
    def __init__(self, recorder):
        self._recorder, self._clock = recorder, MarkerClock()
        order = StimulationOrder(parse_device("rehastim2:emulated"), Dose({"left": 14}), Limits())
        self._stimulation = Stimulation(None, order, recorder, self)

    def feel(self, *_):
        """Nobody does."""

    def add(self, number, time, offset):
        recorder, stamps = self._recorder, self._recorder.stamps
        kind, trial = KINDS[number % len(KINDS)], number // len(KINDS) + 1
        if kind == "shown":
            cued = stamps.sample_at(time - 0.03)
            recorder.add_event(Event(cued, "cue/left", 1.0, run=1, trial=trial))
            recorder.add_shown(trial, time)
        elif kind == "stimulation/left":
            self._stimulation.take(
                [
                    Report(time, "commanded", "left", 14),
                    Report(time + 0.003, "confirmed", "left", 14),
                    Report(time + _PULSE_S, "commanded", "left"),
                    Report(time + _PULSE_S + 0.003, "confirmed", "left"),
                ]
            )
        else:
            self._clock.note(time, offset, (time - 0.004, time + 0.006))
            placed = self._clock.time_of(time, offset, stamps.newest)
            recorder.add_event(Event(stamps.sample_at(placed), kind))
