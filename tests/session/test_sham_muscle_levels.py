"""A sham of the levels that read the muscles, for a patient who does not try."""

from dataclasses import replace
from pathlib import Path

import pytest

from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from tests.support import events

pytestmark = pytest.mark.slow


def attempts(summary):
    tried = (row for row in summary["trials"] if row["outcome"] in ("hit", "miss"))
    return [(row["outcome"], row["movements_s"]) for row in tried]


@pytest.mark.parametrize("level", ["grips", "squeeze"])
def test_an_idle_patient_gets_the_donors_movements_and_no_accuracy(tmp_path, level):
    usual = PlayOptions(level=level, source="simulated", fast=True, headless=True, out=tmp_path)
    usual = replace(usual, trials=6, runs=1, seed=2, blind=True, rehearse=True)
    donor = play(usual)
    folder = Path(donor["session"])
    idle = replace(usual, source="simulated:skill=0", model=str(folder), rehearse=False)
    real, sham = play(idle), play(replace(idle, sham=folder))
    assert attempts(sham) == attempts(donor) != attempts(real)
    assert sham["score"] == donor["score"] > real["score"]
    assert (sham["accuracy"], sham["hit_rate"]) == (None, None) and donor["hit_rate"]
    assert len(events(sham["session"], "sham")) == 6
