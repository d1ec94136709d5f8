"""Where the jobs run: in processes of this machine, or on a Dask cluster."""

from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor

from joblib import Parallel, delayed

from regrasp.research.batch.job import Failure, Job, code_version, work
from regrasp.signals.errors import InputError

_CONNECT_S = 10
_DIED = "Its worker died, perhaps for lack of memory. Try it alone, or with fewer --jobs."

Done = Iterator[tuple[int, bytes | Failure]]


def on_this_machine(jobs: Sequence[Job], n_jobs: int) -> Done:
    """Each job's index and outcome, as it is finished. `n_jobs` is as joblib's."""
    waiting = dict(enumerate(jobs))
    try:
        for index, outcome in _in_parallel(dict(waiting), n_jobs):
            del waiting[index]
            yield index, outcome
    except BrokenExecutor:  # nothing says which job killed its worker, so each now runs alone
        for index, job in waiting.items():
            try:
                yield from _in_parallel({index: job}, n_jobs)
            except BrokenExecutor:
                yield index, Failure(_DIED)


def on_cluster(jobs: Sequence[Job], scheduler: str) -> Done:
    """The workers read the sessions at the same paths, and send their results back."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'regrasp[dask]'"
        ) from error
    try:
        client = Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler}. Start one, or check the address, "
            "which looks like tcp://HOST:8786."
        ) from error
    with client:
        futures = {
            client.submit(work, job, code_version(), pure=False): index
            for index, job in enumerate(jobs)
        }
        for future in as_completed(list(futures), loop=client.loop):
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Failure(_DIED)
            except Exception as error:  # `work` raises nothing, so the cluster is at fault
                outcome = Failure(f"The cluster did not run it ({type(error).__name__}: {error}).")
            yield futures.pop(future), outcome
            future.release()


def _in_parallel(jobs: dict[int, Job], n_jobs: int) -> Done:
    parallel = Parallel(n_jobs=n_jobs, batch_size=1, return_as="generator_unordered")
    yield from parallel(delayed(_numbered)(*each, code_version()) for each in jobs.items())


def _numbered(index: int, job: Job, version: str) -> tuple[int, bytes | Failure]:
    return index, work(job, version)
