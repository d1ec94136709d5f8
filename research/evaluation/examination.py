"""Testing a decoder on files: trial by trial as in play, or by a calibration scheme."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from regrasp.decoding.adaptive.share import Share
from regrasp.decoding.base import REST, Decoder, Labels
from regrasp.decoding.emg.windows import cut_windows
from regrasp.decoding.schemes import SCHEMES
from regrasp.levels.schema import Level
from regrasp.research.evaluation.plain_classifier import PlainClassifier, common_length
from regrasp.research.evaluation.scores import Score, counted, forced_choice
from regrasp.research.evaluation.trial_files import CutTrial, TrialFiles
from regrasp.session.calibration import (
    Epoch,
    fit_on_epochs,
    labels_for,
    new_decoder,
    padded,
    shortest_feedback_s,
    stack,
    trial_length,
)
from regrasp.session.offline import play_offline
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError

Examinee = Decoder | PlainClassifier


def new_examinee(files: TrialFiles, level: Level) -> Examinee:
    decoder: Any = new_decoder(level, files.sfreq, files.ch_names, files.tmin)
    if isinstance(decoder, Decoder):
        decoder.check_settings()
        return decoder
    lengths = [trial.whole.data.shape[1] - files.lead for own in files.trials for trial in own]
    from_cue = new_decoder(level, files.sfreq, files.ch_names, 0.0)
    return PlainClassifier(level.decoder.name, from_cue, files.lead, common_length(lengths))


def fit(
    decoder: Examinee, epochs: Sequence[Epoch], groups: Sequence[int], shares: Sequence[Share]
) -> None:
    fit_on_epochs(cast(Decoder, decoder), epochs, groups, shares)


def why_no_live_rule(decoder: Examinee, files: TrialFiles, first: int, level: Level) -> str:
    """Empty if the live rule can be run on the files from the `first` on."""
    if not isinstance(decoder, Decoder):
        return f"{level.decoder.name} is a plain classifier, which makes no live decisions"
    longest = max(trial.whole.data.shape[1] for own in files.trials[first:] for trial in own)
    needed_s = level.timing.cue_s + shortest_feedback_s(level)
    if longest - files.lead < round(needed_s * files.sfreq):
        return f"the trials are shorter than the {needed_s:g} s in which feedback can be earned"
    return ""


def in_order(
    decoder: Examinee,
    files: TrialFiles,
    index: int,
    level: Level,
    *,
    adapt: str,
    live: bool,
    window_s: float | None = None,
) -> Iterator[Score]:
    """One test file. Each trial is scored before the decoder may learn it."""
    decoder.begin_day()
    for trial in files.trials[index]:
        seen = trial.undisturbed.data if trial.undisturbed else trial.whole.data * np.nan
        probabilities = decoder.predict_proba(seen[None].copy())[0]
        score = _score(files, index, trial, decoder.classes_, probabilities)
        if live and isinstance(decoder, Decoder):
            score = _with_live_rule(score, decoder, level, trial.whole, files.lead)
        if window_s and isinstance(decoder, Decoder):
            wait_s = 0.0 if trial.onset is None else level.timing.cue_s  # arrays hold no wait
            held = seen[:, files.lead + round(wait_s * files.sfreq) :]
            score = replace(score, windows=_window_labels(decoder, held, window_s, files.lead))
        yield score
        if adapt != "none" and trial.undisturbed and score.outcome != "void":
            _learn(decoder, trial.undisturbed, cued=adapt == "cued")


def by_scheme(
    scheme: str, files: TrialFiles, level: Level, first: int
) -> tuple[list[Score], list[Epoch]]:
    """The scores of the files from the `first` on, each a session, and the epochs used."""
    epochs, groups = files.for_fit(len(files.sources))
    make = cast(Callable[[], Decoder], lambda: new_examinee(files, level))
    labels = [epoch.label for epoch in epochs]
    sessions = np.array(groups) + 1  # as a refusal counts them
    # An epoch keeps its order and its class, but the stretches between trials have no trial.
    cued = [place for place, epoch in enumerate(epochs) if not epoch.uncued]
    classes = {epochs[place].cue for place in cued}
    trials = [t for own in files.trials for t in own if t.undisturbed and t.whole.cue in classes]
    trial_at = dict(zip(cued, trials, strict=True))
    scores = [
        _score(files, held.session - 1, trial_at[place], held.classes, probabilities)
        for held in SCHEMES[scheme](make, stack(epochs), labels, sessions)
        for place, probabilities in zip(held.trials.tolist(), held.probabilities, strict=True)
        if held.session > first and place in trial_at
    ]
    return scores, epochs


def _score(
    files: TrialFiles, index: int, trial: CutTrial, classes: Labels, probabilities: Array
) -> Score:
    if not np.isfinite(probabilities).all():
        raise InputError(
            f"The decoder's probabilities for trial {trial.number} of {files.sources[index].name} "
            "are not numbers. Check that trial's samples, or choose another decoder."
        )
    choice, by_class = forced_choice(classes, probabilities)
    name = files.sources[index].name
    return Score(name, trial.number, trial.onset, trial.whole.cue, choice, by_class)


def _window_labels(decoder: Decoder, held: Array, seconds: float, lead: int) -> dict[str, int]:
    """The windows lie end to end, and each is classified by itself."""
    length = round(seconds * decoder.sfreq)
    windows = [each for each in cut_windows(held, length, length) if np.isfinite(each).any(0).all()]
    return counted(str(decoder.predict([padded(each, lead + length)])[0]) for each in windows)


def _with_live_rule(score: Score, decoder: Decoder, level: Level, epoch: Epoch, lead: int) -> Score:
    end = lead + trial_length(level, 0.0, decoder.sfreq)
    played = play_offline(decoder, level, replace(epoch, data=epoch.data[:, :end]))
    first = played.first_feedback
    return replace(
        score,
        outcome=played.outcome,
        false_activation=played.false_activation,
        feedback_after_s=None if first is None else (first - played.onset) / decoder.sfreq,
        void_reason=played.void_reason or None,
    )


def _learn(decoder: Examinee, epoch: Epoch, *, cued: bool) -> None:
    classes = decoder.classes_.tolist()
    if epoch.cue == REST and REST not in classes:
        return
    known = epoch if epoch.decoy in classes else replace(epoch, decoy=None)
    labels = labels_for(cast(Decoder, decoder), [known]) if cued else None
    try:
        decoder.partial_fit(stack([epoch]), labels)
    except InputError as error:
        if not decoder.adapts:  # one that adapts in play goes on there too
            raise
        warnings.warn(f"A trial was not learnt. {error}", RuntimeWarning, stacklevel=1)
