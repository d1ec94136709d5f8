import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from regrasp.hardware.sources.liblsl import load_pylsl
from tests.support import FES, QUICK_LEVEL, made_once, regrasp_json

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")
# A shell's background job ignores Ctrl-C, and so would every process that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)


def unavailable(reason):
    """CI has everything, so there a missing part is a failure and not a skip."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def one_thread():
    """As in play. Two test processes with a thread for each core would only hinder each other."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    folder = Path(os.environ.get("REGRASP_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not (folder / "physionet").is_dir():
        unavailable(f"no real recordings in {folder}; set REGRASP_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def display():
    """The DISPLAY of a virtual screen."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        unavailable("window tests need Xvfb and xdotool")
    server = subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24", "-nolisten", "tcp", "-noreset"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )
    with server:
        yield f":{int(server.stdout.readline())}"
        server.terminate()


@pytest.fixture(scope="session")
def pylsl():
    """pylsl, kept to this machine."""
    return load_pylsl()


@pytest.fixture(scope="session")
def quick_level(tmp_path_factory):
    path = tmp_path_factory.mktemp("level") / "quick.toml"
    path.write_text(QUICK_LEVEL)
    return path


@pytest.fixture(scope="session")
def simulated_session(tmp_path_factory):
    """The summary of a fast demo with the default decoder, whose model other tests start from."""
    demo = ("demo", "--fast", "--trials", 20, "--runs", 1, "--quality", "low", *FES)
    return made_once(tmp_path_factory, "demo", lambda out: regrasp_json(*demo, "--out", out))
