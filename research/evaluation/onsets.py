"""`regrasp evaluate` for a self-paced decoder: its detections in files that it has not seen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from itertools import accumulate
from pathlib import Path
from typing import Any, cast

from regrasp.decoding.onset.base import OnsetDecoder
from regrasp.decoding.onset.scoring import OnsetScore
from regrasp.decoding.registry import accepted, make_decoder
from regrasp.levels.schema import Level
from regrasp.research.evaluation.common import File, level_for, verdict_json
from regrasp.research.evaluation.onset_playback import Played, Rules, play_through
from regrasp.research.evaluation.shared_channels import shared_channels, unshared_channels
from regrasp.session.classes import level_settings
from regrasp.session.self_paced.calibration import fit_on_recordings, onsets_and_source
from regrasp.session.self_paced.onset_labels import parse_onset_labels
from regrasp.session.self_paced.sensor import sensor_kind
from regrasp.session.self_paced.spans import felt_spans
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording, read_recording

_MUCH_UNUSABLE = 0.05


def evaluate_onsets(
    train: Sequence[File],
    test: Sequence[File],
    *,
    decoder: str,
    cues: str | None,
    level: str | None = None,
    emg_gate: bool = False,
    false_per_minute: float | None = None,
    threshold: float | None = None,
    channels: Sequence[str] = (),
    unit: str = "",
    sfreq: float | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> dict[str, Any]:
    """With no `level`, the decoder keeps its own settings. See docs/self-paced-decoders.md."""
    if not (train and test):
        raise InputError(f"{decoder} needs files to fit and to test on. Give --train and --test.")
    labels, chosen = parse_onset_labels(cues), _level(level, decoder)
    rules = _rules(chosen, emg_gate, threshold)
    settings = _settings(chosen, decoder, false_per_minute)
    sensor = sensor_kind(chosen.self_paced.onsets) if chosen else "auto"
    taught, tested = (
        [read_recording(Path(f), unit, channels=channels, sfreq=sfreq, shared=True) for f in files]
        for files in (train, test)
    )
    every, reads = [*taught, *tested], OnsetDecoder.reads
    names, rate = shared_channels(tested[0], every, reads), tested[0].layout.sfreq
    notes = [*(w for each in every for w in each.warnings), *unshared_channels(names, every, reads)]
    model = cast(OnsetDecoder, make_decoder(decoder, sfreq=rate, ch_names=names, **settings))
    if chosen:
        model.refractory_s = max(model.refractory_s, chosen.self_paced.refractory_s)
    truths = [onsets_and_source(each, labels, sensor) for each in tested]
    for recording in tested:
        rules.muscles_in(recording)  # a refusal comes before the fit

    progress(f"Fitting {decoder} on {', '.join(each.name for each in taught)}")
    fit_on_recordings(model, taught, labels, sensor=sensor, warn=notes.append)
    results: list[Played] = []
    for recording, (onsets, source) in zip(tested, truths, strict=True):
        progress(f"Testing on {recording.name}")
        results += play_through(model, recording, onsets, rules)
        notes += _cautions(recording, results[-1], source, taught, rules)

    starts = accumulate((each.score.duration_s for each in results[:-1]), initial=0.0)
    return {
        "decoder": decoder,
        "level": chosen and chosen.name,
        "simulated": any(each.origin.simulated for each in every),
        "emg_gate": rules.emg_gate,
        "threshold": model.trigger(rules.threshold).threshold,
        **sum((each.score for each in results), OnsetScore()).figures(),
        "detections": [
            start + time
            for start, each in zip(starts, results, strict=True)
            for time in each.detections
        ],
        "verdict": verdict_json(model.verdict()),
        "calibration": asdict(model.calibration_),
        "warnings": list(dict.fromkeys(notes)),
        "sfreq": rate,
        "ch_names": names,
        "files": [
            {"file": r.name, **own.score.figures(), "onsets": onsets, "detections": own.detections}
            for r, own, (onsets, _) in zip(tested, results, truths, strict=True)
        ],
    }


def _level(name: str | None, decoder: str) -> Level | None:
    level = level_for(name, decoder) if name else None
    if level and level.protocol != "self-paced":
        raise InputError(f"{level.name} is not self-paced. Choose one that is, or no --level.")
    return level


def _rules(level: Level | None, emg_gate: bool, threshold: float | None) -> Rules:
    if threshold is not None and not 0 < threshold < 1:
        raise InputError(f"--threshold cannot be {threshold:g}. Give a score between 0 and 1.")
    if level is None:
        return Rules(threshold, emg_gate)
    gates, chosen = level.gates, threshold or level.self_paced.threshold
    return Rules(chosen, emg_gate or gates.emg, gates.muscles, gates.emg_within_s)


def _settings(level: Level | None, decoder: str, false_per_minute: float | None) -> dict[str, Any]:
    settings = level_settings(level) if level else {}
    if false_per_minute is None:
        return settings
    if not (asked := accepted(decoder, false_per_minute=false_per_minute)):
        raise InputError(
            f"{decoder} sets its threshold for the most good trials, and takes no "
            "--false-per-minute. Give --threshold, or --decoder onset."
        )
    return settings | asked


def _cautions(
    recording: Recording, played: Played, source: str, taught: Sequence[Recording], rules: Rules
) -> Iterator[str]:
    name = recording.name
    if recording.origin.signal_id in {each.origin.signal_id for each in taught}:
        yield f"{name} is also among the training files, so its figures flatter."
    if source != "events":
        yield f"{name} marks no onsets, so {played.score.n_onsets} were found by its {source}."
    if source == "emg" and rules.emg_gate:
        yield f"In {name} the same EMG gives the onsets and opens the gate, which flatters it."
    if felt_spans(recording):
        yield (
            f"{name} holds feedback, stimulation or passive movement. These change the EEG, and "
            "onsets during them are not counted, so the figures are not those of the attempt alone."
        )
    if played.unusable_share > _MUCH_UNUSABLE:
        yield (
            f"{played.unusable_share:.0%} of {name} gave no score. Onsets there count as missed, "
            "and no false detection could happen there."
        )
