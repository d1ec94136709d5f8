"""Writes a passing file where recordings will go, and measures the room there."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryFile

from regrasp.cli.checkup.finding import Finding, Paths
from regrasp.clinic.records.clinic import locate

_BYTES_AN_HOUR = 64 * 512 * 8 * 3600
_AMPLE_HOURS = 10


def check(paths: Paths) -> Iterator[Finding]:
    yield _try_folder(paths.out.resolve(), "--out")
    yield _try_folder(locate(paths.data, None)[0], "--data")


def _try_folder(folder: Path, option: str) -> Finding:
    """A folder that is not there yet is judged by the one that it would be made in."""
    elsewhere = f"or choose another folder with {option}."
    try:
        nearest = next((each for each in (folder, *folder.parents) if each.exists()), folder)
        with TemporaryFile(dir=nearest, buffering=0) as file:
            file.write(b"regrasp")
            os.fsync(file.fileno())
        free = shutil.disk_usage(nearest).free
    except OSError as error:
        problem = f"{folder} cannot be written ({error.strerror})."
        return Finding("failed", problem, f"Check its disk and its permissions, {elsewhere}")
    hours = free / _BYTES_AN_HOUR
    room = f"{folder} has {free / 1e9:.1f} GB free: {hours:.1f} hours of 64 channels at 512 Hz."
    if hours >= _AMPLE_HOURS:
        return Finding("ok", room)
    return Finding("failed" if hours < 1 else "warning", room, f"Free some space, {elsewhere}")
