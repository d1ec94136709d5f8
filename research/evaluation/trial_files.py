"""The trials of recordings, sessions and `.npz` arrays, on the channels that they all share."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from regrasp.decoding.base import REST
from regrasp.levels.schema import Level
from regrasp.research.evaluation.shared_channels import (
    Source,
    other_units,
    shared_channels,
    unshared_channels,
)
from regrasp.session.calibration import (
    Epoch,
    calibration_epochs,
    chosen_for_fit,
    cut_epochs,
    lead_s,
    padded,
)
from regrasp.session.classes import reads, repertoire_of
from regrasp.signals import trial_arrays
from regrasp.signals.channels import Layout, check_labels
from regrasp.signals.cue_map import CueMap, class_name
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin
from regrasp.signals.recording import Recording, read_recording
from regrasp.signals.trial_arrays import TrialArrays

_FINGERPRINT_SAMPLES = 32


@dataclass(frozen=True)
class CutTrial:
    number: int  # within its file, from 1
    onset: float | None  # seconds from a recording's first sample
    whole: Epoch  # what live decisions would see
    undisturbed: Epoch | None  # up to any feedback or stimulation that its maker felt


class TrialFiles:
    """Every epoch starts `tmin` from its cue. `sources` are the training files, then the tests."""

    def __init__(
        self,
        train: Sequence[Path],
        test: Sequence[Path],
        cues: CueMap,
        level: Level,
        read: Callable[[Path], Recording] = read_recording,
    ) -> None:
        self.sources = [_read(path, read) for path in (*train, *test)]
        self._cues, self._level = cues, level
        self._recordings = [each for each in self.sources if isinstance(each, Recording)]
        # Play takes its rate and its order of channels from the signal that is played.
        played = self.sources[len(train) if test else 0]
        self.sfreq = played.layout.sfreq
        self.ch_names = shared_channels(played, self.sources, reads(level))
        self.tmin = -lead_s(level) if self._recordings else 0.0
        self.lead = -round(self.tmin * self.sfreq)
        self.trials = [self._cut(source) for source in self.sources]
        self._check_movements()
        self.simulated = any(each.origin.simulated for each in self._recordings)

    @property
    def origins(self) -> list[Origin]:
        """Trial arrays say nothing of theirs, and so count as a real person's."""
        return [each.origin if isinstance(each, Recording) else Origin() for each in self.sources]

    def for_fit(self, n_files: int) -> tuple[list[Epoch], list[int]]:
        """What the decoder is to learn from the first files, with each epoch's file."""
        recordings = [each for each in self.sources[:n_files] if isinstance(each, Recording)]
        if len(recordings) == n_files:  # these alone have stretches of rest between trials
            return calibration_epochs(recordings, self._cues, self._level, self.ch_names)
        epochs = [[t.undisturbed for t in own if t.undisturbed] for own in self.trials[:n_files]]
        return chosen_for_fit(epochs, self._level)

    def warnings(self) -> Iterator[str]:
        yield from self._repeats()
        for recording in self._recordings:
            yield from (f"{recording.name}: {note}" for note in recording.warnings)
        labels = [label for source in self.sources for label in _labels(source)]
        if unmatched := self._cues.unmatched(labels):
            yield f"--cues names {', '.join(unmatched)}, which no file has."
        yield from unshared_channels(self.ch_names, self.sources, reads(self._level))
        yield from other_units(self.ch_names, self.sources)

    def _check_movements(self) -> None:
        level = self._level
        if level.task.hands != "both" and all(
            trial.whole.cue == REST for own in self.trials for trial in own
        ):
            raise InputError(
                f"{level.name} plays {', '.join(repertoire_of(level).classes)}, and the files have "
                "no trial of those. Say which labels they are with --cues, or leave out --level."
            )

    def _cut(self, source: Source) -> list[CutTrial]:
        if isinstance(source, Recording):
            self._cues.count(source.labels, source.name)
            trials = list(self._recorded(source))
        else:
            if self._cues.given:
                self._cues.count(_labels(source), source.name)
            trials = list(self._arrayed(source))
        hands, played = self._level.task.hands, (*repertoire_of(self._level).classes, REST)
        if not (kept := [t for t in trials if hands == "both" or t.whole.cue in played]):
            raise InputError(f"{source.name} has no usable trial for this level. Leave it out.")
        return kept

    def _arrayed(self, arrays: TrialArrays) -> Iterator[CutTrial]:
        meaning = self._cues.get if self._cues.given else class_name
        rows = arrays.layout.rows(self.ch_names)
        for number, (data, label) in enumerate(zip(arrays.trials, arrays.labels, strict=True), 1):
            cue, decoy = meaning(label), None
            if label.lower().startswith(f"{REST}/"):
                cue, decoy = meaning(REST), meaning(label.partition("/")[2])
            if cue:
                signal = padded(data[rows], self.lead + data.shape[1])
                epoch = Epoch(cue, signal, decoy if cue == REST else None)
                yield CutTrial(number, None, epoch, epoch)

    def _recorded(self, recording: Recording) -> Iterator[CutTrial]:
        undisturbed = self._by_onset(recording, whole=False)
        for number, (onset, epoch) in enumerate(self._by_onset(recording, whole=True).items(), 1):
            yield CutTrial(number, onset / self.sfreq, epoch, undisturbed.get(onset))

    def _by_onset(self, recording: Recording, *, whole: bool) -> dict[int, Epoch]:
        """A channel that counts the samples, cut alike, tells where each epoch came from."""
        counter = replace(
            recording,
            layout=Layout(("sample",), ("misc",), recording.layout.sfreq),
            data=np.arange(recording.data.shape[1], dtype=float)[None],
        )
        places = cut_epochs(counter, self._cues, self._level, ["sample"], whole=whole)
        onsets = [int(each.data[0, -1]) + 1 - each.data.shape[1] + self.lead for each in places]
        epochs = cut_epochs(recording, self._cues, self._level, self.ch_names, whole=whole)
        return dict(zip(onsets, epochs, strict=True))

    def _repeats(self) -> Iterator[str]:
        """By the samples, so that a copy, an excerpt or a session that replayed it is found."""
        first_in: dict[bytes, int] = {}
        for index, trials in enumerate(self.trials):
            marks = filter(None, (self._fingerprint(trial.whole) for trial in trials))
            for earlier, n in Counter(first_in.setdefault(mark, index) for mark in marks).items():
                if earlier != index:
                    yield (
                        f"THE FIGURES ARE NOT VALID: {n} of the {len(trials)} trials of "
                        f"{self.sources[index].name} are also in {self.sources[earlier].name}, so "
                        "the model is scored on what it has seen. Give each signal once."
                    )

    def _fingerprint(self, epoch: Epoch) -> bytes | None:
        start = np.nan_to_num(epoch.data[:, self.lead :][:, :_FINGERPRINT_SAMPLES])
        if (start == start[:, :1]).all():  # lost signals are all alike
            return None
        return hashlib.sha256(start.astype(np.float32).tobytes()).digest()


def _read(path: Path, read: Callable[[Path], Recording]) -> Source:
    if path.suffix.lower() == trial_arrays.SUFFIX:
        return trial_arrays.read_trial_arrays(path)
    recording = read(path)
    check_labels(recording.layout.ch_names, len(recording.data), recording.name)
    return recording


def _labels(source: Source) -> Counter[str]:
    return Counter(source.labels)
