"""`regrasp devices`, its self-test, and drivers from other packages."""

import json
from contextlib import ExitStack, closing

import pytest

from regrasp.hardware.emulators.server import EMULATORS, SERVO_EMULATORS, EmulatorServer
from regrasp.hardware.emulators.trigger_box import TriggerBoxEmulator
from regrasp.hardware.safety.client import SupervisorClient
from regrasp.hardware.safety.orders import StimulationOrder
from regrasp.hardware.stimulators import Device
from regrasp.signals.errors import InputError
from tests.decoding.outside import package
from tests.hardware.safety.test_processes import DOSE, ENDLESS, begin_burst
from tests.session.test_station import STATION
from tests.support import regrasp, regrasp_json

MODULE = """\
from regrasp.hardware.stimulators.base import Stimulator
from regrasp.hardware.stimulators.rehastim2 import RehaStim2


class Whole(RehaStim2):
    pass


class Unfinished(Stimulator):
    capabilities = RehaStim2.capabilities
"""
ENTRY_POINTS = """\
[regrasp.stimulators]
whole = lab_drivers:Whole
unfinished = lab_drivers:Unfinished
absent = lab_absent:Driver
rehastim2 = lab_absent:Driver
[regrasp.exoskeletons]
misplaced = lab_drivers:Whole
"""


@pytest.fixture
def outside(tmp_path):
    with package(tmp_path, "lab_drivers", ENTRY_POINTS, MODULE):
        yield


def test_the_listing_names_each_driver_and_what_is_wrong_with_an_outside_one(outside):
    found = regrasp_json("devices")
    assert {"streams", "ports", "gamepads", "boards"} <= set(found)
    drivers = {driver["name"]: driver for driver in found["drivers"]}
    for name in (*EMULATORS, *SERVO_EMULATORS):  # rehastim2 among them, which nothing can shadow
        assert (drivers[name]["outside"], drivers[name]["problem"]) == (False, None)
    assert (drivers["whole"]["outside"], drivers["whole"]["problem"]) == (True, None)
    assert "No module named 'lab_absent'" in drivers["absent"]["problem"]
    assert "stop" in drivers["unfinished"]["problem"]
    assert "engage, move, capabilities" in drivers["misplaced"]["problem"]


def test_an_outside_driver_is_supervised_like_ours(outside):
    def start(driver, port):
        order = StimulationOrder(Device(driver, port), DOSE, ENDLESS)
        return SupervisorClient(order, realtime=True, start_time=0)

    with EmulatorServer() as server:
        with closing(start("whole", server.port)) as client:
            begin_burst(client)
            assert server.device.stimulating
        assert not server.device.stimulating
    with pytest.raises(InputError, match="whole has no emulator"):
        start("whole", "emulated")
    with pytest.raises(InputError, match=r"'absent' cannot be loaded.*Mend its package"):
        start("absent", "COM3")


def test_the_self_test_shakes_hands_with_every_driver_and_delivers_nothing():
    with ExitStack() as stack:
        names = [*EMULATORS, *SERVO_EMULATORS]
        servers = {name: stack.enter_context(EmulatorServer(name)) for name in names}
        given = [f"{name}:{server.port}" for name, server in servers.items()]
        result = regrasp_json("devices", "--test", *given)
    assert [(test["device"], test["passed"]) for test in result["tests"]] == [
        (device, True) for device in given
    ]
    for server in servers.values():
        assert not server.pulses and not any(motion.driving for motion in server.motions)


def test_a_stations_self_test_goes_on_past_a_failure(tmp_path):
    with EmulatorServer("dynamixel") as servos, TriggerBoxEmulator() as box:
        station = STATION.replace("COM3", str(tmp_path / "absent")).replace("COM4", servos.port)
        station = station.replace("COM5", box.port).replace("gamepad:Pedal", "emulated")
        (tmp_path / "station.toml").write_text(station)
        done = regrasp("devices", "--test", "--station", tmp_path / "station.toml", "--json")
    tests = json.loads(done.stdout)["tests"]
    assert (done.returncode, [test["passed"] for test in tests]) == (3, [False, True, True, True])
    assert "no serial port" in tests[0]["detail"]
    assert [level.lines for level in box.levels] == [0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--test"], "opens only what it is given"),
        (["p24:COM3"], "Add --test"),
        (["--test", "COM3"], "no driver 'COM3'"),
    ],
)
def test_the_self_test_opens_no_port_that_it_was_not_given(arguments, message):
    done = regrasp("devices", *arguments)
    assert done.returncode == 2 and message in done.stderr
