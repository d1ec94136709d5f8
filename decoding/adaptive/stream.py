"""Decisions within a running trial."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from regrasp.decoding.adaptive.labels import Naming
from regrasp.decoding.adaptive.model import Model
from regrasp.signals.chunk import Array

_LASTING_WINDOWS = 10  # a channel that is loud for less has only had an artefact


class AdaptiveStream:
    """`notice` names the electrodes that have failed, for which their neighbours stand in."""

    def __init__(self, model: Model, naming: Naming, ch_names: Sequence[str]) -> None:
        self.problem = self.notice = ""
        self._model, self._naming = model, naming
        self._names = [ch_names[row] for row in model.space.picks]
        self._reader, self._trace = model.reader(), model.trace()
        self._is_centred = False
        self._n_looked_at = 0  # windows

    @property
    def has_evidence(self) -> bool:
        return self._trace.n_clean > 0

    def push(self, data: Array) -> None:
        self._reader.push(data)

    def probabilities(self) -> Array | None:
        so_far = self.so_far()
        return None if self.problem else so_far

    def so_far(self) -> Array:
        """The probabilities from all the evidence, whatever state the signal is now in."""
        self.work_ahead()
        if self._n_looked_at < len(self._reader.windows):
            self._n_looked_at = len(self._reader.windows)
            self._look_at_electrodes()
        # Rest until there is evidence: the first moments after the cue are not read.
        ordered = self._trace.probabilities(with_rest=self._naming.knows_rest)
        probabilities = np.empty(len(ordered))
        probabilities[list(self._naming.order)] = ordered
        return probabilities

    def work_ahead(self) -> None:
        reader = self._reader
        # As soon as the baseline is whole, so that no step that can start feedback waits for it.
        if not self._is_centred and reader.n_after_cue >= 0:
            self._model, self._trace = self._model.at_cue(reader)
            self._is_centred = True
        if reader.grid.count(reader.n_after_cue) > len(reader.windows):
            self._model.follow(reader, self._trace)

    def _look_at_electrodes(self) -> None:
        recent = self._reader.windows[-_LASTING_WINDOWS:]
        newest = recent[-1]
        if not (newest.missing | newest.dead | newest.loud).any():
            self.problem = ""
            return
        lasting = np.all([window.loud for window in recent], axis=0)
        faults = {"samples are missing": newest.missing, "the signal is flat": newest.dead}
        if len(recent) == _LASTING_WINDOWS:
            faults["the signal is noisy"] = lasting
        found = "; ".join(
            fault if at.all() else f"{fault} at {', '.join(compress(self._names, at))}"
            for fault, at in faults.items()
            if at.any()
        )
        self.problem = "" if newest.has_signal else found
        if found and newest.covariance is not None:
            self.notice = f"An electrode has failed, and its neighbours stand in for it: {found}."
