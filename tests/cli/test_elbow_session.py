"""A whole session in an emulated elbow exoskeleton, with a trigger box."""

from itertools import groupby
from pathlib import Path

import pytest

from regrasp.hardware.emulators.motions import read_motions
from tests.cli.in_process import regrasp, regrasp_json
from tests.support import events

LEVEL = """\
name = "elbow"
title = "Elbow"
protocol = "self-paced"
decoder.name = "erd-bp"
self_paced = { calibration = "user-triggered", jitter_s = 0.0 }
feedback.movement_s = 2.5
timing = { fixation_s = 1.0, rest_s = 1.0 }
runs = { trials = 7, calibration = 1, feedback = 0, calibration_rest = 0.0 }
task = { movement = "elbow", hands = "right" }
"""


@pytest.mark.slow
def test_calibration_moves_the_elbow_to_and_fro_and_the_end_brings_it_home(tmp_path):
    (tmp_path / "elbow.toml").write_text(LEVEL)
    summary = regrasp_json(
        *["play", tmp_path / "elbow.toml", "--source", "simulated:skill=1,channels=16"],
        *["--exoskeleton", "dynamixel:emulated", "--trigger-box", "emulated"],
        *["--headless", "--fast", "--out", tmp_path],
    )
    folder = Path(summary["session"])
    assert summary["movements"][0]["confirmed"] == {"right": 7}
    aims = [(2048 - m.aim) * 360 / 4096 for m in read_motions(folder / "emulated-motions.tsv")]
    ends = [round(aim) for aim in aims if not 0.1 < aim < 59.9]
    assert [end for end, _ in groupby(ends)] == [0, 60] * 4 + [0]
    codes = [row["value"] for row in events(folder, "trigger")]
    assert [code for code in codes if code in ("40", "41")] == ["40", "41"] * 7


@pytest.mark.slow
def test_the_protocol_feels_the_exoskeleton_which_the_simulated_patient_never_pushes(tmp_path):
    level = LEVEL.replace("jitter_s = 0.0", 'onsets = "exoskeleton", timeout_s = 3.0')
    (tmp_path / "elbow.toml").write_text(level)
    result = regrasp(
        *["play", tmp_path / "elbow.toml", "--source", "simulated:channels=16", "--trials", 6],
        *["--exoskeleton", "dynamixel:emulated", "--headless", "--fast", "--out", tmp_path],
    )
    assert "No movement was sensed" in result.stderr  # and not that there is no sensor
