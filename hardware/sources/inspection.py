"""Describing a source without playing it."""

from contextlib import closing
from typing import Any

import numpy as np

from regrasp.hardware.sources.lsl import LslOptions
from regrasp.hardware.sources.opening import open_source
from regrasp.hardware.sources.paced import Playback
from regrasp.signals.recording import Recording


def inspect_source(text: str, lsl: LslOptions) -> dict[str, Any]:
    """A source that has no end has no `n_samples`, and lists no events."""
    with closing(open_source(text, realtime=True, seed=0, lsl=lsl)) as source:
        recording = source.recording if isinstance(source, Playback) else None
        layout = source.layout
        return {
            "name": source.name,
            "ch_names": list(layout.ch_names),
            "ch_types": list(layout.ch_types),
            "sfreq": layout.sfreq,
            "n_samples": recording.data.shape[1] if recording else None,
            "events": [
                {"onset": m.sample / layout.sfreq, "label": m.label, "duration": m.duration}
                for m in (recording.markers if recording else ())
            ],
            "event_counts": dict(source.labels or {}),
            "warnings": [*source.warnings, *(_channel_warnings(recording) if recording else ())],
        }


def _channel_warnings(recording: Recording) -> list[str]:
    rows = zip(recording.layout.ch_names, recording.layout.ch_types, recording.data, strict=True)
    eeg = {name: row for name, kind, row in rows if kind == "eeg" and row.size > 1}
    found = {
        "These EEG channels are flat": [n for n, row in eeg.items() if (row == row[0]).all()],
        "Samples are missing from": [n for n, row in eeg.items() if not np.isfinite(row).all()],
    }
    return [f"{fault}: {', '.join(names)}." for fault, names in found.items() if names]
