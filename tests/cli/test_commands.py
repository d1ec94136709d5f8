import json
import subprocess
import sys

import pytest

from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.signals.errors import InputError
from tests import support
from tests.cli.in_process import regrasp, regrasp_json
from tests.support import PROFILE, QUICK_LEVEL, running


def test_help_imports_no_library_but_typer():
    def libraries(program):
        listing = (
            "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
        )
        command = [sys.executable, "-P", "-c", f"{listing}; {program}", "--help"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert "Usage:" in done.stdout
        return {name.partition(".")[0] for name in done.stderr.split()} - sys.stdlib_module_names

    bare = "import typer; a = typer.Typer(rich_markup_mode=None); a.command()(lambda: 0); a()"
    assert libraries("from regrasp.cli.main import main; main()") - libraries(bare) == {"regrasp"}


def test_levels():
    expected = {"name": "two-hands", "title": "Two hands", "protocol": "cued"}
    assert expected | {"decoder": "adaptive"} in regrasp_json("levels")["levels"]


def test_levels_check(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('name = "mine"\ntitle = "[bold]Mine"')
    assert "valid level: [bold]Mine" in regrasp("levels", "check", path).stdout
    path.write_text('name = "mine"\ntitle = "Mine"\n[runs]\ntrials = 0')
    result = regrasp("levels", "check", path, "--json")
    assert result.returncode == 2
    assert f"{path}: runs.trials cannot be 0" in result.stderr
    assert json.loads(result.stdout)["error"] in result.stderr


def test_inspect(data):
    path = data / "physionet" / "S042R12.edf"
    found = regrasp_json("inspect", path)
    assert (len(found["ch_names"]), set(found["ch_types"]), found["sfreq"]) == (64, {"eeg"}, 160)
    assert (found["n_samples"], len(found["events"]), found["warnings"]) == (19680, 30, [])
    assert found["events"][1] == {"onset": 4.1, "label": "T2", "duration": 4.1}
    assert "T0 (15)" in regrasp("inspect", path).stdout


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cues": None}, r"Its events are: T0 \(15\)"),
        ({"cues": "A=left,B=right"}, "none of the events that --cues names"),
        ({}, "has 15 cues.*--calibrate"),
        ({"source": "absent.edf"}, "no file absent.edf"),
        ({"source": "lsl"}, "Leave out --fast"),
        ({"source": "simulated"}, "Leave out --cues"),
        ({"source": "simulated", "cues": None, "trials": 2}, "Raise --trials to 6"),
        ({"source": "simulated", "cues": None, "unit": "uV"}, "--unit"),
        ({"model": "absent"}, "no model absent"),
        ({"patient": "P017"}, "no patient profile"),
        ({"headless": False}, "no display"),
    ],
)
def test_a_session_that_cannot_be_played_is_refused_and_leaves_nothing(
    data, tmp_path, monkeypatch, changes, message
):
    monkeypatch.delenv("DISPLAY", raising=False)
    usual = {"source": str(data / "physionet" / "S042R11.edf"), "cues": "T1=left,T2=right"}
    options = {"level": "two-hands", "headless": True, "fast": True, **usual, **changes}
    with pytest.raises(InputError, match=message):
        play(PlayOptions(**options, out=tmp_path))
    assert not list(tmp_path.iterdir())


def test_a_patients_stimulator_is_never_driven_by_a_replay(tmp_path):
    (tmp_path / "patient.toml").write_text(PROFILE)
    with (
        EmulatorServer() as device,
        running("stream", "simulated", "--name", tmp_path.name, "--trials", 2),
    ):
        for source in ("simulated", f"lsl:{tmp_path.name}"):
            result = regrasp(
                *["play", "two-hands", "--source", source, "--patient", tmp_path / "patient.toml"],
                *["--stimulator", f"rehastim2:{device.port}", "--current", "left=14", "--arm"],
                *["--headless", "--out", tmp_path],
            )
            assert result.returncode == 2
            assert "patient's own live signal" in result.stderr
        assert not device.pulses


def test_a_level_that_does_not_suit_the_signal_or_the_model_is_refused_before_any_trial(
    simulated_session, tmp_path
):
    level = tmp_path / "mine.toml"
    usual = {"level": str(level), "headless": True, "fast": True, "out": tmp_path}
    level.write_text(QUICK_LEVEL + '[decoder]\nname = "csp-lda"\nhigh_hz = 70')
    with pytest.raises(InputError, match="needs a rate above 140 Hz"):
        play(PlayOptions(source="simulated:sfreq=128", **usual))
    with pytest.raises(InputError, match="Add --decoder adaptive"):
        play(PlayOptions(source="simulated", model=simulated_session["session"], **usual))
    level.write_text(QUICK_LEVEL + "[decoder]\nwindow_s = 0.5")
    with pytest.raises(InputError, match="other settings than the level's: window_s"):
        play(PlayOptions(source="simulated", model=simulated_session["session"], **usual))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["play", "two-hands"], "--source"), (["levels", "check", "x" * 300], "xxx")],
)
def test_every_refusal_is_one_json_object(arguments, cause):
    result = support.regrasp(*arguments, "--json")
    assert result.returncode == 2
    assert cause in json.loads(result.stdout)["error"]
