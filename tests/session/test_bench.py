"""Real ports with nobody connected, and servos that are not set up as a station would say."""

from contextlib import closing
from dataclasses import replace

import pytest

from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.hardware.safety.client import SupervisorClient
from regrasp.session.devices import bench
from regrasp.session.options import PlayOptions
from regrasp.session.prescription import prescribe
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError
from tests.hardware.safety.test_processes import drive


def on_bench(device):
    options = PlayOptions(level="", source="lsl", exoskeleton=device, arm=True, bench=True)
    return prescribe(options, None)


def start(order):
    return closing(SupervisorClient(order, realtime=True, start_time=now()))


def move(client):
    client.arm(now())
    drive(client, "left", until=lambda report: any(j.commanded_deg > 10 for j in report.joints))


@pytest.mark.parametrize(
    ("ids", "moved"), [((1,), [1]), ((1, 2, 3, 4), [1, 2, 3]), ((2, 5), [2, 5])]
)
def test_only_the_servos_that_are_there_move_and_from_where_they_stand(ids, moved):
    with EmulatorServer("dynamixel") as server:
        server.device.servos = {number: server.device.servos[number] for number in ids}
        for servo in server.device.servos.values():
            servo.limb.position = servo.limb.slack_at = 700
        prescription = on_bench(f"dynamixel:{server.port}")
        (order,) = prescription.orders
        assert [joint.channel for joint in order.exercise.joints(order.rig)] == moved
        assert f"on {moved[-1]}." in prescription.warnings[-1]
        with start(order) as client:
            move(client)
    aims = [motion.aim for motion in server.motions if motion.aim is not None]
    assert min(aims) == 700 and 750 < max(aims) <= 700 + 512


def test_a_line_with_no_servo_is_named(monkeypatch):
    monkeypatch.setattr(bench, "HANDSHAKE_S", 0)
    with EmulatorServer("dynamixel") as server:
        server.inject("deaf")
        with pytest.raises(FaultError, match=f"{server.port} did not answer.* 1, 2, 3, 4, 5, 6"):
            on_bench(f"dynamixel:{server.port}")


def test_a_maestro_with_no_time_out_is_a_warning_on_a_bench_and_nowhere_else():
    with EmulatorServer("maestro") as server:
        server.inject("no-time-out")
        (order,) = on_bench(f"maestro:{server.port}").orders
        with pytest.raises(FaultError, match="did not time out"):
            start(replace(order, on_bench=False))
        assert server.motions == []
        with start(order) as client:
            move(client)
    assert "did not time out" in client.warnings[0]
    assert max(motion.position for motion in server.motions) > 1550
