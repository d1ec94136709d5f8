"""Finding, checking and overriding levels."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from regrasp.levels.errors import SettingsError
from regrasp.levels.schema import FORMAT, LESSON, NO_DECODER, Decoder, Level, has_usual_hold
from regrasp.levels.toml_file import Model, Table, did_you_mean, read_toml, validate

_FOLDER = Path(__file__).parent
_NAMING_TABLES = ("decoder", "task")


@dataclass(frozen=True)
class Vocabulary:
    """The names that a level may use, which the packages above this one own."""

    protocols: Collection[str]
    movements: Collection[str]
    decoders: Mapping[str, type[BaseModel]]  # each with the schema of its settings


def built_in_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def built_in_path(name: str) -> Path:
    if name not in (names := built_in_names()):
        raise SettingsError(
            f"There is no level or file '{name}'.{did_you_mean(name, names)} "
            f"Give a TOML file or a built-in level: {', '.join(names)}."
        )
    return _FOLDER / f"{name}.toml"


def load_level(name_or_path: str, vocabulary: Vocabulary) -> Level:
    """Load a built-in level by name, or a TOML file."""
    path = Path(name_or_path)
    if name_or_path in built_in_names() or not path.exists():
        path = built_in_path(name_or_path)
    values = read_toml(path)
    if isinstance(stated := values.get("format"), int) and stated > FORMAT:
        raise SettingsError(
            f"{path} is a level of format {stated}, for a newer Regrasp. "
            f"This one reads up to format {FORMAT}. Update Regrasp."
        )
    return _checked(values, vocabulary, str(path))


def override(level: Level, key: str, value: object, vocabulary: Vocabulary, origin: str) -> Level:
    """A copy of `level` with one dotted key changed, checked like a file's."""
    return override_all(level, {key: value}, vocabulary, origin)


def override_all(
    level: Level, changes: Mapping[str, object], vocabulary: Vocabulary, origin: str
) -> Level:
    """The changes are checked together, as one may be valid only with another."""
    values = level.model_dump()
    if changes.get("decoder.name", level.decoder.name) != level.decoder.name:
        values["decoder"] = {}  # the settings were another decoder's
        if has_usual_hold(level):
            del values["feedback"]["hold_s"]
    for key, value in changes.items():
        table, _, name = key.partition(".")
        if not isinstance(values.get(table), dict):
            raise SettingsError(f"{origin}: {key} is not a setting of a level.")
        values[table][name] = value
    return _checked(values, vocabulary, origin)


def _checked(values: dict[str, Any], vocabulary: Vocabulary, origin: str) -> Level:
    """Raises with all of the level's mistakes at once."""
    mistakes: list[str] = []

    def attempt(model: type[Model], table: dict[str, Any], *within: str) -> Model | None:
        try:
            return validate(model, table, origin, within)
        except SettingsError as error:
            mistakes.append(str(error))
            return None

    decoders = vocabulary.decoders
    if values.get("protocol") == LESSON:
        values, decoders = {"decoder": {"name": NO_DECODER}} | values, {NO_DECODER: Table}
    level = attempt(Level, values)
    decoder, task = (v if isinstance(v := values.get(key), dict) else {} for key in _NAMING_TABLES)
    for key, value, allowed in (
        ("protocol", values.get("protocol"), vocabulary.protocols),
        ("decoder.name", decoder.get("name"), decoders),
        ("task.movement", task.get("movement"), vocabulary.movements),
    ):
        if isinstance(value, str) and value not in allowed:
            remedy = f"It must be one of {', '.join(allowed)}.{did_you_mean(value, allowed)}"
            mistakes.append(f"{origin}: {key} cannot be {value!r}. {remedy}")
    settings = None
    if schema := decoders.get(str(decoder.get("name", Decoder().name))):
        settings = attempt(schema, {k: v for k, v in decoder.items() if k != "name"}, "decoder")
    if level and level.feedback.hold_s + 2 * level.feedback.step_s > level.timing.feedback_s:
        mistakes.append(
            f"{origin}: feedback.hold_s cannot be {level.feedback.hold_s:g}, as no trial could "
            f"be won. It must be well below timing.feedback_s ({level.timing.feedback_s:g})."
        )
    if mistakes or level is None or settings is None:
        raise SettingsError("\n".join(mistakes))
    # With its defaults written out, a stored level does not depend on a later version's.
    return level.model_copy(
        update={"decoder": level.decoder.model_copy(update=settings.model_dump())}
    )
