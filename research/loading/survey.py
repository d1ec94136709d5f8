"""Where a signal has no values, and how large they get, from one pass over its blocks."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array


@dataclass(frozen=True)
class Survey:
    gaps: list[tuple[int, int]]  # the first sample and the length of each
    peaks: Array  # each channel's largest magnitude; NaN if it never had a value


def survey(blocks: Iterable[Array], layout: Layout) -> Survey:
    """In a gap an electrode has no value. One that never had any is a bad channel, and no gap."""
    is_electrode = np.array(layout.ch_types) == layout.stream_type.lower()
    peaks, counts = np.full(len(is_electrode), -1.0), []
    for block in blocks:
        is_finite = np.isfinite(block)
        peaks = np.maximum(peaks, np.abs(block).max(axis=1, where=is_finite, initial=-1.0))
        counts.append(is_finite[is_electrode].sum(axis=0, dtype=np.uint16))
    lost = np.concatenate(counts) < np.count_nonzero(is_electrode & (peaks >= 0))
    edges = np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2)
    gaps = [(int(start), int(end - start)) for start, end in edges]
    return Survey(gaps, np.where(peaks < 0, np.nan, peaks))
