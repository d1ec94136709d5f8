"""A sham of the shared self-paced session, judged at the emulated exoskeleton."""

import json
from pathlib import Path

import numpy as np
import pytest

from regrasp.hardware.emulators.motions import read_motions
from regrasp.research.replay import replay_session
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.session.sham.timing import borrow_timing, save
from regrasp.signals.errors import InputError
from tests.support import streams

PROFILE = """
code = "P1"
[exoskeleton]
sides = ["right"]
joints.elbow = { min_deg = 0, max_deg = 90, target_deg = 35 }
max_speed_deg_s = 60
max_current_ma = 250
"""


def play_elbow(donor, out, **options):
    usual = {"level": "elbow-ball", "decoder": "onset", "model": str(donor), "blind": True}
    return play(
        PlayOptions(**usual, trials=3, runs=1, fast=True, headless=True, out=out, **options)
    )


def waits_and_range(folder):
    """From each cue until the servo drives, and how far it went in all."""
    markers = streams(folder)["Markers"]
    stamped = zip(markers["time_series"], markers["time_stamps"], strict=True)
    cues = np.array([stamp for row, stamp in stamped if row[0].startswith("cue/")])
    motions = read_motions(folder / "emulated-motions.tsv")
    times = np.array([each.time for each in motions if each.driving and each.time > cues[0]])
    starts = times[np.diff(times, prepend=-np.inf) > 2]
    waits = starts - cues[np.searchsorted(cues, starts) - 1]
    return waits, np.ptp([each.position for each in motions])


@pytest.mark.slow
def test_a_self_paced_sham_moves_the_elbow_at_the_donors_times_in_the_patients_range(
    self_paced_folder, tmp_path
):
    (profile := tmp_path / "P1.toml").write_text(PROFILE)
    save(borrow_timing(self_paced_folder), timing := tmp_path / "timing.json")
    own = {"patient": str(profile), "exoskeleton": "dynamixel:emulated", "sham": timing}
    summary = play_elbow(self_paced_folder, tmp_path, source="simulated:skill=0", **own)

    donor = json.loads((self_paced_folder / "summary.json").read_bytes())
    attempts = [row for row in donor["trials"] if row["cue"] != "rest"][:3]
    assert [row["points"] for row in summary["trials"]] == [row["points"] for row in attempts]
    assert summary["hit_rate"] is summary["self_paced"]["intents_per_minute"] is None
    n_hits = sum(row["outcome"] == "hit" for row in attempts)
    lent, lent_range = waits_and_range(self_paced_folder)
    given, own_range = waits_and_range(Path(summary["session"]))
    assert n_hits and given[:n_hits] == pytest.approx(lent[:n_hits], abs=0.1)
    assert own_range < 0.8 * lent_range

    timing.unlink()
    assert replay_session(summary["session"])["differences"] == []


def test_marked_onsets_are_refused_in_both_arms(self_paced_folder, tmp_path):
    for donor in (None, self_paced_folder):
        with pytest.raises(InputError, match="no targets"):
            play_elbow(self_paced_folder, tmp_path, source=str(self_paced_folder), sham=donor)
