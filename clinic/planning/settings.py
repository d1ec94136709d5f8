"""Every setting that has an effect in a level, generated from the schemas that check it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from regrasp.clinic.planning.setting import Kind, Range, Setting
from regrasp.clinic.planning.wording import CHOICE_WORDS, GROUPS, words_for
from regrasp.decoding.registry import SETTINGS, accepted, decoder_class, kind_of
from regrasp.levels.difficulty import spans
from regrasp.levels.errors import SettingsError
from regrasp.levels.schema import (
    LESSON,
    Difficulty,
    Gates,
    Level,
    Task,
    has_usual_hold,
    usual_hold_s,
)
from regrasp.session.classes import learns_rest
from regrasp.session.level_rules import check_level
from regrasp.signals.errors import InputError
from regrasp.signals.movement import MOVEMENTS, OBJECTS
from regrasp.signals.repertoire import ARM_CLASSES

# Their values decide which other settings there are.
SHAPING = ("task.movement", "task.hands", "decoder.name", "gates.emg")

_ALWAYS = "task.movement task.hands scene.place timing.fixation_s timing.rest_s runs.trials"
_CUES = "timing.ready_s timing.cue_s timing.feedback_s"
_DECODED = """scoring decoder gates.emg timing.break_s runs.calibration runs.feedback
    runs.recalibration runs.feedback_rest"""
_OF_KIND = {
    LESSON: f"{_CUES} scene.bar timing.scripted_s timing.lesson_s",
    "cued": f"{_CUES} {_DECODED} scene.bar timing.scripted_s feedback.threshold feedback.hold_s "
    "feedback.step_s feedback.movement_s",
    "continuous": f"{_CUES} {_DECODED} steering feedback.hold_s feedback.step_s",
    "onset": f"""{_DECODED} feedback.movement_s self_paced.timeout_s self_paced.jitter_s
        self_paced.refractory_s self_paced.threshold self_paced.onsets self_paced.calibration
        self_paced.rating_s""",
}
_OF_DIFFICULTY = """difficulty.success_rate difficulty.time_s difficulty.target_size
    difficulty.target_distance"""
_KINDS: dict[str | None, Kind] = {"integer": "number", "number": "number", "boolean": "switch"}
_TYPES = {bool: "boolean", int: "integer", float: "number"}


def settings_of(base: Level, changes: Mapping[str, Any]) -> dict[str, Setting]:
    """By key. Of `changes`, only those of SHAPING count, and they need not go together."""
    level = _shaped(base, changes)
    applying, found = set(_applying(level)), {}
    for table in GROUPS:
        for setting in _of_table(base, level, table):
            if applying & {table, setting.key}:
                found[setting.key] = setting
    return found


def _shaped(base: Level, changes: Mapping[str, Any]) -> Level:
    level = base
    for key in changes.keys() & SHAPING:
        table, name = key.split(".")
        changed = getattr(level, table).model_copy(update={name: changes[key]})
        level = level.model_copy(update={table: changed})
    return level


def _applying(level: Level) -> Iterator[str]:
    """Keys, and tables of which every key applies."""
    name, movement = level.decoder.name, level.task.movement
    kind = LESSON if level.protocol == LESSON else kind_of(name)
    yield from f"{_ALWAYS} {_OF_KIND[kind]}".split()
    if kind == LESSON:
        yield "runs.calibration_rest"
        return
    has_rest = learns_rest(level) or (level.task.hands != "both" and movement not in ARM_CLASSES)
    adapts = name != "cbpt"
    yield from _OF_DIFFICULTY.split() if adapts else ()
    conditions = {
        "task.actions": bool(_actions(movement)),
        "runs.calibration_rest": has_rest,
        "runs.always_rest": not has_rest,
        "runs.after_refit": not decoder_class(name).adapts,
        "feedback.false_activation_rate": bool(accepted(name, false_activation_rate=0)),
        "self_paced.false_per_minute": bool(accepted(name, false_per_minute=0)),
        "difficulty.hold_s": adapts and kind != "onset",
        "difficulty.assistance": adapts and level.protocol == "continuous",
        "gates.muscles": level.gates.emg,
        "gates.emg_within_s": level.gates.emg,
        "gates.gaze": movement == "take",
    }
    yield from (key for key, applies in conditions.items() if applies)


def _of_table(base: Level, level: Level, table: str) -> Iterator[Setting]:
    defaults = getattr(base, table).model_dump(mode="json")
    model: type[BaseModel] = type(getattr(base, table))
    if table == "decoder":
        if level.protocol == LESSON:
            return
        yield _setting("decoder.name", {}, base.decoder.name, level)
        model = SETTINGS[level.decoder.name]
        if level.decoder.name != base.decoder.name:
            defaults = to_jsonable_python(model())
    elif table == "feedback" and has_usual_hold(base):
        defaults["hold_s"] = usual_hold_s(level.decoder.name)
    for name, node in _nodes(model).items():
        if name in defaults:  # one that a level's file cannot hold is left out
            yield _setting(f"{table}.{name}", node, defaults[name], level)


@cache
def _nodes(model: type[BaseModel]) -> dict[str, dict[str, Any]]:
    schema, nodes = model.model_json_schema(), {}
    for name, node in schema["properties"].items():
        node = node | node.get("anyOf", [{}])[0]
        nodes[name] = node | schema.get("$defs", {}).get(node.get("$ref", "").split("/")[-1], {})
    return nodes


def _setting(key: str, node: dict[str, Any], default: Any, level: Level) -> Setting:
    plain = Setting(key, words_for(key), "text", default, may_be_empty="anyOf" in node)
    if choices := _choices(key, node, level):
        return replace(
            plain, kind="choices" if key == "task.actions" else "choice", choices=choices
        )
    kind = node.get("type") or _TYPES.get(type(default))  # an outside decoder's has no type
    if kind == "object":
        usual = spans(level)[key.partition(".")[2]]._asdict()
        limits = _range(node["properties"]["easiest"])
        return replace(plain, kind="bounds", range=limits, example=usual)
    if kind == "array":
        items = node["items"]
        if items["type"] == "string":
            return replace(plain, kind="names")
        if "band" in key:
            return replace(plain, kind="bands" if items["type"] == "array" else "band")
        return replace(plain, kind="numbers", range=_range(items))
    return replace(plain, kind=_KINDS.get(kind, "text"), range=_range(node | {"type": kind}))


def _range(node: dict[str, Any]) -> Range:
    least, most, above, below = map(
        node.get, ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum")
    )
    return Range(least, most, above, below, is_whole=node.get("type") == "integer")


def _choices(key: str, node: dict[str, Any], level: Level) -> dict[Any, str]:
    values, task = node.get("enum", ()), level.task
    if key == "decoder.name":
        kind = kind_of(level.decoder.name)
        return {name: name for name in SETTINGS if kind_of(name) == kind and _loads(name)}
    if key == "task.actions":
        values = _actions(task.movement)
    elif key == "task.movement":
        values = [each for each in MOVEMENTS if _suits(level, Task(movement=each, hands="left"))]
    elif key == "task.hands":
        values = [
            each for each in values if _suits(level, Task(movement=task.movement, hands=each))
        ]
    words = CHOICE_WORDS.get(key, {})
    return {each: words.get(each) or str(each).replace("-", " ").capitalize() for each in values}


def _actions(movement: str) -> tuple[str, ...]:
    return tuple(OBJECTS) if movement == "take" else ARM_CLASSES.get(movement, ())


def _suits(level: Level, task: Task) -> bool:
    bare = {"task": task, "gates": Gates(), "difficulty": Difficulty()}
    try:
        check_level(level.model_copy(update=bare), level.name)
    except SettingsError:
        return False
    return True


def _loads(decoder: str) -> bool:
    try:
        SETTINGS[decoder]
    except InputError:
        return False
    return True
