"""What becomes of the samples beside their play: they are recorded, and their quality is judged."""

from itertools import groupby
from operator import itemgetter

import numpy as np

from regrasp.hardware.sources.source import Source
from regrasp.session.events import QUALITY, Event, as_logged
from regrasp.session.keeping.journal import Journal
from regrasp.signals.chunk import Chunk
from regrasp.signals.quality.monitor import QualityMonitor

_BATCH_S = 0.25  # most of the cost of judging is by the chunk, and not by the sample


class Intake:
    """No decision rests on `quality`, so judging it can wait for a moment when none is due."""

    def __init__(self, source: Source, journal: Journal) -> None:
        self.quality = QualityMonitor(source.layout)
        self._source, self._journal = source, journal
        self._unjudged = list[tuple[Chunk, bool]]()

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
        for marker in map(as_logged, chunk.markers):
            recorder.add_event(Event(marker.sample, marker.label, marker.duration))

    def judge(self, *, is_last: bool = False) -> None:
        """Tell the therapist of each electrode that has gone bad, or has come good."""
        n_waiting = sum(len(chunk) for chunk, _ in self._unjudged)
        if n_waiting < _BATCH_S * self._source.layout.sfreq and not is_last:
            return
        unjudged, self._unjudged = self._unjudged, []
        for stimulated, alike in groupby(unjudged, itemgetter(1)):
            chunks = [chunk for chunk, _ in alike]
            data = np.hstack([chunk.data for chunk in chunks])
            markers = [marker for chunk in chunks for marker in chunk.markers]
            for sample, finding in self.quality.push(data, markers, stimulated=stimulated):
                names = ", ".join(finding.ch_names)
                self._journal.log(Event(sample, QUALITY + finding.status, detail=names))
                self._journal.tell(f"Signal: {finding.sentence}")
