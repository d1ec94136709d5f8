"""Each built-in level, played by simulated patients who try and who do not: plumbing only.

    python -m benchmarks.levels [--patients 2] [--trials 20] [--jobs 2] [--levels NAME...]

A patient plays one run on a model of their day before, and then the same day without trying.
"""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.same_day import Summary, play_twice
from regrasp.levels.loader import built_in_names
from regrasp.session.options import PlayOptions

FIRST_SEED = 300  # beyond those that any setting was chosen on
ALSO = {
    "elbow-ball": "onset",
    "reach-the-glass": "onset",
    "four-targets": "adaptive",
    "grips": "emg-mlp",
    "free-arm": "emg-kalman",
}


def two_sessions(level: str, decoder: str | None, seed: int, trials: int) -> list[Summary]:
    trying = PlayOptions(level=level, source="simulated", decoder=decoder, trials=trials, seed=seed)
    return play_twice(trying, {"source": "simulated:skill=0"})


def row(level: str, pairs: list[list[Summary]]) -> str:
    trying, idle = (
        Counter(trial["outcome"] for summary in own for trial in summary["trials"])
        for own in zip(*pairs, strict=True)
    )
    shares = [(trying, "hit", "miss"), (trying, "false", "rested"), (idle, "hit", "miss")]
    cells = [f"{n[yes]} of {n[yes] + n[no]}" if n[yes] + n[no] else "" for n, yes, no in shares]
    n_usable = sum(pair[0]["models"][0]["usable"] for pair in pairs)
    names = f"`{level}` | `{pairs[0][0]['decoder']}`"
    return f"| {names} | {n_usable} of {len(pairs)} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=2)
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--jobs", type=int, default=2)
    scored = [name for name in built_in_names() if name != "first-steps"]
    parser.add_argument("--levels", nargs="+", choices=scored, default=scored)
    options = parser.parse_args()
    seeds = range(FIRST_SEED, FIRST_SEED + options.patients)
    print("| level | decoder | usable models | hits | false in rest trials | hits, not trying |")
    print("|---" * 6 + "|")
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        started = [
            (level, [pool.submit(two_sessions, level, name, s, options.trials) for s in seeds])
            for level in options.levels
            for name in dict.fromkeys([None, ALSO.get(level)])
        ]
        for level, work in started:
            print(row(level, [each.result() for each in work]), flush=True)


if __name__ == "__main__":
    main()
