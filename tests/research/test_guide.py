"""The researcher's guide, followed to the letter."""

import glob
import re
import shlex
from pathlib import Path

import pytest

from tests.support import regrasp

GUIDE = (Path(__file__).parents[2] / "docs" / "research.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```(sh|python)\n(.*?)^```", GUIDE, re.DOTALL | re.MULTILINE)


def test_the_first_figure_takes_ten_lines_at_most():
    first = next(code for language, code in BLOCKS if language == "python")
    assert "load_session" in first
    assert "savefig" in first
    assert len(first.splitlines()) <= 10


@pytest.mark.slow
@pytest.mark.timeout(1200)
def test_its_code_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REGRASP_EXPORT_KEY", str(tmp_path / "export.key"))
    monkeypatch.setenv("REGRASP_CLINIC", str(tmp_path / "clinic"))
    monkeypatch.delenv("REGRASP_DATABASE", raising=False)
    names = {}
    for language, code in BLOCKS:
        if language == "python":
            exec(code, names)
            continue
        for line in code.splitlines():
            _, *words = shlex.split(line)
            done = regrasp(*(name for word in words for name in glob.glob(word) or [word]))  # noqa: PTH207
            assert done.returncode == 0, done.stderr

    assert Path("right-hand-c3.png").read_bytes().startswith(b"\x89PNG")
    assert Path("erd.pdf").read_bytes().startswith(b"%PDF")
    assert 'id="erd"' in Path("report/session.html").read_text(encoding="utf-8")
    assert (len(names["cohort"].table), names["cohort"].summary["n_cached"]) == (2, 2)
    assert len(list(Path("dataset").rglob("*_eeg.vhdr"))) == 2
