import shutil
from pathlib import Path

import pytest

from regrasp.research.replay import replay_session
from regrasp.session import screen
from regrasp.session.options import PlayOptions
from regrasp.session.play import play as play_session
from tests.session.lenders import SIMULATED
from tests.session.test_engine import READY, Game
from tests.support import QUICK_LEVEL

FES = {"stimulator": "rehastim2:emulated", "current_ma": {"left": 14, "right": 20}}


def assert_exact(summary, folder=None):
    """By the replay's own verdict, and by comparing all that it returns with the summary."""
    result = replay_session(folder or summary["session"])
    assert result["differences"] == []
    assert result["exact"]
    for key in ("trials", "score", "accuracy", "hit_rate", "stimulations", "level", "decoder"):
        assert result[key] == summary[key]
    return result


def outcomes(summary):
    return [trial["outcome"] for trial in summary["trials"]]


@pytest.fixture(scope="package")
def play(tmp_path_factory):
    """A fast session with no pictures. `script` presses the game's keys; `tables` end the level."""

    def play(script=None, *, tables="", game=None, console=None, **chosen):
        out = tmp_path_factory.mktemp("played")
        (out / "quick.toml").write_text(QUICK_LEVEL + tables)
        usual = {"level": str(out / "quick.toml"), "source": SIMULATED, "out": out, "runs": 1}
        usual |= {"fast": True, "headless": script is None}
        game = game or Game(script or (lambda game: iter(())), [READY])
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("DISPLAY", ":0")
            patch.setattr("regrasp.session.end_screen._END_SCREEN_S", 0.0)
            patch.setattr(
                "regrasp.session.keeping.model_archive.ModelArchive._draw", lambda *_: None
            )
            patch.setattr("regrasp.session.screen.FROZEN_AFTER_S", float("inf"))
            patch.setattr(screen, "Child", lambda module: game)
            return play_session(PlayOptions(**usual | chosen), console=console)

    return play


@pytest.fixture(scope="package")
def calibrated(play):
    """It calibrates, plays a run, refits, and plays another."""
    tables = "[runs]\ncalibration = 1\nafter_refit = 1\n"
    return play(tables=tables, decoder="csp-lda", trials=12, runs=2)


@pytest.fixture(scope="package")
def from_model(play, calibrated):
    return play(decoder="csp-lda", model=calibrated["session"], trials=4, seed=2, **FES)


@pytest.fixture
def copy_of(tmp_path):
    return lambda summary: Path(shutil.copytree(summary["session"], tmp_path / "moved"))
