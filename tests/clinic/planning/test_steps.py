import pytest

from regrasp.clinic.planning.catalogue import catalogue
from regrasp.clinic.planning.cautions import cautions
from regrasp.clinic.planning.difficulty import meaning
from regrasp.clinic.planning.draft import PlanDraft
from regrasp.clinic.planning.steps import default_plan, describe, level_for, new_step
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.plan import Plan, Step
from regrasp.levels.errors import SettingsError
from regrasp.levels.loader import built_in_names
from regrasp.session.scoring.staircase import Staircase

BALL = 'name = "ball"\ntitle = "Pick it up"\n[task]\nmovement = "grasp"\nhands = "left"\n'


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "levels").mkdir()
    (tmp_path / "levels" / "ball.toml").write_text(BALL)
    return tmp_path


def test_a_step_changes_its_level():
    step = Step(level="grips", trials=9, runs=2, settings={"scene.place": "kitchen"})
    level = level_for(step)
    assert (level.runs.trials, level.runs.feedback, level.scene.place) == (9, 2, "kitchen")
    assert describe(step) == "Grips: right arm, medium, 2 runs of 9 trials"


@pytest.mark.parametrize(
    ("difficulty", "hold_s", "time_s", "words"),
    [
        ("easy", 0, 4, "gets feedback as soon as the attempt is seen"),
        ("medium", 0.5, 3.2, "must keep trying for 0.5 s"),
        ("hard", 1, 2.4, "must keep trying for 1 s"),
    ],
)
def test_the_words_for_a_difficulty_are_what_the_session_asks(difficulty, hold_s, time_s, words):
    level = level_for(Step(level="two-hands", difficulty=difficulty))
    staircase = Staircase(level)
    staircase.begin()
    assert (staircase.challenge.hold_s, staircase.challenge.time_s) == (hold_s, time_s)
    assert meaning(level) == f"The patient has {time_s} s, and {words}."


@pytest.mark.parametrize("name", built_in_names())
def test_each_difficulty_means_something_else_or_the_level_says_that_it_has_none(name):
    levels = [level_for(Step(level=name, difficulty=each)) for each in ("easy", "medium", "hard")]
    if name in ("first-steps", "squeeze"):
        assert levels[0] == levels[2]
        assert "difficulty" in meaning(levels[0])
    else:
        assert len(set(map(meaning, levels))) == 3


def test_settings_that_are_valid_only_together_are_checked_together():
    slow = {"timing.feedback_s": 1.0, "feedback.hold_s": 0.95}
    with pytest.raises(SettingsError, match=r"“Time to keep trying” cannot be 0\.95"):
        level_for(Step(level="two-hands", settings=slow))
    mended = slow | {"feedback.step_s": 0.01}
    assert level_for(Step(level="two-hands", settings=mended)).feedback.hold_s == 0.95


@pytest.mark.parametrize("key", ["name", "title.x", "nothing.x", "runs.trails", "runs", ""])
def test_an_unknown_setting_is_refused(key):
    step = Step(level="two-hands", settings={key: 1})
    with pytest.raises(SettingsError, match=r"not a (setting|known key)"):
        level_for(step)
    assert describe(step) == "two-hands: cannot be played as it is planned"


def test_a_level_of_one_arm_trains_the_affected_one():
    assert level_for(new_step("grips", "left")).task.hands == "left"
    assert level_for(new_step("two-hands", "left")).task.hands == "both"


@pytest.mark.parametrize("name", built_in_names())
def test_a_new_step_is_cautioned_for_the_other_arm_alone(name):
    level = level_for(new_step(name, "left"))
    assert list(cautions(level, "left")) == []
    other = ["This trains the left arm, and the affected arm is the right."]
    assert list(cautions(level, "right")) == ([] if level.task.hands == "both" else other)


def seconds(*steps):
    """Of a usual visit, and of the first."""
    review = PlanDraft(Plan(steps=steps), "left").review()
    return review.calibrated.longest_s, review.uncalibrated.longest_s


def test_the_default_plan_fits_an_appointment():
    usual, first = seconds(*default_plan(Patient(code="P1")).steps)
    assert 20 * 60 < usual < first < 40 * 60


def test_breaks_count_between_steps_and_not_after_the_last():
    step = Step(level="two-hands", trials=10, runs=1, break_after_s=45)
    assert seconds(step, step)[0] == 100 + 45 + 100


def test_a_level_that_comes_twice_calibrates_once_if_its_calibration_still_fits():
    step = Step(level="two-hands", trials=10, runs=1)
    usual, first = seconds(step)
    assert seconds(step, step.but(difficulty="hard"))[1] == first + usual
    assert seconds(step, step.but(settings={"task.movement": "grasp"}))[1] == 2 * first
    daily = Step(level="squeeze")
    assert seconds(daily, daily)[1] == 2 * seconds(daily)[1]


def test_a_clinics_own_level_is_offered_and_played(folder):
    offers = catalogue(folder).offers
    assert sorted(offer.name for offer in offers if not offer.is_own) == built_in_names()
    own = offers[-1]
    assert (own.title, own.line, own.needs) == ("Pick it up", "Grasp, on a cue.", "Needs EEG")
    assert level_for(new_step("ball", "right", folder), folder).task.hands == "right"


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("torn", b"name = ", "not valid TOML"),
        ("binary", bytes(range(256)), "TOML"),
        ("typo", b'name = "typo"\ntitle = "T"\nruns.trails = 3', "Did you mean trials?"),
        ("unsuited", b'name = "unsuited"\ntitle = "T"\ntask.movement = "elbow"', "cannot show"),
        ("copy", BALL.encode(), 'Write name = "copy"'),
        ("grips", b'name = "grips"\ntitle = "T"', "a built-in level has this name"),
        ("my ball", BALL.encode(), "rename it"),
    ],
)
def test_a_broken_file_is_named_and_breaks_nothing(folder, name, content, reason):
    (folder / "levels" / f"{name}.toml").write_bytes(content)
    found = catalogue(folder)
    assert reason in found.broken[f"{name}.toml"]
    assert str(folder) not in found.broken[f"{name}.toml"]
    assert [offer.name for offer in found.offers if offer.is_own] == ["ball"]
    assert level_for(Step(level="grips"), folder).title == "Grips"


def test_a_steps_level_is_never_a_path(folder, monkeypatch):
    (folder / "outside.toml").write_text(BALL.replace("ball", "outside"))
    monkeypatch.chdir(folder)
    for name in ("../outside", "outside.toml", "levels/ball.toml", "ball.toml", "*"):
        with pytest.raises(SettingsError, match="There is no level"):
            level_for(Step(level=name), folder)
