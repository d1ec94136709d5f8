"""The engine on the samples' clock, between a console and a game that a test speaks for."""

import json
from collections import deque
from pathlib import Path

import numpy as np
import pytest

from regrasp.game.messages import Glimpse, Show
from regrasp.session import screen
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.session.remote import engine
from regrasp.session.remote.console import Console
from regrasp.session.remote.messages import (
    Heartbeat,
    Note,
    Pause,
    Quit,
    Resume,
    SetDifficulty,
    SetTrialsLeft,
    Skip,
    Status,
    Stop,
    WantPicture,
)
from regrasp.signals.clock import now
from tests.session.test_engine import READY, Game, key, reports
from tests.support import QUICK_LEVEL, events, pulses, streams

_TURNS = 25


class Therapist:
    """The console's end of the link. `script` yields the requests of each turn."""

    def __init__(self, script):
        self.status, self.silent_for_s = Status(), 0.0
        self.game, self.told_to_game = Game(lambda game: iter(()), [READY]), []
        self.game.send = self.told_to_game.append
        self._said, self._script = None, script(self)

    def send(self, status):
        self.status = status

    def receive(self):
        if self._said is None:
            requests = next(self._script, None) or ()
            self._said = deque([Heartbeat(now() - self.silent_for_s), *requests])
        if self._said:
            return self._said.popleft()
        self._said = None
        return None

    def in_game(self, *messages):
        self.game._said.extend(messages)

    def resume(self, seen=None):
        return Resume((seen or self.status).n_halts, now())

    def until(self, condition):
        for _ in range(50_000):
            if condition(self.status):
                return
            yield
        raise AssertionError(f"it never happened: {self.status}")

    def in_a_burst(self):
        yield from self.until(lambda status: any(each.acting for each in status.devices))
        yield from [None] * 10

    def stays_off(self):
        yield from [None] * _TURNS
        assert (self.status.state, self.status.devices[0].armed) == ("paused", False)


@pytest.fixture
def session(monkeypatch, tmp_path):
    level = tmp_path / "quick.toml"
    level.write_text(QUICK_LEVEL + '[decoder]\nname = "Eager"\n[runs]\nfeedback_rest = 0\n')
    monkeypatch.setattr(engine, "STATUS_EVERY_S", 0.0)

    def session(script, **chosen):
        therapist = Therapist(script)
        usual = {"stimulator": "rehastim2:emulated", "current_ma": {"right": 12}, "hands": "right"}
        usual |= {"level": str(level), "source": "simulated:channels=16", "rehearse": True}
        usual |= {"trials": 2, "runs": 1, "fast": True, "headless": True, "out": tmp_path / "out"}
        with monkeypatch.context() as patch:
            patch.setattr(screen, "Child", lambda module: therapist.game)
            console = Console(therapist)
            return play(PlayOptions(**usual | chosen), console.say, console), therapist

    return session


def assert_no_pulse_in_a_pause(summary, n_pauses):
    markers = streams(summary["session"])["Markers"]
    stamps = zip(markers["time_series"], markers["time_stamps"], strict=True)
    rows = [(row[0], stamp) for row, stamp in stamps]
    times = np.array([pulse.time for pulse in pulses(summary["session"])])
    voids = [stamp for name, stamp in rows if name == "outcome/void"]
    assert len(voids) == n_pauses
    for began in voids:
        ended = min(
            (stamp for name, stamp in rows if "cue/" in name and stamp > began), default=1e12
        )
        assert ((times > began - 0.2) & (times <= began)).any()
        assert not ((times > began + 0.05) & (times < ended)).any()


def paused_views(desk):
    shown = (each for each in desk.told_to_game if isinstance(each, Show))
    return [each for each in shown if each.view.phase == "paused"]


def test_no_resume_undoes_a_stop_that_it_has_not_seen(session):
    def script(desk):
        yield from desk.in_a_burst()
        desk.in_game(key("resume"))
        yield [desk.resume(), Stop("Stop was pressed."), desk.resume()]
        yield from desk.stays_off()
        assert desk.status.pause_reason == "Stopped: all output is off. Stop was pressed."

        seen = desk.status
        desk.in_game(key("hurts"))
        yield [desk.resume(seen)]
        yield [desk.resume(seen)]
        yield from desk.stays_off()
        assert desk.status.hurts and "Resume goes on" in desk.status.pause_reason
        assert "stopped or paused since" in desk.status.refusal

        yield [Resume(desk.status.n_halts, now() - 5)]  # it had waited in a frozen engine
        yield from desk.stays_off()
        yield [desk.resume()]

    summary, desk = session(script)
    assert [trial["outcome"] for trial in summary["trials"]] == ["void", "hit", "hit"]
    assert_no_pulse_in_a_pause(summary, 1)
    assert [arming.by for arming in desk.status.armings] == ["start", "console"]
    assert reports(summary).count("armed") == 2
    assert desk.status.outcomes == {"void": 1, "hit": 2}
    (device,) = desk.status.devices
    charge_mc = sum(p.current_ma * p.width_us * 1e-6 for p in pulses(summary["session"]))
    assert (device.count, device.charge_mc) == (3, pytest.approx(charge_mc, rel=0.03))


def test_a_silent_console_stops_the_pulses_and_only_a_person_resumes(session, monkeypatch):
    def script(desk):
        yield from desk.in_a_burst()
        monkeypatch.setattr("regrasp.session.remote.console.SILENT_AFTER_S", -1.0)
        yield from desk.stays_off()
        assert desk.status.pause_reason == engine.UNWATCHED
        desk.in_game(key("resume"))
        yield [desk.resume()]
        yield from desk.stays_off()
        assert "not in view" in desk.status.obstacle
        monkeypatch.setattr("regrasp.session.remote.console.SILENT_AFTER_S", 60.0)
        yield from desk.stays_off()
        assert desk.status.obstacle == ""
        desk.in_game(key("resume"))
        yield from desk.stays_off()
        assert "only the console goes on" in desk.status.refusal
        yield [desk.resume()]

    summary, desk = session(script)
    assert_no_pulse_in_a_pause(summary, 1)
    assert [arming.by for arming in desk.status.armings] == ["start", "console"]
    assert {each.view.enter_goes_on for each in paused_views(desk)} == {False}
    assert summary["ended"] == "completed"


