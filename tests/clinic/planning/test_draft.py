import pytest

from regrasp.clinic.planning.draft import PlanDraft
from regrasp.clinic.planning.step_draft import StepDraft
from regrasp.clinic.planning.steps import level_for, new_step
from regrasp.clinic.planning.wording import GROUPS, WORDS
from regrasp.clinic.records import patients, plans
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.plan import Plan, Step
from regrasp.decoding.registry import SETTINGS, is_outside
from regrasp.levels.loader import built_in_names
from regrasp.levels.schema import Level
from regrasp.signals.errors import InputError


def draft_of(name, **typed):
    draft = StepDraft(new_step(name, "left"), "left")
    for key, value in typed.items():
        draft.enter(key.replace("__", "."), value)
    return draft


def with_each_decoder():
    for name in built_in_names():
        decoders = draft_of(name).settings.get("decoder.name")
        for decoder in decoders.choices if decoders else [None]:
            if not (decoder and is_outside(decoder)):
                yield draft_of(name, decoder__name=decoder, gates__emg=True)


def test_every_setting_of_a_level_and_of_each_decoder_is_offered_with_a_label():
    tables = {name: value for name, value in Level(name="a", title="A") if name in GROUPS}
    assert Level.model_fields.keys() - tables.keys() == {"format", "name", "title", "protocol"}
    every = {f"{table}.{key}" for table, value in tables.items() for key, _ in value}
    for name in SETTINGS:
        every |= (
            set() if is_outside(name) else {f"decoder.{k}" for k in SETTINGS[name]().model_dump()}
        )
    offered = {key for draft in with_each_decoder() for key in draft.settings}
    assert offered - {"break"} == every - {"difficulty.start"} == WORDS.keys()


def test_every_field_reads_back_what_it_shows():
    for draft in with_each_decoder():
        before = draft.step()
        for key in list(draft.settings):
            draft.enter(key, draft.shown(key))
        assert (draft.step(), draft.mistakes, draft.review().problem) == (before, {}, "")


@pytest.mark.parametrize(
    ("name", "has", "lacks"),
    [
        ("first-steps", "timing.lesson_s", "runs.feedback decoder.name difficulty.time_s"),
        ("two-hands", "feedback.false_activation_rate", "steering.reach task.actions gates.gaze"),
        ("squeeze", "runs.always_rest", "difficulty.success_rate feedback.false_activation_rate"),
        ("elbow-ball", "self_paced.timeout_s gates.muscles", "timing.cue_s difficulty.hold_s"),
        ("free-arm", "steering.reach difficulty.assistance", "self_paced.timeout_s scene.bar"),
    ],
)
def test_only_the_settings_that_apply_are_offered(name, has, lacks):
    keys = draft_of(name).settings.keys()
    assert keys >= set(has.split())
    assert not keys & set(lacks.split())


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("timing.rest_s", " 2,5 s", 2.5),
        ("runs.feedback_rest", "35", 0.35),
        ("difficulty.time_s", "4 to 2,5", {"easiest": 4, "hardest": 2.5}),
        ("decoder.bands_hz", "8-12; 16 - 24", [[8, 12], [16, 24]]),
        ("decoder.ignore", "T7, Fp1", ["T7", "Fp1"]),
        ("task.actions", ["target-1", "target-4"], ["target-1", "target-4"]),
    ],
)
def test_what_is_typed_reaches_the_level_through_the_records(clinic, therapist, key, typed, value):
    patients.create(clinic, therapist, Patient(code="P1"))
    draft = draft_of("four-targets", **{key: typed})
    plans.save(clinic, therapist, "P1", Plan(steps=(draft.step(),)))
    (step,) = plans.current(clinic, therapist, "P1").steps
    table, name = key.split(".")
    assert level_for(step).model_dump(mode="json")[table][name] == value
    assert StepDraft(step, "left").changed == [key]


@pytest.mark.parametrize("typed", ["", "0", "501", "2.5", "many", "nan", "1e99", "9" * 999, "²"])
def test_a_mistyped_number_stays_in_its_field_with_what_is_allowed(typed):
    draft = draft_of("two-hands", runs__trials=typed)
    assert draft.shown("runs.trials") == typed
    assert draft.review().problem == "Trials per run: Give a whole number, 1 to 500."
    draft.enter("runs.trials", "12")
    assert (draft.review().problem, draft.step().trials) == ("", 12)


