"""Whoever is under the counting amplifier's cap, who learns the cues from the session's log."""

from pathlib import Path

from benchmarks.endurance.amplifier import CountingAmplifier
from regrasp.session.recorder import EVENTS


class CueFollower:
    def __init__(self, amplifier: CountingAmplifier, recording: Path) -> None:
        self._signal, self._log, self._unread = amplifier.signal, (recording / EVENTS).open(), ""

    def follow(self) -> None:
        """Try from each cue to its outcome. Call it often."""
        *rows, self._unread = (self._unread + self._log.read()).split("\n")
        for kind in (row.split("\t")[2] for row in rows):
            if kind.startswith(("cue/", "outcome/")):
                self._signal.cue = kind.partition("cue/")[2] or None

    def close(self) -> None:
        self._log.close()
