"""The kinds of analysis by name, and their settings as the command line gives them."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, get_args, get_origin

from regrasp.signals.errors import InputError

if TYPE_CHECKING:
    from pydantic import BaseModel

    from regrasp.research.analysis.result import Result

KINDS = {
    "erd": "desynchronisation: time courses, spectra, maps, laterality",
    "mrcp": "the movement's slow potential: averages, maps, sources",
    "coupling": "EEG-EMG power correlation and coherence",
    "pac": "phase-amplitude coupling",
    "accuracy": "accuracy over the trial, before and during feedback",
    "kinematics": "range, time, peak speed and smoothness",
    "session": "all of those that apply, in one HTML report",
    "recovery": "their markers across sessions, against clinical scales",
    "evaluation": "a decoder's figures, for each of many people",
}
SINGLE_KINDS = ("accuracy", "erd", "mrcp", "coupling", "pac", "kinematics")
MARKERS = "markers"  # the part of `recovery` that is done for each session

_MODULES = {"session": "report", MARKERS: "survey"}
_FUNCTIONS = {"session": "report"}


def check_kind(kind: str) -> None:
    if kind not in KINDS:
        raise InputError(f"There is no analysis '{kind}'. Choose from {', '.join(KINDS)}.")


def analysis(kind: str) -> Callable[..., "Result"]:
    function: Callable[..., Result] = getattr(_module(kind), _FUNCTIONS.get(kind, kind))
    return function


def grouping(kind: str) -> "Callable[[Mapping[str, Result]], Result] | None":
    """The kind's own grand average, if it has one."""
    return getattr(_module(kind), "group", None)


def settings_of(kind: str) -> "type[BaseModel]":
    model: type[BaseModel] = _module(kind).Settings
    return model


def parse_settings(kind: str, pairs: Sequence[str]) -> dict[str, Any]:
    """Read `mu_hz=8,13`. `erd.mu_hz=8,13` is for one analysis within `session` or `recovery`."""
    values: dict[str, Any] = {}
    for pair in pairs:
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"--set cannot use '{pair}'. Write NAME=VALUE.")
        inner, dot, own = name.replace("-", "_").rpartition(".")
        if dot and inner in SINGLE_KINDS and kind in ("session", "recovery"):
            values.setdefault(inner, {})[own] = _value(inner, own, text)
        else:
            key = own if inner in ("", kind) else name
            values[key] = _value(kind, key, text)
    return values


def _value(kind: str, name: str, text: str) -> Any:
    field = settings_of(kind).model_fields.get(name)
    if text.lower() == "none" and field and type(None) in get_args(field.annotation):
        return None
    if name == "kinds" or (field and _holds_several(field.annotation)):
        return tuple(part.strip() for part in text.split(",") if part.strip())
    return text


def _holds_several(annotation: Any) -> bool:
    return get_origin(annotation) is tuple or any(map(_holds_several, get_args(annotation)))


def _module(kind: str) -> ModuleType:
    return import_module(f"regrasp.research.analysis.{_MODULES.get(kind, kind)}")
