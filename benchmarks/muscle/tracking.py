"""Grip force (B. Dutra) and finger angles (JHU-BCIS), in five blockwise folds."""

import csv
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.muscle.peers import PlainRidge
from benchmarks.muscle.table import table
from regrasp.decoding.registry import decoder_class
from regrasp.research.evaluation.tracking import blockwise, figures
from regrasp.research.evaluation.tracks import Track
from regrasp.signals.chunk import Array
from regrasp.signals.trial_arrays import read_continuous_arrays

CONTESTANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "emg-kalman": ("emg-kalman", {}),
    "emg-ridge, the thesis's features": ("emg-ridge", {"extended": False, "history_s": ()}),
    "emg-ridge": ("emg-ridge", {}),
}
_HALF_DAY_S = 12 * 3600
_LONGEST_GAP_S = 0.5  # between two frames, across which an angle is taken as known

Rows = dict[str, dict[str, dict[str, float]]]  # by measure, then output, then contestant


def grip_force(folder: Path) -> Iterator[str]:
    rows: Rows = {}
    for path in sorted(folder.glob("*.npz"), key=lambda each: (len(each.stem), each.stem)):
        layout, data = read_continuous_arrays(path, ["force"])
        _score(rows, Track(data[:-1], data[-1:]), layout.sfreq, [path.stem])
    yield from _tables(rows)


def finger_angles(folder: Path) -> Iterator[str]:
    rows: Rows = {}
    _score(rows, *read_finger_angles(folder))
    yield from _tables(rows)


def read_finger_angles(folder: Path) -> tuple[Track, float, list[str]]:
    """The EMG's rows count as evenly spaced, and each gets the angles at its own time."""
    _, emg_s, emg = _timed_rows(folder / "emg.csv")
    fingers, frames_s, angles = _timed_rows(folder / "angles.csv")
    targets = np.array([np.interp(emg_s, frames_s, each) for each in angles])
    gaps_s = np.diff(frames_s, prepend=-np.inf, append=np.inf)
    targets[:, gaps_s[np.searchsorted(frames_s, emg_s)] > _LONGEST_GAP_S] = np.nan
    return Track(emg, targets), (len(emg_s) - 1) / (emg_s[-1] - emg_s[0]), fingers


def _timed_rows(path: Path) -> tuple[list[str], Array, Array]:
    """One file's clock has 12 hours and the other's 24, so both are read as 12."""
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    clocks = np.array([row[0].split()[-1].split(":") for row in rows], dtype=float)
    values = np.array([row[1:] for row in rows], dtype=float).T
    return header[1:], clocks @ [3600, 60, 1] % _HALF_DAY_S, values


def _score(rows: Rows, track: Track, sfreq: float, outputs: list[str]) -> None:
    names = [f"EMG{number}" for number in range(1, len(track.emg) + 1)]

    def ours(decoder: str, settings: dict[str, Any], own: Sequence[Track]) -> Any:
        model = decoder_class(decoder)(sfreq=sfreq, ch_names=names, **settings)
        return model.fit([each.emg for each in own], [each.targets for each in own])

    fits: dict[str, Any] = {"plain ridge": partial(PlainRidge, sfreq=sfreq)}
    fits |= {name: partial(ours, *recipe) for name, recipe in CONTESTANTS.items()}
    for name, fit in fits.items():
        folds = list(blockwise(fit, [track], sfreq))
        truth, predicted = map(np.hstack, zip(*folds, strict=True))
        by_fold, joined = (
            figures(each, outputs)["outputs"] for each in (folds, [(truth, predicted)])
        )
        for output in outputs:
            for measure, value in (
                ("correlation", by_fold[output]["correlation"]),
                ("correlation, folds joined", joined[output]["correlation"]),
                ("normalised error", by_fold[output]["normalised_error"]),
            ):
                rows.setdefault(measure, {}).setdefault(output, {})[name] = value


def _tables(rows: Rows) -> Iterator[str]:
    for measure, own in rows.items():
        yield from table(measure, own, ".3f")
        yield ""
