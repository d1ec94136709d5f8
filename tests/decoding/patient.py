"""Trials of the simulated patient, and what the live feedback rule makes of them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from regrasp.decoding import make_decoder
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.levels.schema import Level
from regrasp.session.calibration import Epoch
from regrasp.session.offline import play_offline

SFREQ, TMIN = 128, -2.0
CUE_S, _BETWEEN_S = 4.0, 2.0
HANDS = ("left", "right")
RESTS = ("rest/left", "rest/right")
CALIBRATION = (*HANDS, *HANDS, *RESTS)
LEVEL = Level(name="test", title="Test")


class Sitting(NamedTuple):
    X: np.ndarray
    y: np.ndarray
    ch_names: list[str]
    sfreq: float

    def decoder(self, name="adaptive", **settings):
        return make_decoder(name, sfreq=self.sfreq, ch_names=self.ch_names, tmin=TMIN, **settings)

    def fitted(self, name="adaptive", **settings):
        return self.decoder(name, **settings).fit(self.X, self.y)

    def only(self, ch_names):
        rows = [self.ch_names.index(name) for name in ch_names]
        return self._replace(X=self.X[:, rows], ch_names=list(ch_names))

    def trials(self, which):
        """By a slice, or by their labels."""
        rows = which if isinstance(which, slice) else np.isin(self.y, which)
        return self._replace(X=self.X[rows], y=self.y[rows])


@cache
def sitting(labels=CALIBRATION, each=10, *, stimulated_ma=0, **traits):
    """`each` rounds of `labels`, shuffled. A current goes to the hand shown, from 0.5 s on."""
    patient = SimulatedPatient(Traits(**{"sfreq": SFREQ, "channels": 16} | traits))
    rng = np.random.default_rng(patient.traits.day)
    y = np.concatenate([rng.permutation(labels) for _ in range(each)])
    rows = [row for row, name in enumerate(patient.ch_names) if not name.startswith("EMG")]

    def seconds(length):
        return patient.generate(round(length * patient.sfreq))[rows]

    trials = []
    for label in y.tolist():
        cue, _, decoy = label.partition("/")
        seconds(_BETWEEN_S)
        parts = [seconds(-TMIN)]
        patient.see(cue, decoy or None)
        parts.append(seconds(0.5))
        patient.feel(decoy or cue if stimulated_ma else None, stimulated_ma, 50)
        trials.append(np.hstack([*parts, seconds(CUE_S - 0.5)]))
        patient.feel(None, 0, 0)
        patient.see(None)
    X = np.array(trials)
    X.flags.writeable = False  # tests share it
    return Sitting(X, y, [patient.ch_names[row] for row in rows], patient.sfreq)


@cache
def calibrated(**traits):
    """`adaptive` on a patient's first sitting. Tests share it: copy it before it learns."""
    return sitting(**traits).fitted()


def level_for(decoder):
    hold_s = getattr(decoder, "hold_s", 0.5)
    return Level(name="test", title="Test", feedback={"hold_s": hold_s})


def earns(decoder, trial, label):
    """Whether the hand that the cue showed would have got feedback."""
    shown = str(label).rpartition("/")[2]
    return play_offline(decoder, level_for(decoder), Epoch(shown, trial)).first_feedback is not None


def feedback_rate(decoder, X, y, *_):
    return np.mean([earns(decoder, trial, label) for trial, label in zip(X, y, strict=True)])


def hand_accuracy(decoder, X, y, *_):
    """A forced choice between the movements."""
    moving = decoder.classes_ != "rest"
    return np.mean(
        decoder.classes_[moving][decoder.predict_proba(X)[:, moving].argmax(axis=1)] == y
    )
