"""Lists the serial ports, and whether this user may open them. None is opened."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from regrasp.cli.checkup.finding import Finding, Paths, Status
from regrasp.hardware.port import serial_ports


def check(_: Paths) -> Iterator[Finding]:
    ports = serial_ports()
    if not ports:
        yield Finding("absent", "There is no serial port. Emulated devices need none.")
    for port in ports:
        yield permission(port["port"], port["description"], if_denied="warning")


def permission(port: str, description: str, *, if_denied: Status) -> Finding:
    """Opening a port would toggle its control lines, which some devices act on."""
    if sys.platform != "win32" and Path(port).exists() and not os.access(port, os.R_OK | os.W_OK):
        denied = f"You may not use {port} ({description})."
        return Finding(if_denied, denied, _way_in(Path(port)))
    return Finding("ok", f"{port} ({description}) may be used.")


def _way_in(port: Path) -> str:
    status = port.stat()
    if status.st_gid and status.st_mode & 0o060 == 0o060:
        return f"Run `sudo usermod -aG {port.group()} $USER`, then sign out and in again."
    return "Have an administrator give your group the right to read and write it, by a udev rule."
