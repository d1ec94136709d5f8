"""The emulator against the protocol, with bytes written by hand or known to be good."""

import pytest

from regrasp.hardware.emulators.pulses import Pulse, PulseLog, read_pulses
from regrasp.hardware.emulators.rehastim2 import RehaStim2Emulator
from regrasp.hardware.stimulators.sciencemode2 import Packet, Parser, encode
from tests.hardware.stimulators.golden import BYTES


class Bench:
    def __init__(self):
        self.pulses = []
        self.device = RehaStim2Emulator(0.0, self.pulses.append)

    def send(self, *names):
        self.device.take_output()
        self.device.receive(b"".join(BYTES[name] for name in names))
        return self.device.take_output()

    def ask(self, command, data=""):
        self.device.receive(encode(Packet(9, command, bytes.fromhex(data))))
        (answer,) = self.heard()
        assert answer[:2] == (9, command + 1)
        return answer.data.hex()

    def heard(self):
        return Parser().feed(self.device.take_output())


@pytest.fixture
def bench():
    bench = Bench()
    bench.send("init ack")
    return bench


def test_it_greets_every_half_second_and_obeys_nothing_until_answered():
    bench = Bench()
    assert bench.device.take_output() == BYTES["init"]
    bench.device.advance(1.1)
    assert bench.heard() == [(1, 1, b"\x01"), (2, 1, b"\x01")]
    assert bench.send("init ack", "init list", "start") == b""  # the wrong packet number by now
    bench.device.advance(1.4)
    assert bench.pulses == []


def test_the_golden_session(bench):
    bench.send("init list")
    assert bench.send("start") == BYTES["start ack"]
    bench.device.advance(0.03)
    bench.send("start, stuffed")
    assert bench.send("watchdog") == b""
    bench.device.advance(0.06)
    bench.send("stop")
    bench.device.advance(1.0)
    assert [(round(time, 4), *rest) for time, *rest in bench.pulses] == [
        (0.0, 1, 20, 300),
        (0.0015, 2, 16, 250),
        (0.025, 1, 20, 300),
        (0.0265, 2, 16, 250),
        (0.05, 1, 15, 240),
    ]


def test_states_and_wrong_modes(bench):
    assert Parser().feed(bench.send("get mode")) == [(1, 11, b"\x00\x00")]
    assert bench.ask(32, "00 012C 14") == "fd"
    bench.send("init list")
    assert bench.ask(10) == "0001"
    assert bench.ask(30, "00 03 00 0D 0030 00") == "fd"
    assert bench.ask(36, "00 012C 14") == "fd"
    bench.send("start")
    assert bench.ask(10) == "0002"
    assert [bench.ask(34), bench.ask(34), bench.ask(10)] == ["00", "00", "0000"]


@pytest.mark.parametrize(
    "settings",
    [
        "00 03 00 0D 0030",
        "08 03 00 0D 0030 00",
        "00 00 00 0D 0030 00",
        "00 03 00 0C 0030 00",
        "00 03 00 0D 000D 00",
        "00 03 00 0D 0801 00",
        "00 03 00 0D 0030 01",
    ],
)
def test_a_bad_channel_list_is_refused(bench, settings):
    assert [bench.ask(30, settings), bench.ask(10)] == ["fe", "0000"]


@pytest.mark.parametrize(
    "slot", ["00 012C", "03 012C 14", "02 012C 14", "00 01F5 14", "00 012C 83"]
)
def test_a_bad_start_is_refused(bench, slot):
    bench.ask(30, "00 01 00 0D 0026 00")  # 20 ms, too short for a triplet
    assert [bench.ask(32, slot), bench.ask(10)] == ["fe", "0001"]


def test_a_width_of_zero_is_not_off(bench):
    assert bench.ask(36, "07 0000 0A") == "00"
    bench.device.advance(1.0)
    assert bench.pulses == [(0.0, 8, 10, 20)]


def test_doublets_and_slow_channels(bench):
    bench.ask(30, "01 03 02 0D 0030 00")
    bench.ask(32, "01 012C 0A 00 012C 0A")
    bench.device.advance(0.049)
    assert [pulse.channel for pulse in bench.pulses] == [1, 2, 1, 1, 1]


def test_one_shot_makes_one_pass_for_each_start(bench):
    bench.ask(30, "00 01 00 0D 0000 00")
    for time in (0.5, 1.0):
        bench.ask(32, "00 012C 0A")
        bench.device.advance(time)
    assert [pulse.time for pulse in bench.pulses] == [0.0, 0.5]


def test_an_unknown_command_is_named(bench):
    bench.device.receive(encode(Packet(9, 99)))
    assert bench.heard() == [(1, 3, bytes([99]))]


@pytest.mark.parametrize("food", ["watchdog", "checksum like a start", "checksum like a stop"])
def test_the_watchdog_ends_the_pulses_1200_ms_after_the_last_sound_packet(bench, food):
    bench.send("init list", "start")
    bench.device.advance(1.0)
    bench.send(food)
    bench.device.advance(2.0)
    bench.device.receive(BYTES["stop"].replace(b"\xfa", b"\xfb"))
    assert bench.heard() == [(5, 35, b"\xff")]
    bench.device.advance(2.5)
    assert bench.pulses[-1].time == pytest.approx(2.2, abs=0.026)
    assert [packet.command for packet in bench.heard()] == [1]


def test_a_loose_electrode_stops_every_channel(bench):
    bench.send("init list", "start")
    bench.device.inject("electrode", channel=2)
    bench.device.advance(1.0)
    assert bench.device.take_output() == BYTES["electrode error"]
    assert [pulse.channel for pulse in bench.pulses] == [1]
    assert bench.ask(10) == "0000"


def test_the_pulse_log_is_whole_before_it_is_closed(tmp_path):
    path = tmp_path / "pulses.tsv"
    log = PulseLog(path)
    log.write(Pulse(10000.0015, 2, 20, 300))
    assert path.read_text() == "time\tchannel\tcurrent_ma\twidth_us\n10000.001500\t2\t20\t300\n"
    assert read_pulses(path) == [(10000.0015, 2, 20, 300)]
    log.close()