def test_another_decoder_brings_its_own_settings():
    draft = draft_of("elbow-ball", decoder__n_folds="3", decoder__name="onset")
    assert "high_pass_hz" not in level_for(draft.step()).decoder.model_extra
    assert draft.changed == ["decoder.name"]
    draft.enter("decoder.name", "mrcp-svm")
    assert level_for(draft.step()) == level_for(new_step("elbow-ball", "left"))


def test_a_setting_that_is_no_longer_shown_is_no_longer_in_force():
    draft = draft_of("two-hands", gates__emg=True, gates__muscles="EMG a", gates__emg_within_s="x")
    draft.enter("gates.emg", False)
    assert (draft.step().settings, draft.mistakes) == ({}, {})


@pytest.mark.parametrize("name", built_in_names())
def test_each_movement_that_is_offered_can_be_played_and_undone(name):
    draft = draft_of(name)
    for movement in draft.settings["task.movement"].choices:
        draft.enter("task.movement", movement)
        assert level_for(draft.step()).task.movement == movement
    draft.enter("task.movement", draft.settings["task.movement"].default)
    first, now = level_for(new_step(name, "left")), level_for(draft.step())
    assert (now.task.actions, now.gates) == (first.task.actions, first.gates)


def test_resetting_keeps_the_counts_and_returns_to_the_affected_arm():
    draft = draft_of("grips", task__hands="right", timing__rest_s="x", runs__trials="30")
    draft.reset_all()
    assert (draft.step(), draft.mistakes) == (new_step("grips", "left").but(trials=30), {})


def test_the_length_has_the_calibration_of_a_decoder_that_needs_one_on_every_visit():
    kept, daily = (draft_of(name).review() for name in ("two-hands", "squeeze"))
    assert kept.calibrated.longest_s < kept.uncalibrated.longest_s
    assert daily.calibrated == daily.uncalibrated


def test_steps_are_added_moved_and_removed():
    draft = PlanDraft(Plan(), "left")
    with pytest.raises(InputError, match="The plan is empty"):
        draft.plan()
    for name in ("grips", "squeeze", "two-hands"):
        draft.add(name)
    draft.move(draft.steps[2], -1)
    draft.move(draft.steps[0], -1)
    draft.remove(draft.steps[2])
    assert [step.level for step in draft.plan().steps] == ["grips", "two-hands"]
    assert draft.differs_from(Plan())
    assert not draft.differs_from(draft.plan())


def test_a_template_turns_to_this_patients_arm():
    draft = PlanDraft(Plan(), "right")
    steps = [new_step(name, "left") for name in ("grips", "two-hands")]
    draft.apply_template(Plan(steps=steps))
    assert [level_for(step).task.hands for step in draft.plan().steps] == ["right", "both"]


def test_a_plan_whose_level_is_gone_can_be_opened_and_mended():
    draft = PlanDraft(Plan(), "left")
    draft.apply_template(Plan(steps=(Step(level="gone"), Step(level="grips"))))
    assert draft.review().calibrated is None
    with pytest.raises(InputError, match=r"Step 1, gone\. There is no level 'gone'"):
        draft.plan()
    draft.remove(draft.steps[0])
    assert len(draft.plan().steps) == 1


@pytest.mark.parametrize(
    "settings", [{"decoder.name": "uninstalled"}, {"task.movement": "wave"}, {"timing.rest_s": "2"}]
)
def test_a_step_that_this_station_cannot_play_can_be_reset(settings):
    draft = StepDraft(Step(level="two-hands", settings=settings), "left")
    assert "cannot be" in draft.review().problem
    assert all(draft.shown(key) is not None and each.help for key, each in draft.settings.items())
    draft.reset_all()
    assert draft.review().problem == ""


@pytest.mark.parametrize(
    ("level", "decoder", "usual"), [("two-hands", "csp-lda", 0.5), ("four-targets", "adaptive", 0)]
)
@pytest.mark.parametrize("typed", [None, "0", "0.5"])
def test_with_another_decoder_the_hold_that_is_shown_is_played(level, decoder, usual, typed):
    draft = draft_of(level, decoder__name=decoder)
    if typed:
        draft.enter("feedback.hold_s", typed)
    shown = float(draft.shown("feedback.hold_s"))
    assert shown == level_for(draft.step()).feedback.hold_s == float(typed or usual)
