"""A continuous decoder's figures on signal that it was not fitted on."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from regrasp.decoding.emg.regressor import Regressor
from regrasp.decoding.emg.windows import cut_windows
from regrasp.decoding.registry import decoder_class
from regrasp.decoding.tracking import correlation, normalised_error
from regrasp.research.evaluation.common import check_protocol, level_for, verdict_json
from regrasp.research.evaluation.shared_channels import (
    other_units,
    shared_channels,
    unshared_channels,
)
from regrasp.research.evaluation.tracks import Track, read_source, target_names
from regrasp.session.steering.calibration import velocities
from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording

N_FOLDS = 5
_MARGIN_S = 2.0  # on either side of a tested block, which is not fitted on
_LEAST_FOR_FOLDS_S = 12.0  # leaves a fit 5 s beside a block and its margins
_MEASURES = {"correlation": correlation, "normalised_error": normalised_error}
_FINGERPRINT_SAMPLES = 1000
_MUCH_LOST = 0.05

Tested = tuple[Array, Array]  # the truth and the prediction, each outputs × samples
Fit = Callable[[Sequence[Track]], Regressor]


def evaluate_tracking(
    train: list[Path],
    test: list[Path],
    *,
    decoder: str,
    level: str | None,
    read: Callable[[Path], Recording],
    progress: Callable[[str], None],
    targets: Sequence[str] = (),
    velocity: bool = False,
) -> dict[str, Any]:
    """With no `test`, each fold tests one block of every training file."""
    settings = _settings(level, decoder)
    sources = [read_source(path, targets, read) for path in (*train, *test)]
    outputs, sfreq = target_names(sources, targets), sources[0].layout.sfreq
    shared = shared_channels(sources[0], sources, Regressor.reads)
    if not (names := [name for name in shared if canonical(name) not in map(canonical, outputs)]):
        raise InputError("--targets names every EMG channel. Name only what is to be followed.")
    tracks = []
    for source in sources:
        emg, wanted = (source.data[source.layout.rows(each)] for each in (names, outputs))
        tracks.append(Track(emg, velocities(wanted, sfreq) if velocity else wanted))
    left_out: list[str] = []
    problems: Counter[str] = Counter()

    def fit(own: Sequence[Track]) -> Regressor:
        model: Regressor = decoder_class(decoder)(sfreq=sfreq, ch_names=names, **settings)
        model.fit([t.emg for t in own], [t.targets for t in own], outputs=outputs)
        left_out.extend(model.calibration_.left_out)
        return model

    model = None
    if test:
        progress(f"Fitting {decoder} on {len(train)} files")
        model = fit(tracks[: len(train)])
        tested = [(track.targets, model.predict(track.emg)) for track in tracks[len(train) :]]
        for source, track in zip(sources[len(train) :], tracks[len(train) :], strict=True):
            problems.update(f"{each} in {source.name}" for each in _problems(model, track.emg))
    else:
        _check_length(tracks, sfreq)
        progress(f"Testing {decoder} in {N_FOLDS} blockwise folds")
        tested = list(blockwise(fit, tracks, sfreq))
    known = sum(np.isfinite(truth).all(axis=0).sum() for truth, _ in tested)
    scored = sum(np.isfinite(truth + predicted).all(axis=0).sum() for truth, predicted in tested)
    if not known:
        raise InputError("No tested sample has every target known. Check the files' targets.")
    cause = "".join(f" Most often, {problem}." for problem, _ in problems.most_common(1))
    if not scored:
        raise InputError(
            f"No tested sample with known targets has a usable signal.{cause} "
            "Check the electrodes, and that all files are in one unit."
        )
    notes = [f"{source.name}: {note}" for source in sources for note in source.warnings]
    notes += unshared_channels(shared, sources, Regressor.reads)
    notes += other_units(names, sources)
    if left_out and not test:  # or else the verdict names them
        notes.append(f"Electrodes were left out of folds: {'; '.join(dict.fromkeys(left_out))}.")
    return {
        "level": level,
        "velocity": velocity,
        "simulated": any(source.origin.simulated for source in sources),
        "n_folds": None if test else N_FOLDS,
        "duration_s": float(scored / sfreq),
        "unusable_share": float(1 - scored / known),
        **figures(tested, outputs),
        "parts": [figures([each], outputs) for each in tested],
        "verdict": model and verdict_json(model.verdict()),
        "calibration": model and asdict(model.calibration_),
        "warnings": [*notes, *_repeats(sources, tracks), *_losses(1 - scored / known, cause)],
        "sfreq": sfreq,
        "ch_names": names,
    }


def blockwise(fit: Fit, tracks: Sequence[Track], sfreq: float) -> Iterator[Tested]:
    """Each block is predicted causally, by a model that saw neither it nor its margins."""
    margin = round(_MARGIN_S * sfreq)
    edges = [np.linspace(0, track.emg.shape[1], N_FOLDS + 1).astype(int) for track in tracks]
    for blocks in zip(*map(pairwise, edges), strict=True):
        others, truths = [], []
        for track, (start, stop) in zip(tracks, blocks, strict=True):
            parts = slice(max(0, start - margin)), slice(stop + margin, None)
            others += [Track(track.emg[:, part], track.targets[:, part]) for part in parts]
            truths.append(track.targets[:, start:stop])
        model = fit(others)
        predictions = [
            model.predict(track.emg[:, :stop])[:, start:]
            for track, (start, stop) in zip(tracks, blocks, strict=True)
        ]
        yield np.hstack(truths), np.hstack(predictions)


def figures(tested: Sequence[Tested], outputs: Sequence[str]) -> dict[str, Any]:
    """Each output's means over the folds or files, and the means over the outputs."""
    by_output = {
        name: {
            key: _mean([measure(truth[row], predicted[row]) for truth, predicted in tested])
            for key, measure in _MEASURES.items()
        }
        for row, name in enumerate(outputs)
    }
    means = {key: _mean([each[key] for each in by_output.values()]) for key in _MEASURES}
    return {**means, "outputs": by_output}


