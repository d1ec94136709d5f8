"""What every analysis gives back, and how it is saved."""

import io
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from pydantic import BaseModel, ValidationError

from regrasp.signals.errors import InputError
from regrasp.signals.formula_guard import guarded

_DPI = 150

_Settings = TypeVar("_Settings", bound=BaseModel)


class NotApplicable(InputError):
    """The recording lacks what this kind of analysis needs."""


@dataclass(frozen=True)
class Result:
    """The first table and figure are the main ones. `markers` can be followed across sessions."""

    kind: str
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    markers: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def table(self) -> pd.DataFrame:
        return next(iter(self.tables.values()))

    @property
    def figure(self) -> Figure:
        return next(iter(self.figures.values()))

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints, with null for a number that is not finite."""
        whole = {"kind": self.kind, **self.summary, "markers": self.markers, "notes": self.notes}
        return {key: plain(value) for key, value in whole.items()}

    def files(self) -> dict[str, bytes]:
        """A PNG of each figure, a TSV of each table, and the summary as JSON."""
        files = {f"{self._stem(name)}.png": _png(each) for name, each in self.figures.items()}
        files |= {f"{self._stem(name)}.tsv": _tsv(each) for name, each in self.tables.items()}
        return files | {f"{self.kind}.json": json.dumps(self.to_json(), indent=2).encode()}

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        return write_files(Path(folder), self.files())

    def _stem(self, name: str) -> str:
        return self.kind if name == self.kind else f"{self.kind}-{file_label(name)}"


def checked(settings: type[_Settings], values: Mapping[str, Any]) -> _Settings:
    try:
        return settings.model_validate(dict(values))
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0]) if problem["loc"] else ""
        if problem["type"] == "extra_forbidden":
            known = ", ".join(settings.model_fields)
            raise InputError(f"There is no setting '{name}'. Choose from {known}.") from error
        cause = problem["msg"].removeprefix("Value error, ").rstrip(".")
        if not name:
            raise InputError(f"The settings do not fit together: {cause}.") from error
        meaning = settings.model_fields[name].description or ""
        message = f"The setting {name} cannot be {values.get(name)!r}: {cause}. {meaning}"
        raise InputError(message.strip()) from error


def write_files(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in files]


def file_label(text: str) -> str:
    """A part of a file's name, whatever a channel or an event is called."""
    return re.sub(r"[^\w.-]+", "-", text).strip(".-")[:80] or "unnamed"


def plain(value: Any) -> Any:
    """As JSON can hold it."""
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(each) for each in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def _png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DPI)
    return picture.getvalue()


def _tsv(table: pd.DataFrame) -> bytes:
    def as_text(cell: Any) -> Any:
        return guarded(cell) if isinstance(cell, str) else cell

    safe = table.rename(columns=as_text)
    for name in safe.select_dtypes(exclude=["number", "bool"]):
        safe[name] = safe[name].map(as_text)
    return safe.to_csv(sep="\t", index=False, na_rep="n/a", lineterminator="\n").encode()
