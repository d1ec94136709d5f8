"""Writes PNGs on a thread of its own, so that saving a picture never delays the stop key."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from panda3d import core as p3d

from regrasp.signals.errors import FaultError

_BACKLOG = 3


class PictureWriter:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._jobs: deque[Future[Path]] = deque()

    @property
    def is_busy(self) -> bool:
        return bool(self._jobs)

    @property
    def is_full(self) -> bool:
        return len(self._jobs) >= _BACKLOG

    def write(self, picture: p3d.PNMImage, path: Path) -> None:
        self._jobs.append(self._thread.submit(_write, picture, path))

    def finished(self) -> Path | None:
        """The next picture written, in order. Raises `FaultError` for one that could not be."""
        return self._jobs.popleft().result() if self._jobs and self._jobs[0].done() else None

    def close(self) -> None:
        """Finish the file in hand, so that none is left half written."""
        self._thread.shutdown(cancel_futures=True)


def _write(picture: p3d.PNMImage, path: Path) -> Path:
    png = p3d.StringStream()
    picture.write(png, "picture.png")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(png.data)
    except OSError as error:
        raise FaultError(
            f"The picture {path} could not be written: {error.strerror}. "
            "Choose a writable folder with free space."
        ) from error
    return path
