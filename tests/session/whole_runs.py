"""Self-paced and steering decoders whose answers a test dictates, and a rig that plays them."""

from types import SimpleNamespace

import numpy as np

from regrasp.decoding.onset.stream import Trigger
from regrasp.levels.schema import Level
from regrasp.session.events import Event
from regrasp.session.gating.gates import Gate, Gates
from regrasp.session.plan import plan_runs
from regrasp.session.player import Stage
from regrasp.session.run_models import RunModels
from regrasp.signals.channels import Layout
from regrasp.signals.movement import ARM_JOINTS
from tests.session.scripted import Heard

SFREQ = 100.0


class Last:
    """A stream that repeats the newest sample."""

    problem = "the signal is flat"

    def __init__(self):
        self.seen = []

    def push(self, data):
        self.seen.append(data)

    def output(self):
        newest = self.seen[-1][:, -1]
        return newest if np.isfinite(newest).all() else None

    def score(self):
        return None if (newest := self.output()) is None else float(newest[0])


class Dictated:
    step_s, sfreq = 0.1, SFREQ

    def __init__(self, ch_names, followed=ARM_JOINTS, false_per_minute=1.0):
        self.ch_names, self.streams = ch_names, []
        self.rest_spread_ = np.full(len(ARM_JOINTS), 0.1)
        sizes = dict.fromkeys(ARM_JOINTS, 1.0)
        self.calibration_ = SimpleNamespace(usable=True, followed=followed, usual_size=sizes)
        vars(self.calibration_).update(threshold=0.5, false_positives_per_minute=false_per_minute)

    def stream(self):
        self.streams.append(Last())
        return self.streams[-1]

    def trigger(self, threshold=None):
        return Trigger(threshold or 0.5, 2, round(5 * SFREQ))


class LastRowGate(Gate):
    is_active = False

    def push(self, data):
        self.is_active = data[-1, -1] > 0

    def is_open(self, trial):
        return self.is_active


class Rig:
    """`begin` makes the protocol of a stage. `signal` gives one sample from the rig itself."""

    def __init__(self, begin, ch_names, model, *, calibrates=False, gate=None, **tables):
        tables["runs"] = {"trials": 2, "feedback": 1, "calibration": 1} | tables.get("runs", {})
        tables["runs"] = {"feedback_rest": 0, "calibration_rest": 0} | tables["runs"]
        tables["task"] = {"hands": "right"} | tables.get("task", {})
        level = Level(name="test", title="Test", decoder={"name": "onset"}, **tables)
        self.layout = Layout(ch_names, ("misc",) * len(ch_names), SFREQ)
        self.entries, self.views, self.feedback, self.fitted_on = [], [], [], []
        runs = plan_runs(level, has_model=not calibrates)

        def fit(recording):
            self.fitted_on.append(recording)
            return model

        self.heard = Heard()
        models = RunModels(self.layout, runs, fit, self.heard, realtime=False)
        if not calibrates:
            models.begin_with(model)
        gates = Gates([gate] if gate else [])
        stage = Stage(level, runs, SFREQ, models, self.entries.append, True, gates)
        self.protocol = begin(stage, self.layout)
        self.protocol.advance(0)

    def play(self, signal, seconds=300, chunk=5):
        protocol = self.protocol
        until = protocol.position + round(seconds * SFREQ)
        while protocol.position < until and not protocol.finished:
            stop = min(until, protocol.position + chunk)
            stop = min(stop, protocol.wake) if protocol.wake > protocol.position else stop
            samples = range(protocol.position, stop)
            protocol.push(np.array([signal(sample / SFREQ) for sample in samples], float).T)
            protocol.advance(stop)
            self.views.append(protocol.view)
            self.feedback.append(protocol.feedback(0.0))
        return self

    def since_cue(self, time):
        trial = self.protocol.trial
        return time - trial.onset / SFREQ if trial else -1.0

    def times(self, prefix):
        events = (entry for entry in self.entries if isinstance(entry, Event))
        return [event.sample / SFREQ for event in events if event.trial_type.startswith(prefix)]

    @property
    def outcomes(self):
        return [trial.outcome for trial in self.protocol.trials]

    @property
    def figures(self):
        return self.protocol.figures()
