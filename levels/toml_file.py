"""Reading TOML as people save it, and explaining its mistakes."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from regrasp.levels.errors import SettingsError
from regrasp.signals.text_encoding import codec_of, is_other_code_page

_LARGEST_BYTES = 1_000_000
_SYNTAX_HINTS = (
    (r"[“”„‘’]", 'Use straight quotes (").'),  # noqa: RUF001
    (r'=\s*"[^"]*\\', "Double each backslash, or put the text in single quotes."),
    (r"=\s*-?\d+,\d", "Write decimals with a point: 0.5, not 0,5."),
    (r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b", "Write true or false, in lower case."),
    (r'^[^"#]*"[^"]*$', "Close the quotes."),
    (r"^\[[^\]]*$", "Close the bracket: [table]."),
    (r"^[\w.]+\s*:", "Write key = value, with an equals sign."),
    (r"=\s*(#|$)", "Give it a value, or leave the line out."),
    (r"=\s*\.\d", "Write the 0 before the point: 0.5."),
    (r"=\s*[\d.]+\s*%", "Write a share as a decimal: 0.7 for 70 %."),
    (r"=\s*[^\W\d]", 'Put text in quotes: key = "text".'),
    (r"=\s*[\d.]+\s*[^\W\d]", "Write the number without a unit."),
)

Model = TypeVar("Model", bound=BaseModel)

_LIMITS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}


class Table(BaseModel):
    """A TOML table that takes no unknown key and no value of another type."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    @field_validator("*")
    @classmethod
    def _is_printable(cls, value: object) -> object:
        if isinstance(value, str) and re.search(r"[\x00-\x08\x0b-\x1f]", value):
            raise ValueError(f"{value!r} holds a control character. Double each backslash.")
        return value


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise SettingsError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    codec = None if is_other_code_page(content) else codec_of(content)
    text = content.decode(*codec) if codec else None
    if len(content) > _LARGEST_BYTES or text is None or "\0" in text:
        raise SettingsError(
            f"{path} is not a TOML text file in an encoding that can be told. Save it as UTF-8."
        )
    # Word processors and web pages bring no-break spaces; DOS editors end with Ctrl-Z.
    text = re.sub(r"\r*\n|\r", "\n", text).replace("\xa0", " ").strip("\ufeff\x1a")
    text = re.sub(r"\A(\s*)```\w*$|^```\s*\Z", r"\1", text, flags=re.M)  # copied from a manual
    try:
        return tomllib.loads(unicodedata.normalize("NFC", text))  # names must match across files
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(f"{path} is not valid TOML: {_explain(error, text)}") from error


def validate(
    model: type[Model], values: Mapping[str, Any], origin: str, within: Sequence[str] = ()
) -> Model:
    """Build `model`, or raise with a line for each mistake. `within` is the table's own key."""
    try:
        return model.model_validate(values)
    except ValidationError as failure:
        schema = model.model_json_schema()
        lines = [f"{origin}: {_describe(e, schema, within)}" for e in failure.errors()]
        raise SettingsError("\n".join(dict.fromkeys(lines))) from failure


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append, or nothing if none is close."""
    close = difflib.get_close_matches(word.strip().lower(), list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""


def _explain(error: tomllib.TOMLDecodeError, text: str) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()
    hint = next((hint for pattern, hint in _SYNTAX_HINTS if re.search(pattern, line)), "")
    if re.search("twice|overwrite", str(error)):
        hint = "That is set earlier in the file too. Keep one."
    return f"{error}. The line reads: {line}\n{hint}".strip()


def _describe(error: Mapping[str, Any], schema: dict[str, Any], within: Sequence[str]) -> str:
    path = [part for part in error["loc"] if isinstance(part, str)]
    key = ".".join([*within, *path])
    if places := [part + 1 for part in error["loc"] if isinstance(part, int)]:
        key += f" (entry {places[0]})"
    if error["type"] == "extra_forbidden":
        known = list(_node(schema, error["loc"][:-1])["properties"])
        homes = [] if within else list(_homes(path[-1], schema))
        guess = f" It belongs {' or '.join(homes)}." if homes else did_you_mean(path[-1], known)
        return f"{key} is not a known key.{guess} Allowed here: {', '.join(known)}."
    if error["type"] == "value_error":
        return f"{key or 'the file'}: {error['ctx']['error']}"
    node = _node(schema, error["loc"])
    allowed = _allowed(node)
    if error["type"] == "missing":
        return f"{key} is missing. It must be {allowed}."
    value = error["input"]
    shown = str(value).lower() if isinstance(value, bool) else repr(value)
    return f"{key} cannot be {shown}. It must be {allowed}.{_value_hint(value, node)}"


def _homes(name: str, schema: dict[str, Any]) -> Iterator[str]:
    """The places at the top of a file, or one table down, where a key of this name is known."""
    if name in schema["properties"]:
        yield "at the top, above every [table]"
    for table in schema["properties"]:
        if name in _node(schema, [table]).get("properties", ()):
            yield f"under [{table}]"


def _value_hint(value: object, node: dict[str, Any]) -> str:
    if not isinstance(value, str):
        is_percent = isinstance(value, int | float) and node.get("maximum", 1) < 1 < value <= 100
        return f" For {value} %, write {cast(float, value) / 100:g}." if is_percent else ""
    if node.get("type") in ("integer", "number", "boolean"):
        return " Write it without quotes."
    return did_you_mean(value, [each for each in node.get("enum", ()) if isinstance(each, str)])


def _node(schema: dict[str, Any], path: Sequence[str | int]) -> dict[str, Any]:
    node = schema
    for key in path:
        if isinstance(key, int):
            node = node.get("items", node)
        else:
            node = node["properties"][key] if "properties" in node else node["additionalProperties"]
        node = {**node, **node.get("anyOf", [{}])[0]}
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
    return node


def _allowed(node: dict[str, Any]) -> str:
    kind = node.get("type")
    if choices := node.get("enum") or ([node["const"]] if "const" in node else []):
        return f"one of {', '.join(map(str, choices))}"
    if kind == "object" and "properties" in node:
        return f"a table with the keys {', '.join(node['properties'])}"
    if kind == "boolean":
        return "true or false"
    if kind in ("integer", "number"):
        number = "a whole number" if kind == "integer" else "a number"
        if {"minimum", "maximum"} <= node.keys():
            return f"{number} from {node['minimum']:g} to {node['maximum']:g}"
        limits = [f"{words} {node[key]:g}" for key, words in _LIMITS.items() if key in node]
        return f"{number} {' and '.join(limits)}".strip()
    return str(node.get("description", "text in quotes"))
