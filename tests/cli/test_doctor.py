"""`regrasp doctor`, on stations that really are broken. The headset is the stand-in runtime."""

import json
import os
import select
import subprocess
from pathlib import Path

import psutil
import pytest

from regrasp.cli.checkup.parts import PARTS
from tests.cli.in_process import regrasp
from tests.game.conftest import NO_GL
from tests.game.openxr import world
from tests.session.test_station import STATION
from tests.support import COMMAND, environment

AS_ROOT = ["--map-root-user"] if os.geteuid() else []
# Root may use any file until it gives up these rights.
AS_A_USER = [] if os.geteuid() else ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
CRASH = "#include <signal.h>\n__attribute__((constructor)) void load(void) { raise(SIGSEGV); }"


@pytest.fixture
def doctor(tmp_path):
    def doctor(*arguments, launcher=(), **variables):
        options = ["--data", tmp_path / "clinic", "--json"]
        done = subprocess.run(
            list(map(str, [*launcher, *COMMAND, "doctor", *arguments, *options])),
            cwd=tmp_path,
            env=environment() | {name: str(value) for name, value in variables.items()},
            capture_output=True,
            text=True,
        )
        assert "Traceback" not in done.stderr
        result = json.loads(done.stdout)
        passed = "failed" not in statuses(result["checks"])
        assert (done.returncode, result["passed"]) == (0 if passed else 3, passed)
        return result["checks"]

    return doctor


def statuses(checks):
    return [check["status"] for check in checks]


def test_a_bare_station_passes_and_nothing_is_left_behind(doctor, tmp_path):
    lacks = {"SDL_AUDIODRIVER": "alsa", "AUDIODEV": "absent", "XR_RUNTIME_JSON": "absent.json"}
    found = {check["part"]: check for check in doctor(**lacks, **NO_GL)}
    assert list(found) == list(PARTS) and "failed" not in statuses(found.values())
    for part, status, words in [
        ("graphics", "warning", "p3tinydisplay"),
        ("displays", "warning", "--headless"),
        ("sound", "warning", "No sound"),
        ("lsl", "ok", "sent a sample"),
        ("headset", "absent", "No OpenXR runtime"),
        ("station", "absent", "--station"),
    ]:
        assert found[part]["status"] == status and words in found[part]["detail"]
    assert "libegl1" in found["graphics"]["fix"]
    assert not list(tmp_path.iterdir())


def test_it_draws_in_a_window_lists_the_displays_and_beeps(doctor, display, tmp_path):
    heard = {"SDL_AUDIODRIVER": "disk", "SDL_DISKAUDIOFILE": tmp_path / "beep.raw"}
    graphics, displays, sound = doctor("graphics", "displays", "sound", DISPLAY=display, **heard)
    assert "in a window" in graphics["detail"] and "pandagl, shaders" in graphics["detail"]
    assert (displays["status"], displays["detail"]) == ("ok", "For --display: 1 (1920×1080).")
    assert "nobody hears it" in sound["detail"] and any((tmp_path / "beep.raw").read_bytes())


def test_a_display_that_is_named_and_absent_fails(doctor):
    graphics, displays = doctor("graphics", "displays", DISPLAY="unix/:4093")
    assert graphics["status"] == "failed" and "No window" in graphics["detail"]
    assert "no display" in displays["detail"]


def test_a_driver_that_crashes_fails_alone(doctor, tmp_path):
    compile_it = ["gcc", "-shared", "-fPIC", "-x", "c", "-o", tmp_path / "crash.so", "-"]
    subprocess.run(compile_it, input=CRASH, text=True, check=True)
    lsl, station = doctor("lsl", "station", PYLSL_LIB=tmp_path / "crash.so")
    assert (lsl["status"], lsl["detail"]) == ("failed", "The check crashed (Segmentation fault).")
    assert "pylsl" in lsl["fix"] and station["status"] == "absent"


