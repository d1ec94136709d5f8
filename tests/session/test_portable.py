import pytest

from regrasp.session.keeping.portable import PortableSummary, stored_name, stored_source
from regrasp.session.options import PlayOptions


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
