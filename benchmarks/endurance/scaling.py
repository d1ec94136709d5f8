"""Time and memory to load and to export sessions of growing length."""

import shutil
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.endurance.fast_play import LEVEL, CountedSource, check_room, play_fast
from benchmarks.endurance.processes import MB, in_new_process, weigh
from benchmarks.endurance.repeated_session import repeat_session
from benchmarks.speed.figure import Figure
from regrasp.research.bids import export_bids
from regrasp.research.loading import load_session
from regrasp.session.options import PlayOptions

_MOST_EXCESS = 1.5  # over growth in proportion
_SPARE_MB = 1500
_LEAST_MB = 10.0  # less than this can hide in what the allocator already holds

Costs = dict[int, tuple[float, float]]  # seconds and megabytes, by the multiple of the usual


def measure(scratch: Path, usual_runs: int, times: Sequence[int]) -> Iterator[Figure]:
    """A usual session is `usual_runs` runs of feedback, as a returning patient plays them."""
    one_run = in_new_process(partial(_play_one_run, scratch))
    session = load_session(one_run)
    usual_s = usual_runs * len(session.stamps) / session.sfreq
    check_room(scratch, 2 * max(times) * usual_s)
    costs: Mapping[str, Costs] = {name: {} for name in _WORK}
    for multiple in sorted(set(times)):
        folder = repeat_session(one_run, multiple * usual_runs, scratch)
        length = f"{multiple} × usual ({multiple * usual_s / 60:.0f} min)"
        for name, work in _WORK.items():
            what = f"scaling: {name}, {length}"
            if lack := _lack_of_memory(costs[name], multiple):
                yield Figure(what, lack, met=False)
                continue
            try:
                cost = in_new_process(partial(_cost_of, work, folder, one_run))
            except BrokenProcessPool:
                yield Figure(what, "its process was killed", met=False)
            else:
                costs[name][multiple] = cost
                yield Figure(what, f"{cost[0]:.1f} s, up to {cost[1]:.0f} MB")
        shutil.rmtree(folder)
    for name, own in costs.items():
        for index, kind in enumerate(("time", "memory")):
            yield growth(f"scaling: {kind} to {name}", {n: cost[index] for n, cost in own.items()})


def growth(what: str, costs: Mapping[int, float]) -> Figure:
    """The longest session is held against each shorter one."""
    target = f"at most {_MOST_EXCESS} times in proportion"
    if len(costs) < 2:
        return Figure(what, "too few lengths", target=target, met=False)
    *shorter, longest = sorted(costs)
    ratios = [(costs[longest] / costs[each], longest / each) for each in shorter]
    measured = "; ".join(f"{cost:.1f} × for {length:.1f} × the length" for cost, length in ratios)
    is_in_step = all(cost <= _MOST_EXCESS * length for cost, length in ratios)
    return Figure(what, measured, target=target, met=is_in_step)


def _lack_of_memory(costs: Costs, multiple: int) -> str:
    """Running out of it could end any program on the machine."""
    if not costs:
        return ""
    needed = costs[max(costs)][1] * multiple / max(costs)
    free = psutil.virtual_memory().available / MB - _SPARE_MB
    return f"not tried: it would need {needed:.0f} MB, of {free:.0f}" if needed > free else ""


def _play_one_run(scratch: Path) -> Path:
    options = partial(PlayOptions, level=LEVEL, source=CountedSource.name, out=scratch)
    model = play_fast(options(runs=0, trials=20), CountedSource())["session"]
    return Path(play_fast(options(runs=1, model=model), CountedSource())["session"])


def _cost_of(work: Callable[[Path], None], folder: Path, warm_up: Path) -> tuple[float, float]:
    """Imports count in neither figure."""
    work(warm_up)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak
    before_mb, began = weigh(psutil.Process()).resident_mb, time.perf_counter()
    work(folder)
    took_s = time.perf_counter() - began
    return took_s, max(weigh(psutil.Process()).peak_mb - before_mb, _LEAST_MB)


def _load(folder: Path) -> None:
    session = load_session(folder)
    for part in ("raw", "events", "trials", "decisions"):
        getattr(session, part)


def _export(folder: Path) -> None:
    with TemporaryDirectory(dir=folder.parent) as place:
        export_bids(folder, Path(place, "bids"), subject="P001", key=Path(place, "key"))


_WORK = {"load": _load, "export": _export}
