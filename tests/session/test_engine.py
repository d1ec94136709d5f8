"""The engine with a stimulator on its emulator, and a game whose messages a test dictates."""

import json
from collections import deque

import pytest

from regrasp.game.messages import Failed, Pressed, Ready, Show, Sight
from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.session import play as playing
from regrasp.session import screen
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin
from tests.support import QUICK_LEVEL, events, streams

READY = Ready("none")
SIGHTLESS = Sight(sees=False, reason="The headset was taken off.")
_TURNS = 25  # of the engine, in which a wrong resume would show


class Game:
    """`script` yields the game's next messages, or None for a turn with none."""

    def __init__(self, script, greeting):
        self.views, self._said, self._script = [], deque(greeting), script(self)

    def send(self, message):
        if isinstance(message, Show):
            self.views.append(message.view)

    def receive(self, timeout=0.0):
        if self._said:
            return self._said.popleft()
        self._said.extend(next(self._script, None) or ())
        return None

    def close(self):
        pass

    def until(self, condition):
        while not (self.views and condition(self.views[-1])):
            yield

    def idle(self):
        yield from [None] * _TURNS


def key(name):
    return Pressed(name, 0.0)


@pytest.fixture
def session(monkeypatch, tmp_path):
    """Plays in a window, so that somebody is taken to be there."""
    level = tmp_path / "quick.toml"
    level.write_text(QUICK_LEVEL + '[decoder]\nname = "Eager"\n[runs]\nfeedback_rest = 0\n')
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr("regrasp.session.end_screen._END_SCREEN_S", 0.0)

    def session(script, greeting=(READY,), **chosen):
        game = Game(script, greeting)
        monkeypatch.setattr(screen, "Child", lambda module: game)
        usual = {"stimulator": "rehastim2:emulated", "current_ma": {"right": 12}, "fast": True}
        usual |= {"level": str(level), "source": "simulated:channels=16", "trials": 2}
        options = PlayOptions(
            rehearse=True,
            hands="right",
            runs=1,
            out=tmp_path / "out",
            **usual | chosen,
        )
        return play(options), game

    return session


def reports(summary):
    return [row[0] for row in streams(summary["session"])["Devices"]["time_series"]]


def log(summary, *prefixes):
    rows = events(summary["session"])
    return [row["trial_type"] for row in rows if row["trial_type"].startswith(prefixes)]


def in_a_burst(game):
    yield from game.until(lambda view: view.moving)
    yield from [None] * 10


def test_it_hurts_stops_all_output_until_the_therapist_goes_on(session):
    paused = []

    def script(game):
        yield from in_a_burst(game)
        yield [key("hurts"), key("resume")]
        yield from game.idle()
        paused.append(game.views[-1])
        yield [key("3"), key("pause"), Sight(sees=True)]
        yield from game.idle()
        paused.append(game.views[-1])
        yield [key("resume")]

    summary, game = session(script)
    assert [(view.phase, view.hurts, view.moving) for view in paused] == [
        ("paused", True, None)
    ] * 2
    assert not any(view.hurts for view in game.views if view.phase != "paused")
    assert [trial["outcome"] for trial in summary["trials"]] == ["void", "hit", "hit"]
    assert (summary["hurts"], log(summary, "hurts", "resume")) == (1, ["hurts", "resume"])
    (hurts,), ended = events(summary["session"], "hurts"), "confirmed/stimulation/off"
    assert abs(int(events(summary["session"], ended)[0]["sample"]) - int(hurts["sample"])) <= 3
    assert reports(summary).count("armed") == 2


def test_it_hurts_after_the_last_trial_is_a_pause_and_no_celebration(session):
    paused = []

    def script(game):
        yield from game.until(lambda view: view.phase == "rest" and view.trial == view.n_trials)
        yield [key("hurts")]
        yield from game.idle()
        paused.append(game.views[-1])
        yield [key("resume")]

    summary, game = session(script)
    assert [(view.phase, view.hurts) for view in paused] == [("paused", True)]
    assert (summary["ended"], game.views[-1].phase) == ("completed", "end")


@pytest.mark.slow
def test_a_catch_trial_that_is_paused_after_a_false_detection_is_void(session):
    def script(game):
        yield from game.until(lambda view: view.phase == "feedback" and view.rest_sign)
        yield from game.idle()  # 5 s of its 12
        yield [key("hurts")]
        yield from game.idle()
        yield [key("resume")]

    chosen = {"stimulator": None, "current_ma": {}, "threshold": 0.02, "trials": 6}
    summary, _ = session(script, level="reach-the-glass", source="simulated", **chosen)
    (paused,) = (trial for trial in summary["trials"] if trial["void_reason"])
    assert (paused["cue"], paused["outcome"]) == ("rest", "void")


def test_losing_sight_stops_all_output_and_nothing_resumes_without_it(session):
    paused = []

    def script(game):
        yield from in_a_burst(game)
        for messages in ([SIGHTLESS], [key("resume")], [Sight(sees=True)]):
            yield messages
            yield from game.idle()
            paused.append(game.views[-1])
        yield [key("resume")]

    summary, _ = session(script)
    assert [view.phase for view in paused] == ["paused"] * 3
    assert "taken off" in paused[0].notice
    assert [trial["outcome"] for trial in summary["trials"]] == ["void", "hit", "hit"]
    (pause,), ended = events(summary["session"], "pause"), "confirmed/stimulation/off"
    assert abs(int(events(summary["session"], ended)[0]["sample"]) - int(pause["sample"])) <= 3


@pytest.mark.parametrize(("view", "said"), [("headset", ()), ("screen", (SIGHTLESS,))])
def test_nothing_is_armed_before_the_patient_can_see(session, view, said):
    def script(game):
        yield from game.idle()
        yield [key("resume")]
        yield from game.idle()
        yield [key("quit")]

    summary, game = session(script, (*said, READY), view=view, fast=False)
    assert {view.phase for view in game.views} == {"paused", "end"}
    assert "armed" not in reports(summary)
    assert not log(summary, "resume", "cue")


def test_a_display_that_the_game_cannot_fill_opens_no_device(session, tmp_path):
    with EmulatorServer() as device, pytest.raises(InputError, match="no display 2"):
        real = {"stimulator": f"rehastim2:{device.port}", "arm": True, "bench": True, "fast": False}
        session(Game.idle, (Failed("There is no display 2."),), display=2, **real)
    assert not device.pulses
    assert not (tmp_path / "out").exists()


def test_a_live_sessions_progress_is_shown_in_the_next(session, monkeypatch, tmp_path):
    def as_if_live(*arguments):
        source = open_source(*arguments)
        source.live, source.origin = True, Origin()
        return source

    (profile := tmp_path / "P017.toml").write_text('code = "P017"')
    chosen = {"patient": str(profile), "stimulator": None, "current_ma": {}}
    session(Game.idle, **chosen)
    assert not list(tmp_path.glob("*progress*"))
    open_source = playing._open_source
    monkeypatch.setattr(playing, "_open_source", as_if_live)
    (first, _), (_, game) = (session(Game.idle, **chosen) for _ in range(2))
    assert (game.views[0].growth, game.views[0].best_score) == (1, first["score"])
    assert json.loads((tmp_path / "P017.progress.json").read_text())["growth"] == {"garden": 2}
