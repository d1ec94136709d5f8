"""A replay shows what the patient saw. Simulated."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from regrasp.game.messages import Setup
from regrasp.research.replay import replay_session
from regrasp.session import screen
from regrasp.signals.errors import InputError
from tests.session.lenders import SIMULATED
from tests.session.test_engine import READY, Game, key
from tests.support import PROFILE, regrasp_json

OWN_PROFILE = PROFILE + '[body]\naffected = "left"\nskin_tone = 5\n[needs]\nlanguage = "de"\n'


class Recorded(Game):
    def send(self, message):
        if isinstance(message, Setup):
            self.setup = message
        super().send(message)


def test_the_window_gets_the_patients_setup_and_each_view(play, calibrated, tmp_path, monkeypatch):
    def therapist(game):
        yield from game.until(lambda view: view.phase == "cue")
        yield [key("pause")]
        yield [key("resume")]

    def researcher(game):
        yield from game.until(lambda view: view.phase == "paused")
        yield [key("quit")]

    (profile := tmp_path / "P017.toml").write_text(OWN_PROFILE)
    seen, shown = Recorded(therapist, [READY]), Recorded(researcher, [READY])
    chosen = {"decoder": "csp-lda", "model": calibrated["session"], "patient": str(profile)}
    summary = play(therapist, game=seen, trials=2, growth=40, place="garden", **chosen)
    profile.unlink()
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(screen, "Child", lambda module: shown)
    assert replay_session(summary["session"], window=True)["exact"]
    assert shown.setup.realtime and shown.setup.window
    for name in ("body", "needs", "place", "movement", "title"):
        assert getattr(shown.setup, name) == getattr(seen.setup, name)
    assert shown.views == seen.views[: len(shown.views)]
    assert (shown.views[-1].phase, shown.views[-1].growth) == ("paused", 40)


@pytest.mark.slow
def test_the_pictures_are_the_originals(calibrated, quick_level, tmp_path):
    (profile := tmp_path / "P017.toml").write_text(OWN_PROFILE)
    options = ["--source", SIMULATED, "--decoder", "csp-lda", "--model", calibrated["session"]]
    options += ["--patient", profile, "--trials", 1, "--runs", 1, "--headless", "--fast"]
    options += ["--quality", "low", "--screenshots", tmp_path / "then", "--out", tmp_path]
    folder = regrasp_json("play", quick_level, *options)["session"]
    regrasp_json("replay", folder, "--screenshots", tmp_path / "now")
    then, now = (sorted((tmp_path / name).iterdir()) for name in ("then", "now"))
    assert [path.name for path in now] == [path.name for path in then]
    assert len(now) >= 6
    for pair in zip(then, now, strict=True):
        old, new = (np.asarray(Image.open(path), dtype=float) for path in pair)
        assert np.abs(old - new).mean() < 0.5, pair


def test_no_picture_goes_into_the_sessions_folder(calibrated):
    with pytest.raises(InputError, match="another folder"):
        replay_session(calibrated["session"], screenshots=Path(calibrated["session"]) / "again")


def test_a_window_needs_a_display(calibrated, monkeypatch):
    monkeypatch.setattr("regrasp.research.replay.window.has_display", lambda: False)
    with pytest.raises(InputError, match="--screenshots"):
        replay_session(calibrated["session"], window=True)
