import json
import signal
import subprocess
import sys
import uuid
from contextlib import closing

import numpy as np
import pytest

from regrasp.hardware.sources.brainflow_boards import load_brainflow, parse_board
from regrasp.hardware.sources.lsl import LslOptions
from regrasp.hardware.sources.opening import open_source
from regrasp.hardware.sources.packet_counter import PacketCounter
from regrasp.session.options import PlayOptions
from regrasp.session.prescription import prescribe
from regrasp.session.profile import load_profile
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError
from tests.hardware.sources.reading import connect, read
from tests.support import PROFILE, regrasp, running, session_in, streams, wait_until


def board(text, **options):
    source = open_source(f"brainflow:{text}", realtime=True, seed=0, lsl=LslOptions(**options))
    return closing(source)


def assert_cannot_drive_a_patient(source, tmp_path):
    (path := tmp_path / "patient.toml").write_text(PROFILE)
    options = PlayOptions(
        level="", source="", stimulator="rehastim2:COM3", current_ma={"left": 1}, arm=True
    )
    with pytest.raises(InputError, match=r"own live signal.*--bench"):
        prescribe(options, load_profile(str(path))).check_source(source)


def test_the_synthetic_board_gives_volts_labels_and_markers_and_is_no_person(tmp_path):
    labels = ("EMG-left", *(f"E{number}" for number in range(15)))
    with board("-1", channels=labels, markers="") as source:
        assert source.layout.ch_names[:16] == labels and len(source.layout.eeg_names) == 15
        source.start(now())
        data = read(source, 250)[0]
        # BrainFlow makes its first channel a sine of 10 µV RMS.
        assert data[0].std() == pytest.approx(1e-5, rel=0.2)
        assert set(np.diff(data[source.layout.rows(["packet"])[0]]) % 256) == {1}
        source._board.insert_marker(769)
        assert wait_until(lambda: "769" in [m.label for m in source.read(100, 0.1).markers])
        assert_cannot_drive_a_patient(source, tmp_path)


@pytest.mark.slow
def test_lost_packets_are_gaps_and_a_stall_is_stale(tmp_path):
    """The playback board plays 6 s of synthetic rows, with 3 packets in each 100 cut out."""
    rows = np.zeros((32, 1500))
    rows[0], rows[30] = np.arange(1500) % 256, 1.7e9 + np.arange(1500) / 250
    rows[1:17] = np.arange(1500) % 100
    np.savetxt(tmp_path / "rows.csv", rows[:, rows[1] < 97].T, delimiter="\t", fmt="%.6f")
    with board(f"playback-file,master_board=synthetic,file={tmp_path / 'rows.csv'}") as source:
        source.start(now())
        chunks = []
        wait_until(lambda: chunks.append(source.read(7, 0.05)) or now() - source.fresh_as_of > 1)
        assert_cannot_drive_a_patient(source, tmp_path)
    assert max(map(len, chunks)) <= 7
    line = np.hstack([chunk.data[0] for chunk in chunks]) * 1e6
    counted = (line[0] + np.arange(len(line))).round() % 100
    assert len(line) > 100
    assert line == pytest.approx(np.where(counted < 97, counted, np.nan), nan_ok=True)


@pytest.mark.parametrize(
    ("numbers", "per_packet"),
    [
        (np.arange(1200) % 256, 1),
        (np.arange(1200) * 2 % 256, 1),
        (np.arange(1200) // 12 + 65_500, 12),
        (np.arange(1200) // 2 % 100 + 101, 2),
    ],
    ids=["each", "by-twos", "twelve-a-packet", "own-range"],
)
def test_losses_are_counted_however_a_board_numbers_its_packets(numbers, per_packet):
    numbers = numbers.astype(float)
    for cut in (600, 768, 804):
        counter = PacketCounter(numbers[:500], 250.0)
        left = np.delete(numbers, range(cut - per_packet, cut + per_packet))[500:]
        lost = np.concatenate([counter.lost_before(part) for part in np.array_split(left, 9)])
        assert {int(at): lost[at] for at in np.flatnonzero(lost)} == {
            cut - per_packet - 500: 2 * per_packet
        }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cytone", "no board 'cytone'.*cyton-daisy"),
        ("cyton,COM3", "no setting 'COM3'.*serial_port"),
        ("cyton,timeout=soon", "timeout cannot be 'soon'"),
        ("cyton-wifi", "--network"),
        ("streaming,master_board=cyton", "--network"),
        ("synthetic,ip_address=127.0.0.1", "--network"),
        ("playback-file", "master_board"),
        ("playback-file,master_board=0,file=absent.csv", "no file 'absent.csv'"),
    ],
)
def test_a_bad_request_is_refused_before_anything_is_opened(text, message):
    with pytest.raises(InputError, match=message):
        parse_board(text, network=False)


def test_a_board_is_named_in_any_spelling_and_says_what_it_needs(tmp_path):
    request = parse_board("CYTON_DAISY_BOARD, serial-port=COM3,timeout=9", network=False)
    assert request.board_id == load_brainflow().BoardIds.CYTON_DAISY_BOARD and request.on_a_person
    assert (request.params.serial_port, request.params.timeout) == ("COM3", 9)
    with pytest.raises(InputError, match=r"32 channels and 0 labels.*--channels"):
        board("freeeeg32")
    with pytest.raises(FaultError, match=r"cannot open .*cyton \(unable to open port\)"):
        board(f"cyton,serial_port={tmp_path / 'absent'}")


def test_without_the_package_a_board_says_what_to_install():
    hidden = "import sys; sys.modules['brainflow'] = None; import regrasp.cli.__main__"
    command = [sys.executable, "-P", "-c", hidden, "inspect", "brainflow:synthetic"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 2 and "regrasp[brainflow]" in result.stderr


@pytest.mark.slow
def test_inspect_finds_the_synthetic_boards_mains_and_leaves_no_noise(tmp_path):
    result = regrasp("inspect", "brainflow:synthetic", "--json", cwd=tmp_path)
    assert (result.stderr, list(tmp_path.iterdir())) == ("", [])
    channels = json.loads(result.stdout)["quality"]["channels"]
    # Its tenth and twelfth channels are sines of 50 and 60 Hz.
    hums = {name: c["mains_hz"] for name, c in channels.items() if c["status"] == "mains"}
    assert hums == {"F7": 50, "F1": 60}


@pytest.mark.slow
def test_served_over_lsl_the_synthetic_board_is_still_no_person(pylsl, tmp_path):
    name = f"board-{uuid.uuid4().hex[:8]}"
    with running("stream", "brainflow:synthetic", "--name", name) as server:
        with connect(name, patience_s=60) as source:
            source.start(now())
            assert read(source, 250)[0][0].std() == pytest.approx(1e-5, rel=0.2)
            assert source.origin.simulated and source.layout.ch_names[:2] == ("Fz", "C3")
            assert_cannot_drive_a_patient(source, tmp_path)
        server.send_signal(signal.SIGINT)
        assert server.wait(60) == 0


@pytest.mark.slow
def test_a_session_records_a_board(quick_level, tmp_path):
    play = ["play", quick_level, "--source", "brainflow:synthetic", "--headless"]
    with running(*play, "--out", tmp_path, "--json") as engine:
        folder = session_in(tmp_path)
        wait_until(lambda: "quality/" in (folder / "events.tsv").read_text() or engine.poll())
        engine.send_signal(signal.SIGINT)
        summary = json.loads(engine.communicate(timeout=60)[0])
    assert summary["simulated"]
    assert streams(folder)["EEG"]["time_series"][:, 0].std() == pytest.approx(1e-5, rel=0.2)
