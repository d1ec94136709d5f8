"""The station file: what is plugged in where. docs/station.md describes it."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from regrasp.hardware.exoskeletons.rig import Joint, Rig
from regrasp.hardware.trigger_box import CODES
from regrasp.levels.toml_file import Table, read_toml, validate
from regrasp.signals.movement import GRIPS, SIDES, TARGETS, Side
from regrasp.signals.preferences import Corner

_DEFAULT_CODES = {
    "cue_left": 1,
    "cue_right": 2,
    "cue_rest": 3,
    "feedback_off": 10,
    "feedback_left": 11,
    "feedback_right": 12,
    "outcome_void": 20,
    "run_start": 30,
    "movement_onset": 40,
    "target_reached": 41,
    "detection": 42,
    **{f"cue_{name}": code for code, name in enumerate(TARGETS, 51)},
    **{f"cue_{name}": code for code, name in enumerate(GRIPS, 61)},
}
_TRIGGER_EVENTS = (
    "run_start",
    *(f"phase_{name}" for name in ("fixation", "ready", "feedback", "rest", "break", "end")),
    *(f"cue_{name}" for name in (*SIDES, "rest", *TARGETS, *GRIPS)),
    "detection",
    "movement_onset",
    "target_reached",
    *(
        f"{kind}_{name}"
        for kind in ("feedback", "scripted", "stimulation", "exoskeleton", "robot")
        for name in (*SIDES, "off")
    ),
    *(f"outcome_{name}" for name in ("hit", "miss", "rested", "false", "void", "scripted")),
    "pause",
    "resume",
    "fault",
)
_DEVICE = 'a driver and its port in quotes, such as "{}:COM3"'
_NAME = "a name in quotes, of 1 to 60 letters"
_JOINTS = "a list of tables, one for each joint"


class Muscle(Table):
    channel: int = Field(ge=1, le=64)
    muscle: str = Field(min_length=1, max_length=60, description=_NAME)


class ReachTable(Table):
    side: Side
    muscles: list[Muscle] = Field(min_length=1, description="a list of tables, one for each muscle")

    @model_validator(mode="after")
    def _no_muscle_comes_twice(self) -> Self:
        names = [each.muscle.casefold() for each in self.muscles]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"The {twice[0]} is listed twice. Give each muscle its own name.")
        return self


class StimulatorTable(Table):
    device: str = Field(description=_DEVICE.format("rehastim2"))
    left: Muscle | None = None
    right: Muscle | None = None
    reach: ReachTable | None = None

    @model_validator(mode="after")
    def _each_muscle_has_its_channel(self) -> Self:
        wired = list(self.muscles.items())
        wired += [(self.reach.side, each) for each in self.reach.muscles] if self.reach else []
        if not wired:
            raise ValueError('Add a muscle: left = { channel = 1, muscle = "wrist extensors" }.')
        on_channel: dict[int, str] = {}
        for side, each in wired:
            name = f"{side} {each.muscle}"
            if (other := on_channel.setdefault(each.channel, name)).casefold() != name.casefold():
                raise ValueError(
                    f"The {other} and the {name} are both on channel {each.channel}. "
                    "Give each its own."
                )
        return self

    @property
    def muscles(self) -> dict[Side, Muscle]:
        return {side: muscle for side in SIDES if (muscle := getattr(self, side))}


class JointTable(Table):
    name: str = Field(min_length=1, max_length=60, description=_NAME)
    side: Side
    rest_deg: float = Field(default=0, ge=-180, le=180)


class ServoTable(JointTable):
    channel: int = Field(ge=0, le=252)
    rest_position: int = Field(ge=0, le=100_000)
    direction: Literal[1, -1]
    per_degree: float = Field(ge=1, le=10_000)
    bears_weight: bool = False

    @field_validator("direction", mode="before")
    @classmethod
    def _is_a_number(cls, value: object) -> object:
        if isinstance(value, bool):  # Python takes true for 1
            raise ValueError("It must be 1 or -1, not true or false.")
        return value


class ExoskeletonTable(Table):
    device: str = Field(description=_DEVICE.format("dynamixel"))
    baud: int = Field(default=Rig.baud, ge=9600, le=4_500_000)
    joints: list[ServoTable] = Field(min_length=1, description=_JOINTS)

    @property
    def rig(self) -> Rig:
        return Rig(tuple(Joint(**joint.model_dump()) for joint in self.joints), self.baud)


class JointOutletTable(Table):
    name: str = Field(min_length=1, max_length=60, description=_NAME)
    joints: list[JointTable] = Field(min_length=1, description=_JOINTS)


class TriggerBoxTable(Table):
    port: str = Field(min_length=1, description='a port in quotes, such as "COM3"')
    baud: int = Field(default=115_200, ge=300, le=4_000_000)
    pulse_ms: float = Field(default=10, ge=1, le=100)
    codes: dict[str, object] = Field(
        default=dict(_DEFAULT_CODES), description="a table such as { cue_left = 1 }"
    )

    @model_validator(mode="after")
    def _codes_can_be_sent(self) -> Self:
        for event, code in self.codes.items():
            if event not in _TRIGGER_EVENTS:
                raise ValueError(
                    f"There is no event {event} to give a code. "
                    f"Events: {', '.join(_TRIGGER_EVENTS)}."
                )
            if type(code) is not int or code not in CODES:
                raise ValueError(
                    f"The code for {event} cannot be {code!r}. It must be a whole number from "
                    f"{CODES[0]} to {CODES[-1]}."
                )
        return self

    def code_of(self, trial_type: str) -> int | None:
        code = self.codes.get(trial_type.replace("/", "_"))
        return code if isinstance(code, int) else None


class StopSwitchTable(Table):
    device: str = Field(description='"gamepad", "gamepad:NAME" or "emulated"')
    button: int | None = Field(default=None, ge=0, le=255)


class PhotodiodeTable(Table):
    patch: bool = True  # sessions draw it
    corner: Corner = "bottom-right"
    channel: str | None = Field(default=None, min_length=1, max_length=60, description=_NAME)
    delay_ms: float | None = Field(default=None, ge=-100, le=500)
    spread_ms: float | None = Field(default=None, ge=0, le=500)


class Station(Table):
    stimulator: StimulatorTable | None = None
    exoskeleton: ExoskeletonTable | None = None
    joint_outlet: JointOutletTable | None = None
    trigger_box: TriggerBoxTable | None = None
    stop_switch: StopSwitchTable | None = None
    photodiode: PhotodiodeTable | None = None

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if self.model_fields_set:
            return self
        raise ValueError(f"It lists no device. Add one of: {', '.join(type(self).model_fields)}.")


NO_STATION = Station.model_construct()


def load_station(path: Path | None) -> Station:
    return NO_STATION if path is None else validate(Station, read_toml(path), str(path))
