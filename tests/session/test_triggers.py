"""A session's events as TTL codes, heard at the trigger box."""

from contextlib import closing

import pytest

from regrasp.hardware.emulators.trigger_box import TriggerBoxEmulator
from regrasp.session.devices.triggers import Triggers
from regrasp.session.events import DETECTION, Event
from regrasp.session.station import TriggerBoxTable
from regrasp.signals.errors import InputError
from regrasp.signals.movement import GRIPS, TARGETS
from tests.session.test_self_paced import own_time, patient
from tests.session.worn import prescribed


def codes_heard(events, **how):
    with (
        TriggerBoxEmulator() as box,
        closing(Triggers(TriggerBoxTable(port=box.port), realtime=False)) as triggers,
    ):
        for event in events:
            triggers.send(event, **how)
    return [marker.lines for marker in box.markers]


def test_a_self_paced_hit_marks_its_detection_its_onset_and_its_target():
    rig = own_time(task={"movement": "elbow"}, runs={"trials": 1})
    rig.play(patient(rig, score=[(1, 2)]))
    events = [entry for entry in rig.entries if isinstance(entry, Event)]
    assert codes_heard(events) == [30, 2, 42, 12, 40, 41, 10]


def test_a_blind_session_withholds_the_code_of_a_detection():
    events = [Event(0, kind) for kind in ("cue/right", DETECTION, "feedback/right")]
    cue, _, feedback = codes_heard(events)
    assert codes_heard(events, is_blind=True) == [cue, feedback]


def test_each_target_and_grip_has_its_own_code():
    events = [Event(0, f"cue/{name}") for name in (*TARGETS, *GRIPS)]
    assert codes_heard(events) == [51, 52, 53, 54, 61, 62, 63, 64]


def test_the_option_adds_emulates_or_leaves_out_the_stations_box(tmp_path):
    (station := tmp_path / "station.toml").write_text('[trigger_box]\nport = "COM5"\npulse_ms = 4')

    def box(port, station=station):
        return prescribed("elbow-ball", trigger_box=port, station=station).trigger_box

    assert (box("COM7", None).port, box("none")) == ("COM7", None)
    assert (box("emulated").port, box("emulated").pulse_ms) == ("emulated", 4)
    with pytest.raises(InputError, match="names COM7, and the station has COM5"):
        box("COM7")
