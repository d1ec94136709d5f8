import json
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from regrasp.research import analyze
from regrasp.research.batch import workers
from regrasp.signals.errors import InputError
from tests.support import regrasp_json, wait_until

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """The address of a scheduler with two workers, each in a folder of its own, and their logs."""
    file, logs = tmp_path / "scheduler.json", tmp_path / "workers.log"
    with ExitStack() as stack:
        log = stack.enter_context(logs.open("w"))

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = subprocess.Popen(command, cwd=tmp_path, stdout=log, stderr=log)
            stack.callback(process.wait)
            stack.callback(process.kill)

        start("scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        yield address


@pytest.mark.slow
def test_a_cluster_gives_what_this_machine_gives(people, cluster, tmp_path):
    from distributed import Client

    (people / "broken.edf").write_bytes(b"not a recording")
    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        arguments = ("accuracy", ".", "--set=step_s=1", "--scheduler", cluster)
        there = regrasp_json("analyze", *arguments, "--out", tmp_path / "out", cwd=people)
        counts = client.run(lambda dask_worker: dask_worker.state.executed_count)
    here = analyze("accuracy", people, jobs=1, step_s=1).to_json()

    assert sum(counts.values()) == 4
    assert all(counts.values())
    assert there["sessions"] == here["sessions"]
    assert there["failed"] == here["failed"] != []
    assert list((tmp_path / "out" / "p3_raw").glob("*.png"))


def test_a_scheduler_that_is_not_there_is_named(people, monkeypatch, unused_port):
    monkeypatch.setattr(workers, "_CONNECT_S", 0.3)
    with pytest.raises(InputError, match="No Dask scheduler answers at"):
        analyze("erd", people, scheduler=f"tcp://127.0.0.1:{unused_port}")


@pytest.fixture
def unused_port():
    """Bound here and not listened on, so that nothing else can answer."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]