@pytest.mark.parametrize("first", [Stop(""), Pause(), Quit(), "an old heartbeat"], ids=str)
def test_nothing_is_armed_at_the_start_after_a_stop_or_without_a_heartbeat(session, first):
    def script(desk):
        if isinstance(first, str):
            desk.silent_for_s = 2.0
            yield
        else:
            yield [first, desk.resume()]
        desk.silent_for_s = 0.0
        yield from desk.stays_off()
        yield [Quit()]

    summary, desk = session(script)
    assert summary["ended"] == "stopped"
    assert "armed" not in reports(summary) and not desk.status.armings
    assert not events(summary["session"], "cue")


def test_with_no_device_play_needs_no_heartbeat_and_a_second_resume_skips_no_break(session):
    def script(desk):
        desk.silent_for_s = 60.0
        yield from desk.until(lambda status: status.phase == "break")
        yield [desk.resume()]
        assert not any(isinstance(each, Glimpse) for each in desk.told_to_game)
        yield [WantPicture()]

    summary, desk = session(script, stimulator=None, current_ma={}, runs=2, break_s=20)
    phases = events(summary["session"], "phase/")
    start = next(i for i, row in enumerate(phases) if row["trial_type"] == "phase/break")
    assert float(phases[start + 1]["onset"]) - float(phases[start]["onset"]) == pytest.approx(20)
    assert not events(summary["session"], "pause") and not desk.status.armings
    assert desk.told_to_game.count(Glimpse()) == 1


def test_with_no_device_enter_goes_on_unless_it_may_be_older_than_the_stop(session, monkeypatch):
    def script(desk):
        monkeypatch.setattr(engine, "FROZEN_AFTER_S", 3600.0)
        yield [Stop("")]
        for state in ("paused", "playing"):
            desk.in_game(key("resume"))
            yield from [None] * 3
            assert desk.status.state == state
            monkeypatch.setattr(engine, "FROZEN_AFTER_S", 0.0)
        yield [Quit()]

    summary, desk = session(script, stimulator=None, current_ma={})
    assert {each.view.enter_goes_on for each in paused_views(desk)} == {True}
    assert len(events(summary["session"], "resume")) == 1


def test_a_level_that_chooses_at_a_fixed_time_has_no_difficulty_to_change(session):
    def script(desk):
        yield [SetDifficulty(1.0)]

    summary, desk = session(
        script, level="squeeze", source="simulated", stimulator=None, current_ma={}, hands=None
    )
    assert desk.status.difficulty is None and "no difficulty" in desk.status.refusal
    assert [trial["challenge"] for trial in summary["trials"]] == [None] * 2


@pytest.mark.slow
def test_changes_are_recorded_and_the_session_replays_and_calibrates_another(session, tmp_path):
    level = tmp_path / "calibrating.toml"
    runs = "[runs]\ncalibration = 1\nafter_refit = 0\ncalibration_rest = 0.3\n"
    level.write_text(QUICK_LEVEL + runs)

    def script(desk):
        yield from desk.until(lambda status: status.trial == 2)
        yield [Skip("run", 1), SetTrialsLeft(10, 1), Note(7)]
        yield
        assert "too few trials" in desk.status.refusal
        yield from desk.until(lambda status: (status.run, status.trial) == (2, 2))
        yield [SetDifficulty(1.0), SetTrialsLeft(1, 2)]
        yield from desk.until(lambda status: (status.run, status.trial) == (3, 1))
        yield [SetDifficulty(0.5), SetTrialsLeft(11, 3)]

    plain = {"stimulator": None, "current_ma": {}, "hands": None, "rehearse": False}
    summary, _ = session(script, level=str(level), trials=10, runs=2, **plain)
    folder = Path(summary["session"])
    expected = [("trials", 12), ("note", 7), ("trials", 3), ("difficulty", 1)]
    expected += [("trials", 12), ("difficulty", 0.5)]
    stored = json.loads((folder / "summary.json").read_text())
    assert [(row["kind"], row["value"]) for row in stored["changes"]] == expected
    logged = [(row["trial_type"], float(row["value"])) for row in events(folder, "console/")]
    assert logged == [(f"console/{kind}", value) for kind, value in expected]
    in_xdf = [row for row in streams(folder)["Markers"]["time_series"] if "console/" in row[0]]
    assert [(row[0], json.loads(row[2])["value"]) for row in in_xdf] == logged
    holds = [trial["challenge"] and trial["challenge"]["hold_s"] for trial in summary["trials"]]
    assert (summary["calibration_trials"], holds) == (12, [None] * 2 + [1.0] * 2 + [0.5] * 11)

    again = {"fast": True, "headless": True, "out": tmp_path / "again"}
    replayed = play(PlayOptions(level=str(folder / "level.toml"), source=str(folder), **again))
    assert replayed["trials"] == summary["trials"] and not replayed["unknown_markers"]
    decisions = (
        streams(each["session"])["Decisions"]["time_series"] for each in (summary, replayed)
    )
    np.testing.assert_array_equal(*decisions)

    again |= {"source": "simulated:channels=16", "calibrate": [str(folder)], "trials": 1, "runs": 1}
    assert play(PlayOptions(level=str(level), **again))["ended"] == "completed"
