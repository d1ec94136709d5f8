from contextlib import closing
from xml.etree import ElementTree

import numpy as np
import pytest

from regrasp.clinic.station.checks import SignalCheck, look_around
from regrasp.clinic.station.equipment import source_choices
from regrasp.clinic.station.head_drawing import picture_of
from regrasp.session.fitting.checks import WatchSignal
from regrasp.signals.quality.faults import REMEDIES
from tests.clinic.fitting.fitted import wait_for

LABELS = ["EEG C3-Ref", "Cz", "C4", "Fz", "EMG <b>left</b>"]


def shapes(picture):
    groups = ElementTree.fromstring(picture.svg).findall("g[@data-site]")
    return {group.get("data-site"): group[1] for group in groups}


@pytest.mark.slow
def test_a_live_stream_is_found_and_its_flat_electrode_is_shown_with_the_remedy(pylsl):
    info = pylsl.StreamInfo("test-cap", "EEG", len(LABELS), 250, "float32", "test-cap-1")
    info.set_channel_labels(LABELS)
    info.set_channel_units("microvolts")
    outlet, noise = pylsl.StreamOutlet(info), np.random.default_rng(0)
    assert source_choices(look_around(), "lsl")["lsl:test-cap"] == "test-cap: 5 channels, 250 Hz"
    began, sent = pylsl.local_clock(), 0

    def stream():
        nonlocal sent
        if due := int((pylsl.local_clock() - began) * 250) - sent:
            outlet.push_chunk((noise.normal(0, 10, (due, 5)) * [1, 1, 0, 1, 1]).tolist())
            sent += due

    with closing(SignalCheck("P001", WatchSignal("lsl:test-cap"))) as check:
        wait_for(lambda: picture_of(*check.view()).advice or check.error, stream)
        picture = picture_of(*check.view())
        assert picture.advice == (f"C4: flat. {REMEDIES['flat']}",), check.error
        drawn = shapes(picture)
        assert [drawn[site].tag for site in ("C3", "Cz", "C4")] == ["circle", "circle", "rect"]
        assert float(drawn["C3"].get("cx")) < 0 < float(drawn["C4"].get("x"))
        assert float(drawn["Fz"].get("cy")) < 0
        assert picture.elsewhere == (("EMG <b>left</b>", "good"),)

        wait_for(lambda: check.view()[1])  # the stream has stopped
        silent = picture_of(*check.view())
        assert silent.advice == () and silent.elsewhere[0][1] == "unknown"


def test_a_source_that_cannot_be_opened_says_why_as_text():
    with closing(SignalCheck("P001", WatchSignal("simulated:<i>=1"))) as check:
        wait_for(lambda: check.is_over)
    picture = picture_of(*check.view())
    assert "<i>" in picture.verdict
    assert "<i>" in ElementTree.fromstring(picture.svg).get("aria-label")
