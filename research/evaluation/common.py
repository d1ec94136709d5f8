"""What the evaluations of every kind of decoder share."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from regrasp.decoding.verdict import Verdict
from regrasp.levels.loader import load_level, override
from regrasp.levels.schema import Level
from regrasp.session.options import VOCABULARY
from regrasp.signals.errors import InputError

DEFAULT_LEVEL = "two-hands"

File = str | os.PathLike[str]


def check_protocol(level: Level, protocol: str) -> None:
    if level.protocol != protocol:
        raise InputError(
            f"{level.decoder.name} needs a {protocol} level, and {level.name} is {level.protocol}. "
            "Choose another --level, or none."
        )


def level_for(name: str, decoder: str) -> Level:
    """The level's settings for its decoder are kept only if that is the one named."""
    return override(load_level(name, VOCABULARY), "decoder.name", decoder, VOCABULARY, "--decoder")


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    lists = {"reasons": list(verdict.reasons), "advice": list(verdict.advice)}
    return {**asdict(verdict), **lists, "text": verdict.text}


def as_paths(files: File | Sequence[File]) -> list[Path]:
    return [Path(files)] if isinstance(files, str | os.PathLike) else [Path(f) for f in files]
