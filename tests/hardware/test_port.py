import os
import sys
import time
from contextlib import closing

import pytest

from regrasp.hardware.driver import DeviceError
from regrasp.hardware.emulators.wire import open_wire
from regrasp.hardware.port import Port

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


@pytest.fixture
def wire():
    with closing(open_wire()) as wire:
        yield wire


@pytest.fixture
def port(wire):
    with closing(Port(wire.port, 115200, "N")) as port:
        yield port


def test_a_host_that_is_held_up_in_a_write_does_not_blame_the_port(wire, port, monkeypatch):
    def held_up(line, data, write=os.write):
        time.sleep(0.15)
        return write(line, data)

    with monkeypatch.context() as patch:
        patch.setattr(os, "write", held_up)
        port.write(b"stop")
    wire.wait(5)
    assert wire.read() == b"stop"


def test_a_line_that_takes_nothing_fails_and_never_hangs(port):
    with pytest.raises(DeviceError, match="has vanished"):
        for _ in range(100_000):
            port.write(bytes(100))
    with pytest.raises(DeviceError, match="has vanished"):
        port.write(bytes(100_000))
