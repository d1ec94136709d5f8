"""`regrasp analyze`: any kind, on one session or on many."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from regrasp.research.analysis import survey
from regrasp.research.analysis.kinds import analysis, check_kind, settings_of
from regrasp.research.analysis.material import Reading
from regrasp.research.analysis.result import Result, checked
from regrasp.research.batch.course import Records, recovery_over
from regrasp.research.batch.finding import find, named
from regrasp.research.batch.gathering import gather
from regrasp.research.batch.job import Job
from regrasp.research.batch.runner import Progress, Runner
from regrasp.research.evaluation.common import File, as_paths
from regrasp.signals.errors import InputError


def analyze(
    kind: str,
    paths: File | Sequence[File],
    reading: Reading = Reading(),
    *,
    out: File | None = None,
    pool: bool = False,
    jobs: int = -1,
    scheduler: str | None = None,
    records: Records | None = None,
    progress: Progress = lambda done, total: None,
    **settings: Any,
) -> Result:
    """Several sessions are a cohort, unless `pool` joins their trials. With `out`, the files are
    saved there, and a cohort that is run again computes only what is new.

    `records` are the clinical scales for `recovery`. docs/research.md explains the rest.
    """
    check_kind(kind)
    given = as_paths(paths)
    if not given:
        raise InputError("There is nothing to analyse. Give a session or a recording.")
    if pool and kind in ("recovery", "evaluation"):
        raise InputError(f"{kind} keeps its sessions apart, so it takes no --pool.")
    if records is not None and kind != "recovery":
        raise InputError(f"Clinical scales are for recovery, and not for {kind}. Leave them out.")
    runner = Runner(_usable(out), jobs, scheduler, progress)
    if kind == "recovery":
        result = recovery_over(given, reading, records, runner, settings)
    else:
        _check(kind, settings)
        found = given if kind == "evaluation" else find(given)
        if pool:
            result = analysis(kind)(found, reading, **settings)
        elif len(found) == 1 and not scheduler:
            result = analysis(kind)(found[0], reading, **settings)
        else:
            result = _cohort(kind, found, reading, runner, settings)
    if runner.out:
        result.save(runner.out)
    return result


def _cohort(
    kind: str, paths: list[Path], reading: Reading, runner: Runner, settings: dict[str, Any]
) -> Result:
    if "train" in settings:
        settings = settings | {"train": [str(Path(f).absolute()) for f in settings["train"]]}
    jobs = {name: Job(kind, str(path), reading, settings) for name, path in named(paths).items()}
    return gather(kind, runner.run(jobs))


def _check(kind: str, settings: dict[str, Any]) -> None:
    """A mistyped setting is refused once, and not for each session."""
    if kind == "session":
        survey.chosen(settings)
    else:
        checked(settings_of(kind), settings)


def _usable(out: File | None) -> Path | None:
    """Checked before the work, and made only once there is something to put in it."""
    if out is None:
        return None
    folder = Path(out)
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise InputError(f"No files can be written in {out}. Choose another folder with --out.")
    return folder
