"""A serial port that is held exclusively and fails in one way only."""

import contextlib
import os
import select
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import serial

from regrasp.hardware.driver import DeviceError
from regrasp.signals.errors import InputError

if sys.platform == "win32":
    _SETTINGS_ERRORS: tuple[type[Exception], ...] = ()
else:
    import termios

    _SETTINGS_ERRORS = (termios.error,)

_PORT_ERRORS: tuple[type[Exception], ...] = (OSError, ValueError, *_SETTINGS_ERRORS)

# An emulator's port where there are no pseudo-terminals. No other URL is opened.
_LOOPBACK = "socket://127.0.0.1:"
_OTHER_BAUD = 38400
_READ_TIMEOUT_S = 0.01
_WRITE_TIMEOUT_S = 0.1
_MOST_BYTES_A_READ = 4096


def serial_ports() -> list[dict[str, str]]:
    """Those that this machine has. None is opened."""
    from serial.tools.list_ports import comports

    return [
        {"port": port.device, "description": port.description, "id": port.hwid}
        for port in sorted(comports())
    ]


def check_port_exists(name: str) -> None:
    """Raise `InputError`, with the ports that there are, if this is not one."""
    if name.startswith(_LOOPBACK) or Path(name).is_char_device():
        return
    ports = [each["port"] for each in serial_ports()]
    if name.upper() not in ports:  # Windows' COM ports are not files
        raise InputError(
            f"There is no serial port {name} (found: {', '.join(ports) or 'none'}). "
            "Plug the device in, or use the port 'emulated'."
        )


class Port:
    """Eight data bits, and by default one stop bit and no flow control."""

    def __init__(
        self, name: str, baudrate: int, parity: str, *, stopbits: int = 1, rtscts: bool = False
    ) -> None:
        self._name, self._rtscts = name, rtscts
        opener = serial.serial_for_url if name.startswith(_LOOPBACK) else serial.Serial
        # All at once: a pseudo-terminal refuses later changes when parity is on.
        open_port = partial(
            opener,
            name,
            baudrate=baudrate,
            parity=parity,
            stopbits=stopbits,
            rtscts=rtscts,
            timeout=_READ_TIMEOUT_S,
            write_timeout=_WRITE_TIMEOUT_S,
            exclusive=True,
        )
        try:
            try:
                self._serial = open_port()
            except _SETTINGS_ERRORS:
                # It has no parity, so it also refuses settings in which nothing else is new.
                open_port(baudrate=_OTHER_BAUD, parity="N").close()
                self._serial = open_port()
        except _PORT_ERRORS as error:
            raise DeviceError(
                f"The port {name} cannot be opened ({error}). Check the cable, that no other "
                "program holds the port, and that you are allowed to use it."
            ) from error

    def write(self, data: bytes) -> None:
        with self._naming_the_port():
            if sys.platform == "win32":
                self._serial.write(data)
                return
            # pyserial would also time out when the write went well and this process was held up.
            line = self._serial.fileno()
            is_whole = os.write(line, data) == len(data)
            if not (is_whole and select.select([], [line], [], _WRITE_TIMEOUT_S)[1]):
                raise TimeoutError("it takes no more bytes")

    def read(self, *, wait: bool) -> bytes:
        """Return what has arrived. With `wait`, give a first byte a moment to come."""
        with self._naming_the_port():
            data = self._serial.read(1) if wait else b""
            while len(data) < _MOST_BYTES_A_READ and (waiting := self._serial.in_waiting):
                data += self._serial.read(waiting)
            return data

    def discard_unsent(self) -> None:
        """Drop what flow control holds back, which the device would otherwise obey late."""
        if self._rtscts:
            with contextlib.suppress(*_PORT_ERRORS):
                self._serial.reset_output_buffer()

    def close(self) -> None:
        self.discard_unsent()  # or closing would wait for the device to take it
        with contextlib.suppress(*_PORT_ERRORS):
            self._serial.close()

    @contextlib.contextmanager
    def _naming_the_port(self) -> Iterator[None]:
        try:
            yield
        except _PORT_ERRORS as error:
            raise DeviceError(
                f"The port {self._name} has vanished ({error}). Check the cable and the power."
            ) from error
