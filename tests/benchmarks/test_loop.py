from contextlib import closing

import pytest

from benchmarks.speed.closed_loop.delays import Switch, delays_ms
from benchmarks.speed.closed_loop.sessions import logging_frames
from regrasp.game.messages import Setup, Shown, View
from regrasp.session.screen import Screen
from regrasp.signals.clock import now
from tests.support import wait_until


def test_a_decision_is_timed_to_its_own_first_command_and_never_to_the_next_ones():
    decided = [Switch(1.0, True), Switch(2.0, False), Switch(3.0, True), Switch(5.0, True)]
    commands = [(0.5, True), (1.002, True), (1.05, True), (2.004, False), (5.001, True)]
    assert delays_ms(decided, commands) == [
        (decided[0], pytest.approx(2)),
        (decided[1], pytest.approx(4)),
        (decided[3], pytest.approx(1)),
    ]


@pytest.mark.slow
def test_the_probe_logs_when_the_game_has_drawn_a_movement(tmp_path, monkeypatch):
    log = tmp_path / "frames.tsv"
    for name, value in (logging_frames(log) | {"SDL_AUDIODRIVER": "dummy"}).items():
        monkeypatch.setenv(name, value)
    setup = Setup("Probe", "extend-and-grasp", window=False, realtime=True)
    with closing(Screen(setup)) as screen:
        screen.wait_until_ready()
        screen.show(View(phase="feedback", cue="left", moving="left"), sent_at := now(), trial=1)
        (shown,) = wait_until(lambda: [n for n in screen.poll(0.1) if isinstance(n, Shown)], 120)
    still, *_, moving = (line.split("\t") for line in log.read_text().splitlines())
    assert (still[1], moving[1]) == ("0", "1")
    assert sent_at < float(moving[0]) <= shown.time
