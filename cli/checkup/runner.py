"""Running one check, so that whatever becomes of it is a finding."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress

from regrasp.cli.checkup.finding import Finding, Paths
from regrasp.cli.checkup.parts import PARTS
from regrasp.signals.clock import now
from regrasp.signals.link import Child, LinkClosedError

_END_S = 2.0


def run_check(part: str, paths: Paths, patience_s: float) -> Iterator[Finding]:
    child = Child("regrasp.cli.checkup.process", label=part)
    deadline = now() + patience_s
    try:
        child.send(paths)
        while isinstance(finding := child.receive(deadline - now()), Finding):
            yield finding
        yield Finding("failed", f"The check hung: no answer in {patience_s:g} s.", PARTS[part])
    except LinkClosedError:
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(_END_S)
        if status := child.process.returncode:
            how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            yield Finding("failed", f"The check crashed ({how}).", PARTS[part])
    finally:
        _end(child)


def _end(child: Child) -> None:
    """A process that is stuck in a driver may outlast even a kill, so the wait is bounded."""
    if child.process.poll() is None:
        if sys.platform == "win32":
            child.process.kill()
        else:
            os.killpg(child.process.pid, signal.SIGKILL)  # with any helper that hangs for it
    with suppress(subprocess.TimeoutExpired):
        child.process.wait(_END_S)
        child.close()
