"""Two outputs with real supervisors, and no engine."""

from contextlib import ExitStack
from types import SimpleNamespace
from unittest.mock import Mock

import psutil

from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.session.devices.equipment import Equipment
from regrasp.session.devices.output import Feedback
from regrasp.session.options import PlayOptions
from regrasp.session.prescription import prescribe
from regrasp.signals.clock import now
from tests.support import wait_until


def test_the_others_stop_before_the_engine_has_tried_to_stop_a_lost_supervisors_device(tmp_path):
    with EmulatorServer("maestro") as servos, EmulatorServer("p24") as fes, ExitStack() as stack:
        devices = {"stimulator": f"p24:{fes.port}", "exoskeleton": f"maestro:{servos.port}"}
        options = PlayOptions(
            level="", source="lsl", current_ma={"left": 14}, arm=True, bench=True, **devices
        )
        source = SimpleNamespace(realtime=True, feel=Mock())
        equipment = Equipment(prescribe(options, None), source, tmp_path, now(), stack)
        journal = Mock()
        journal.recorder.stamps = SimpleNamespace(
            count=0, sample_after=lambda time: 0, onset_of=float
        )
        equipment.join(journal, Mock())
        equipment.arm(now())

        trial = Mock(triggered=False, action=None)

        def turn():
            equipment.renew(now(), Feedback("left", 1.0, trial, now(), True))
            return equipment.poll()

        wait_until(lambda: turn() or fes.pulses)
        servos.inject("deaf")  # so that the engine's own stop takes its longest
        (lost,) = (c for c in psutil.Process().children() if "maestro:" in c.cmdline()[-1])
        lost.kill()
        faults = []
        wait_until(lambda: faults.extend(turn()) or faults)
        assert "supervisor died" in faults[0].detail
        assert not fes.device.stimulating
