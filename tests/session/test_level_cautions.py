import pytest

from regrasp.levels.loader import built_in_names
from tests.support import regrasp, regrasp_json


def written(tmp_path, text):
    path = tmp_path / "mine.toml"
    path.write_text('name = "mine"\ntitle = "Mine"\n' + text)
    return path


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("[timing]\nfixation_s = 0.5\nready_s = 0.5", "baseline"),
        ("[difficulty]\ntarget_size = {easiest = 1.2, hardest = 1}", "do nothing without"),
        ('[decoder]\nname = "csp-lda"\n[feedback]\nhold_s = 0', "a single decision of csp-lda"),
        ("[feedback]\nmovement_s = 1", "feedback.movement_s leaves at most 1 s"),
        (
            "[difficulty]\nsuccess_rate = 0.7\nhold_s = {easiest = 0.5, hardest = 3.5}",
            "at its hardest, leaves at most 0.5 s",
        ),
    ],
)
def test_a_valid_level_that_is_hardly_meant_gets_a_note(tmp_path, text, note):
    _, printed = regrasp("levels", "check", written(tmp_path, text)).stdout.split("Note:")
    assert note in printed


def test_a_lesson_whose_hand_never_moves_is_refused(tmp_path):
    path = written(tmp_path, 'protocol = "lesson"\n[timing]\nscripted_s = 0')
    assert "would never move" in regrasp("levels", "check", path).stderr


@pytest.mark.parametrize("name", built_in_names())
def test_no_built_in_level_gets_one(name):
    assert regrasp_json("levels", "check", name)["notes"] == []
