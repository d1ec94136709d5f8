"""Sessions of every kind come out the same again. All are simulated but those on `data`."""

import json
import shutil
import threading
import uuid
from pathlib import Path

import pytest

from regrasp.game.messages import Failed
from regrasp.hardware.safety.client import SupervisorClient
from regrasp.research.replay import replay_session
from regrasp.session.cued.models import Models
from regrasp.session.remote import engine
from regrasp.session.remote.console import Console
from regrasp.session.remote.messages import Note, Pause, SetDifficulty, SetTrialsLeft, Skip
from regrasp.signals.errors import InputError
from tests.research.replay.conftest import FES, assert_exact, outcomes
from tests.session.lenders import SIMULATED, cohort_of, profile_file
from tests.session.test_engine import in_a_burst, key
from tests.session.test_remote_engine import Therapist
from tests.support import events, regrasp, regrasp_json, running, session_in, wait_until

LEVELS = sorted(path.stem for path in (Path(__file__).parents[3] / "levels").glob("*.toml"))
EXOSKELETONS = {
    "elbow-ball": "dynamixel:emulated",
    "open-hand": "dynamixel:emulated",
    "look-and-take": "maestro:emulated",
    "grips": "maestro:emulated",
    "squeeze": "maestro:emulated",
    "four-targets": "lsl:emulated",
    "free-arm": "lsl:emulated",
}
SELF_PACED = """\
name = "own-time"
title = "Own time"
protocol = "self-paced"
decoder = { name = "onset" }
task = { hands = "right" }
"""


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.slow
@pytest.mark.parametrize("level", LEVELS)
def test_every_level_with_its_devices(play, level):
    devices = {"exoskeleton": EXOSKELETONS[level]} if level in EXOSKELETONS else FES
    summary = play(level=level, source="simulated:channels=16", rehearse=True, trials=3, **devices)
    compared = assert_exact(summary)["compared"]
    assert compared["events"] > 20
    if level != "first-steps":
        assert compared["decisions"] > 0
        assert any(trial["moved"] or trial["stimulated"] for trial in summary["trials"])
        same = replay_session(summary["session"], summary["decoder"])
        for name in ("onset", "outcome", "points", "feedback_after_s", "stimulated"):
            assert [t[name] for t in same["trials"]] == [t[name] for t in summary["trials"]]


@pytest.mark.parametrize("fixture", ["cued_folder", "self_paced_folder", "emg_folder"])
def test_sessions_that_move_the_limb(fixture, request):
    folder = request.getfixturevalue(fixture)
    summary = json.loads((folder / "summary.json").read_text())
    assert any(trial["moved"] for trial in summary["trials"])
    assert_exact(summary, folder)


def test_calibration_and_the_refit_are_fitted_again(calibrated):
    assert assert_exact(calibrated)["compared"]["models"] == 2


@pytest.mark.slow
def test_a_self_paced_calibration_by_the_exoskeletons_own_angle(play, tmp_path):
    level = (Path(__file__).parents[3] / "levels" / "elbow-ball.toml").read_text()
    level = level.replace('onsets = "auto"', 'onsets = "exoskeleton"')
    (path := tmp_path / "own.toml").write_text(level.replace("calibration = 4", "calibration = 1"))
    chosen = {"decoder": "onset", "trials": 12, "break_s": 1, "exoskeleton": "dynamixel:emulated"}
    summary = play(level=str(path), source="simulated:sfreq=250,channels=16", **chosen)
    assert summary["self_paced"]["onsets_from"] == "exoskeleton"
    assert_exact(summary)


def test_it_needs_the_folder_alone_and_changes_nothing(play, calibrated, tmp_path, monkeypatch):
    home = tmp_path / "clinic"
    earlier = shutil.copytree(calibrated["session"], home / "earlier")
    patient = str(profile_file(home, "P001"))
    summary = play(decoder="csp-lda", calibrate=[str(earlier)], patient=patient, trials=3, **FES)
    assert summary["stimulations"]
    shutil.rmtree(home)
    moved = Path(shutil.move(summary["session"], tmp_path / "elsewhere"))
    monkeypatch.setattr(SupervisorClient, "__init__", lambda *_, **__: pytest.fail("a device"))
    before = contents(tmp_path)
    assert assert_exact(summary, moved)["session"] == str(moved)
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_sessions_that_borrowed_from_a_cohort_that_is_gone(play, tmp_path):
    cohort = cohort_of(tmp_path / "cohort", [1, 2, 3, 4]).folder
    first = play(tables="[runs]\ncalibration = 1\n", cohort=cohort, trials=24)
    second = play(model=first["session"], cohort=cohort, trials=3)
    assert first["cohort"]["borrowed"] == second["cohort"]["borrowed"] == 4
    shutil.rmtree(cohort)
    assert "model-1.json stands in" in assert_exact(first)["notes"][0]
    assert_exact(second)


