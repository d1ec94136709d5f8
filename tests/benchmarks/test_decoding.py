import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from benchmarks.decoding.sets import SETS
from benchmarks.decoding.tables import Result, markdown
from tests.support import two_class_trials

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "decoding"


def save(path, seed):
    X, y = two_class_trials(12, 3, seconds=4.0, seed=seed)
    path.parent.mkdir(exist_ok=True)
    np.savez(path, X=X, y=y, sfreq=128.0, ch_names=["C3", "C4", "Cz"])


@pytest.mark.slow
def test_development_runs_with_no_test_file_at_hand(tmp_path):
    for day in (1, 2, 3):
        save(tmp_path / "graz-2b" / f"B01-day{day}.npz", day)
    save(tmp_path / "berlin-keypress" / "train.npz", 4)
    options = ["--development", "--decoders", "mne-csp,csp-lda", "--jobs", "1"]
    command = [sys.executable, BENCHMARK, tmp_path, *options, "--json", tmp_path / "out.json"]
    printed = subprocess.check_output(command, text=True)
    assert "| B01 | 36 | 67.1 % | 100.0 % | 100.0 % |" in printed
    results = json.loads((tmp_path / "out.json").read_text())["results"]
    assert [result["refusal"] for result in results] == [""] * 10
    assert not any(set(result["train"]) & set(result["test"]) for result in results)


def test_physionet_develops_on_executed_runs_and_is_tested_on_imagined_ones(tmp_path):
    for run in ("03", "04"):
        (tmp_path / f"S009R{run}.edf").touch()
    for development, runs in ((True, ["03", "07", "11"]), (False, ["04", "08", "12"])):
        splits = list(SETS["physionet"].split(tmp_path, development, tmp_path))
        assert [split.test[0].stem[-2:] for split in splits] == runs
        for split in splits:
            assert sorted(path.stem[-2:] for path in (*split.train, *split.test)) == runs


def test_figures_are_pooled_by_trial_and_a_refusal_leaves_a_gap():
    def result(person, contestant, accuracy, n):
        counts = {"test": {"left": n // 2, "right": n // 2}}
        figures = {"accuracy": accuracy, "n_trials": n, "counts": counts}
        return Result("set", person, contestant, [], [], figures)

    refused = Result("set", "B", "other", [], [], refusal="Too few trials.")
    results = [result("A", "one", 1, 10), result("B", "one", 0.5, 30), result("A", "other", 1, 10)]
    lines = list(markdown([*results, refused]))
    assert "| all | 40 | 66.2 % | 62.5 % | – |" in lines
    assert "- other: Too few trials." in lines
