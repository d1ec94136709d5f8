"""Running work in a process of its own, and weighing and ending processes."""

import re
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar

import psutil

ENGINE, GAME = "regrasp.session.remote.process", "regrasp.game.process"
MB = 1e6

Result = TypeVar("Result")


def in_new_process(work: Callable[[], Result]) -> Result:
    """So that its memory holds nothing of earlier work."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work).result()


def running(module: str, parent: psutil.Process) -> psutil.Process:
    """The descendant of `parent` that runs this module."""
    for child in parent.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if module in child.cmdline():
                return child
    raise RuntimeError(f"{module} is not running.")


def resident_mb(processes: Iterable[psutil.Process]) -> float:
    """Shared pages count in each process, so the sum errs on the high side."""
    return sum(process.memory_info().rss for process in processes) / MB


def peak_mb() -> float:
    """Of this process. `getrusage` would count its parent's peak as well."""
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return 1024 * int(kibibytes) / MB


def kill(processes: Iterable[psutil.Process]) -> None:
    """All are stopped first, so that none can react to another's death."""
    victims = list(processes)
    for act in (psutil.Process.suspend, psutil.Process.kill):
        for victim in victims:
            with suppress(psutil.NoSuchProcess):
                act(victim)
