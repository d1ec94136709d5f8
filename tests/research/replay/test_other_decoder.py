"""Another decoder on a session's own trials. Simulated."""

import json
import os
import shutil
from pathlib import Path

import pytest

from regrasp.levels.errors import SettingsError
from regrasp.research.replay import replay_session
from regrasp.signals.errors import InputError
from tests.research.replay.conftest import outcomes
from tests.research.replay.test_differences import change_sample
from tests.support import regrasp


def column(result, *names):
    return [[trial[name] for name in names] for trial in result["trials"]]


def test_the_sessions_own_decoder_judges_as_it_did(calibrated):
    same = replay_session(calibrated["session"], "csp-lda")
    assert [t | was for t, was in zip(same["trials"], calibrated["trials"], strict=True)] == same[
        "trials"
    ]
    assert (same["score"], same["accuracy"]) == (calibrated["score"], calibrated["accuracy"])


def test_another_decoder_has_the_same_trials_and_its_own_decisions(calibrated):
    other = replay_session(calibrated["session"], "fbcsp")
    assert (other["decoder"], other["original"]["decoder"]) == ("fbcsp", "csp-lda")
    assert column(other, "onset", "cue") == column(calibrated, "onset", "cue")
    assert column(other, "points") != column(calibrated, "points")
    assert [trial["original"]["outcome"] for trial in other["trials"]] == outcomes(calibrated)
    assert other["original"]["score"] == calibrated["score"]
    assert other["accuracy"] > other["chance_bound"]
    assert "felt the original's feedback" in other["notes"][0]


@pytest.mark.slow
def test_no_later_sample_reaches_an_earlier_trial(calibrated, copy_of):
    before, folder = replay_session(calibrated["session"], "fbcsp"), copy_of(calibrated)
    change_sample(folder, round((calibrated["trials"][6]["onset"] + 1.8) * 128), by=1e-2)
    after = replay_session(folder, "fbcsp")
    assert after["trials"][:6] == before["trials"][:6]
    assert after["trials"][6:] != before["trials"][6:]


@pytest.mark.slow
def test_it_is_fitted_on_what_the_first_model_was(play, calibrated, copy_of, tmp_path):
    earlier = copy_of(calibrated)
    folder = play(decoder="csp-lda", calibrate=[str(earlier)], trials=4, seed=0)["session"]
    for visit in (visits := [tmp_path / "visit-1", tmp_path / "visit-2"]):
        visit.mkdir()
    earlier, folder = shutil.move(earlier, visits[0]), shutil.move(folder, visits[1])
    other = replay_session(folder, "fbcsp")
    assert other["fitted_on"] == str(earlier)
    beside = shutil.move(earlier, visits[1])
    assert replay_session(folder, "fbcsp")["fitted_on"] == str(beside)
    shutil.rmtree(beside)
    with pytest.raises(InputError, match=r"moved is not beside.*--calibrate"):
        replay_session(folder, "fbcsp")
    again = replay_session(folder, "fbcsp", calibrate=[calibrated["session"]])
    assert again["trials"] == other["trials"]
    assert not any("was not" in warning for warning in again["warnings"])

    log = Path(folder) / "inputs.jsonl"
    opening, inputs = log.read_text().split("\n", 1)
    for path in (calibrated["session"], os.path.relpath(calibrated["session"], visits[1])):
        log.write_text(json.dumps(json.loads(opening) | {"calibrated_on": [path]}) + "\n" + inputs)
        with pytest.raises(InputError, match="where a name belongs"):
            replay_session(folder, "fbcsp")


@pytest.mark.slow
def test_a_fit_on_the_session_itself_is_called_out(calibrated, play):
    folder = play(decoder="csp-lda", model=calibrated["session"], trials=12)["session"]
    warnings = " ".join(replay_session(folder, "fbcsp", calibrate=[folder])["warnings"])
    assert "may flatter" in warnings
    assert "a signal that the original's model was not" in warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fixture", "name"),
    [("cued_folder", "csp-lda"), ("self_paced_folder", "mrcp-svm"), ("emg_folder", "emg-mlp")],
)
def test_in_a_demo_it_is_fitted_on_the_day_before(request, fixture, name):
    folder = request.getfixturevalue(fixture)
    summary, other = json.loads((folder / "summary.json").read_text()), replay_session(folder, name)
    assert other["fitted_on"] == "the simulated patient's day before"
    assert column(other, "onset", "cue") == column(summary, "onset", "cue")
    assert "hit" in outcomes(other)
    assert column(other, "feedback_after_s") != column(summary, "feedback_after_s")


@pytest.mark.parametrize(
    ("name", "message"),
    [("onset", "cannot decode a cued level"), ("nonesuch", "csp-lda")],
)
def test_a_decoder_that_does_not_fit_is_refused(calibrated, name, message):
    with pytest.raises((InputError, SettingsError), match=message):
        replay_session(calibrated["session"], name)


def test_the_command_prints_the_two_side_by_side(calibrated):
    lines = regrasp("replay", calibrated["session"], "--decoder", "fbcsp").stdout.splitlines()
    assert lines[0].split() == ["Trial", "Onset,", "s", "Cue", "csp-lda", "(original)", "fbcsp"]
    assert any(line.split()[:2] == ["Score", str(calibrated["score"])] for line in lines)
