"""The device's end of a serial line. Reading and writing never block."""

import contextlib
import os
import select
import socket
import sys
from typing import Protocol


class Wire(Protocol):
    port: str  # what the host opens

    def wait(self, timeout: float) -> None:
        """Return when there may be something to read, or after `timeout`."""

    def read(self) -> bytes: ...

    def write(self, data: bytes) -> None:
        """Bytes that nobody takes are lost, as on a real line."""

    def close(self) -> None: ...


class SocketWire:
    """A loopback port that serves one host at a time, for systems with no pseudo-terminals."""

    def __init__(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.setblocking(False)
        self._host: socket.socket | None = None
        self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    def wait(self, timeout: float) -> None:
        with contextlib.suppress(OSError, ValueError):  # another thread has just hung up
            select.select([self._host or self._listener], [], [], timeout)

    def read(self) -> bytes:
        try:
            if self._host is None:
                self._host = self._listener.accept()[0]
                self._host.setblocking(False)
                self._host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            data = self._host.recv(4096)
        except BlockingIOError:
            return b""
        except ConnectionError:
            data = b""
        if not data:
            self._hang_up()
        return data

    def write(self, data: bytes) -> None:
        if self._host is not None:
            with contextlib.suppress(OSError):
                self._host.send(data)

    def close(self) -> None:
        self._hang_up()
        self._listener.close()

    def _hang_up(self) -> None:
        if self._host is not None:
            self._host.close()
            self._host = None


if sys.platform == "win32":

    def open_wire() -> Wire:
        return SocketWire()

else:
    import termios
    import tty

    class TerminalWire:
        """A pseudo-terminal, which the host opens like any serial port."""

        def __init__(self) -> None:
            # The host's end is kept open too, or reading would fail between hosts.
            self._device_end, self._host_end = os.openpty()
            tty.setraw(self._host_end)
            os.set_blocking(self._device_end, False)
            self._settings = termios.tcgetattr(self._host_end)
            self.port = os.ttyname(self._host_end)

        def wait(self, timeout: float) -> None:
            select.select([self._device_end], [], [], timeout)

        def read(self) -> bytes:
            try:
                data = os.read(self._device_end, 4096)
            except BlockingIOError:
                return b""
            self._allow_reopening()
            return data

        def write(self, data: bytes) -> None:
            with contextlib.suppress(BlockingIOError):
                os.write(self._device_end, data)

        def close(self) -> None:
            os.close(self._device_end)
            os.close(self._host_end)

        def _allow_reopening(self) -> None:
            # A pseudo-terminal drops parity, and an open that changes nothing but parity fails.
            # With the first settings back, the next host has the speed to change as well.
            if termios.tcgetattr(self._host_end) != self._settings:
                termios.tcsetattr(self._host_end, termios.TCSANOW, self._settings)

    def open_wire() -> Wire:
        return TerminalWire()