@pytest.mark.slow
def test_a_recording_with_its_own_cues(play, data):
    earlier, played = (str(data / "physionet" / f"S042R{run:02d}.edf") for run in (4, 8))
    chosen = {"decoder": "csp-lda", "calibrate": [earlier], "cues": "T1=left,T2=right"}
    summary = play(level="two-hands", source=played, **chosen)
    assert len(assert_exact(summary)["trials"]) == 15
    with pytest.raises(InputError, match="EMG channels"):
        replay_session(summary["session"], "emg")


@pytest.mark.slow
def test_a_recording_with_its_own_onsets(play, data, tmp_path):
    earlier, played = (data / "self-paced-foot" / f"{n}_raw.fif" for n in ("calibration", "test"))
    label = regrasp_json("inspect", played)["events"][0]["label"]
    chosen = {"decoder": "onset", "calibrate": [str(earlier)], "cues": f"{label}=onset"}
    (level := tmp_path / "foot.toml").write_text(SELF_PACED)
    summary = play(level=str(level), source=str(played), **chosen)
    assert "hit" in outcomes(assert_exact(summary))
    other = replay_session(summary["session"], "mrcp-svm", calibrate=[earlier])
    assert other["self_paced"]["n_onsets"] == summary["self_paced"]["n_onsets"]
    assert other["original"]["self_paced"] == summary["self_paced"] != other["self_paced"]


def test_pauses_pain_a_skipped_break_adapted_difficulty_and_a_quit(play, calibrated):
    def script(game):
        yield from in_a_burst(game)
        yield [key("hurts")]
        yield [key("resume")]
        yield from game.until(lambda view: view.phase == "ready")
        yield [key("pause")]
        yield [key("resume")]
        yield from game.until(lambda view: view.phase == "break")
        yield [key("resume")]
        yield from game.until(lambda view: view.trial == 3 and view.moving)
        yield [key("quit")]

    chosen = {"decoder": "csp-lda", "model": calibrated["session"], "success_rate": 0.7}
    summary = play(script, trials=5, runs=2, break_s=30, **chosen, **FES)
    assert (summary["ended"], outcomes(summary).count("void")) == ("stopped", 2)
    assert summary["difficulty"]["n_changes"]
    assert_exact(summary)


def test_ratings_and_a_fault(play, self_paced_folder):
    def script(game):
        yield from game.until(lambda view: view.phase == "rating")
        yield [key("4")]
        yield from game.until(lambda view: view.moving)
        yield [Failed("The graphics card is lost.")]

    chosen = {"decoder": "onset", "model": str(self_paced_folder), "trials": 6, "seed": 1}
    summary = play(script, level="elbow-ball", source="simulated", **chosen)
    assert (summary["ended"], summary["trials"][0]["rating"]) == ("fault", 4)
    assert assert_exact(summary)["self_paced"]["rating"] == 4


def test_trials_lost_to_the_signal(play, calibrated):
    source = f"{SIMULATED},fails=C3,failure=missing,fails_at_s=12"
    summary = play(source=source, decoder="csp-lda", model=calibrated["session"], trials=4)
    assert "in a row are void" in summary["fault"]
    assert_exact(summary)


def test_changes_at_the_console(play, calibrated, monkeypatch):
    def script(therapist):
        yield from therapist.until(lambda status: status.phase == "feedback")
        yield [SetDifficulty(0.9), SetTrialsLeft(4, 1), Note(7)]
        yield from therapist.until(lambda status: status.trial == 2)
        yield [Pause()]
        yield from therapist.until(lambda status: status.state == "paused")
        yield [therapist.resume()]
        yield from therapist.until(lambda status: status.skips == "break")
        yield [Skip("break", 1)]
        yield from therapist.until(lambda status: (status.run, status.trial) == (2, 2))
        yield [Skip("run", 2)]

    monkeypatch.setattr(engine, "STATUS_EVERY_S", 0.0)
    therapist, chosen = Therapist(script), {"decoder": "csp-lda", "model": calibrated["session"]}
    summary = play(
        game=therapist.game, console=Console(therapist), trials=3, runs=2, break_s=30, **chosen
    )
    assert {row["kind"] for row in summary["changes"]} == {"difficulty", "trials", "note", "skip"}
    assert assert_exact(summary)["changes"] == summary["changes"]


