import subprocess
import sys
import time
from contextlib import closing

import numpy as np
import pytest

from regrasp.hardware.sources.lsl import LslOptions, LslSource
from regrasp.session.options import PlayOptions
from regrasp.session.prescription import prescribe
from regrasp.signals.clock import now
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from tests.hardware.sources.amplifier import Amplifier, sine


def connect(name, **options):
    return closing(LslSource(name, LslOptions(**options)))


def read(source, n_samples):
    chunks = []
    while (left := n_samples - sum(map(len, chunks))) > 0:
        chunks.append(source.read(left, 0.1))
    return np.hstack([c.data for c in chunks]), [m for c in chunks for m in c.markers]


@pytest.mark.parametrize(
    ("size", "unit", "given"),
    [(20, "microvolts", ""), (2e-5, "V", ""), (20, "V", "uV"), (20, "", "")],
)
def test_one_sine_is_the_same_in_any_unit(pylsl, size, unit, given):
    with Amplifier(pylsl, sine(size), unit=unit) as amp, connect(amp.name, unit=given) as source:
        source.start(now())
        assert np.abs(read(source, 60)[0]).max() == pytest.approx(2e-5, rel=0.02)
        assert source.live
        assert ["in microvolts" in note for note in source.warnings] == ([] if unit else [True])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"unit": "V"}, "implausible"),
        ({"sends": 110}, r"declares 200 Hz but sends 1[01]\d Hz"),
        ({"labels": ()}, "3 channels and 0 labels.*--channels"),
        ({"labels": ("C3", "C3", "C4")}, "more than one channel named C3"),
    ],
)
def test_a_stream_that_cannot_be_trusted_is_refused(pylsl, settings, message):
    with Amplifier(pylsl, **settings) as amp, pytest.raises(InputError, match=message):
        connect(amp.name)


def test_two_streams_with_one_name_need_a_choice_and_labels_can_be_given(pylsl):
    with Amplifier(pylsl) as first, Amplifier(pylsl, name=first.name, labels=()) as second:
        with pytest.raises(InputError, match="More than one") as refusal:
            connect(first.name)
        assert first.source_id in str(refusal.value) and second.source_id in str(refusal.value)
        with connect(second.source_id, channels=("C4", "Cz", "EMG")) as source:
            assert source.layout.eeg_names == ["C4", "Cz"]


def test_a_missing_stream_is_refused_with_those_that_there_are(pylsl):
    with Amplifier(pylsl) as amp, pytest.raises(InputError, match=f"'absent'.*{amp.name}"):
        connect("absent", patience_s=0)


@pytest.mark.parametrize(("kind", "value"), [("int32", 769), ("float32", 769.0), ("string", "769")])
def test_markers_land_on_their_sample_early_or_late_and_no_sample_is_lost(pylsl, kind, value):
    def counting(first, n):
        return np.vstack((sine(20)(first, n), np.arange(first, first + n)))

    with Amplifier(pylsl, counting, labels=("C3", "Cz", "C4", "counter")) as amp:
        outlet = pylsl.StreamOutlet(pylsl.StreamInfo(f"cues-{amp.name}", "Markers", 1, 0, kind, ""))
        with connect(amp.name, markers=f"cues-{amp.name}") as source:
            source.start(now())
            first = int(read(source, 50)[0][3, 0])
            for sample in (10, 120):
                outlet.push_sample([value], amp.start_time + (first + sample) / 200)
            time.sleep(0.3)
            data, markers = read(source, 200)
    assert data[3].tolist() == list(range(first + 50, first + 250))
    assert [marker.sample for marker in markers] == [10, 120]
    assert {CueMap.parse("769=left").get(marker.label) for marker in markers} == {"left"}


def test_without_liblsl_files_work_and_a_live_session_says_what_to_install(data):
    def inspect(source):
        hidden = "import sys; sys.modules['pylsl'] = None; import regrasp.cli.__main__"
        command = [sys.executable, "-P", "-c", hidden, "inspect", source]
        return subprocess.run(command, capture_output=True, text=True)

    assert inspect(data / "physionet" / "S042R12.edf").returncode == 0
    live = inspect("lsl")
    assert live.returncode == 2
    assert "install liblsl" in live.stderr


def test_a_marker_on_a_foreign_clock_is_placed_where_it_arrives(pylsl):
    with Amplifier(pylsl) as amp:
        outlet = pylsl.StreamOutlet(
            pylsl.StreamInfo(f"{amp.name}-markers", "Markers", 1, 0, "string", "")
        )
        with connect(amp.name, markers="") as source:
            source.start(now())
            read(source, 50)
            outlet.push_sample(["left"], time.time())
            (marker,) = read(source, 200)[1]
    assert 45 <= marker.sample < 200
    assert "not stamped on LSL's clock" in source.warnings[0]


def test_long_blocks_cannot_drive_a_stimulator_and_markers_can_be_optional(pylsl):
    options = PlayOptions(
        level="", source="", stimulator="rehastim2:emulated", current_ma={"left": 1}
    )
    with (
        Amplifier(pylsl, block_s=0.25) as amp,
        connect(amp.name, markers="", markers_optional=True) as source,
    ):
        assert source.marker_stream is None
        with pytest.raises(InputError, match=r"only every \d+ ms"):
            prescribe(options, None).check_source(source)
