from itertools import groupby
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from regrasp.decoding import sections
from regrasp.decoding.adaptive.screening import are_stuck
from regrasp.decoding.chance import chance_bound
from regrasp.decoding.filters import BandPass
from regrasp.decoding.hold import HoldRule
from regrasp.decoding.sliding import SlidingWindow
from regrasp.signals.errors import InputError

NOISE = np.random.default_rng(0).normal(size=(3, 600))


def test_the_filter_is_scipys_and_an_offset_does_not_ring():
    sections = signal.butter(4, (8, 30), "bandpass", fs=128, output="sos")
    expected = signal.sosfilt(sections, NOISE - NOISE[:, :1])
    assert np.allclose(BandPass(8, 30, 128)(NOISE + 1e4), expected, atol=1e-8)


@given(cuts=st.lists(st.integers(0, 600), max_size=12), gaps=st.sets(st.integers(0, 599)))
def test_chunks_change_nothing_even_around_missing_samples(cuts, gaps):
    data = NOISE.copy()
    data[1, list(gaps)] = np.inf
    band_pass = BandPass(8, 30, 128)
    pieces = np.hstack([band_pass(part) for part in np.split(data, sorted(cuts), axis=1)])
    assert np.array_equal(pieces, BandPass(8, 30, 128)(data), equal_nan=True)
    assert set(np.flatnonzero(~np.isfinite(pieces[0]))) == gaps


@pytest.mark.parametrize(
    "private", [{}, {"_sosfilt": lambda: None}, {"_sosfilt": lambda *arrays: None}]
)
def test_a_scipy_whose_private_loop_has_changed_filters_the_same(monkeypatch, private):
    monkeypatch.setattr(sections, "import_module", lambda _: SimpleNamespace(**private))
    design = signal.butter(4, (8, 30), "bandpass", fs=128, output="sos")
    fallback, state = sections.fastest_filter(), np.zeros((3, 4, 2))
    parts = [part.copy() for part in np.hsplit(NOISE, 2)]
    for part in parts:
        fallback(design, part, state)
    assert np.array_equal(np.hstack(parts), signal.sosfilt(design, NOISE))


def test_this_scipy_has_the_loop_that_makes_a_step_quick():
    assert sections.filter_in_place is not sections.through_sosfilt


def test_a_filter_refuses_another_number_of_channels():
    band_pass = BandPass(8, 30, 128)
    band_pass(NOISE[:2])
    with pytest.raises(ValueError, match="has 2 channels, and got 3"):
        band_pass(NOISE)


@given(cuts=st.lists(st.integers(0, 600), max_size=12), length=st.integers(1, 200))
def test_a_sliding_window_holds_the_newest_samples(cuts, length):
    window, seen = SlidingWindow(3, length), np.full((3, length), np.nan)
    for part in np.split(NOISE, sorted(cuts), axis=1):
        window.push(part)
        seen = np.hstack((seen, part))
        assert np.array_equal(window.samples, seen[:, -length:], equal_nan=True)


@given(start=st.integers(1, 63), run=st.integers(1, 20), needed=st.integers(2, 16))
def test_a_channel_is_stuck_wherever_a_long_enough_run_lies(start, run, needed):
    raw = NOISE[:, :64].copy()
    raw[1, start : start + run] = 7.0
    longest = max(len(list(same)) for _, same in groupby(raw[1]))
    assert are_stuck(raw, needed).tolist() == [False, longest >= needed, False]


def test_a_band_above_the_rate_is_refused():
    with pytest.raises(InputError, match="rate above 60 Hz"):
        BandPass(8, 30, 50)


def test_a_class_is_held_only_after_an_unbroken_run_above_the_threshold():
    rule = HoldRule(threshold=0.6, hold=20)
    seconds = [0.9, 0.9, 0.55, 0.9, 0.9, 0.9, 0.9, None, 0.9, 0.1, 0.1, 0.1]
    held = [
        rule.update(10 * step, None if p is None else np.array([1 - p, p]))
        for step, p in enumerate(seconds)
    ]
    assert held == [None] * 5 + [1, 1] + [None] * 4 + [0]


def test_the_chance_bound_for_80_trials_is_the_papers():
    assert chance_bound(80) == pytest.approx(0.614, abs=5e-4)
    assert chance_bound(80, n_tries=5) > chance_bound(80) > chance_bound(240)
