"""What becomes of the samples beside their play: they are recorded, and their quality is judged."""

from collections import deque

from regrasp.hardware.sources.source import Source
from regrasp.session.events import FROM_SOURCE, QUALITY, Event
from regrasp.session.keeping.journal import Journal
from regrasp.signals.chunk import SIGNAL_BREAK, Chunk
from regrasp.signals.quality.monitor import QualityMonitor


class Intake:
    """No decision rests on `quality`, so judging it can wait for a moment when none is due."""

    def __init__(self, source: Source, journal: Journal) -> None:
        self.quality = QualityMonitor(source.layout)
        self._source, self._journal = source, journal
        self._unjudged = deque[tuple[Chunk, bool]]()

    def take(self, chunk: Chunk, *, stimulated: bool) -> None:
        self.record(chunk)
        if len(chunk) or chunk.markers:
            self._unjudged.append((chunk, stimulated))

    def record(self, chunk: Chunk) -> None:
        recorder = self._journal.recorder
        if len(chunk):
            recorder.add_samples(chunk)
        for samples in chunk.raw:
            recorder.add_raw(samples)
        for warning in self._source.warnings:
            self._journal.warn(warning)
        for marker in chunk.markers:
            label = marker.label if marker.label == SIGNAL_BREAK else FROM_SOURCE + marker.label
            recorder.add_event(Event(marker.sample, label, marker.duration))

    def judge(self) -> None:
        """Tell the therapist of each electrode that has gone bad, or has come good."""
        while self._unjudged:
            chunk, stimulated = self._unjudged.popleft()
            found = self.quality.push(chunk.data, chunk.markers, stimulated=stimulated)
            for sample, finding in found:
                names = ", ".join(finding.ch_names)
                self._journal.log(Event(sample, QUALITY + finding.status, detail=names))
                self._journal.tell(f"Signal: {finding.sentence}")
