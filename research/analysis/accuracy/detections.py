"""What a self-paced decoder heard, in a session's log or by cross-validation."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import cast

import numpy as np
import pandas as pd

from regrasp.decoding.onset.base import OnsetDecoder
from regrasp.decoding.onset.scoring import TOLERANCE_S, OnsetScore, score_detections
from regrasp.decoding.registry import kind_of, make_decoder
from regrasp.research.analysis.accuracy.logged import decided_trials
from regrasp.research.analysis.accuracy.settings import Settings
from regrasp.research.analysis.accuracy.signal import feedback_spans, sound_samples
from regrasp.research.analysis.material import Material
from regrasp.research.analysis.result import NotApplicable
from regrasp.research.loading import Session
from regrasp.session.disturbances import LINGERS_S
from regrasp.session.self_paced.calibration import ONSET
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError


@dataclass(frozen=True)
class Listening:
    """A stretch in which the decoder listened, in seconds of its recording.

    A trial `is_wait`: it ends with its detection, and an onset may come a little after its end.
    """

    start: float
    stop: float
    onsets: Array
    detections: Array
    run: int
    is_wait: bool = False
    is_catch: bool = False


@dataclass(frozen=True)
class Detections:
    """`scores` holds times and scores for each of `stretches`."""

    stretches: list[Listening]
    scores: list[Array]
    score: OnsetScore | None  # None if nothing showed the onsets
    decoder: str
    method: str
    hides_onsets: bool = False  # a device moved the limb, so no onset after a detection shows
    notes: list[str] = field(default_factory=list)


def logged_detections(session: Session) -> Detections:
    trials, figures = decided_trials(session), session.summary.get("self_paced") or {}
    marks = session.events[session.events["trial_type"] == ONSET]
    onsets, sensor = marks["onset"].to_numpy(), figures.get("onsets_from")
    sensor = sensor or next(iter(marks["detail"]), None)
    scores = session.decisions[["onset", "score"]].to_numpy(float)
    if not len(scores):
        raise NotApplicable(f"{session.folder.name} has no decisions left. Check its session.xdf.")
    # An interrupted summary lacks a detection's time, but the movement set off with it.
    heard = trials["detection"].fillna(trials["movement_onset"].where(trials["outcome"] == "hit"))
    if sensor == "events":
        own = [row for row in session.summary.get("trials") or () if not row["void_reason"]]
        met = np.array([row["movement_onset"] for row in own if row["movement_onset"] is not None])
        stretches = [Listening(scores[0, 0], scores[-1, 0], met, heard.dropna().to_numpy(), 1)]
        listened_s = figures.get("duration_s") or np.ptp(scores[:, 0])
        score = score_detections(list(met), list(heard.dropna()), listened_s)
    else:
        stretches = _waits(session, trials.assign(detection=heard), onsets)
        score = sum(map(_score_of_run, _by_run(stretches)), OnsetScore())
    hides = bool(trials["stimulated"].any() or (trials["moved"].any() and sensor != "emg"))
    notes = [] if sensor else ["No sensor showed the patient's own onsets, so none is scored."]
    if sensor and sensor != "events":
        notes.append("A patient who moves in answer to the avatar flatters the timing.")
    within = [scores[(scores[:, 0] >= s.start) & (scores[:, 0] <= s.stop)] for s in stretches]
    name = session.level.decoder.name
    return Detections(
        stretches, within, score if sensor else None, name, "logged decisions", hides, notes
    )


def cross_validated_detections(material: Material, settings: Settings) -> Detections:
    name, raw = settings.decoder or "onset", material.raw
    if kind_of(name) != "onset":
        raise InputError(f"{name} does not find onsets. Choose onset, mrcp-svm or erd-bp.")
    data, names, types, stretch = sound_samples(raw)
    rows, sfreq = [row for row, kind in enumerate(types) if kind == "eeg"], raw.info["sfreq"]
    if not rows:
        raise NotApplicable(f"{material.name} has no EEG. Name its channels with --channels.")
    data, is_onset = data[rows], material.trials["cue"].str.casefold() == ONSET
    for start, stop in feedback_spans(raw):
        data[:, round(start * sfreq) : round((stop + LINGERS_S) * sfreq)] = np.nan
    onsets = np.unique(material.trials.loc[is_onset, "onset"].to_numpy(float))
    fold_of, method = _blocks(material, onsets, settings)
    edges = np.flatnonzero((np.diff(fold_of) != 0) | (np.diff(stretch) != 0)) + 1
    pieces = list(pairwise([0, *edges.tolist(), raw.n_times]))

    def onsets_in(start: int, stop: int) -> Array:
        return np.asarray(onsets[(onsets >= start / sfreq) & (onsets < stop / sfreq)])

    stretches, scores = [], []
    for fold in np.unique(fold_of):
        taught = [piece for piece in pieces if fold_of[piece[0]] != fold]
        made = make_decoder(name, sfreq=sfreq, ch_names=[names[row] for row in rows])
        decoder = cast(OnsetDecoder, made)
        try:
            labels = [onsets_in(start, stop) - start / sfreq for start, stop in taught]
            decoder.fit([data[:, start:stop] for start, stop in taught], labels)
        except InputError as error:
            raise NotApplicable(f"{name} cannot be cross-validated here. {error}") from error
        for start, stop in (piece for piece in pieces if piece not in taught):
            steps, trigger = list(decoder.scores(data[:, start:stop])), decoder.trigger()
            heard = np.array([start + end for end, score in steps if trigger.update(end, score)])
            span = (start / sfreq, stop / sfreq)
            stretches.append(Listening(*span, onsets_in(start, stop), heard / sfreq, int(fold) + 1))
            timed = [((start + end) / sfreq, score) for end, score in steps]
            scores.append(np.array(timed, dtype=float).reshape(-1, 2))
    score = sum((_score_of_run([each]) for each in stretches), OnsetScore())
    return Detections(stretches, scores, score, name, method)


def _blocks(material: Material, onsets: Array, settings: Settings) -> tuple[np.ndarray, str]:
    """Each sample's fold. Blocks part halfway between two movements."""
    lengths = [part.raw.n_times for part in material.parts]
    if settings.split == "run" and not lengths:
        raise InputError("A split by run needs a file for each run. Give them with --pool.")
    if lengths and settings.split != "trial":
        method = f"cross-validation over {len(lengths)} runs"
        return np.repeat(np.arange(len(lengths)), lengths), method
    if len(onsets) < settings.folds:
        raise NotApplicable(f"{material.name} has only {len(onsets)} onsets. Pool more runs.")
    cuts = [(a[-1] + b[0]) / 2 for a, b in pairwise(np.array_split(onsets, settings.folds))]
    method = f"cross-validation over {settings.folds} blocks of time"
    return np.searchsorted(cuts, material.raw.times), method


def _waits(session: Session, trials: pd.DataFrame, onsets: Array) -> list[Listening]:
    ends = session.decisions.groupby("trial")["onset"].max().to_dict()
    waits = []
    for trial in trials[trials["trial"].isin(ends)].to_dict("records"):
        start, stop = trial["onset"], ends[trial["trial"]]
        own = onsets[(onsets >= start) & (onsets <= stop + TOLERANCE_S)]
        heard = np.array([stop] if trial["outcome"] in ("hit", "false") else [])
        waits.append(Listening(start, stop, own, heard, trial["run"], True, trial["cue"] == "rest"))
    return waits


def _by_run(stretches: list[Listening]) -> list[list[Listening]]:
    runs = dict.fromkeys(each.run for each in stretches)
    return [[each for each in stretches if each.run == run] for run in runs]


def _score_of_run(stretches: list[Listening]) -> OnsetScore:
    return score_detections(
        [float(time) for each in stretches for time in each.onsets],
        [float(time) for each in stretches for time in each.detections],
        float(sum(each.stop - each.start for each in stretches)),
    )
