"""Refusing options for a cued decoder that are wrong, or that do not go together."""

from pathlib import Path

from regrasp.decoding.schemes import SCHEMES
from regrasp.levels.schema import Level
from regrasp.research.evaluation.common import File
from regrasp.session.classes import reads
from regrasp.session.cohort_file import file_name
from regrasp.signals.errors import InputError

ADAPTATIONS = ("none", "unlabelled", "cued")
_SHORTEST_WINDOW_S, _LONGEST_WINDOW_S = 0.05, 10.0


def check_options(
    test: list[Path], adapt: str | None, scheme: str | None, picture: Path | None
) -> None:
    for option, value, allowed in (("--adapt", adapt, ADAPTATIONS), ("--scheme", scheme, SCHEMES)):
        if value is not None and value not in allowed:
            raise InputError(f"{option} cannot be '{value}'. Choose from: {', '.join(allowed)}.")
    if not (test or scheme):
        raise InputError("There is nothing to test on. Give --test FILE, or --scheme within.")
    if scheme and adapt not in (None, "none"):
        raise InputError("No decoder adapts under --scheme. Leave out one of it and --adapt.")
    if scheme and picture:
        raise InputError("A scheme fits many models, so it has no one map. Leave out --map.")
    if picture and (picture.suffix.lower() != ".png" or not picture.parent.is_dir()):
        raise InputError(f"--map cannot be {picture}. Give a .png file in a folder that exists.")


def check_cohort_options(cohort: File | None, patient: str | None, scheme: str | None) -> None:
    if cohort is not None and scheme:
        raise InputError("A scheme fits on the files alone. Leave out one of it and --cohort.")
    if patient is not None and cohort is None:
        raise InputError("--patient names the share that --cohort leaves out. Give both, or none.")
    if patient is not None:
        file_name(patient)  # refuses a profile's path, which would match nobody


def check_windows(seconds: float | None, level: Level, scheme: str | None) -> None:
    if seconds is None:
        return
    if reads(level) != ("emg",):
        raise InputError(
            f"{level.decoder.name} classifies whole trials, so --windows does not apply. "
            "Leave it out, or choose emg or emg-mlp."
        )
    if scheme:
        raise InputError("A scheme scores whole trials. Leave out one of it and --windows.")
    if not _SHORTEST_WINDOW_S <= seconds <= _LONGEST_WINDOW_S:
        raise InputError(
            f"--windows cannot be {seconds:g}. Give {_SHORTEST_WINDOW_S:g} to "
            f"{_LONGEST_WINDOW_S:g} seconds, such as 0.2."
        )