def _settings(level: str | None, decoder: str) -> dict[str, Any]:
    if level is None:
        return {}
    rules = level_for(level, decoder)
    check_protocol(rules, "continuous")
    return {"step_s": rules.feedback.step_s, **(rules.decoder.model_extra or {})}


def _mean(values: Sequence[float | None]) -> float | None:
    defined = [value for value in values if value is not None]
    return fmean(defined) if defined else None


def _repeats(sources: Sequence[Recording], tracks: Sequence[Track]) -> Iterator[str]:
    first_in: dict[bytes, int] = {}
    for index, track in enumerate(tracks):
        mark = track.emg[:, :_FINGERPRINT_SAMPLES].astype(np.float32).tobytes()
        if (earlier := first_in.setdefault(mark, index)) != index:
            yield (
                f"THE FIGURES ARE NOT VALID: {sources[index].name} begins with the same samples "
                f"as {sources[earlier].name}. Give each signal once."
            )


def _check_length(tracks: Sequence[Track], sfreq: float) -> None:
    if (total_s := sum(track.emg.shape[1] for track in tracks) / sfreq) < _LEAST_FOR_FOLDS_S:
        raise InputError(
            f"{N_FOLDS} blockwise folds need {_LEAST_FOR_FOLDS_S:g} s of signal, and there are "
            f"{total_s:.1f} s. Record for longer, or give more files."
        )


def _problems(model: Regressor, emg: Array) -> Iterator[str]:
    """What is wrong with each window, end to end, that has a fault."""
    windowing = model.windowing
    windows = cut_windows(emg, windowing.length, windowing.length)
    for faults in model.muscles_.read(windows, windowing)[1]:
        if problem := model.muscles_.problem(faults, model.ch_names):
            yield problem


def _losses(share: float, cause: str) -> Iterator[str]:
    if share > _MUCH_LOST:
        yield (
            f"The signal was unusable for {share:.0%} of the tested time, which is not scored."
            + cause
        )
