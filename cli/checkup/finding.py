"""What a check is asked, and what it answers."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Status = Literal[
    "ok",
    "absent",  # an optional part
    "warning",  # sessions can be played, with something lacking
    "failed",
]


@dataclass(frozen=True)
class Paths:
    """The command's options. With no `data`, the clinic's folder is the usual one."""

    out: Path
    data: Path | None
    station: Path | None


@dataclass(frozen=True)
class Finding:
    status: Status
    detail: str
    fix: str = ""
