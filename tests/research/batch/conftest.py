import sys
from types import SimpleNamespace

import mne
import numpy as np
import pytest

from regrasp.cli.main import main

SFREQ = 128.0


@pytest.fixture
def people(tmp_path):
    """Three recordings in which C3's mu rhythm falls by 20, 40 and 60 % in a right trial."""
    folder = tmp_path / "people"
    folder.mkdir()
    for number in (1, 2, 3):
        save_recording(folder / f"p{number}_raw.fif", 0.2 * number, seed=number)
    return folder


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """`regrasp analyze` in this process, from an empty folder."""
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    monkeypatch.setenv("REGRASP_CLINIC", str(tmp_path / "clinic"))
    monkeypatch.delenv("REGRASP_DATABASE", raising=False)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["regrasp", "analyze", "--jobs=1", *map(str, arguments)])
        with pytest.raises(SystemExit) as leaving:
            main()
        printed = capsys.readouterr()
        return SimpleNamespace(status=leaving.value.code, out=printed.out, err=printed.err)

    return run


def save_recording(path, fall, seed=0):
    rng, onsets = np.random.default_rng(seed), 4.0 + 8 * np.arange(12)
    times = np.arange(round(102 * SFREQ)) / SFREQ
    data = rng.normal(0, 1e-6, (3, len(times)))
    for row, first in ((0, 1), (2, 0)):
        gain = np.ones_like(times)
        for onset in onsets[first::2]:
            gain[(times >= onset) & (times < onset + 4)] = np.sqrt(1 - fall)
        data[row] += 1e-5 * gain * np.sin(2 * np.pi * 10 * times + row * 2)
    raw = mne.io.RawArray(data, mne.create_info(["C3", "Cz", "C4"], SFREQ, "eeg"), verbose=False)
    raw.set_annotations(mne.Annotations(onsets, 4.0, ["left", "right"] * 6))
    raw.save(path, overwrite=True, verbose=False)
    return path
