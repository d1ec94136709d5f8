"""A two-way line between a process and a child of its own.

Neither end ever blocks on the other, and each sees at once when the other has died: the safety
rules rest on both. Messages are pickled, as they never leave our own pipes.
"""

import contextlib
import os
import pickle
import queue
import select
import subprocess
import sys
import threading
from collections.abc import Mapping
from typing import IO

_END = object()


class LinkClosedError(EOFError):
    """The other process has ended, and all that it sent has been read."""


class Link:
    """Sends and receives messages over a pair of pipes."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._inbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._outgoing, self._sending = outgoing, threading.RLock()  # a signal handler may send
        self._n_queued = 0  # and not yet written, as the end never is
        self._writer = threading.Thread(target=self._write, daemon=True)
        self._writer.start()
        threading.Thread(target=self._read, args=(incoming,), daemon=True).start()

    def send(self, message: object) -> None:
        """Send or queue a message. It is dropped if the other end has gone."""
        content = pickle.dumps(message)
        with self._sending:
            if self._n_queued or not self._write_at_once(content):
                self._queue(content)

    def receive(self, timeout: float = 0.0) -> object | None:
        """Return the next message, or None if none came in time."""
        try:
            message = self._inbox.get(timeout=timeout) if timeout > 0 else self._inbox.get_nowait()
        except queue.Empty:
            return None
        if message is _END:
            self._inbox.put(_END)
            raise LinkClosedError
        return message

    def close(self, timeout: float = 1.0) -> None:
        """Deliver what is queued, then let the other end see the line close."""
        with self._sending:
            self._queue(None)
        self._writer.join(timeout)

    def _queue(self, content: bytes | None) -> None:
        self._n_queued += 1
        self._outbox.put(content)

    def _write_at_once(self, content: bytes) -> bool:
        """A command must not wait for a thread's turn. A pipe with room takes a short one whole."""
        if sys.platform != "win32" and len(content) <= select.PIPE_BUF:
            with contextlib.suppress(OSError, ValueError):
                if select.select([], [self._outgoing], [], 0)[1]:
                    os.write(self._outgoing.fileno(), content)
                    return True
        return False

    def _read(self, incoming: IO[bytes]) -> None:
        try:
            with incoming, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    self._inbox.put(pickle.load(incoming))
        finally:
            self._inbox.put(_END)

    def _write(self) -> None:
        with contextlib.suppress(OSError), self._outgoing as outgoing:
            while (message := self._outbox.get()) is not None:
                outgoing.write(message)
                outgoing.flush()
                with self._sending:
                    self._n_queued -= 1


class Child(Link):
    """Runs `python -m module`, which calls `connect_to_parent` for its end of the line.

    A `label` tells it from others of its kind in a list of processes.
    """

    def __init__(
        self, module: str, environment: Mapping[str, str] | None = None, *, label: str = ""
    ) -> None:
        # Its own session keeps Ctrl-C and Ctrl-Z from the child, so that it outlives its parent
        # long enough to shut down. -P keeps the user's folder off its import path.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *filter(None, [label])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **(environment or {})},
            start_new_session=True,
        )
        assert self.process.stdout is not None and self.process.stdin is not None
        super().__init__(self.process.stdout, self.process.stdin)

    def close(self, timeout: float = 3.0) -> None:
        """Close the line and wait for the child to end; kill it if it does not."""
        super().close(min(timeout, 1.0))
        try:
            self.process.wait(timeout)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()


def connect_to_parent() -> Link:
    """Take over standard input and output. Call it before importing anything that prints."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return Link(incoming, outgoing)
