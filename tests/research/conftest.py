import itertools
from pathlib import Path

import mne
import numpy as np
import pytest

from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from tests.decoding.outside import installed
from tests.support import made_once, two_class_trials

NAMES = ["C3", "C4", "Cz", "Pz"]
SFREQ = 128.0


def simulate(out, level, **options):
    """The folder of one fast run of the simulated patient, on a model of their day before."""
    usual = {"source": "simulated", "rehearse": True, "runs": 1, "seed": 1, "out": out}
    summary = play(PlayOptions(level=level, headless=True, fast=True, **(usual | options)))
    assert summary["ended"] == "completed", summary["fault"]
    return Path(summary["session"])


def simulated_once(tmp_path_factory, level, **options):
    """Do not write in it, as all tests share it."""
    return Path(made_once(tmp_path_factory, level, lambda out: simulate(out, level, **options)))


@pytest.fixture(scope="session")
def cued_folder(tmp_path_factory):
    """Sixteen trials of both hands, with stimulation and a hand exoskeleton."""
    devices = {"stimulator": "rehastim2:emulated", "exoskeleton": "maestro:emulated"}
    current_ma = {"left": 14, "right": 20}
    return simulated_once(
        tmp_path_factory, "two-hands", trials=16, current_ma=current_ma, **devices
    )


@pytest.fixture(scope="session")
def self_paced_folder(tmp_path_factory):
    """Eight trials of the right elbow in an exoskeleton, with EEG and EMG."""
    options = {"decoder": "onset", "trials": 8, "exoskeleton": "dynamixel:emulated"}
    return simulated_once(tmp_path_factory, "elbow-ball", **options)


@pytest.fixture(scope="session")
def emg_folder(tmp_path_factory):
    """Eleven trials of grips, read from the forearm's EMG."""
    return simulated_once(tmp_path_factory, "grips", trials=11, exoskeleton="maestro:emulated")


@pytest.fixture
def site(tmp_path):
    with installed(tmp_path):
        yield tmp_path


@pytest.fixture
def made():
    """Trials that differ at every call. With `rest`, each third one is plain noise."""
    seeds = itertools.count()

    def make(n_trials, rest=False, seconds=3.0):
        X, y = two_class_trials(n_trials, len(NAMES), seconds, SFREQ, seed := next(seeds))
        if rest:
            X[::3] = np.random.default_rng(100 + seed).normal(0, 1e-5, X[::3].shape)
            y[::3] = "rest"
        return X, y

    return make


@pytest.fixture
def npz(tmp_path):
    numbers = itertools.count()

    def save(X, y, ch_names=NAMES, sfreq=SFREQ):
        path = tmp_path / f"day{next(numbers)}.npz"
        np.savez(path, X=X, y=y, sfreq=sfreq, ch_names=ch_names)
        return path

    return save


@pytest.fixture
def fif(tmp_path):
    """The trials end to end. `more` holds further events, each an onset and a label."""
    numbers = itertools.count()

    def save(X, y, more=()):
        raw = mne.io.RawArray(np.hstack(X), mne.create_info(NAMES, SFREQ, "eeg"), verbose=False)
        seconds = X.shape[2] / SFREQ
        raw.set_annotations(mne.Annotations(np.arange(len(X)) * seconds, seconds, y))
        for onset, label in more:
            raw.annotations.append(onset, 0, label)
        path = tmp_path / f"run{next(numbers)}_raw.fif"
        raw.save(path, fmt="double", verbose=False)
        return path

    return save
