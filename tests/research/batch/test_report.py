import re

import mne

from regrasp.research.analysis.report import report

HOSTILE = "<script>$x^$"


def test_the_page_holds_what_applies_and_says_why_the_rest_does_not(people, tmp_path):
    raw = mne.io.read_raw(people / "p3_raw.fif", verbose=False)
    raw.annotations.rename({"left": HOSTILE})
    result = report(raw, kinds=("erd", "coupling", "kinematics"))
    result.save(tmp_path / "out")
    page = (tmp_path / "out" / "session.html").read_text(encoding="utf-8")

    assert list(result.parts) == ["erd"]
    assert "EMG" in result.summary["left_out"]["coupling"]
    assert page.count("<img ") == len(result.parts["erd"].figures)
    (fall,) = re.findall(r"Mu power, right \(n = 6\): C3 (-\d+) %", page)
    assert -62 <= int(fall) <= -58
    assert "With no --cues" in page
    assert "<script>" not in page
    assert "&lt;script&gt;" in page
    links = re.findall(r'(?:href|src)="([^"#]+)"', page)
    assert all(x.startswith("data:") or (tmp_path / "out" / x).is_file() for x in links)
