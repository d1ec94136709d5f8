"""A folder that was changed is found out, and a damaged one is explained. Simulated."""

import json
import re
import struct

import pytest

from regrasp.research.loading import load_session
from regrasp.research.replay import replay_session
from regrasp.signals.errors import InputError
from tests.support import regrasp


def differences(folder):
    result = replay_session(folder)
    assert result["exact"] is False
    return {difference["kind"]: difference for difference in result["differences"]}


def change_sample(folder, sample, by):
    raw, path = load_session(folder).raw, folder / "session.xdf"
    value = raw.get_data("C3")[0, sample]
    old, content = struct.pack("<d", value), path.read_bytes()
    assert content.count(old) == 1
    path.write_bytes(content.replace(old, struct.pack("<d", value + by)))


def change_json(path, change):
    content = json.loads(path.read_text())
    change(content)
    path.write_text(json.dumps(content))


def nudge(model):
    model["state"]["bias"] += 1e-6


def test_a_nanovolt_in_a_trial_changes_the_next_decision(from_model, copy_of):
    folder, onset = copy_of(from_model), from_model["trials"][1]["onset"] + 3
    change_sample(folder, round(onset * 128), by=1e-9)
    found = differences(folder)
    assert (
        onset - 2.5 < found["samples"]["onset"] <= onset < found["decision"]["onset"] < onset + 0.2
    )


def test_a_sample_that_no_decision_reads_is_found_by_its_checksum(from_model, copy_of):
    change_sample(folder := copy_of(from_model), 0, by=1e-9)
    assert list(differences(folder)) == ["samples"]


def test_a_calibration_sample_changes_the_fitted_model(calibrated, copy_of):
    folder = copy_of(calibrated)
    change_sample(folder, int(load_session(folder).trials["sample"][2]) + 400, by=1e-9)
    found = differences(folder)
    assert "model-1.json" in found["model"]["text"]
    assert found["samples"]["onset"] < found["model"]["onset"] < found["decision"]["onset"]


def test_a_changed_first_model_changes_the_first_decision(from_model, copy_of):
    folder = copy_of(from_model)
    change_json(folder / "model-1.json", nudge)
    found = differences(folder)
    assert found["model"]["onset"] == 0
    assert found["decision"]["onset"] < from_model["trials"][0]["onset"] + 3


def test_a_later_model_is_fitted_again_and_never_read(calibrated, copy_of):
    folder = copy_of(calibrated)
    change_json(folder / "model-2.json", nudge)
    found = differences(folder)
    assert list(found) == ["model"]
    assert "model-2.json" in found["model"]["text"]


def test_a_later_model_that_is_gone_is_named(calibrated, copy_of):
    (folder := copy_of(calibrated)).joinpath("model-2.json").unlink()
    assert differences(folder)["model"]["text"] == "model-2.json is missing."


def test_a_changed_table_of_events_is_found(from_model, copy_of):
    table = copy_of(from_model) / "events.tsv"
    table.write_text(table.read_text().replace("cue/left", "cue/right", 1))
    found = differences(table.parent)
    assert list(found) == ["table"]
    assert found["table"]["onset"] == next(
        trial["onset"] for trial in from_model["trials"] if trial["cue"] == "left"
    )


def test_swapped_labels_are_refused(from_model, copy_of):
    path = copy_of(from_model) / "session.xdf"
    swapped = {b">C3<": b">C4<", b">C4<": b">C3<"}
    path.write_bytes(re.sub(b">C[34]<", lambda x: swapped[x[0]], path.read_bytes(), count=2))
    with pytest.raises(InputError, match=r"is not the recording that inputs\.jsonl goes with"):
        replay_session(path.parent)


def test_the_score_is_worked_out_and_not_copied(from_model, copy_of):
    folder = copy_of(from_model)
    change_json(folder / "summary.json", lambda summary: summary.update(score=99999))
    assert replay_session(folder)["score"] == from_model["score"]
    assert "score was 99999" in differences(folder)["summary"]["text"]


def test_a_changed_level_is_named(from_model, copy_of):
    level = copy_of(from_model) / "level.toml"
    level.write_text(level.read_text().replace("ready_s = 0.5", "ready_s = 0.6"))
    found = differences(level.parent)
    assert "timing.ready_s = 0.6" in found["level"]["text"]
    assert "cue/" in found["event"]["text"]


@pytest.mark.parametrize(("name", "kind"), [("session.xdf", "samples"), ("inputs.jsonl", "inputs")])
def test_a_finished_session_with_half_a_file_is_not_exact(from_model, copy_of, name, kind):
    path = copy_of(from_model) / name
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    assert f"{name} is cut off" in differences(path.parent)[kind]["text"]


@pytest.mark.parametrize("name", ["inputs.jsonl", "model-1.json", "session.xdf", "level.toml"])
def test_a_missing_file_is_named(from_model, copy_of, name):
    (folder := copy_of(from_model)).joinpath(name).unlink()
    with pytest.raises(InputError, match=f"has no {name}"):
        replay_session(folder)


@pytest.mark.parametrize("line", ['["__init__"]', '["pause"]', '["rate","x"]', "{", "-3", "[]"])
def test_a_damaged_input_is_named_by_its_line(from_model, copy_of, line):
    path = copy_of(from_model) / "inputs.jsonl"
    lines = path.read_text().splitlines()
    path.write_text("\n".join([*lines[:4], line, *lines[4:]]) + "\n")
    with pytest.raises(InputError, match=r"Line 5 of .* is damaged"):
        replay_session(path.parent)


def test_the_command_says_where_they_first_differ(from_model, copy_of):
    change_sample(folder := copy_of(from_model), 0, by=1e-9)
    printed = regrasp("replay", folder).stdout
    assert "not exact" in printed
    assert "At 0.000 s: The samples from 0 to" in printed
