"""Streams joined to a main one, from real LSL outlets."""

import uuid
from contextlib import ExitStack, closing

import numpy as np
import pytest

from regrasp.hardware.sources import joined, lateness
from regrasp.hardware.sources.lateness import Lateness
from regrasp.hardware.sources.lsl import LslOptions
from regrasp.hardware.sources.opening import open_source, side_requests
from regrasp.signals.clock import now
from regrasp.signals.errors import InputError
from regrasp.signals.origin import ORIGIN_TAG, Origin
from tests.hardware.sources.amplifier import Amplifier, sine
from tests.hardware.sources.reading import read
from tests.support import wait_until


def join(main, *names, realtime=True):
    options = LslOptions(joined=side_requests([f"lsl:{name}" for name in names]), patience_s=3)
    return closing(open_source(main, realtime=realtime, seed=0, lsl=options))


def sender(pylsl, shape, kind, labels, sfreq, **settings):
    """Every channel is `shape(times)`, on LSL's clock. With no rate, it sends at 47 Hz."""
    rate = sfreq or 47

    def make(first, n):
        times = (amp.start_time if n else 0) + np.arange(first, first + n) / rate
        return np.tile(shape(times), (len(labels), 1))

    amp = Amplifier(pylsl, make, labels, "", sfreq, rate, kind=kind, **settings)
    return amp


def pedal(pylsl, origin=None):
    name = uuid.uuid4().hex
    info = pylsl.StreamInfo(name, "Switch", 1, 0, "int32", name)
    if origin:
        info.desc().append_child_value(ORIGIN_TAG, origin.to_json())
    return name, pylsl.StreamOutlet(info)


def chunks_until(source, time):
    chunks = []
    while not (chunks and (chunks[-1].times > time).any()):
        chunks.append(source.read(7, 0.01))
    return chunks


@pytest.fixture
def short_probe(monkeypatch):
    monkeypatch.setattr(joined, "_PROBE_S", 0.7)


@pytest.mark.slow
def test_an_edge_comes_at_one_time_in_streams_of_every_rate(pylsl, monkeypatch, short_probe):
    for module in (joined, lateness):  # a busy machine must lose no sample here
        monkeypatch.setattr(module, "LONGEST_WAIT_S", 5.0)
    edge = np.inf

    def step(times):
        return (times >= edge) + 0.01 * np.sin(200 * times)

    def electrode(times):
        return 1e-3 * step(times)

    with ExitStack() as stack:
        main, *others = (
            stack.enter_context(sender(pylsl, *each, jitter_s=0.001))
            for each in (
                (electrode, "EEG", ["C3"], 250),
                (electrode, "EMG", ["biceps"], 2000),
                (step, "Gyro", [""], 100),
                (step, "Gaze", ["x", "y"], 60),
                (step, "Mocap", ["elbow"], 0),
            )
        )
        name, switch = pedal(pylsl)
        source = stack.enter_context(join(f"lsl:{main.name}", *(x.name for x in others), name))
        source.start(now())
        edge = pylsl.local_clock() + 0.7
        chunks = chunks_until(source, edge)
        switch.push_sample([1], pressed := pylsl.local_clock())
        chunks += chunks_until(source, edge + 0.2)
        assert source.live and source.problem() == ""
        wait_until(lambda: (read(source, 1)[0][-1] == 1).all())

    names = ("C3", "biceps", "Gyro", "Gaze x", "Gaze y", "Joint elbow", "Switch")
    assert source.layout.ch_names == names
    data, times = np.hstack([c.data for c in chunks]), np.hstack([c.times for c in chunks])
    late_s = times[np.argmax(data[:-1] > [[5e-4]] * 2 + [[0.5]] * 4, axis=1)] - edge
    assert (late_s > -0.002).all() and (late_s < [0.006, 0.014, 0.016, 0.023, 0.023, 0.028]).all()
    assert np.isfinite(data).all() and not data[-1, times < pressed - 0.002].any()
    muscle = [r.times for c in chunks for r in c.raw if r.stream.name == others[0].name]
    assert np.diff(np.hstack(muscle)) == pytest.approx(0.0005, abs=0.0021)


