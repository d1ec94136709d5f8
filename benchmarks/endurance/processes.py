"""Running work in a process of its own, and weighing and ending processes."""

import re
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple, TypeVar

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


class Weight(NamedTuple):
    resident_mb: float
    peak_mb: float  # since each process began


def weigh(*processes: psutil.Process) -> Weight:
    """Shared pages count in each process, and peaks as if they had met, so the sums err high."""
    status = "".join(Path(f"/proc/{each.pid}/status").read_text() for each in processes)
    found = [re.findall(rf"{key}:\s*(\d+) kB", status) for key in ("VmRSS", "VmHWM")]
    if len(found[0]) < len(processes):  # one has died, and waits for its parent
        raise ProcessLookupError
    return Weight(*(1024 * sum(map(int, kibibytes)) / MB for kibibytes in found))


def kill(processes: Iterable[psutil.Process]) -> None:
    """All are stopped first, so that none can react to another's death."""
    victims = list(processes)
    for act in (psutil.Process.suspend, psutil.Process.kill):
        for victim in victims:
            with suppress(psutil.NoSuchProcess):
                act(victim)
