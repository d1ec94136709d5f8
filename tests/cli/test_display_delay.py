"""The patch and `display-delay`, with a real window whose pixels feed a real LSL stream."""

import json

import pytest

from regrasp.session.photodiode.played import measure_session
from regrasp.session.station import load_station
from tests.game.photodiode import photodiode
from tests.support import events, regrasp, regrasp_json, running, session_in, wait_until

BOTTOM_RIGHT, TOP_LEFT = (1570, 870), (350, 210)  # of a window in the middle of the screen


@pytest.mark.slow
def test_a_delay_is_measured_live_and_stored(pylsl, display, tmp_path):
    station = tmp_path / "station.toml"
    station.write_text('# mine\n[trigger_box]\nport = "emulated"\n')
    with photodiode(pylsl, display, BOTTOM_RIGHT, {"Photo": 0.12}) as amplifier:
        arguments = (f"lsl:{amplifier.name}", "--flashes", 6, "--station", station, "--save")
        found = regrasp_json("display-delay", *arguments, display=display)
    assert found["n_flashes"] >= 5 and found["delay_ms"] == pytest.approx(120, abs=40)
    stored = load_station(station)
    assert (stored.photodiode.delay_ms, stored.photodiode.channel) == (found["delay_ms"], "Photo")
    assert stored.trigger_box.port == "emulated" and not stored.photodiode.patch
    assert "# mine" in station.with_suffix(".previous.toml").read_text()


@pytest.mark.slow
def test_a_session_with_the_patch_gives_the_delay(pylsl, display, quick_level, tmp_path):
    station, level = tmp_path / "station.toml", tmp_path / "level.toml"
    station.write_text('[photodiode]\ncorner = "top-left"\ndelay_ms = 31.5\n')
    level.write_text(quick_level.read_text() + "cue_s = 0.5\nfeedback_s = 1\n")
    options = ("--station", station, "--out", tmp_path / "out", "--decoder", "csp-lda")
    with (
        photodiode(pylsl, display, TOP_LEFT, {"near": 0.04, "far": 0.1}) as amplifier,
        running("play", level, "--source", f"lsl:{amplifier.name}", *options, display=display),
    ):
        folder = session_in(tmp_path / "out")
        wait_until(lambda: len(events(folder, "outcome/")) >= 6, timeout=120)
    assert json.loads((folder / "summary.json").read_text())["display_delay_s"] == 0.0315
    near, far = (measure_session(folder, channel).median_ms for channel in ("near", "far"))
    assert near == pytest.approx(40, abs=40) and far - near == pytest.approx(60, abs=2)
    refused = regrasp("display-delay", folder, "--channel", "C3", "--station", station, "--save")
    assert refused.returncode == 2 and "C3 shows none of the" in refused.stderr
    assert load_station(station).photodiode.delay_ms == 31.5
