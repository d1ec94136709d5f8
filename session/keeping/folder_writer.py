"""Writing a session's files from a thread, so that a busy disk never holds up the loop."""

import os
import threading
import time
from collections import deque
from pathlib import Path
from typing import BinaryIO

_WRITE_EVERY_S = 0.05
_SYNC_EVERY_S = 1.0
_MOST_BYTES_WAITING = 32_000_000


class FolderWriter:
    """Every piece is written whole and unbuffered: a killed process leaves files that open."""

    def __init__(self, folder: Path) -> None:
        self.failure: OSError | None = None
        self._folder = folder
        self._files: dict[str, BinaryIO] = {}
        self._jobs = deque[tuple[str, bytes, bool]]()
        self._n_appended = self._n_written = 0  # bytes; each is counted by one thread
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def append(self, name: str, content: bytes) -> None:
        self._n_appended += len(content)
        self._jobs.append((name, content, False))

    def replace(self, name: str, content: bytes) -> None:
        """A reader sees the old content or the new, never a part."""
        self._jobs.append((name, content, True))

    def wait_for_room(self) -> None:
        """For a caller with no clock to keep, who could outrun the disk and fill the memory."""
        while self._n_appended - self._n_written > _MOST_BYTES_WAITING and self._thread.is_alive():
            time.sleep(_WRITE_EVERY_S / 10)

    @property
    def closed(self) -> bool:
        return self._closing.is_set()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _work(self) -> None:
        synced_at, closing = time.monotonic(), False
        try:
            while not closing:
                closing = self._closing.wait(_WRITE_EVERY_S)
                self._write_jobs()
                if closing or time.monotonic() - synced_at > _SYNC_EVERY_S:
                    synced_at = time.monotonic()
                    for file in self._files.values():
                        os.fsync(file.fileno())
        except OSError as error:
            self.failure = error
        finally:
            for file in self._files.values():
                file.close()

    def _write_jobs(self) -> None:
        additions: dict[str, list[bytes]] = {}
        replacements: dict[str, bytes] = {}
        for _ in range(len(self._jobs)):
            name, content, replaces = self._jobs.popleft()
            if replaces:
                replacements[name] = content
            else:
                additions.setdefault(name, []).append(content)
        for name, pieces in additions.items():
            if name not in self._files:
                self._files[name] = (self._folder / name).open("ab", buffering=0)
            left = memoryview(b"".join(pieces))
            while left:
                left = left[self._files[name].write(left) :]
            self._n_written += sum(map(len, pieces))
        for name, content in replacements.items():
            if name in self._files:
                self._files.pop(name).close()
            draft = self._folder / f".{name}.draft"
            draft.write_bytes(content)
            draft.replace(self._folder / name)
