import numpy as np
import pytest

from regrasp.hardware.sources.stream_timing import StreamTiming

SFREQ = 200.0
TRUE = 500 + np.arange(2000) / SFREQ


def feed(stamps, arrivals=TRUE):
    timing, times, breaks = StreamTiming(SFREQ), [], []
    for start in range(0, len(stamps), 10):
        placed, steps = timing.place(stamps[start : start + 10], arrivals[start + 9])
        times.extend(placed)
        breaks.extend(start + step for step in steps)
    return timing, np.array(times), breaks


def test_jitter_is_tolerated():
    timing, _, breaks = feed(TRUE + np.random.default_rng(0).uniform(-0.008, 0.008, len(TRUE)))
    assert (breaks, timing.problem) == ([], "")
    assert timing.fresh_as_of == pytest.approx(TRUE[-1], abs=0.02)


@pytest.mark.parametrize("step", [-2.0, 200_000.0])
def test_a_step_of_the_senders_clock_is_a_break_and_the_stamps_stay_on_ours(step):
    timing, times, breaks = feed(TRUE + step * (np.arange(len(TRUE)) >= 1003))
    assert breaks == [1003]
    assert np.allclose(times, TRUE, rtol=0, atol=1e-6)
    assert timing.fresh_as_of == pytest.approx(TRUE[-1])


def test_a_dropout_is_a_break_and_keeps_its_gap():
    late = TRUE + 3 * (np.arange(len(TRUE)) >= 1000)
    _, times, breaks = feed(late, late)
    assert breaks == [1000]
    assert np.array_equal(times, late)


def test_stamps_on_the_calendars_clock_are_moved_to_ours():
    assert np.allclose(feed(TRUE + 1.7e9)[1], TRUE, rtol=0, atol=1e-5)


def test_a_backlog_is_old_however_recently_it_arrived():
    arrivals = np.where(np.arange(len(TRUE)) < 1400, TRUE, TRUE[-1])
    timing, _, _ = feed(TRUE[:1500], arrivals)
    assert TRUE[-1] - timing.fresh_as_of == pytest.approx(2.5, abs=0.02)


def test_a_drifting_crystal_is_not_taken_for_a_backlog():
    arrivals = 500 + (TRUE - 500) * 1.001
    assert feed(TRUE, arrivals)[0].fresh_as_of == pytest.approx(arrivals[-1], abs=1e-4)


def test_a_rate_that_falls_in_mid_stream_is_reported_with_both_rates():
    slow = np.concatenate((TRUE[:800], TRUE[799] + np.arange(1, 1201) / 110))
    assert "declares 200 Hz but sends 110 Hz" in feed(slow, slow)[0].problem
