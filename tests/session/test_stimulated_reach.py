"""A reach's muscles in sequence, judged by the pulses at each emulated stimulator."""

import re
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from regrasp.levels.errors import SettingsError
from regrasp.session.devices.stimulation import Stimulation
from regrasp.signals.errors import InputError
from tests.hardware.safety.rig import STIMULATORS, Rig, charge_mc
from tests.session.test_self_paced import own_time, patient
from tests.session.test_station import DOCS
from tests.session.worn import prescribed

PROFILE = """
[stimulation.reach]
side = "right"
muscles = [
  { muscle = "deltoid", channel = 3, current_ma = 20, delay_s = 0 },
  { muscle = "triceps", channel = 1, current_ma = 12, delay_s = 0.4 },
]
"""
STATION = """
[stimulator]
device = "p24:emulated"
reach.side = "right"
reach.muscles = [{ muscle = "Deltoid", channel = 3 }, { muscle = "triceps", channel = 1 }]
"""


def reach(name, profile=None):
    currents = {} if profile else {"right": 20}
    options = {"stimulator": f"{name}:emulated", "current_ma": currents}
    (order,) = prescribed("reach-the-glass", profile, **options).orders
    return order, Rig(order.dose, order.limits, name).arm()


def trains(rig):
    channels = sorted({pulse.channel for pulse in rig.pulses})
    return {n: [pulse for pulse in rig.pulses if pulse.channel == n] for n in channels}


@pytest.mark.parametrize("name", STIMULATORS)
def test_the_deltoid_leads_and_each_muscle_has_its_own_ramp(name):
    _, rig = reach(name)
    rig.hold("right", 1)
    rig.hold(None, 0.2)
    deltoid, *others = trains(rig).values()
    assert [0.25 <= round(x[0].time - deltoid[0].time, 6) < 0.29 for x in others] == [True] * 2
    for train, report in zip((deltoid, *others), rig.of_kind("delivered"), strict=True):
        assert train[0].current_ma <= 3 and max(pulse.current_ma for pulse in train) == 20
        assert 0.96 < train[-1].time <= 1 + 1e-6
        assert len(train) == pytest.approx(30 * (1 - train[0].time), abs=1.5)
        assert report.charge_mc == pytest.approx(charge_mc(train), rel=0.08)


@pytest.mark.parametrize("name", STIMULATORS)
def test_a_stop_between_two_muscles_lets_no_later_one_begin(name):
    _, rig = reach(name)
    rig.hold("right", 0.2)
    rig.rules.stop("Pressed.")
    rig.hold("right", 0.5)
    assert list(trains(rig)) == [1] and rig.pulses_after(0.2 + 1e-6) == []


def test_each_muscle_gets_the_profiles_channel_current_and_delay():
    _, rig = reach("p24", PROFILE)
    rig.hold("right", 1)
    seen = {n: (round(train[0].time, 1), train[-1].current_ma) for n, train in trains(rig).items()}
    assert seen == {3: (0, 20), 1: (0.4, 12)}


@pytest.mark.parametrize("calibrates", [True, False])
def test_calibration_never_stimulates(calibrates):
    order, wire = reach("rehastim2")
    supervisor = SimpleNamespace(demand=lambda time, side, *_: wire.hold(side, 0.1))
    output = Stimulation(supervisor, order, Mock(), Mock())
    runs = {"trials": 1, "feedback": int(not calibrates)}
    rules = {"task": {"movement": "reach"}, "self_paced": {"calibration": "user-triggered"}}
    rig = own_time(calibrates=calibrates, runs=runs, **rules)
    rig.play(patient(rig, score=[(1, 2)], gyro=[(1, 2)]), chunk=10)
    assert any(feedback.side for feedback in rig.feedback)
    for turn, feedback in enumerate(rig.feedback):
        output.renew(turn / 10, feedback)
    assert bool(wire.pulses) != calibrates


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("current_ma = 12", "current_ma = 23", "triceps current of 23 mA is above the limit"),
        ("channel = 1, c", "channel = 2, c", "on channel 2, and the station on channel 1"),
        ('"deltoid"', '"biceps"', "station has only: deltoid, triceps"),
        ('"triceps", channel = 1 }', '"deltoid", channel = 1 }', "deltoid is listed twice"),
        ('"triceps", channel = 1 }', '"triceps", channel = 3 }', "both on channel 3"),
        ('\nside = "right"', '\nside = "left"', "Add --hands left"),
    ],
)
def test_a_sequence_that_is_beyond_a_limit_or_miswired_is_refused(tmp_path, old, new, message):
    (tmp_path / "station.toml").write_text(STATION.replace(old, new))
    with pytest.raises((InputError, SettingsError), match=message):
        prescribed("reach-the-glass", PROFILE.replace(old, new), station=tmp_path / "station.toml")


def test_a_person_is_given_no_guessed_sequence():
    real = {"stimulator": "p24:COM3", "current_ma": {"right": 10}, "arm": True}
    with pytest.raises(InputError, match=r"Add \[stimulation\.reach\]"):
        prescribed("reach-the-glass", "\n", **real)


def test_the_manuals_reach_and_poses_can_be_played(tmp_path):
    (station, wired, *_), (*_, profile) = (
        re.findall(r"```toml\n(.*?)```", (DOCS / name).read_text("utf-8"), re.DOTALL)
        for name in ("station.md", "safety.md")
    )
    (tmp_path / "station.toml").write_text(station + wired)
    room = {"station": tmp_path / "station.toml", "exoskeleton": "none", "arm": True}
    (order,) = prescribed("reach-the-glass", profile, **room).orders
    assert [lead.channel for lead in order.dose.leads("right")] == [3, 4, 2]
    (order,) = prescribed("open-hand", profile, exoskeleton="maestro:emulated").orders
    assert order.exercise.target_deg == {"thumb": -10, "index": -15}
