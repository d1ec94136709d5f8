"""Running many jobs. Each result is kept as it arrives, so a run that was cut short resumes."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from regrasp.research.analysis.result import Result, write_files
from regrasp.research.batch.job import Failure, Job
from regrasp.research.batch.parcel import is_whole, unpack
from regrasp.research.batch.workers import on_cluster, on_this_machine
from regrasp.signals.errors import InputError
from regrasp.signals.whole_file import written_whole

CACHE = ".cache"

Progress = Callable[[int, int], None]  # how many sessions are done, and of how many


@dataclass(frozen=True)
class Runner:
    """With `out`, each session's files go to a folder of its name there, beside the cache."""

    out: Path | None = None
    n_jobs: int = -1
    scheduler: str | None = None
    progress: Progress = lambda done, total: None

    def run(self, jobs: Mapping[str, Job]) -> "Batch":
        if self.n_jobs == 0:
            raise InputError("--jobs cannot be 0. Give the number of processes, or -1 for all.")
        batch = Batch()
        self.progress(0, len(jobs))
        for done, (name, outcome, was_cached) in enumerate(self._outcomes(jobs), 1):
            if isinstance(outcome, Failure):
                batch.failures[name] = outcome.reason
            else:
                batch.results[name], files = unpack(outcome)
                batch.n_cached += was_cached
                if self.out:
                    write_files(self.out / name, files)
            self.progress(done, len(jobs))
        results = {name: batch.results[name] for name in jobs if name in batch.results}
        failures = {name: batch.failures[name] for name in jobs if name in batch.failures}
        if not results:
            name, reason = next(iter(failures.items()))
            raise InputError(f"None of the {len(jobs)} sessions could be used. {name}: {reason}")
        return Batch(results, failures, batch.n_cached)

    def _outcomes(self, jobs: Mapping[str, Job]) -> Iterator[tuple[str, bytes | Failure, bool]]:
        waiting: list[tuple[str, Path | None]] = []
        for name, job in jobs.items():
            try:
                kept = self.out / CACHE / f"{job.key()}.zip" if self.out else None
            except OSError as error:
                yield name, Failure(f"{error.filename} cannot be read: {error.strerror}."), False
                continue
            if kept and kept.is_file() and is_whole(parcel := kept.read_bytes()):
                yield name, parcel, True
            else:
                waiting.append((name, kept))
        if not (todo := [jobs[name] for name, _ in waiting]):
            return
        address = self.scheduler
        done = on_cluster(todo, address) if address else on_this_machine(todo, self.n_jobs)
        for index, outcome in done:
            name, kept = waiting[index]
            if kept and isinstance(outcome, bytes):
                kept.parent.mkdir(parents=True, exist_ok=True)
                with written_whole(kept) as file:
                    file.write(outcome)
            yield name, outcome, False


@dataclass
class Batch:
    """By the sessions' names, in the order in which they were given."""

    results: dict[str, Result] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    n_cached: int = 0
