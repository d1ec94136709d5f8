"""The file of a patient's bests and growth, which lasts from one session to the next."""

import json
from itertools import count
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from regrasp.game.messages import GROWTH_STEPS, PlaceName
from regrasp.levels.toml_file import Table
from regrasp.session.keeping.shared_file import replace_whole
from regrasp.session.scoring.rewards import Standing

_FORMAT = 1


class Bests(Table):
    score: int = Field(default=0, ge=0)
    streak: int = Field(default=0, ge=0)


class Progress(Table):
    format: Literal[1]
    patient: str
    bests: dict[str, Bests]  # by level
    growth: dict[PlaceName, Annotated[int, Field(ge=0, le=GROWTH_STEPS)]]

    def standing(self, level: str, place: PlaceName) -> Standing:
        bests = self.bests.get(level, Bests())
        return Standing(bests.score, bests.streak, self.growth.get(place, 0))

    def raised_to(self, standing: Standing, level: str, place: PlaceName) -> "Progress":
        """Nothing ever falls."""
        old = self.standing(level, place)
        score, streak = (
            max(old.best_score, standing.best_score),
            max(old.best_streak, standing.best_streak),
        )
        bests = self.bests | {level: Bests(score=score, streak=streak)}
        growth = self.growth | {place: max(old.growth, standing.growth)}
        return self.model_copy(update={"bests": bests, "growth": growth})


class ForeignFileError(Exception):
    """The file is sound, but not ours to change. The message says why."""


class ProgressFile:
    """It has a spare copy, which stands in if it is damaged. Both methods can raise OSError."""

    def __init__(self, folder: Path, code: str) -> None:
        self.path = folder / f"{code}.progress.json"
        self._spare = folder / f"{code}.progress.spare.json"
        self._blank = Progress(format=1, patient=code, bests={}, growth={})

    def read(self) -> tuple[Progress, str]:
        """The progress, and a warning if there is cause for one."""
        if progress := self._load(self.path):
            return progress, ""
        is_damaged, spare = self.path.exists(), self._load(self._spare)
        if not (is_damaged or spare):
            return self._blank, ""
        state = "is damaged, and will be kept under another name" if is_damaged else "is missing"
        outcome = "goes on from its spare copy" if spare else "starts anew"
        return spare or self._blank, f"{self.path} {state}. The patient's progress {outcome}."

    def record(self, standing: Standing, level: str, place: PlaceName) -> None:
        """It reads the file anew, which another station may have added to."""
        text = self.read()[0].raised_to(standing, level, place).model_dump_json(indent=2)
        for path in (self.path, self._spare):
            if path.exists() and self._load(path) is None:
                names = (path.with_suffix(f".damaged-{number}.json") for number in count(1))
                path.rename(next(name for name in names if not name.exists()))
            replace_whole(path, f"{text}\n".encode())

    def _load(self, path: Path) -> Progress | None:
        """None if it is missing or damaged."""
        try:
            values = json.loads(path.read_bytes())
            version = values.get("format") if isinstance(values, dict) else None
            if isinstance(version, int) and version > _FORMAT:
                raise ForeignFileError(f"{path} is of a later version of Regrasp")
            progress = Progress.model_validate(values)
        except (FileNotFoundError, ValueError, RecursionError):
            return None
        if progress.patient.casefold() != self._blank.patient.casefold():
            raise ForeignFileError(f"{path} is that of {progress.patient!r}")
        return progress
