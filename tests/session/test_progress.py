import json
from types import SimpleNamespace

import pytest

from regrasp.session.options import PlayOptions
from regrasp.session.plan import Run
from regrasp.session.profile import Profile
from regrasp.session.scoring.progress import ProgressKeeper
from regrasp.session.scoring.rewards import Rewards, Standing
from regrasp.session.trial import Score, Trial
from regrasp.signals.origin import Origin


@pytest.fixture
def play(tmp_path):
    """A session of `n_hits` trials of 10 points each. Returns its figures and warnings."""

    def play(n_hits, level="two-hands", *, live=True, simulated=False, scripted=False, **chosen):
        options = PlayOptions(level=level, source="", patient=str(tmp_path / "p.toml"), **chosen)
        source = SimpleNamespace(live=live, origin=Origin(simulated=simulated))
        rewards, warnings, run = Rewards(), [], Run(1, n_hits, scripted)
        keeper = ProgressKeeper(
            options, options.load_level(), Profile(code="P017"), source, rewards, warnings.append
        )
        for _ in range(n_hits):
            rewards.take(Trial(1, run, "left", 0, 1, None, None, "hit", "", Score(10)))
            keeper.save()
        keeper.close()
        return SimpleNamespace(**keeper.figures(), start=rewards.before, warnings=warnings)

    return play


@pytest.fixture
def path(tmp_path):
    return tmp_path / "P017.progress.json"


def test_bests_last_by_level_and_growth_by_place(play, path):
    assert play(5).saved_in == str(path)
    assert play(2).start == Standing(best_score=50, best_streak=5, growth=1)
    assert play(1, "open-hand").start == Standing(growth=2)
    assert play(1, "grips").start == Standing()
    stored = json.loads(path.read_text())
    assert stored["bests"]["two-hands"] == {"score": 50, "streak": 5}
    assert (stored["format"], stored["growth"]) == (1, {"garden": 3, "workshop": 1})


@pytest.mark.parametrize(
    "how", [{"live": False}, {"simulated": True}, {"scripted": True}, {"growth": 120}]
)
def test_only_a_patients_own_earned_play_counts(play, path, how):
    play(1)
    before = path.read_bytes()
    assert play(9, **how).saved_in is None
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "damage",
    [
        lambda sound: b"",
        lambda sound: sound[:40],
        lambda sound: b"\0" * len(sound),
        lambda sound: b"[]",
        lambda sound: sound.replace(b'"garden": 1', b'"garden": 900'),
    ],
)
def test_a_damaged_file_is_kept_and_its_spare_stands_in(play, path, damage):
    play(3)
    damaged = damage(path.read_bytes())
    for number in (1, 2):
        path.write_bytes(damaged)
        session = play(1)
        assert session.start == Standing(30, 3, number)
        assert "is damaged" in session.warnings[0]
    assert [each.read_bytes() for each in path.parent.glob("*damaged*")] == [damaged] * 2
    assert not play(1).warnings


def test_with_both_copies_damaged_both_are_kept(play, tmp_path):
    play(3)
    for each in tmp_path.iterdir():
        each.write_text(each.name)
    assert "starts anew" in play(1).warnings[0]
    kept = {each.read_text() for each in tmp_path.glob("*damaged*")}
    assert kept == {"P017.progress.json", "P017.progress.spare.json"}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('"format": 1', '"format": 2', "later version"), ("P017", "P099", "that of 'P099'")],
)
def test_a_file_that_is_not_ours_to_change_is_left_alone(play, path, old, new, cause):
    play(3)
    path.write_text(foreign := path.read_text().replace(old, new))
    session = play(5)
    assert cause in session.warnings[0]
    assert (path.read_text(), session.saved_in) == (foreign, None)


def test_a_file_saved_by_a_windows_editor_still_reads(play, path):
    play(3)
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-16"))
    session = play(1)
    assert (session.start.best_score, session.warnings) == (30, [])


def test_a_write_that_fails_is_told_and_leaves_the_old_file(play, path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    play(3)
    before = {each: each.read_bytes() for each in path.parent.iterdir()}
    monkeypatch.setattr("os.fsync", full)
    session = play(5)
    assert "No space left" in session.warnings[0]
    assert (session.saved_in, session.after["best_score"]) == (None, 50)
    assert {each: each.read_bytes() for each in path.parent.iterdir()} == before
