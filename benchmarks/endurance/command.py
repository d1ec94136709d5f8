"""Measure the endurance targets, on a made-up signal of 64 channels at 512 Hz."""

import signal
import traceback
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.endurance import kills, live, long, scaling
from benchmarks.speed.figure import Figure, print_figures

_PARTS: Mapping[str, Callable[[Path, Namespace], Iterator[Figure]]] = {
    "long": lambda scratch, o: long.measure(scratch, o.hours),
    "scaling": lambda scratch, o: scaling.measure(scratch, o.usual_runs, o.times),
    "kills": lambda scratch, o: kills.measure(scratch, o.kills, o.jobs, o.seed),
    "live": lambda scratch, o: live.measure(scratch, o.minutes),
}


def main() -> None:
    parser = ArgumentParser("python -m benchmarks.endurance", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(_PARTS)}")
    parser.add_argument("--scratch", type=Path, help="a folder for the recordings, which are large")
    parser.add_argument("--hours", type=float, default=4, help="long: of signal")
    parser.add_argument("--usual-runs", type=int, default=6, help="scaling: of a usual session")
    parser.add_argument("--times", type=int, nargs="+", default=[1, 3, 10], help="scaling: lengths")
    parser.add_argument("--kills", type=int, default=100, help="kills: how many")
    parser.add_argument("--jobs", type=int, default=4, help="kills: visits that run at once")
    parser.add_argument("--seed", type=int, default=0, help="kills: of the victims and moments")
    parser.add_argument("--minutes", type=float, default=20, help="live: of play")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(_PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    if options.hours > long.LONGEST_HOURS:
        parser.error(f"one session lasts {long.LONGEST_HOURS} hours at most")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the recordings are removed
    print_figures(figure for part in options.parts or _PARTS for figure in _measure(part, options))


def _measure(part: str, options: Namespace) -> Iterator[Figure]:
    """A part that breaks down is a miss, and does not cost the others their turn."""
    try:
        with TemporaryDirectory(prefix=f"regrasp-{part}-", dir=options.scratch) as scratch:
            yield from _PARTS[part](Path(scratch).resolve(), options)
    except Exception as error:
        traceback.print_exc()
        yield Figure(part, f"broke down: {error!r}", met=False)
