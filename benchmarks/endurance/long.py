"""Hours of signal in one session, as fast as it goes."""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

import psutil

from benchmarks.endurance.counted_signal import SFREQ, Tally, counter_of
from benchmarks.endurance.fast_play import LEVEL, CountedSource, check_room, play_fast
from benchmarks.endurance.processes import GAME, Weight, in_new_process, running, weigh
from benchmarks.endurance.trend import memory_figures, trend
from benchmarks.speed.figure import Figure
from regrasp.research.loading import load_session
from regrasp.session.options import PlayOptions
from regrasp.signals.chunk import Chunk

LONGEST_HOURS = 6  # that the most runs of a level last
_MOST_RUNS = 50
_TELL_EVERY = 20  # minutes of signal


@dataclass(frozen=True)
class Minute:
    """Of signal. The times are the processor's, without the making of the signal."""

    usual_step_ms: float
    slowest_step_ms: float  # one that closes a trial
    all_threads_ms: float  # with the refits and the writing
    weight: Weight


class _TimingSource(CountedSource):
    """A step is all that the engine's loop does from one read to the next."""

    def __init__(self, n_samples: int) -> None:
        super().__init__(n_samples)
        self.minutes: list[Minute] = []
        self._steps_s: list[float] = []
        self._returned_at, self._spent_until_s = time.thread_time(), time.process_time()

    def read(self, max_samples: int, timeout: float) -> Chunk:
        called_at = time.thread_time()
        self._steps_s.append(called_at - self._returned_at)
        chunk = super().read(max_samples, timeout)
        if self._position >= (len(self.minutes) + 1) * 60 * SFREQ:
            self._close_minute()
        self._returned_at = time.thread_time()
        self._spent_until_s += self._returned_at - called_at
        return chunk

    def _close_minute(self) -> None:
        engine, steps_s, spent_s = psutil.Process(), self._steps_s, time.process_time()
        times_s = median(steps_s), max(steps_s), spent_s - self._spent_until_s
        usual, slowest, all_threads = (1000 * each for each in times_s)
        minute = Minute(usual, slowest, all_threads, weigh(engine, running(GAME, engine)))
        self.minutes.append(minute)
        self._steps_s, self._spent_until_s = [], spent_s
        if not len(self.minutes) % _TELL_EVERY:
            print(
                f"long: minute {len(self.minutes)}, step {usual:.2f} ms, slowest {slowest:.0f} ms, "
                f"all threads {all_threads:.0f} ms, {minute.weight.resident_mb:.0f} MB",
                file=sys.stderr,
            )


def measure(scratch: Path, hours: float) -> Iterator[Figure]:
    check_room(scratch, 3600 * hours)
    n_samples, began = round(3600 * hours * SFREQ), time.monotonic()
    folder, all_minutes = in_new_process(partial(_play, scratch, n_samples))
    took_s, session = time.monotonic() - began, load_session(folder)
    trials = session.summary["trials"]
    played = f"{hours:g} h and {len(trials)} feedback trials in {took_s:.0f} s"
    yield Figure("long: made-up signal played", played)

    minutes = all_minutes[int(trials[0]["onset"] // 60) + 1 :]  # calibration has no decoding
    yield trend("long: a usual step", [each.usual_step_ms for each in minutes], "ms")
    yield trend("long: a minute's slowest step", [each.slowest_step_ms for each in minutes], "ms")
    yield trend("long: a minute, with refits", [each.all_threads_ms for each in minutes], "ms")
    yield from memory_figures("long", [each.weight for each in minutes])

    tally = Tally.of(counter_of(session))
    has_all = tally.is_whole and (tally.first, tally.last) == (0, n_samples - 1)
    yield Figure("long: samples", str(tally), target=f"all {n_samples:,}, once", met=has_all)


def _play(scratch: Path, n_samples: int) -> tuple[Path, list[Minute]]:
    source = _TimingSource(n_samples)
    options = PlayOptions(level=LEVEL, source=source.name, runs=_MOST_RUNS, out=scratch)
    return Path(play_fast(options, source)["session"]), source.minutes
