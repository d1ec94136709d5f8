"""A session's events as a data frame, whether or not the session lived to put them in order."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regrasp.session.events import CONFIRMED
from regrasp.signals.formula_guard import unguarded

_NEEDED = ("onset", "duration", "trial_type", "sample", "run", "trial")
COLUMNS = (*_NEEDED, "shown_at", "written_at", "answered_at", "value")
_TEXTS, _COUNTS = ("trial_type", "detail"), ("run", "trial")
_NUMBER = re.compile(r"-?\d+(\.\d*)?([eE][+-]?\d+)?|nan|-?inf")


def rows_of_table(path: Path) -> list[dict[str, Any]]:
    """The whole rows of events.tsv. The recorder quotes nothing, and ends each row with a break."""
    try:
        text = path.read_bytes().decode("utf-8-sig", errors="replace")
    except FileNotFoundError:
        return []
    lines = [line.rstrip("\r").split("\t") for line in text.split("\n")[:-1]]
    if not lines or not set(_NEEDED) <= set(lines[0]):
        return []
    rows: list[dict[str, Any]] = [
        dict(zip(lines[0], map(_content, cells), strict=True))
        for cells in lines[1:]
        if len(cells) == len(lines[0])
    ]
    # A spreadsheet may have saved it with decimal commas. Such a table counts for nothing.
    numbers = (row.get(name) for row in rows for name in COLUMNS if name not in _TEXTS)
    return rows if all(cell is None or _NUMBER.fullmatch(cell) for cell in numbers) else []


def _content(cell: str) -> str | None:
    return None if cell == "n/a" else unguarded(cell)


def rows_of_markers(markers: Iterable[tuple[float, list[str]]]) -> list[dict[str, Any]]:
    """The same rows, from the copy in the XDF file."""
    rows = []
    for _, (trial_type, duration, fields, *_) in markers:
        try:
            rows.append({"trial_type": trial_type, "duration": duration, **json.loads(fields)})
        except ValueError:
            continue
    return rows


def event_frame(rows: list[dict[str, Any]], sfreq: float) -> pd.DataFrame:
    events = pd.DataFrame(rows, dtype=object)
    more = [name for name in events.columns if name not in (*COLUMNS, "detail")]
    events = events.reindex(columns=[*COLUMNS, "detail", *more])
    for name in events.columns:
        if name in _TEXTS:
            events[name] = events[name].astype(object).fillna("").astype(str)
        else:
            events[name] = pd.to_numeric(events[name], errors="coerce").astype(float)
    events = events[events["sample"].notna()]
    events = events.astype({"sample": "int64", **dict.fromkeys(_COUNTS, "Int64")})
    events["onset"] = events["sample"] / sfreq
    shown = events[events["trial_type"] == "shown"].drop_duplicates("trial", keep="last")
    frames = events["trial"].map(dict(zip(shown["trial"], shown["value"], strict=True)))
    lacking = events["trial_type"].str.startswith("cue/") & events["shown_at"].isna()
    events["shown_at"] = np.where(lacking, frames.astype(float), events["shown_at"])
    events["answered_at"] = _answers(events)
    return events.sort_values("sample", kind="stable", ignore_index=True)


def _answers(events: pd.DataFrame) -> np.ndarray:
    """Until a session closes, only an answer's own row has its time, and not the command's."""
    commands = events["trial_type"].str.removeprefix(CONFIRMED)
    keys = list(zip(commands, events["written_at"].fillna(np.inf), strict=True))
    times = events["answered_at"].to_numpy()
    known = {k: t for k, t in zip(keys, times, strict=True) if np.isfinite([k[1], t]).all()}
    return np.where(np.isnan(times), [known.get(key, np.nan) for key in keys], times)


def spans_of(events: pd.DataFrame, kind: str, n_samples: int) -> dict[int, int]:
    """For each row that turns `kind` on, such as `stimulation/left`: the sample of its end.

    Each device has spans of its own. One that an interruption left open lasts to the signal's end.
    """
    ends: dict[int, int] = {}
    running: dict[str, int] = {}
    rows = events[events["trial_type"].str.startswith(f"{kind}/")]
    for row, label, sample, device in zip(
        rows.index, rows["trial_type"], rows["sample"], rows["detail"], strict=True
    ):
        if device in running:
            ends[running.pop(device)] = sample
        if not label.endswith("/off"):
            running[device], ends[row] = row, max(n_samples, sample)
    return ends


def with_spans(events: pd.DataFrame, sfreq: float, n_samples: int) -> pd.DataFrame:
    """Whatever is turned on and off gets its length as the `duration` of its first row."""
    durations = events["duration"].to_numpy(copy=True)
    samples = events["sample"].to_numpy()
    for kind in ("stimulation", "exoskeleton", "robot", "feedback", "scripted"):
        for row, end in spans_of(events, kind, n_samples).items():
            durations[row] = (end - samples[row]) / sfreq
    return events.assign(duration=durations)
