import os
import shutil
import subprocess
from pathlib import Path

import pytest


def unavailable(reason):
    """CI has everything, so there a missing part is a failure and not a skip."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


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
