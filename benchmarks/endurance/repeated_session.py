"""A long session, made by writing a short one again and again through the recorder."""

import json
import shutil
import time
from collections import deque
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.endurance.counted_signal import BYTES_PER_S
from regrasp.research.loading import Session, load_session
from regrasp.session.events import Decision, Event
from regrasp.session.recorder import Recorder, make_folder
from regrasp.signals.chunk import Chunk
from regrasp.signals.origin import Origin
from regrasp.signals.recording import SESSION_SIGNAL

_BLOCK = 16  # samples, as an amplifier sends them


def repeat_session(one_run: Path, n_runs: int, parent: Path) -> Path:
    """Playing so many runs would take longer than all that is measured on them."""
    session, folder = load_session(one_run), make_folder(parent, f"{n_runs}-runs")
    data, entries, sfreq = session.samples(), _entries(session), session.sfreq
    n_samples, rows = data.shape[1], session.summary["trials"]
    trials = []
    with closing(Recorder(folder, session.layout, Origin(feedback_felt=True), 0.0)) as recorder:
        for index in range(n_runs):
            first, n_before = index * n_samples, index * len(rows)
            waiting = deque(entries)
            times = np.arange(first, first + n_samples) / sfreq
            for start in range(0, n_samples, _BLOCK):
                block = slice(start, start + _BLOCK)
                recorder.add_samples(Chunk(data[:, block], times[block]))
                while waiting and waiting[0].sample <= block.stop:
                    _add(recorder, waiting.popleft(), first, index, n_before)
            shifts = {"onset": first / sfreq, "run": index, "trial": n_before}
            trials += [row | {key: row[key] + by for key, by in shifts.items()} for row in rows]
            _wait_for_the_disk(recorder, first / sfreq)
        summary = session.summary | {"session": str(folder), "trials": trials}
        recorder.save("summary.json", json.dumps(summary))
    recorder.check()
    shutil.copy(one_run / "level.toml", folder)
    return folder


def _entries(session: Session) -> list[Event | Decision]:
    events = [
        Event(row["sample"], row["trial_type"], row["duration"], row.get("run"), row.get("trial"))
        for row in _rows(session.events)
    ]
    columns = session.decisions.columns.drop(["onset", "sample", "trial"])
    decisions = [
        Decision(row["sample"], {key: row[key] for key in columns if key in row})
        for row in _rows(session.decisions)
    ]
    entries: list[Event | Decision] = [*events, *decisions]
    return sorted(entries, key=lambda entry: entry.sample)


def _rows(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    """Without their empty cells."""
    return [{k: v for k, v in row.items() if pd.notna(v)} for row in frame.to_dict("records")]


def _add(
    recorder: Recorder, entry: Event | Decision, n_samples: int, n_runs: int, n_trials: int
) -> None:
    """The entry, moved on by so many samples, runs and trials."""
    sample = entry.sample + n_samples
    if isinstance(entry, Decision):
        recorder.add_decision(Decision(sample, entry.probabilities))
    else:
        run, trial = entry.run and entry.run + n_runs, entry.trial and entry.trial + n_trials
        recorder.add_event(replace(entry, sample=sample, run=run, trial=trial))


def _wait_for_the_disk(recorder: Recorder, signal_s: float) -> None:
    """Or all that is still to be written would pile up in memory."""
    file = recorder.folder / SESSION_SIGNAL
    while not file.exists() or file.stat().st_size < 0.95 * signal_s * BYTES_PER_S:
        recorder.check()
        time.sleep(0.05)
