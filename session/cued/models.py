"""The models of a cued session, and the trials that they learn from."""

import copy
from collections.abc import Sequence

from regrasp.decoding.adaptive.share import Share
from regrasp.decoding.base import Decoder
from regrasp.levels.schema import Level
from regrasp.session.calibration import (
    UNCUED_REST,
    Epoch,
    chosen_for_fit,
    fit_decoder,
    labels_for,
    stack,
)
from regrasp.session.classes import input_names
from regrasp.session.cued.memory import Memory
from regrasp.session.fits import Fits, Listener
from regrasp.session.plan import Run
from regrasp.session.trial import Trial
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array, Marker


class Models(Fits[Decoder]):
    """A fit from scratch borrows from `shares`; in a replay, `replayed_fit` can be its result."""

    def __init__(
        self,
        level: Level,
        layout: Layout,
        listener: Listener,
        *,
        realtime: bool,
        shares: Sequence[Share] = (),
        replayed_fit: Decoder | None = None,
    ) -> None:
        super().__init__(listener, realtime=realtime)
        self.memory = Memory(level, layout)
        self.lead_s = self.memory.lead_s
        self._level, self._sfreq = level, layout.sfreq
        self._shares, self._replayed_fit = shares, replayed_fit
        self._ch_names: Sequence[str] = input_names(level, layout)
        self._epochs: list[Epoch] = []
        self._newest: Decoder | None = None  # the worker's, which may be ahead of `decoder`

    def push(self, data: Array) -> None:
        self.memory.push(data)

    def note(self, marker: Marker) -> None:
        self.memory.note(marker)

    def begin_with(self, decoder: Decoder) -> None:
        self._newest, self._ch_names = decoder, list(decoder.ch_names)
        super().begin_with(decoder)

    def learn(self, trial: Trial, last: Trial | None) -> None:
        memory, ch_names, decoder = self.memory, self._ch_names, self.decoder
        if trial.run.teaches:
            gap = last and memory.learns_rest and memory.rest_between(last, trial, ch_names)
            epoch = memory.epoch(trial, ch_names, -memory.lead_s)
            self._epochs += [each for each in (gap, epoch) if each]
        elif decoder and (decoder.adapts or trial.run.recalibrates):
            has_class = decoder.adapts or trial.cue in decoder.classes_.tolist()
            if has_class and (played := memory.epoch(trial, ch_names, decoder.tmin)):
                self._submit(lambda: self._refit(played), trial)

    def end_run(self, run: Run) -> None:
        if run.fit_after:
            epochs, groups = chosen_for_fit([self._epochs], self._level)
            self._epochs = []
            if any(epoch.uncued for epoch in epochs):
                self.warn(UNCUED_REST)
            self._submit(lambda: self._fit(epochs, groups), None)
        elif self._fits:
            self._fits[-1].ends_run = True
        elif self.refits:
            self._keep()

    def _fit(self, epochs: Sequence[Epoch], groups: Sequence[int]) -> Decoder:
        self._newest = self._replayed_fit or fit_decoder(
            self._level, epochs, groups, self._sfreq, self._ch_names, self._shares
        )
        return self._newest

    def _refit(self, epoch: Epoch) -> Decoder:
        """On a copy: the deciding model never changes, and a refusal leaves no trace."""
        assert self._newest is not None
        decoder = copy.deepcopy(self._newest)
        decoder.partial_fit(stack([epoch]), labels_for(decoder, [epoch]))
        self._newest = decoder
        return decoder

    def _flaw(self, new: Decoder, old: Decoder) -> str:
        if lacking := set(old.classes_.tolist()) - set(new.classes_.tolist()):
            return f"had no trials of {', '.join(sorted(lacking))}"
        return super()._flaw(new, old)
