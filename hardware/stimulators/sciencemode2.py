"""The frames of Hasomed's ScienceMode2 protocol, as the host writes and reads them."""

import re
from enum import IntEnum
from typing import NamedTuple

_START, _STOP, _ESCAPE, _KEY = 0xF0, 0x0F, 0x81, 0x55
# The checksum and the length are taken by position, as they can look like any marker.
_FRAME = re.compile(rb"\xf0\x81(.)\x81(.)([^\xf0\x0f]*)\x0f", re.DOTALL)
_ESCAPED = re.compile(rb"\x81(.)", re.DOTALL)
_LONGEST_FRAME = 6 + 2 * 62


class Command(IntEnum):
    """A command's acknowledgement has the number after its own."""

    INIT = 1
    INIT_ACK = 2
    UNKNOWN_COMMAND = 3
    WATCHDOG = 4
    GET_STIMULATION_MODE = 10
    INIT_CHANNEL_LIST = 30
    START_CHANNEL_LIST = 32
    STOP_CHANNEL_LIST = 34
    STIMULATION_ERROR = 38


class Packet(NamedTuple):
    number: int
    command: int
    data: bytes = b""


def crc8(data: bytes) -> int:
    """Polynomial 0x07, starting at 0, unreflected."""
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1) ^ 0x107 if crc & 0x80 else crc << 1
    return crc


def encode(packet: Packet) -> bytes:
    payload = bytearray()
    for byte in (packet.number, packet.command, *packet.data):
        payload.extend((_ESCAPE, byte ^ _KEY) if byte in (_START, _STOP, _ESCAPE) else (byte,))
    checksum, length = crc8(bytes(payload)), len(payload)
    return bytes((_START, _ESCAPE, checksum ^ _KEY, _ESCAPE, length ^ _KEY, *payload, _STOP))


class Parser:
    """Finds the sound packets in a byte stream, wherever it is cut and whatever lies between."""

    def __init__(self) -> None:
        self._rest = b""

    @property
    def mid_frame(self) -> bool:
        return _START in self._rest

    def feed(self, data: bytes) -> list[Packet]:
        stream, position, packets = self._rest + data, 0, []
        while frame := _FRAME.search(stream, position):
            checksum, length, stuffed = frame[1][0] ^ _KEY, frame[2][0] ^ _KEY, frame[3]
            payload = _ESCAPED.sub(lambda pair: bytes([pair[1][0] ^ _KEY]), stuffed)
            if len(stuffed) == length and crc8(stuffed) == checksum and len(payload) >= 2:
                packets.append(Packet(payload[0], payload[1], payload[2:]))
                position = frame.end()
            else:
                position = frame.start() + 1  # a sound frame may begin within this header
        self._rest = stream[position:][-_LONGEST_FRAME:]
        return packets