def test_a_sham_whose_donor_is_gone(play, from_model, calibrated, copy_of):
    donor, chosen = copy_of(from_model), {"decoder": "csp-lda", "model": calibrated["session"]}
    idle = SIMULATED.replace("skill=1", "skill=0")
    summary = play(source=idle, sham=donor, blind=True, trials=6, **chosen, **FES)
    shutil.rmtree(donor)
    assert summary["sham"] and summary["stimulations"]
    assert_exact(summary)
    decoded = replay_session(summary["session"], "csp-lda")
    assert not any(trial["sham"] for trial in decoded["trials"])
    assert outcomes(decoded).count("hit") < outcomes(summary).count("hit")


@pytest.mark.slow
def test_refits_that_came_late(play, data, monkeypatch):
    """The first refits are held back until the third trial is over."""
    gate, refit, learn = threading.Semaphore(0), Models._refit, Models.learn

    def held_refit(models, epoch):
        gate.acquire(timeout=30)
        return refit(models, epoch)

    def learn_without_waiting(models, trial, last):
        models._realtime = True
        if trial.number == 3:
            gate.release(100)
        learn(models, trial, last)

    earlier, played = (str(data / "physionet" / f"S042R{run:02d}.edf") for run in (4, 8))
    with monkeypatch.context() as patch:
        patch.setattr(Models, "_refit", held_refit)
        patch.setattr(Models, "learn", learn_without_waiting)
        summary = play(
            level="two-hands", source=played, calibrate=[earlier], cues="T1=left,T2=right"
        )
    assert events(summary["session"], "behind/2")
    assert_exact(summary)


def test_a_session_whose_files_were_cut_off(from_model, copy_of):
    folder = copy_of(from_model)
    (folder / "summary.json").unlink()
    inputs = (folder / "inputs.jsonl").read_bytes()
    (folder / "inputs.jsonl").write_bytes(inputs[: inputs.rindex(b'["summary"]') + 4])
    result = replay_session(folder)
    assert result["trials"] == from_model["trials"][:3]
    assert "interrupted" in result["notes"][0]


@pytest.mark.slow
def test_a_session_that_was_killed(calibrated, quick_level, tmp_path):
    options = ["--source", SIMULATED, "--decoder", "csp-lda", "--model", calibrated["session"]]
    with running(
        "play", quick_level, *options, "--headless", "--fast", "--out", tmp_path
    ) as player:
        folder = session_in(tmp_path)
        wait_until(lambda: len(events(folder, "phase/feedback")) > 3, timeout=120)
        player.kill()
        player.wait()
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["ended"] == "interrupted" and summary["trials"]
    assert_exact(summary, folder)


@pytest.mark.slow
def test_a_session_recorded_live_over_lsl(calibrated, from_model, pylsl, quick_level, tmp_path):
    earlier, today = calibrated["session"], from_model["session"]
    name, out = f"live-{uuid.uuid4().hex[:8]}", tmp_path
    with running("stream", today, "--name", name):
        options = ["--model", earlier, "--trials", 3, "--runs", 1, "--headless", "--out", out]
        options += ["--decoder", "csp-lda"]
        source = [
            "--source",
            f"lsl:{name}",
            "--cues",
            "cue/left=left,cue/right=right,cue/rest=rest",
        ]
        fes = ["--stimulator", "rehastim2:emulated", "--current", "left=14,right=20"]
        live = json.loads(regrasp("play", quick_level, *source, *options, *fes, "--json").stdout)
    assert live["trials"], live
    again = regrasp_json("replay", live["session"])
    assert (again["exact"], again["differences"]) == (True, [])
    assert again["compared"]["decisions"] > 0
    for name in ("trials", "score", "stimulations", "accuracy"):
        assert again[name] == live[name]
