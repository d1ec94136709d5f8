import json
from pathlib import Path

import pytest

from tests.research.batch.conftest import save_recording

SMALL_GRID = ("--set", "phase_hz=4,7", "--set", "amplitude_hz=30,33", "--set", "n_surrogates=19")


def test_an_accuracy_is_printed_with_its_chance_bound(command, people):
    printed = command("accuracy", people / "p3_raw.fif", "--set", "step_s=1").out
    assert "100.0 % of 12 trials, above chance (bound " in printed
    assert Path("analysis/p3_raw/accuracy.png").is_file()


def test_no_difference_between_the_classes_is_said_to_be_none(command, tmp_path):
    path = save_recording(tmp_path / "idle_raw.fif", 0.0)
    assert "not shown to be above chance" in command("accuracy", path, "--set", "step_s=1").out


def test_pac_has_a_peak_for_several_paths_and_a_bad_one_is_reported(command, people):
    (people / "p3_raw.fif").write_bytes(b"not a recording")
    done = command("pac", *sorted(people.iterdir()), *SMALL_GRID, "--json")
    result = json.loads(done.out)

    peak = result["peak"]
    assert {"channel", "phase_hz", "amplitude_hz", "index", "p"} <= set(peak)
    assert peak == {"name": peak["name"], **result["sessions"][peak["name"]]["peak"]}
    assert [failure["name"] for failure in result["failed"]] == ["p3_raw"]
    assert done.status == 0 and "Left out p3_raw: " in done.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("erp", "x"), "There is no analysis 'erp'"),
        (("erd", "x", "--set", "bnad=1"), "There is no setting 'bnad'"),
        (("session", "x", "--set", "erd.seed=many"), "seed cannot be 'many'"),
        (("erd",), "nothing to analyse"),
    ],
)
def test_mistakes_are_named(command, arguments, words):
    done = command(*arguments, "--json")
    assert done.status == 2
    assert words in done.err and words in json.loads(done.out)["error"]
    assert not list(Path().iterdir())
