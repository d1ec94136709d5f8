"""Which samples a model may learn, going by a session's log or a recording's markers.

Play and the cutting of a recording both ask this one class, so they cut at the same samples.
"""

import re

from regrasp.session.events import FROM_SOURCE, LIMB_MOVERS, OPEN_LOOP, RUN_START
from regrasp.signals.chunk import SIGNAL_BREAK, Marker

LINGERS_S = 0.25  # the stimulator stops a moment after the decision
# A session that plays another's folder logs that one's events behind `marker/`, to any depth.
PREFIXED_LABEL = re.compile(f"((?:{FROM_SOURCE})*)(.*)", re.DOTALL)
FELT_CHANGE = re.compile(r"(feedback|scripted|.*\bstimulation|exoskeleton|robot)/(left|right|off)")


class Disturbances:
    """Breaks in the signal, and movement or stimulation that its maker saw or felt.

    `scripted` says whether calibration's scripted movement counts as one.
    """

    def __init__(self, sfreq: float, *, scripted: bool) -> None:
        self._sfreq, self._scripted = sfreq, scripted
        self._sessions: set[str] = set()  # the prefixes behind which a session's log stands
        self._unfelt: set[str] = set()
        self._starts: list[int] = []
        self._changes: list[tuple[int, int]] = []  # each with the sample at which it has faded
        self._breaks: list[int] = []
        self._limb_changes: dict[str, list[tuple[int, bool]]] = {}  # by device; whether it moves

    def add(self, marker: Marker) -> None:
        parts = PREFIXED_LABEL.fullmatch(marker.label)
        assert parts is not None
        prefix, label = parts.groups()
        if label == SIGNAL_BREAK:
            self._breaks.append(marker.sample)
        elif label == RUN_START:
            self._sessions.add(prefix)
        elif label == OPEN_LOOP:
            self._unfelt.add(prefix)
        elif (change := FELT_CHANGE.fullmatch(label)) and self._counts(prefix, change[1]):
            if change[2] != "off":
                self._starts.append(marker.sample)
            if change[1] in LIMB_MOVERS:  # they go on after the feedback, until back at rest
                changes = self._limb_changes.setdefault(prefix + change[1], [])
                changes.append((marker.sample, change[2] != "off" and not marker.duration))
            length = round((marker.duration + LINGERS_S) * self._sfreq)
            self._changes.append((marker.sample, marker.sample + length))

    def unbroken_from(self, sample: int) -> int:
        """The first sample of the unbroken stretch that holds `sample`."""
        return max((each for each in self._breaks if each <= sample), default=0)

    def learnable(self, onset: int, end: int) -> tuple[int, int]:
        """The undisturbed stretch that a trial's epoch may take. It can begin before the cue."""
        end = min([end, *(start for start in self._starts if start >= onset)])
        quiet_from = max((faded for sample, faded in self._changes if sample < end), default=0)
        if self._limb_moves_before(end):
            return end, end
        return max(quiet_from, self.unbroken_from(end - 1)), end

    def _limb_moves_before(self, end: int) -> bool:
        return any(
            next((moves for sample, moves in reversed(changes) if sample < end), False)
            for changes in self._limb_changes.values()
        )

    def _counts(self, prefix: str, kind: str) -> bool:
        if prefix in self._unfelt:
            return False
        if kind == "scripted":
            return self._scripted
        # A session stimulates only in feedback, whose samples are exact whatever the clocks do.
        return kind in ("feedback", *LIMB_MOVERS) or prefix not in self._sessions
