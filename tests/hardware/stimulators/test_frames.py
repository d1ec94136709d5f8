"""The driver's and the emulator's frame code, against known bytes and against each other."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from regrasp.hardware.emulators import sciencemode2 as device
from regrasp.hardware.stimulators import sciencemode2 as host
from tests.hardware.stimulators.golden import BYTES, PACKETS, awkward_bytes, packets, seeded


def host_writes(packet):
    return host.encode(host.Packet(*packet))


def device_writes(packet):
    return device.build(packet[0], packet[1], *packet[2])


def host_reads(*pieces):
    parser = host.Parser()
    return [tuple(packet) for piece in pieces for packet in parser.feed(piece)]


def device_reads(*pieces):
    receiver = device.Receiver()
    return [frame[:3] for piece in pieces for frame in receiver.feed(piece) if frame.intact]


both_ways = pytest.mark.parametrize(
    ("write", "read"), [(host_writes, device_reads), (device_writes, host_reads)]
)


@pytest.mark.parametrize("crc", [host.crc8, device.checksum])
def test_checksum_has_the_standard_check_value(crc):
    assert crc(b"123456789") == 0xF4


@both_ways
@pytest.mark.parametrize("name", BYTES)
def test_golden_bytes(name, write, read):
    assert write(PACKETS[name]) == BYTES[name]
    assert read(BYTES[name]) == [PACKETS[name]]


@both_ways
@seeded
@given(sent=st.lists(packets, max_size=4), size=st.integers(1, 40))
def test_frames_survive_any_split(write, read, sent, size):
    stream = b"".join(map(write, sent))
    assert read(*(stream[at : at + size] for at in range(0, len(stream), size))) == sent


@both_ways
@seeded
@given(sent=st.lists(st.tuples(st.lists(awkward_bytes, max_size=20), packets), max_size=4))
def test_stray_bytes_lose_no_frame(write, read, sent):
    stream = b"".join(bytes(stray) + write(packet) for stray, packet in sent)
    assert read(stream) == [packet for _, packet in sent]


@both_ways
@seeded
@given(first=packets, second=packets, at=st.integers(0, 200), flip=st.integers(1, 255))
def test_a_corrupt_frame_is_dropped_and_the_next_is_read(write, read, first, second, at, flip):
    corrupt = bytearray(write(first))
    corrupt[at % len(corrupt)] ^= flip
    assert read(bytes(corrupt) + write(second)) == [second]


@both_ways
@pytest.mark.parametrize("name", BYTES)
def test_half_a_frame_is_dropped_and_the_next_is_read(write, read, name):
    for kept in range(len(BYTES[name])):
        assert read(BYTES[name][:kept], write(PACKETS["stop"])) == [PACKETS["stop"]]


@pytest.mark.parametrize("read", [host_reads, device_reads])
def test_any_escaped_byte_is_undone(read):
    payload = bytes([7, 32, 0x81, 0x55 ^ 0x55, 0x81, 0x0A ^ 0x55])
    header = bytes([0xF0, 0x81, host.crc8(payload) ^ 0x55, 0x81, len(payload) ^ 0x55])
    assert read(header + payload + b"\x0f") == [(7, 32, b"\x55\x0a")]
