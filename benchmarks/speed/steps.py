"""One live decision, beside what a library takes to classify one window.

Ours is the engine's own call: it takes the new samples from the session's ring, filters them,
checks the electrodes, classifies, and applies the feedback rule. A peer is given its window
filtered and cut, and only classifies it. They take turns trial by trial, on one thread as in play.
"""

from collections.abc import Callable, Iterator
from functools import partial
from time import perf_counter
from typing import Any

import mne
import numpy as np
from mne.decoding import CSP
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_limits

from benchmarks.speed.calibration import SFREQ, calibrated, rehearsed, two_hands
from benchmarks.speed.figure import Figure
from regrasp.decoding.base import Decoder
from regrasp.decoding.filters import BandPass
from regrasp.levels.schema import Level
from regrasp.session.calibration import Epoch, cut_epochs
from regrasp.session.history import History
from regrasp.session.plan import Run
from regrasp.session.referee import Referee
from regrasp.session.trial import Trial
from regrasp.signals.chunk import Array
from regrasp.signals.cue_map import CueMap

_PEER_BAND_HZ = (8.0, 30.0)
_PEER_CALLS = 20  # in each trial


def measure(quick: bool) -> Iterator[Figure]:
    csp = make_pipeline(CSP(4), LinearDiscriminantAnalysis())
    tangent = make_pipeline(Covariances(), TangentSpace(), LogisticRegression())
    yield from _beside("csp-lda", csp, "MNE's CSP and LDA", 4, quick)
    yield from _beside("adaptive", tangent, "pyRiemann's tangent space", 3, quick)


def _beside(name: str, peer: Any, peer_name: str, times: int, quick: bool) -> Iterator[Figure]:
    level = two_hands(name)
    recording = rehearsed(level, 15 if quick else 40)
    with threadpool_limits(1), mne.use_log_level("ERROR"):
        decoder = calibrated(level, recording)
        epochs = cut_epochs(recording, CueMap.parse(None), level, decoder.ch_names, whole=True)
        epochs = [epoch for epoch in epochs if epoch.cue != "rest"]
        length = round(decoder.window_s * SFREQ)
        windows = np.array([BandPass(*_PEER_BAND_HZ, SFREQ)(e.data)[:, -length:] for e in epochs])
        peer.fit(windows, [epoch.cue for epoch in epochs])
        ours, theirs = [], []
        for epoch, window in zip(epochs, windows, strict=True):
            ours.append(_step_times(decoder, level, epoch))
            theirs += [_ms(partial(peer.predict_proba, window[None])) for _ in range(_PEER_CALLS)]
    by_step, reference = np.median(ours, axis=0), float(np.median(theirs))
    # Every second step of `adaptive` has no new window to read, and would halve a median.
    working = float(np.median(np.maximum(by_step[:-1], by_step[1:])))
    yield Figure(
        f"one `{name}` step, the dearer of each two",
        f"{working:.3f} ms, {working / reference:.2f} of the peer",
        f"{peer_name}: {reference:.3f} ms",
        f"1/{times} of the peer",
        met=working <= reference / times,
    )
    yield Figure(
        f"`{name}`: the mean of a trial's steps, and the one that catches up with its lead",
        f"{by_step.mean():.3f} ms and {by_step.max():.2f} ms",
    )


def _step_times(decoder: Decoder, level: Level, epoch: Epoch) -> list[float]:
    n_channels, length = epoch.data.shape
    trial = Trial(1, Run(1, 1), epoch.cue, -round(decoder.tmin * SFREQ), length)
    history = History(n_channels, length)
    samples: Callable[[int, int], Array] = partial(history.take, list(range(n_channels)))
    referee, times = Referee(decoder, level, trial, samples), []
    for sample in referee.grid:
        history.push(epoch.data[:, history.position : sample])
        times.append(_ms(partial(referee.decide, sample)))
    referee.settle()  # raises if the steps were cheap because the signal was refused
    return times


def _ms(call: Callable[[], object]) -> float:
    start = perf_counter()
    call()
    return 1000 * (perf_counter() - start)
