"""Adapted difficulty beside fixed, with simulated patients: plumbing only.

    python -m benchmarks.difficulty [--patients 3] [--trials 100] [--rate 0.7] [--jobs 1]
                                    [--levels NAME...] [--first-seed 400]

Each patient plays the same day twice on one model of their day before: at the level's fixed
difficulty, and adapting towards the rate. Hits count the attempts after the first quarter of a
session, in which the difficulty finds its place. False activations count every rest trial.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.same_day import Summary, play_twice
from regrasp.session.options import PlayOptions

FIRST_SEED = 400  # beyond those that any setting was chosen on
CASES = (("two-hands", 1.0), ("two-hands", 0.8), ("two-hands", 0.5), ("free-arm", 0.9))


def two_sessions(level: str, skill: float, seed: int, trials: int, rate: float) -> list[Summary]:
    fixed = PlayOptions(level=level, source=f"simulated:skill={skill}", trials=trials, seed=seed)
    return play_twice(fixed, {"success_rate": rate})


def row(level: str, skill: float, sessions: list[Summary]) -> str:
    outcomes = [[trial["outcome"] for trial in summary["trials"]] for summary in sessions]
    settled = [own[len(own) // 4 :] for own in outcomes]
    each = ", ".join(f"{own.count('hit') / _count(own, 'hit', 'miss'):.0%}" for own in settled)
    adapted = [summary["difficulty"] for summary in sessions if summary["difficulty"]]
    n_attempts = sum(own["n_attempts"] for own in adapted)
    at_bounds = [
        f"{sum(own[key] for own in adapted) / n_attempts:.0%}" if adapted else ""
        for key in ("n_at_easiest", "n_at_hardest")
    ]
    cells = [f"`{level}`", f"{skill:g}", "adapted" if adapted else "fixed"]
    cells += [_share(settled, "hit", "miss"), each, _share(outcomes, "false", "rested"), *at_bounds]
    return f"| {' | '.join(cells)} |"


def _count(outcomes: list[str], *kinds: str) -> int:
    return sum(outcome in kinds for outcome in outcomes)


def _share(sessions: list[list[str]], yes: str, no: str) -> str:
    pooled = [outcome for outcomes in sessions for outcome in outcomes]
    n_trials = _count(pooled, yes, no)
    return f"{pooled.count(yes) / n_trials:.0%} of {n_trials}" if n_trials else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--patients", type=int, default=3)
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--rate", type=float, default=0.7)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    levels = sorted({level for level, _ in CASES})
    parser.add_argument("--levels", nargs="+", choices=levels, default=levels)
    options = parser.parse_args()
    cases = [case for case in CASES if case[0] in options.levels]
    seeds = range(options.first_seed, options.first_seed + options.patients)
    print(f"Simulated patients, with a success rate of {options.rate:.0%} when adapted.\n")
    columns = "level | skill | difficulty | hits | by patient | false activations"
    print(f"| {columns} | at the easiest | at the hardest |\n{'|---' * 8}|")
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        started = [
            [pool.submit(two_sessions, *case, seed, options.trials, options.rate) for seed in seeds]
            for case in cases
        ]
        for case, work in zip(cases, started, strict=True):
            for sessions in zip(*(each.result() for each in work), strict=True):
                print(row(*case, list(sessions)), flush=True)


if __name__ == "__main__":
    main()
