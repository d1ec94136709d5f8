"""On executed runs of PhysioNet's person 42 (Schalk et al. 2004)."""

import json

import pytest
from PIL import Image

from regrasp.research import evaluate
from tests.cli.in_process import regrasp, regrasp_json

CUES = "T1=left,T2=right,T0=rest"


@pytest.fixture(scope="module")
def runs(data):
    return [data / "physionet" / f"S042R{run:02d}.edf" for run in (3, 7, 11)]


@pytest.mark.parametrize("decoder", ["csp-lda", pytest.param("adaptive", marks=pytest.mark.slow)])
def test_the_live_figures_are_those_of_play(runs, decoder, tmp_path):
    first, second, last = runs
    common = ["--decoder", decoder, "--cues", CUES]
    scored = regrasp_json("evaluate", *common, "--train", first, "--train", second, "--test", last)
    played = regrasp_json(
        *("play", "two-hands", *common, "--calibrate", first, "--calibrate", second),
        *("--source", last, "--fast", "--headless", "--out", tmp_path),
    )
    for key in ("n_trials", "chance_bound", "hit_rate", "false_activation_rate"):
        assert scored[key] == pytest.approx(played[key]), key
    for key in ("onset", "cue", "outcome", "feedback_after_s"):
        assert [row[key] for row in scored["trials"]] == [row[key] for row in played["trials"]]
    assert scored["hit_rate"] > scored["false_activation_rate"]

    if decoder == "csp-lda":  # the session's folder is that signal again
        again = evaluate([first, second], played["session"], decoder=decoder, cues=CUES)
        assert [row["outcome"] for row in again["trials"]] == [
            row["outcome"] for row in scored["trials"]
        ]


def test_by_default_it_prints_a_table_of_adaptive_and_can_draw_its_map(runs, tmp_path):
    files = ["--train", runs[0], "--test", runs[1], "--cues", "T1=[up],T2=down,T0=rest"]
    result = regrasp("evaluate", *files, "--false-rate", 0.2, "--map", tmp_path / "map.png")
    assert result.returncode == 0, result.stderr
    for words in ("adaptive (adapting: cued)", "[up] (", "chance reaches", "rest trials", "Next"):
        assert words in result.stdout
    with Image.open(tmp_path / "map.png") as picture:
        assert picture.format == "PNG"


def test_a_refusal_is_one_json_object(runs):
    result = regrasp("evaluate", "--decoder", "csp-lda", "--train", runs[0], "--json")
    assert result.returncode == 2
    assert "--test" in json.loads(result.stdout)["error"]
    assert "Traceback" not in result.stderr
