"""The counted signal through the real engine and recorder, as fast as they take it."""

import shutil
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.endurance.counted_signal import BYTES_PER_S, LAYOUT, CountedSignal
from regrasp.hardware.sources.paced import PacedSource
from regrasp.hardware.sources.source import SourceEndedError
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array, Marker
from regrasp.signals.origin import Origin
from regrasp.signals.prompt import Prompt

LEVEL = "two-hands"


class CountedSource(PacedSource):
    """It makes each sample when it is asked for, and ends after `n_samples` if they are given."""

    name, realtime = "the counted signal", False

    def __init__(self, n_samples: int | None = None, layout: Layout = LAYOUT) -> None:
        self.layout = layout
        self.origin = Origin(feedback_felt=True)
        self._signal, self._n_samples = CountedSignal(layout), n_samples

    def see(self, prompt: Prompt) -> None:
        self._signal.cue = prompt.cue

    def _take(self, first: int, n_samples: int) -> tuple[Array, tuple[Marker, ...]]:
        if self._n_samples is not None:
            n_samples = min(n_samples, self._n_samples - first)
        if not n_samples:
            raise SourceEndedError
        return self._signal.take(n_samples), ()


def play_fast(options: PlayOptions, source: CountedSource) -> dict[str, Any]:
    """`source` takes the place of the one that `options` name."""
    with patch.object(import_module(play.__module__), "open_source", return_value=source):
        summary = play(replace(options, fast=True, headless=True, seed=0))
    if summary["ended"] != "completed":
        raise RuntimeError(f"The session ended early: {summary['fault']}")
    return summary


def check_room(folder: Path, signal_s: float) -> None:
    needed, free = 1.1 * signal_s * BYTES_PER_S, shutil.disk_usage(folder).free
    if free < needed:
        raise RuntimeError(
            f"This needs {needed / 1e9:.1f} GB in {folder}, which has {free / 1e9:.1f} GB. "
            "Choose another place with --scratch."
        )
