"""SIGKILL at random moments of real-time visits, and what is left of recording and records."""

import random
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from multiprocessing import get_context
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from benchmarks.endurance import visit_process
from benchmarks.endurance.aftermath import Aftermath, examine
from benchmarks.endurance.amplifier import CountingAmplifier
from benchmarks.endurance.counted_signal import BYTES_PER_S
from benchmarks.endurance.fast_play import LEVEL
from benchmarks.endurance.processes import ENGINE, kill, running
from benchmarks.speed.figure import Figure
from benchmarks.visit import CODE, admit
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.plan import Step
from regrasp.clinic.records.setup import Setup
from regrasp.signals.clock import now
from regrasp.signals.recording import SESSION_SIGNAL

_VICTIMS = ("the engine", "console and engine", "every process")
_SHORT_TRIALS = {"fixation_s": 0.5, "ready_s": 0.5, "cue_s": 0.5, "feedback_s": 2, "rest_s": 1}
_LATEST_S = 6.0  # of play: the first trial ends within it
_FIRST_SAMPLES_BYTES = 0.1 * BYTES_PER_S  # more than the file's headers
_START_S, _END_S = 90.0, 20.0
_MOST_LOST_S = 1.0


@dataclass(frozen=True)
class Kill:
    number: int
    victim: str
    after_s: float  # the recording's first samples


def measure(scratch: Path, n_kills: int, n_jobs: int, seed: int) -> Iterator[Figure]:
    rng = random.Random(seed)
    plan = [Kill(n + 1, rng.choice(_VICTIMS), rng.uniform(0, _LATEST_S)) for n in range(n_kills)]
    with ProcessPoolExecutor(n_jobs, get_context("spawn")) as pool:
        jobs = [pool.submit(_job, scratch / str(n), plan[n::n_jobs]) for n in range(n_jobs)]
        done = [each for job in jobs for each in job.result()]
    victims = ", ".join(f"{name} {n}" for name, n in Counter(k.victim for k, _ in done).items())
    made = f"{len(done)} ({victims})"
    yield Figure("kills: made", made, target=str(n_kills), met=len(done) == n_kills)
    yield from verdicts([aftermath for _, aftermath in done])


def verdicts(left: Sequence[Aftermath]) -> Iterator[Figure]:
    for what, n_sound in (
        ("recordings that open, with no gap", sum(not each.recording_flaw for each in left)),
        ("databases that are whole", sum(not each.database_flaw for each in left)),
    ):
        is_all = 0 < n_sound == len(left)
        yield Figure(f"kills: {what}", f"{n_sound} of {len(left)}", target="all", met=is_all)
    if lost_s := sorted(each.lost_s for each in left):
        yield Figure(
            "kills: signal sent and not recorded",
            f"median {lost_s[len(lost_s) // 2]:.2f} s, most {lost_s[-1]:.2f} s",
            target=f"{_MOST_LOST_S:g} s",
            met=lost_s[-1] <= _MOST_LOST_S,
        )


def _job(folder: Path, kills: Sequence[Kill]) -> list[tuple[Kill, Aftermath]]:
    """One clinic takes all of these kills, so that any damage stays for the next to meet."""
    done = []
    step = Step(level=LEVEL, settings={f"timing.{key}": s for key, s in _SHORT_TRIALS.items()})
    with closing(CountingAmplifier(block=16)) as amplifier:
        with Clinic(folder, "") as clinic:
            setup = Setup(source=amplifier.source, stimulator="rehastim2:emulated", headless=True)
            admit(clinic, step, setup)
            recordings = clinic.patient_folder(CODE) / "sessions"
        for each in kills:
            try:
                aftermath = _kill_a_visit(folder, recordings, amplifier, each)
            except Exception as error:  # the count of kills shows what is missing
                print(f"kills: {each.number} was not made: {error!r}", file=sys.stderr)
                continue
            done.append((each, aftermath))
            told = f"kills: {each.number}, {each.victim} after {each.after_s:.1f} s: {aftermath}"
            print(told, file=sys.stderr)
    return done


def _kill_a_visit(
    folder: Path, recordings: Path, amplifier: CountingAmplifier, planned: Kill
) -> Aftermath:
    context = get_context("forkserver")  # which saves each visit the console's imports
    context.set_forkserver_preload([visit_process.__name__])
    earlier = set(recordings.glob("*"))
    notes, sender = context.Pipe(duplex=False)
    holder = context.Process(target=visit_process.hold_visit, args=(folder, sender))
    holder.start()
    sender.close()
    console = psutil.Process(holder.pid)
    tree = [console]
    try:
        recording = _wait_for_samples(recordings, earlier, console)
        kill_at = now() + planned.after_s
        engine = running(ENGINE, console)
        tree += console.children(recursive=True)
        victims = dict(zip(_VICTIMS, ([engine], [console, engine], tree), strict=True))
        time.sleep(max(0.0, kill_at - now()))
        kill(victims[planned.victim])
        n_sent = amplifier.n_sent_by(now())
        holder.join(_END_S)  # a console that lives closes its visit
    finally:
        with suppress(psutil.NoSuchProcess):
            tree += console.children(recursive=True)
        kill(tree)
        holder.join()
    return examine(folder, recording, n_sent, list(_received(notes)))


def _wait_for_samples(recordings: Path, earlier: set[Path], console: psutil.Process) -> Path:
    deadline = now() + _START_S
    while console.is_running() and now() < deadline:
        for folder in set(recordings.glob("*")) - earlier:
            file = folder / SESSION_SIGNAL
            if file.exists() and file.stat().st_size > _FIRST_SAMPLES_BYTES:
                return folder
        time.sleep(0.03)
    raise RuntimeError("The visit recorded nothing.")


def _received(notes: Connection) -> Iterator[str]:
    with notes, suppress(EOFError, OSError):
        while notes.poll():
            yield notes.recv()