@pytest.mark.slow
def test_a_side_stream_that_stalls_or_closes_is_missing_and_named(pylsl, short_probe):
    def until(condition):
        wait_until(lambda: len(source.read(100, 0.05)) and condition(source.problem()))
        return read(source, 20)[0]

    name, switch = pedal(pylsl, Origin(simulated=True))
    labels = ("biceps", "triceps", "deltoid")
    with (
        Amplifier(pylsl) as amp,
        Amplifier(pylsl, labels=labels, kind="EMG") as arm,
        join(f"lsl:{amp.name}", arm.name, name) as source,
    ):
        assert source.main.live and not source.live and source.origin.simulated
        assert name in source.name
        source.start(now())
        switch.push_sample([1])
        arm.quiet = True
        data = until(
            lambda problem: f"No samples have come from the LSL stream '{arm.name}'" in problem
        )
        assert np.isfinite(data[:3]).all() and np.isnan(data[3:6]).all() and (data[6] == 1).all()

        arm.quiet = False
        until(lambda problem: not problem)
        wait_until(lambda: np.isfinite(read(source, 20)[0]).all())

        arm.close()
        del switch
        until(lambda text: all(f"lost the LSL stream '{x}'" in text for x in (arm.name, name)))
        with Amplifier(pylsl, labels=labels, kind="EMG", name=arm.name):
            assert np.isnan(read(source, 300)[0][3:, 100:]).all()
            with Amplifier(
                pylsl, sine(40), labels, name=arm.name, kind="EMG", source_id=arm.source_id
            ):
                until(lambda problem: arm.name not in problem)
                wait_until(lambda: np.abs(read(source, 40)[0][3]).max() > 3.9e-5)


def test_a_stream_of_long_blocks_is_delayed_and_not_waited_for(pylsl, monkeypatch):
    with (
        sender(pylsl, lambda times: times, "Gyro", [""], 100, block_s=0.2) as imu,
        join("simulated", imu.name) as source,
    ):
        source.start(now())
        chunks = [source.read(10, 1.0) for _ in range(25)]
        (stream,) = source.joined_streams()
        assert 0.15 < stream["delay_s"] <= lateness.LONGEST_DELAY_S
        assert f"{imu.name}', so its channels are delayed by" in source.warnings[-1]
        age = np.hstack([chunk.times - chunk.data[-1] for chunk in chunks])
        assert np.isfinite(age).mean() > 0.8
        assert 0.15 < np.nanmin(age) <= np.nanmax(age) < stream["delay_s"] + 0.021

        imu.quiet, slept = True, []
        wait_until(lambda: np.isnan(read(source, 30)[0][-1]).all())
        clock = source.main.fresh_as_of
        monkeypatch.setattr(joined, "now", lambda: clock + sum(slept))
        monkeypatch.setattr(joined, "sleep", slept.append)
        monkeypatch.setattr(source.sides[0], "problem", lambda: "")
        assert np.isnan(source.read(1, 1.0).data[-1]).all()
        assert sum(slept) == pytest.approx(0.04, abs=0.003)


@pytest.mark.parametrize(
    ("block_s", "delay_s", "is_too_late"), [(0.02, 0, False), (0.195, 0.17, False), (0.8, 0, True)]
)
def test_only_lateness_that_lasts_delays_a_stream(block_s, delay_s, is_too_late):
    judge = Lateness()
    for first in np.arange(0, 10, block_s):
        judge.note(first, first + block_s + 0.3 * (4 <= first < 4 + block_s))
    assert (judge.delay_s, judge.is_too_late) == (pytest.approx(delay_s), is_too_late)


def test_what_cannot_be_joined_is_refused(pylsl):
    with pytest.raises(InputError, match="Leave out --fast"):
        join("simulated", "any", realtime=False)
    with pytest.raises(InputError, match=r"lsl:NAME, and not 'emg\.edf'"):
        side_requests(["emg.edf"])
    with (
        Amplifier(pylsl) as amp,
        pytest.raises(
            InputError, match=f"the simulated patient and .*{amp.name}' have a channel C3"
        ),
    ):
        join("simulated", amp.name)
