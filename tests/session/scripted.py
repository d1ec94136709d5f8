"""Decoders whose answers a test can dictate, and a rig that plays the protocol with them."""

import threading
from typing import ClassVar

import numpy as np
from scipy.special import softmax

from regrasp.decoding.base import Decoder
from regrasp.decoding.calibration import Calibration, Detection
from regrasp.decoding.hold import HoldRule
from regrasp.levels.schema import Level
from regrasp.session.cued.cue_givers import MarkedCues, OwnCues
from regrasp.session.cued.models import Models
from regrasp.session.events import Decision, Event
from regrasp.session.gating.for_level import gates_for
from regrasp.session.plan import plan_runs
from regrasp.session.player import Stage
from regrasp.session.sham.control import Control
from regrasp.signals.channels import Layout, channel_type
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError

SFREQ = 100.0
LAYOUT = Layout(("C3", "C4"), ("eeg", "eeg"), SFREQ)
AGREES = {"left": 0.05, "right": 0.95, "rest": 0.5, None: 0.5}


class Echo(Decoder):
    """Says whatever the first channel holds: 0 is left and 1 is right."""

    window_s = 1.5

    def __init__(self, *, sfreq=SFREQ, ch_names=LAYOUT.ch_names, tmin=-2.0):
        self.sfreq, self.ch_names, self.tmin = sfreq, ch_names, tmin

    def fit(self, X=(), y=("left", "right"), groups=None):
        self.classes_ = np.unique([label.partition("/")[0] for label in y])
        self.calibration_ = Calibration(len(y), 0.9, 0.6, [1, 3])
        self.fitted_ = X, list(y)
        return self

    def partial_fit(self, X, y=None):
        raise InputError("It does not adapt.")

    def stream(self):
        return EchoStream(self.answer)

    def answer(self, seen):
        return np.array([1 - seen[0, -1], seen[0, -1]])

    def get_state(self):
        return {}

    def set_state(self, state):
        self.fit()


class EchoStream:
    problem = "the signal is flat at C3"

    def __init__(self, answer):
        self._answer, self._parts = answer, []

    def push(self, data):
        self._parts.append(data)
        if not data[1].any():
            self.notice = "C4 is flat, and is left out"

    def probabilities(self):
        seen = np.hstack(self._parts)
        return None if np.isnan(seen[0, -1]) else self._answer(seen)


class RestingEcho(Echo):
    """As `Echo`, with 0.5 for rest. It notes what it is given to learn."""

    knows_rest = adapts = sums_evidence = True
    gate: ClassVar = None  # a semaphore, of which each refit takes one
    patterns: ClassVar = {}  # with none, no time goes on drawing

    def fit(self, X=(), y=("left", "right", "rest"), groups=None):
        self.learnt_ = []
        super().fit(X, y)
        detection = Detection(20, 10, 10, 0.9, 0.1, 0.1, 0.3) if "rest" in self.classes_ else None
        self.calibration_ = Calibration(
            20, 0.9, 0.6, [1, 3], patterns=self.patterns, detection=detection
        )
        return self

    def partial_fit(self, X, y=None):
        if self.gate:
            assert self.gate.acquire(timeout=60)
        self.learnt_.append((y[0], X[0], threading.get_ident()))
        return self

    def hold_rule(self, threshold, hold):
        classes = self.classes_.tolist()
        return HoldRule(threshold, hold, classes.index("rest") if "rest" in classes else None)

    def answer(self, seen):
        value = seen[0, -1]
        nearness = {"left": -value, "right": value - 1, "rest": -abs(value - 0.5)}
        return softmax([20 * nearness[label] for label in self.classes_])


class Learner(RestingEcho):
    """Its answers hang on every sample that it is fed, and on every one that it has learnt."""

    def __init__(self, *, sfreq, ch_names, tmin=0.0, false_activation_rate=0.1, hold_s=0.5):
        super().__init__(sfreq=sfreq, ch_names=ch_names, tmin=tmin)
        self.false_activation_rate, self.hold_s = false_activation_rate, hold_s

    def fit(self, X, y, groups=None):
        self.digest_, self.is_new_day_ = float(np.nansum(X)), False
        return super().fit(X, y)

    def partial_fit(self, X, y=None):
        self.digest_, self.is_new_day_ = self.digest_ / 2 + float(np.nansum(X)), False
        return super().partial_fit(X, y)

    def begin_day(self):
        self.is_new_day_ = True

    def answer(self, seen):
        phase = 1e5 * (self.digest_ + np.nansum(seen[:, :200])) + self.is_new_day_
        wobble = np.sin(1e5 * np.nansum(seen))
        return softmax(3 * np.sin(phase + 2 * np.arange(len(self.classes_)) + wobble / 10))

    def get_state(self):
        return {"classes": self.classes_.tolist(), "digest": self.digest_, "new": self.is_new_day_}

    def set_state(self, state):
        super().fit(y=state["classes"])
        self.digest_, self.is_new_day_ = state["digest"], state["new"]


