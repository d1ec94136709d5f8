"""Short sessions, written by the product's own recorder, for cases that no play gives quickly."""

import json

import numpy as np

from regrasp.session.events import Event
from regrasp.session.recorder import Recorder
from regrasp.signals.channels import Layout, channel_type
from regrasp.signals.chunk import Chunk
from regrasp.signals.origin import Origin

SFREQ = 100.0
CLOCK_START = 10_000.0
TRIAL = (
    Event(0, "run/start", run=1, detail="feedback"),
    Event(137, "cue/left", 1.0, run=1, trial=1, detail="feedback"),
    Event(237, "outcome/hit", run=1, trial=1, value=12),
)


def noise(n_channels=2, n_samples=400):
    return np.random.default_rng(0).normal(0, 1e-5, (n_channels, n_samples))


def record(
    folder,
    *,
    names=("C3", "C4"),
    data=None,
    times=None,
    events=TRIAL,
    patient="P01",
    simulated=False,
    more=lambda recorder: None,
    sfreq=SFREQ,
    **summary,
):
    """`more` may record anything else, once the samples are in."""
    data = noise(len(names)) if data is None else data
    times = CLOCK_START + np.arange(data.shape[1]) / sfreq if times is None else times
    folder.mkdir(parents=True)
    layout = Layout(tuple(names), tuple(map(channel_type, names)), sfreq)
    recorder = Recorder(folder, layout, Origin(patient=patient, simulated=simulated), times[0])
    for start in range(0, data.shape[1], 10):
        recorder.add_samples(Chunk(data[:, start : start + 10], times[start : start + 10]))
    for event in events:
        recorder.add_event(event)
    more(recorder)
    usual = {"level": "two-hands", "started": "2026-03-02T09:30:00+01:00", "ended": "completed"}
    recorder.save("summary.json", json.dumps(usual | {"patient": patient} | summary))
    recorder.close()
    return folder
