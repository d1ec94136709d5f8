import re

import mne
import numpy as np
import pytest

from regrasp.research import Reading
from regrasp.research.analysis.accuracy.signal import feedback_spans
from regrasp.research.analysis.material import material_of
from regrasp.research.analysis.report import report
from regrasp.signals.errors import InputError
from tests.research.recorded import record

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
    assert "Mu power, right (n = 6): C3 -60 %" in page
    assert "With no --cues" in page
    assert "<script>" not in page
    assert "&lt;script&gt;" in page
    links = re.findall(r'(?:href|src)="([^"#]+)"', page)
    assert all(x.startswith("data:") or (tmp_path / "out" / x).is_file() for x in links)


def test_pooled_trials_point_at_their_own_samples(people):
    paths = sorted(people.iterdir())
    pooled = material_of(paths, Reading("right=right"))
    last, alone = pooled.trials.iloc[-1], material_of(paths[-1], Reading("right=right"))

    assert pooled.trials["part"].tolist() == [0] * 6 + [1] * 6 + [2] * 6
    assert last["onset"] * pooled.raw.info["sfreq"] == last["sample"]
    np.testing.assert_array_equal(
        pooled.raw.get_data(start=last["sample"]),
        alone.raw.get_data(start=alone.trials["sample"].iloc[-1]),
    )


def test_a_cropped_raw_counts_from_its_first_sample(people):
    raw = mne.io.read_raw(people / "p1_raw.fif", verbose=False).crop(10)
    assert material_of(raw).trials["onset"].tolist()[:2] == [12 - 10, 20 - 10]


def test_stimulation_is_no_class_of_trial(people):
    raw = mne.io.read_raw(people / "p1_raw.fif", verbose=False)
    raw.annotations.append([6, 14], 1, ["stimulation", "stimulation/right"])
    material = material_of(raw)
    assert (set(material.trials["cue"]), material.notes) == ({"left", "right"}, ())
    assert feedback_spans(material.raw) == [(6, 7), (14, 15)]


def test_two_patients_are_not_pooled(tmp_path):
    folders = [record(tmp_path / code, patient=code) for code in ("P1", "P2")]
    with pytest.raises(InputError, match="two patients"):
        material_of(folders)


def test_real_and_simulated_signals_are_not_pooled(people, cued_folder):
    raw = mne.io.read_raw(people / "p1_raw.fif", preload=True, verbose=False)
    session = material_of(cued_folder)
    with pytest.raises(InputError, match="only one is simulated"):
        material_of([session, raw.resample(session.raw.info["sfreq"], verbose=False)])