class Chooser(Echo):
    """Is sure of the class whose place among its classes the first channel holds."""

    def partial_fit(self, X, y=None):
        self.learnt_ = [*getattr(self, "learnt_", []), *y]
        return self

    def answer(self, seen):
        return softmax(-20 * abs(np.arange(len(self.classes_)) - seen[0, -1]))


class Eager(Echo):
    """Takes any signal for an attempt with the right hand."""

    def answer(self, seen):
        return softmax(20.0 * (self.classes_ == "right"))


class Heard:
    """Listens to a session's models."""

    def __init__(self):
        self.models, self.refits, self.warnings = [], [], []
        self.warn = self.warnings.append

    def add_model(self, number, decoder):
        self.models.append(decoder)

    def add_refit(self, count, decoder, trial):
        self.refits.append(trial.number)


class Rig:
    """`model` is the one to begin with, or the name of a decoder that has to calibrate.

    `sensors` names further channels. Each is a function of the trial and the times from its cue.
    """

    def __init__(
        self,
        markers=None,
        model=None,
        *,
        realtime=False,
        felt=True,
        sensors=(),
        control=None,
        **tables,
    ):
        self.sensors = dict(sensors)
        names = (*LAYOUT.ch_names, *self.sensors)
        layout = Layout(names, tuple(map(channel_type, names)), SFREQ)
        model = model or Echo().fit()
        has_model = not isinstance(model, str)
        name = type(model).__name__ if has_model else model
        tables["runs"] = {"trials": 4, "feedback": 1, **tables.get("runs", {})}
        self.level = level = Level(name="test", title="Test", decoder={"name": name}, **tables)
        self.heard = Heard()
        self.models = Models(level, layout, self.heard, realtime=realtime)
        if has_model:
            self.models.begin_with(model)
        self.entries, self.views, self.markers, self.signal = [], [], list(markers or ()), []
        gates = gates_for(level, layout)
        runs = plan_runs(level, has_model=has_model, practice_trials=gates.practice_trials)
        log, control = self.entries.append, control or Control()
        stage = Stage(level, runs, SFREQ, self.models, log, felt, gates, control)
        self.protocol = MarkedCues(stage, CueMap()) if markers else OwnCues(stage, seed=0)
        self.trials = self.protocol.trials
        self.protocol.advance(0)

    def play(self, seconds=1000, patient=lambda cue, since: AGREES[cue], chunk=7):
        """The second channel holds each sample's number, from 1."""
        protocol = self.protocol
        until = protocol.position + round(seconds * SFREQ)
        while protocol.position < until and not protocol.finished:
            stop = min(until, protocol.position + chunk)
            stop = min(stop, protocol.wake) if protocol.wake > protocol.position else stop
            trial = protocol.trial
            value = patient(trial.cue, (stop - trial.onset) / SFREQ) if trial else 0.5
            numbers = 1.0 + np.arange(protocol.position, stop)
            since = (numbers - 1 - (trial.onset if trial else 0)) / SFREQ
            sensed = [sensor(trial, since) + 0 * since for sensor in self.sensors.values()]
            self.signal.append(np.array([np.full(len(numbers), value), numbers, *sensed]))
            protocol.push(self.signal[-1])
            while self.markers and self.markers[0].sample < stop:
                protocol.mark(self.markers.pop(0))
            protocol.advance(stop)
            self.views.append(protocol.view)
        return self

    def last_model(self):
        self.models.close()
        return self.models.decoder

    def log(self, prefix=""):
        found = [event for event in self.events if event.trial_type.startswith(prefix)]
        return [(event.sample / SFREQ, event.trial_type) for event in found]

    @property
    def events(self):
        return [entry for entry in self.entries if isinstance(entry, Event)]

    @property
    def decisions(self):
        return [entry for entry in self.entries if isinstance(entry, Decision)]

    @property
    def outcomes(self):
        return [trial.outcome for trial in self.trials]
