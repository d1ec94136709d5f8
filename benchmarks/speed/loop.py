"""From the deciding sample's push into LSL to the stimulator's first byte, and to its frame."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.endurance.processes import in_new_process
from benchmarks.speed.closed_loop import peer, sessions
from benchmarks.speed.closed_loop.delays import Switch, delays_ms, switches
from benchmarks.speed.closed_loop.patient import CueFollower
from benchmarks.speed.closed_loop.rig import Rig
from benchmarks.speed.figure import Figure
from regrasp.research.loading import load_session
from regrasp.session.short_pauses import short_pauses
from regrasp.signals.clock import now

MEDIAN_MS, P99_MS, N_FRAMES = 3.0, 15.0, 2
_IN_CONSOLE_S, _ALONE_S, _PEER_S, _QUICK_S = 250.0, 30.0, 3.0, 20.0
_FEWEST_FOR_P99 = 100
_WHAT = "sample to the stimulator's first byte"


@dataclass(frozen=True)
class _Played:
    decided: list[Switch]
    peer_ms: list[float]
    halts: list[str]


def measure(quick: bool) -> Iterator[Figure]:
    with TemporaryDirectory() as scratch, Rig() as rig, short_pauses():
        folder, frame_log = Path(scratch) / "clinic", Path(scratch) / "frames.tsv"
        ends = rig.amplifier.source, rig.stimulator
        calibration = in_new_process(partial(sessions.calibrate, folder, *ends))

        session = sessions.alone(Path(scratch), calibration, *ends)
        played = _play(rig, session, _QUICK_S if quick else _ALONE_S)
        yield from _to_stimulator(rig, played, "with no window and no console", has_target=False)

        session = sessions.in_console(folder, calibration, frame_log)
        played = _play(rig, session, _QUICK_S if quick else _IN_CONSOLE_S)
        yield from _to_stimulator(rig, played, "with game and console", has_target=True)
        yield from _to_frame(played.decided, frame_log)


def _play(rig: Rig, session: AbstractContextManager[sessions.Running], span_s: float) -> _Played:
    """The peer listens last: under the same load, and in the way of no decision that counts."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        pool.submit(peer.arrivals, rig.amplifier.source, 0.0).result()  # it has then loaded
        with session as running, closing(CueFollower(rig.amplifier, running.recording)) as patient:
            until = now() + span_s
            while now() < until:
                running.attend()
                patient.follow()
            pulls = pool.submit(peer.arrivals, rig.amplifier.source, _PEER_S)
            while not pulls.done():
                running.attend()
                patient.follow()
    recorded, pushed_at = load_session(running.recording), rig.amplifier.pushed_at
    events = recorded.events
    first_cue = events["sample"][events["trial_type"].str.startswith("cue/")].min()
    halts = events[events["trial_type"].isin(["pause", "fault"]) & (events["sample"] > first_cue)]
    return _Played(
        [each for each in switches(recorded, pushed_at) if each.pushed_at < until],
        [1000 * (time - pushed_at(number)) for number, time in pulls.result()],
        [reason for reason in halts["detail"] if reason != "Ended by hand."],
    )


def _to_stimulator(rig: Rig, played: _Played, how: str, *, has_target: bool) -> Iterator[Figure]:
    timed = delays_ms(played.decided, rig.switchings())
    delays = [delay for _, delay in timed]
    starts = [delay for switch, delay in timed if switch.is_on]
    halts = "".join(f" {reason}" for reason in dict.fromkeys(played.halts))
    yield Figure(
        f"decisions timed, {how}",
        f"{len(starts)} starts and {len(delays) - len(starts)} stops; "
        f"{len(played.decided) - len(delays)} with no command; {len(played.halts)} pauses.{halts}",
    )
    if not starts:
        yield Figure(f"{_WHAT}, {how}", "nothing was stimulated", met=False)
        return
    yield Figure(
        f"{_WHAT}, {how}: median",
        f"{median(delays):.1f} ms (starts alone {median(starts):.1f} ms)",
        f"LSL alone {median(played.peer_ms):.2f} ms",
        f"{MEDIAN_MS:g} ms" * has_target,
        max(median(delays), median(starts)) <= MEDIAN_MS if has_target else None,
    )
    has_enough = len(delays) >= _FEWEST_FOR_P99
    is_judged = has_target and (has_enough or _p99(delays) > P99_MS)
    yield Figure(
        f"{_WHAT}, {how}: {'99th percentile' if has_enough else 'slowest'} of {len(delays)}",
        f"{_p99(delays):.1f} ms" + f" (slowest {max(delays):.1f} ms)" * has_enough,
        f"LSL alone {_p99(played.peer_ms):.2f} ms, 99th percentile",
        f"{P99_MS:g} ms" * has_target,
        _p99(delays) <= P99_MS if is_judged else None,
    )


def _to_frame(decided: Sequence[Switch], frame_log: Path) -> Iterator[Figure]:
    """A frame lasts as long as the game's do while the hand moves."""
    rows = (line.split("\t") for line in frame_log.read_text().splitlines())
    frames = [(float(time), moves == "1") for time, moves in rows]
    delays = [delay for switch, delay in delays_ms(decided, frames) if switch.is_on]
    gaps = [1000 * (b[0] - a[0]) for a, b in pairwise(frames) if a[1] and b[1]]
    if not (delays and gaps):
        times = ", ".join(f"{delay:.0f} ms" for delay in delays[:5]) or "none"
        found = f"no two frames of {len(frames)} fell in one movement; first delays: {times}"
        yield Figure("deciding sample to its frame", found, target=f"{N_FRAMES} frames", met=False)
        return
    n_starts = sum(switch.is_on for switch in decided)
    delays += [math.inf] * (n_starts - len(delays))  # movements that no frame showed
    for name, delay in (("median", median(delays)), ("slowest", max(delays))):
        yield Figure(
            f"deciding sample to its frame, with game and console: {name} of {len(delays)}",
            f"{delay / median(gaps):.1f} frames ({delay:.0f} ms)",
            f"a frame takes {median(gaps):.0f} ms here",
            f"{N_FRAMES} frames",
            delay <= N_FRAMES * median(gaps),
        )


def _p99(values: Sequence[float]) -> float:
    """By rank, so that of fewer than a hundred it is the largest."""
    return float(np.percentile(values, 99, method="inverted_cdf"))
