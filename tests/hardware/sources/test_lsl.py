import subprocess
import sys
import time

import numpy as np
import pytest

from regrasp.decoding import make_decoder
from regrasp.hardware.sources import lsl_finder
from regrasp.hardware.sources.in_sight import inputs_in_sight
from regrasp.session.options import PlayOptions
from regrasp.session.prescription import prescribe
from regrasp.signals.chunk import SIGNAL_BREAK
from regrasp.signals.clock import now
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import FaultError, InputError
from tests.hardware.sources.amplifier import Amplifier, sine
from tests.hardware.sources.reading import connect, markers_until, read
from tests.support import two_class_trials, wait_until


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
        ({"labels": ("C3", "C4")}, "3 channels and 2 labels.*--channels"),
        ({"make": lambda _, n: np.zeros((1025, n))}, "1,025 channels.*from 1 to 1,024"),
        ({"sfreq": 60_000, "sends": 200}, "60,000 Hz.*up to 50,000 Hz"),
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
        listed = [s for s in inputs_in_sight()["streams"] if s["name"] == first.name]
        assert {(s["source_id"], s["type"], s["channels"], s["sfreq"]) for s in listed} == {
            (amp.source_id, "EEG", 3, 200) for amp in (first, second)
        }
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


def test_long_blocks_cannot_drive_a_stimulator_and_markers_can_be_optional(pylsl, monkeypatch):
    def amplifiers_alone(pylsl, look=lsl_finder.look_around):
        """Tests that run beside this one have marker streams."""
        return [stream for stream in look(pylsl) if stream.name() == amp.name]

    monkeypatch.setattr(lsl_finder, "look_around", amplifiers_alone)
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


@pytest.mark.slow
def test_decisions_are_the_same_in_any_unit_order_and_spelling(pylsl):
    X, y = two_class_trials(n_channels=3, seconds=4.0, sfreq=1000.0)
    decoder = make_decoder("csp-lda", sfreq=1000.0, ch_names=["C3", "T7", "C4"]).fit(X, y)
    trial = np.hstack([X[0, :, :500]] * 8)

    def evidence(samples):
        return np.log(decoder.predict_proba(samples[None]).min())

    def through(labels, order, unit, size):
        def looped(first, n):
            counter = np.arange(first, first + n) % 500
            return np.vstack((size * trial[order][:, counter], counter))

        with (
            Amplifier(pylsl, looped, (*labels, "counter"), unit, 1000) as amp,
            connect(amp.name) as source,
        ):
            source.start(now())
            data = read(source, 500)[0]
        loop = data[source.layout.rows(decoder.ch_names)][:, np.argsort(data[3])]
        return evidence(np.hstack([loop] * 8))

    expected = evidence(trial)
    assert abs(evidence(trial[::-1]) - expected) > 1
    assert through(("C3", "T7", "C4"), [0, 1, 2], "V", 1) == pytest.approx(expected)
    assert through(("c4", "C3..", "T3"), [2, 0, 1], "microvolts", 1e6) == pytest.approx(expected)


def test_jitter_is_no_break_and_each_step_of_the_clock_is_one(pylsl):
    with Amplifier(pylsl, jitter_s=0.008) as amp, connect(amp.name) as source:
        source.start(now())
        assert read(source, 200)[1] == []
        for step in (-2, 200_000):
            amp.clock += step
            assert [marker.label for marker in markers_until(source, 1)] == [SIGNAL_BREAK]
        assert read(source, 20)[1] == [] and source.problem() == ""
        assert source.fresh_as_of < now() + 1


def test_a_reconnection_never_changes_stream_or_montage(pylsl):
    def restarted(**changes):
        return Amplifier(pylsl, name=amp.name, **{"source_id": amp.source_id, **changes})

    def look_for(seconds):
        deadline = now() + seconds
        return sum(len(source.read(100, 0.05)) for _ in iter(lambda: now() < deadline, False))

    with Amplifier(pylsl) as amp, connect(amp.name) as source:
        source.start(now())
        read(source, 10)
        amp.close()
        wait_until(lambda: not len(source.read(100, 0.05)) and "lost" in source.problem())
        with restarted(source_id="another"):
            assert look_for(1.5) == 0
            with restarted(make=sine(40)):
                data, markers = read(source, 60)
                assert np.abs(data).max() == pytest.approx(4e-5, rel=0.02)
                assert markers[0].label == SIGNAL_BREAK and source.problem() == ""
        with restarted(labels=("C4", "Cz", "C3")), pytest.raises(FaultError, match="have changed"):
            look_for(60)
