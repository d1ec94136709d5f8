"""What a patient's visit would be if it began now, and what stands in its way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from regrasp.clinic.planning.cautions import fewest_trials
from regrasp.clinic.planning.length import Length, level_length
from regrasp.clinic.planning.steps import default_plan, describe, level_for
from regrasp.clinic.records import participations, patients, plans, sessions, setups
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.participations import Participation
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.plan import Plan, Step
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import Actor, Right
from regrasp.clinic.station import dose, study_play
from regrasp.clinic.station.engine_words import without_commands
from regrasp.clinic.station.last_model import (
    LastModel,
    carries_over,
    is_simulation,
    last_model,
    what_a_fit_fixes,
)
from regrasp.clinic.station.obstacle import Obstacle
from regrasp.clinic.station.step_devices import StepDevices, devices_for
from regrasp.clinic.station.step_play import is_offscreen, unwritten_options
from regrasp.levels.errors import SettingsError
from regrasp.levels.schema import LESSON, Level
from regrasp.session.game_setup import game_setup
from regrasp.session.prescription import prescribe
from regrasp.session.screen import has_display
from regrasp.signals.errors import InputError

_NO_DISPLAY = (
    "This station has no display for the patient's game. Connect one, and start the console "
    "from its desktop."
)


@dataclass(frozen=True)
class BriefedStep:
    step: Step
    level: Level
    title: str
    devices: StepDevices
    model: LastModel | None
    calibrates: bool  # whether it opens with calibration runs
    length: Length


@dataclass(frozen=True)
class Briefing:
    """`steps` has every step of the plan unless there are `obstacles`."""

    patient: Patient
    plan: Plan
    setup: Setup
    room: bytes  # the station's file
    played: tuple[SessionRecord, ...]
    study: Participation | None = None  # the one that the visit would be part of
    steps: tuple[BriefedStep, ...] = ()
    dose: tuple[str, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()

    @property
    def has_output(self) -> bool:
        return any(each.devices.has_output for each in self.steps)

    @property
    def length(self) -> Length:
        breaks = Length.of(sum(each.step.break_after_s for each in self.steps[:-1]))
        return sum((each.length for each in self.steps), breaks)

    def is_as(self, other: "Briefing") -> bool:
        """Records carry their versions, so even a change that was taken back shows."""
        return self._confirmable() == other._confirmable()

    def _confirmable(self) -> tuple[object, ...]:
        levels = [each.level for each in self.steps]
        return self.patient, self.plan, self.setup, self.room, self.dose, self.study, levels


def brief(clinic: Clinic, actor: Actor, code: str, *, afresh: bool = False) -> Briefing:
    """With `afresh`, no earlier visit's model is counted on."""
    actor.require(Right.DEVICES)
    with clinic.reading():
        patient = patients.get(clinic, actor, code)
        plan = plans.current(clinic, actor, code) or default_plan(patient)
        setup = setups.current(clinic, actor, code)
        played = tuple(sessions.of_patient(clinic, actor, code))
        study = participations.running(clinic, actor, code)
    today = Briefing(patient, plan, setup or Setup(), room_as_written(clinic), played, study)
    obstacles = list(_general_obstacles(clinic, today, is_set_up=setup is not None))
    # While the dose or a device is amiss, each step would only say so again.
    checks_devices = not obstacles
    steps: list[BriefedStep] = []
    for number, step in enumerate(plan.steps, 1):
        try:
            level = level_for(step, clinic.folder)
        except SettingsError as error:
            obstacles.append(Obstacle(f"Level {number} of the plan: {error}", "Plan"))
            continue
        model = None if afresh else last_model(clinic, actor, played, level, today.setup.source)
        steps.append(briefed := _briefed(clinic, today, step, level, model, steps))
        obstacles += _step_obstacles(clinic, today, briefed, checks_devices=checks_devices)
    today = replace(today, steps=tuple(steps), obstacles=tuple(dict.fromkeys(obstacles)))
    lines = dose.describe_dose(patient, today.setup, clinic) if today.has_output else []
    return replace(today, dose=tuple(lines))


def room_as_written(clinic: Clinic) -> bytes:
    return clinic.station_file.read_bytes() if clinic.station_file.is_file() else b""


def _briefed(
    clinic: Clinic,
    today: Briefing,
    step: Step,
    level: Level,
    model: LastModel | None,
    earlier: Sequence[BriefedStep],
) -> BriefedStep:
    try:
        devices = devices_for(clinic, today.patient, today.setup, level)
    except (InputError, SettingsError):  # the general obstacles tell of it
        devices = StepDevices()
    inherits = carries_over(level) and any(
        what_a_fit_fixes(each.level) == what_a_fit_fixes(level)
        for each in earlier
        if each.level.protocol != LESSON
    )
    has_model = bool(model) or inherits or is_simulation(today.setup.source)
    calibrates = not has_model and level.protocol != LESSON
    length = level_length(level, calibrated=has_model)
    title = describe(step, clinic.folder)
    return BriefedStep(step, level, title, devices, model, calibrates, length)


def _general_obstacles(clinic: Clinic, today: Briefing, *, is_set_up: bool) -> Iterator[Obstacle]:
    patient, setup = today.patient, today.setup
    if patient.archived:
        yield Obstacle("This patient is archived.", "Details")
    if not today.plan.steps:
        yield Obstacle("The plan has no level.", "Plan")
    yield from dose.obstacles(clinic, patient, setup)
    if not is_set_up:
        yield Obstacle("No amplifier or devices have been chosen yet.", "Set-up")
    elif not (setup.headless or has_display() or is_offscreen(setup)):
        yield Obstacle(_NO_DISPLAY, "Set-up")


def _step_obstacles(
    clinic: Clinic, today: Briefing, briefed: BriefedStep, *, checks_devices: bool
) -> Iterator[Obstacle]:
    level, profile = briefed.level, today.patient.profile()
    if briefed.calibrates and level.runs.trials < (fewest := fewest_trials(level)):
        yield Obstacle(f"{level.title} needs {fewest} trials per run or more to calibrate.", "Plan")
    if is_simulation(today.setup.source) and level.protocol != LESSON and not level.runs.feedback:
        text = (
            f"{level.title} only calibrates, which the simulated patient has done. Give it a run."
        )
        yield Obstacle(text, "Plan")
    if today.study and (
        text := study_play.obstacle(clinic, today.study, level, today.setup.source)
    ):
        yield Obstacle(text, "Plan")
    if not checks_devices:
        return
    options = unwritten_options(clinic, today.patient, today.setup, briefed.devices)
    options = replace(options, blind=today.study is not None)
    try:
        game_setup(options, level, profile)
        prescribe(options, profile, level)
    except (InputError, SettingsError) as error:
        yield Obstacle(f"{level.title}: {without_commands(str(error))}", "Set-up")