def test_a_driver_that_hangs_is_ended(doctor, tmp_path):
    os.mkfifo(tmp_path / "unread")
    stuck = {"SDL_AUDIODRIVER": "disk", "SDL_DISKAUDIOFILE": tmp_path / "unread"}
    (sound,) = doctor("sound", "--timeout", 3, **stuck)
    assert sound["status"] == "failed" and "hung" in sound["detail"]
    assert str(tmp_path) not in [each.info["cwd"] for each in psutil.process_iter(["cwd"])]


@pytest.mark.slow
def test_lsl_fails_where_loopback_is_down(doctor):
    (lsl,) = doctor("lsl", launcher=["unshare", *AS_ROOT, "--net"])
    assert lsl["status"] == "failed" and "loopback" in lsl["fix"]


@pytest.mark.parametrize(
    ("plugged", "status", "words"), [(True, "ok", "Stand-in"), (False, "absent", "has no headset")]
)
def test_a_headset_is_named_or_absent(doctor, tmp_path, plugged, status, words):
    world.Folder(tmp_path).change(plugged=plugged)
    (headset,) = doctor(
        "headset",
        XR_RUNTIME_JSON=world.build(tmp_path),
        STAND_IN_FOLDER=tmp_path,
        STAND_IN_SOURCE=Path(world.__file__).parents[1],
    )
    assert headset["status"] == status and words in headset["detail"]
    assert world.Folder(tmp_path).notes() == ["xrCreateInstance", "xrDestroyInstance"]


def test_a_small_disk_and_a_forbidden_folder_fail(doctor, tmp_path):
    (tmp_path / "small").mkdir()
    (tmp_path / "clinic").mkdir(mode=0o500)
    mount = 'mount -t tmpfs -o size=100m tmpfs small && exec "$@"'
    drop_rights = ["setpriv", "--bounding-set=-all"]
    launcher = ["unshare", *AS_ROOT, "--mount", "sh", "-c", mount, "sh", *drop_rights]
    out, clinic = checks = doctor("disk", "--out", "small/sessions", launcher=launcher)
    assert statuses(checks) == ["failed", "failed"]
    assert "0.1 GB free: 0.1 hours" in out["detail"] and "--out" in out["fix"]
    assert "Permission denied" in clinic["detail"] and "--data" in clinic["fix"]


def test_each_of_a_stations_devices_is_looked_for_and_sent_nothing(doctor, stack, tmp_path):
    lines = [os.openpty() for _ in range(2)]
    for end in (*lines[0], *lines[1]):
        stack.callback(os.close, end)
    usable, forbidden = (os.ttyname(far) for _, far in lines)
    Path(forbidden).chmod(0)
    station = STATION.replace("COM3", usable).replace("COM4", forbidden)
    (tmp_path / "room.toml").write_text(station.replace("COM5", str(tmp_path / "absent")))
    checks = doctor("station", "--station", "room.toml", launcher=AS_A_USER)
    assert statuses(checks) == ["ok", "ok", "failed", "failed", "failed"]
    causes = ["is valid", usable, f"may not use {forbidden}", "no serial port", "'Pedal'"]
    assert all(cause in check["detail"] for cause, check in zip(causes, checks, strict=True))
    assert select.select([near for near, _ in lines], [], [], 0)[0] == []


def test_the_table_names_a_station_files_mistake(tmp_path):
    (tmp_path / "room.toml").write_text('[trigger_box]\nport = "COM3"\nbaud = 1')
    done = regrasp("doctor", "station", "--station", "room.toml", cwd=tmp_path)
    assert done.returncode == 3
    assert "FAILED" in done.stdout and "trigger_box.baud" in done.stdout
    assert "need fixing: station." in done.stderr


def test_an_unknown_part_is_refused():
    done = regrasp("doctor", "toaster")
    assert done.returncode == 2 and "Choose from: graphics" in done.stderr
