import pytest

from regrasp.hardware.emulators.server import EmulatorServer


@pytest.fixture
def server():
    with EmulatorServer(held_at=0.0) as server:
        yield server
