"""csp-lda in the closed loop on real EEG, beside MNE's CSP and LDA.

    python benchmarks/physionet.py FOLDER_OF_EDF_FILES

Each imagined run of each person is played on a model of their other two. The recordings are the
EEG Motor Movement/Imagery set (Schalk et al. 2004, Goldberger et al. 2000): healthy people.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne.decoding import CSP
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

from regrasp.decoding.chance import chance_bound
from regrasp.session.options import PlayOptions
from regrasp.session.play import play

RUNS = (4, 8, 12)
FIGURES = ("accuracy", "accuracy_before_feedback", "hit_rate", "false_activation_rate")


def ours(train: list[Path], test: Path) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as out:
        options = PlayOptions(
            level="two-hands",
            source=str(test),
            calibrate=[str(path) for path in train],
            cues="T1=left,T2=right,T0=rest",
            headless=True,
            fast=True,
            out=Path(out),
        )
        return play(options)


def peer(train: list[Path], test: Path) -> float:
    """Offline and not causal: 8-30 Hz, 0.5-3.5 s after the cue."""

    def trials(path: Path) -> tuple[Any, Any]:
        raw = mne.io.read_raw(path, preload=True).filter(8, 30)
        cues, _ = mne.events_from_annotations(raw, {"T1": 0, "T2": 1})
        epochs = mne.Epochs(raw, cues, tmin=0.5, tmax=3.5, baseline=None, preload=True)
        return epochs.get_data(), epochs.events[:, 2]

    X, y = map(np.concatenate, zip(*map(trials, train), strict=True))
    return float(make_pipeline(CSP(4), LinearDiscriminantAnalysis()).fit(X, y).score(*trials(test)))


def show(name: str, rows: list[list[float]]) -> None:
    n_trials = round(sum(row[0] for row in rows))
    cells = [*np.mean(rows, axis=0)[1:], chance_bound(n_trials)]
    print(name, n_trials, *(f"{cell:.1%}" for cell in cells), sep="\t", flush=True)


def main(folder: Path) -> None:
    mne.set_log_level("ERROR")
    print("played", "trials", "MNE", *FIGURES, "chance_bound", sep="\t")
    rows = []
    for person in sorted(path.name[:4] for path in folder.glob("S???R04.edf")):
        files = [folder / f"{person}R{run:02d}.edf" for run in RUNS]
        for test in files:
            train = [path for path in files if path != test]
            summary = ours(train, test)
            rows.append([summary["n_trials"], peer(train, test), *(summary[f] for f in FIGURES)])
            show(test.stem, rows[-1:])
        show(person, rows[-len(RUNS) :])
    show("all", rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
