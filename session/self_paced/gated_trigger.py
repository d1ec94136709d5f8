"""A self-paced decoder's trigger, whose detections wait for a gate to confirm them."""

from regrasp.decoding.onset.base import OnsetDecoder
from regrasp.decoding.onset.emg_gate import Confirmation


class GatedTrigger:
    """At each step, call `detects` and then `confirms`. `within` is in samples."""

    def __init__(self, decoder: OnsetDecoder, threshold: float | None, within: int) -> None:
        self.n_rejected = 0  # detections that no gate confirmed
        self._decoder, self._chosen, self._within = decoder, threshold, within
        self._trigger, self._confirmation = decoder.trigger(threshold), Confirmation(within)
        self.threshold = self._trigger.threshold
        self._detected = False
        self._waits_until: int | None = None

    def detects(self, sample: int, score: float | None) -> bool:
        self._detected = self._trigger.update(sample, score)
        if self._detected:
            self._waits_until = sample + self._within
        return self._detected

    def confirms(self, sample: int, *, is_open: bool) -> bool:
        if self._confirmation.update(sample, self._detected, is_open):
            self._waits_until = None
            return True
        if self._waits_until is not None and sample >= self._waits_until:
            # Nothing moved, so no refractory period may keep the real attempt out.
            self._trigger = self._decoder.trigger(self._chosen)
            self._waits_until, self.n_rejected = None, self.n_rejected + 1
        return False
