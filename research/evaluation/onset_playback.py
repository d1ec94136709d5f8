"""A recording played through a self-paced decoder, step by step, as a session would play it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from regrasp.decoding.onset.base import OnsetDecoder
from regrasp.decoding.onset.emg_gate import EmgGate
from regrasp.decoding.onset.scoring import OnsetScore, score_detections
from regrasp.session.self_paced.calibration import unbroken
from regrasp.session.self_paced.gated_trigger import GatedTrigger
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording
from regrasp.signals.roles import names_of_type

Scores = Sequence[tuple[int, float | None]]  # each with the count of samples so far


@dataclass(frozen=True)
class Rules:
    threshold: float | None = None  # in the place of the calibration's
    emg_gate: bool = False
    muscles: Sequence[str] = ()  # with none named, every EMG channel
    within_s: float = 1.0

    def muscles_in(self, recording: Recording) -> list[int]:
        """The rows that the gate reads. Refuses if it has none."""
        if not self.emg_gate:
            return []
        if not (names := self.muscles or names_of_type(recording.layout, "emg")):
            raise InputError(
                f"The EMG gate needs an EMG channel, and {recording.name} has none among "
                f"{', '.join(recording.layout.ch_names)}. Name one EMG with --channels, or do "
                "without the gate."
            )
        return recording.layout.rows(names)


@dataclass(frozen=True)
class Played:
    detections: list[float]  # in seconds
    score: OnsetScore
    unusable_share: float  # of the steps


def play_through(
    decoder: OnsetDecoder, recording: Recording, onsets: Sequence[float], *rules: Rules
) -> list[Played]:
    """The result under each of `rules`. No window spans a break in the signal."""
    sfreq, eeg = recording.layout.sfreq, recording.layout.rows(decoder.ch_names)
    muscles = [each.muscles_in(recording) for each in rules]
    stretches = [
        (start, stop, list(decoder.scores(recording.data[eeg, start:stop])))
        for start, stop in unbroken(recording)
    ]
    is_unusable = [score is None for *_, scores in stretches for _, score in scores]
    results = []
    for own, rows in zip(rules, muscles, strict=True):
        detections = [
            (start + end) / sfreq
            for start, stop, scores in stretches
            for end in _detections(decoder, scores, recording.data[rows, start:stop], own)
        ]
        scored = score_detections(onsets, detections, recording.data.shape[1] / sfreq)
        results.append(Played(detections, scored, sum(is_unusable) / max(1, len(is_unusable))))
    return results


def _detections(decoder: OnsetDecoder, scores: Scores, emg: Array, rules: Rules) -> list[int]:
    if rules.emg_gate:
        return list(_gated(decoder, scores, emg, rules))
    trigger = decoder.trigger(rules.threshold)
    return [end for end, score in scores if trigger.update(end, score)]


def _gated(decoder: OnsetDecoder, scores: Scores, emg: Array, rules: Rules) -> Iterator[int]:
    trigger = GatedTrigger(decoder, rules.threshold, round(rules.within_s * decoder.sfreq))
    gate, last = EmgGate(decoder.sfreq, len(emg)), 0
    for end, score in scores:
        gate.push(emg[:, last:end])
        last = end
        trigger.detects(end, score)
        if trigger.confirms(end, is_open=gate.active and score is not None):
            yield end
