"""The frames of Hasomed's ScienceMode2 protocol, as the device reads and writes them."""

from typing import NamedTuple

START, STOP, STUFF, MASK = 0xF0, 0x0F, 0x81, 0x55
HEADER_BYTES = 5
MOST_PAYLOAD_BYTES = 2 * 62


class Frame(NamedTuple):
    number: int
    command: int
    data: bytes
    intact: bool


def checksum(payload: bytes) -> int:
    """The remainder of the payload, times x^8, on division by x^8 + x^2 + x + 1."""
    remainder = int.from_bytes(payload, "big") << 8
    while remainder.bit_length() > 8:
        remainder ^= 0b1_0000_0111 << (remainder.bit_length() - 9)
    return remainder


def build(number: int, command: int, *values: int) -> bytes:
    """Negative values go out as signed bytes."""
    payload = bytes(value % 256 for value in (number, command, *values))
    for special in (STUFF, START, STOP):
        payload = payload.replace(bytes([special]), bytes([STUFF, special ^ MASK]))
    header = bytes([START, STUFF, checksum(payload) ^ MASK, STUFF, len(payload) ^ MASK])
    return header + payload + bytes([STOP])


class Receiver:
    """Collects bytes, and at each stop byte looks back for the frame that it ends."""

    def __init__(self) -> None:
        self._held = bytearray()

    def feed(self, data: bytes) -> list[Frame]:
        frames = []
        for byte in data:
            if byte == STOP and (frame := self._frame_ending_here()):
                frames.append(frame)
                if frame.intact:
                    self._held.clear()
                    continue
            self._held.append(byte)
            del self._held[: -(HEADER_BYTES + MOST_PAYLOAD_BYTES)]
        return frames

    def _frame_ending_here(self) -> Frame | None:
        damaged = None
        for begin in range(len(self._held) - 1, HEADER_BYTES - 1, -1):
            if self._held[begin] in (START, STOP):
                break
            start, stuff, crc, stuff_again, length = self._held[begin - HEADER_BYTES : begin]
            if (start, stuff, stuff_again) != (START, STUFF, STUFF):
                continue
            payload = bytes(self._held[begin:])
            plain = _unstuff(payload)
            if len(plain) < 2:
                continue
            intact = (crc ^ MASK, length ^ MASK) == (checksum(payload), len(payload))
            frame = Frame(plain[0], plain[1], plain[2:], intact)
            if intact:
                return frame
            damaged = frame
        return damaged


def _unstuff(payload: bytes) -> bytes:
    stream = iter(payload)
    return bytes(next(stream, 0) ^ MASK if byte == STUFF else byte for byte in stream)
