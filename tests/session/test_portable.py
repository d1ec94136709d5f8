import json
import shutil

import pytest

from regrasp.research import replay_session
from regrasp.session.keeping.portable import PortableSummary, stored_name, stored_source
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from tests.session.lenders import SIMULATED, profile_file
from tests.support import QUICK_LEVEL


def test_a_file_keeps_its_folders_name_only_in_a_session(tmp_path, monkeypatch):
    (session := tmp_path / "visit").mkdir()
    (session / "session.xdf").touch()
    assert stored_name(session / "model-2.json") == "visit/model-2.json"
    assert stored_name(tmp_path / "model-2.json") == "model-2.json"
    monkeypatch.chdir(session)
    assert stored_name(".") == "visit"


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        ("lsl:Room 2/EEG", "lsl:Room 2/EEG"),
        ("simulated:skill=1", "simulated:skill=1"),
        ("Ann Lee/day.xdf#EEG+EMG", "day.xdf#EEG+EMG"),
        ("Ann Lee/day.xdf#EEG/1", "day.xdf#EEG/1"),
        ("brainflow:playback-file,file=Ann Lee/a.csv", "brainflow:playback-file,file=a.csv"),
    ],
)
def test_a_source_is_stored_without_its_folders(given, stored):
    assert stored_source(given) == stored


def test_a_summary_keeps_names_and_no_places(tmp_path):
    home = tmp_path / "Ann Lee"
    options = PlayOptions(
        level="two-hands", source="data/a.edf", patient=str(home / "p.toml"), sham=home / "P002"
    )
    progress, voice = home / "P001.progress.json", home / "sounds" / "calm"
    stored = PortableSummary(options).of(
        {
            "session": str(home / "today"),
            "screenshots": str(home / "today" / "pictures"),
            "fault": None,
            "progress": {"saved_in": str(progress)},
            "warnings": [f"{progress} is damaged.", "See metadata/units.", f"{voice} is empty."],
            "settings": {
                "stop_switch": f"emulated:{home}/switch.txt",
                "profile": {"needs": {"voice": str(voice)}},
            },
        }
    )
    assert (stored["session"], stored["screenshots"]) == ("today", "pictures")
    assert stored["progress"] == {"saved_in": "P001.progress.json"}
    assert stored["warnings"] == [
        "P001.progress.json is damaged.",
        "See metadata/units.",
        "calm is empty.",
    ]
    assert stored["settings"]["options"]["sham"] == "sham-timing.json"
    assert "Ann Lee" not in str(stored)


def test_a_moved_session_names_no_old_place_and_replays_exactly(tmp_path, monkeypatch):
    monkeypatch.setattr("regrasp.session.keeping.model_archive.ModelArchive._draw", lambda *_: None)
    (home := tmp_path / "Ann Lee").mkdir()
    (level := home / "quick.toml").write_text(QUICK_LEVEL)
    (home / "P001.progress.json").write_text("{")
    usual = {"level": str(level), "decoder": "csp-lda", "runs": 1, "out": home}
    usual |= {"patient": str(profile_file(home, "P001")), "fast": True, "headless": True}
    first = play(PlayOptions(source=SIMULATED, rehearse=True, trials=4, **usual))["session"]
    cues = "cue/left=left,cue/right=right,absent=rest"
    summary = play(PlayOptions(source=first, model=first, cues=cues, **usual))
    assert sum(str(home) in warning for warning in summary["warnings"]) == 2

    moved = tmp_path / "shared"
    shutil.move(summary["session"], moved)
    shutil.rmtree(home)
    assert [file.name for file in moved.iterdir() if b"Ann Lee" in file.read_bytes()] == []
    assert len(json.loads((moved / "summary.json").read_bytes())["trials"]) == 4
    assert replay_session(moved)["exact"]
