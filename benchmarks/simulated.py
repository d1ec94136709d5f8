"""Simulated patients in the closed loop, with the emulated stimulator. It proves plumbing only.

    python benchmarks/simulated.py

Each of five patients plays 40 trials on a model of their day before.
"""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from regrasp.decoding.chance import chance_bound
from regrasp.session.options import PlayOptions
from regrasp.session.play import play

SEEDS = range(100, 105)  # none of those that the simulator's parameters were chosen on
FIGURES = ("accuracy", "accuracy_whole_trial", "hit_rate")


def session(skill: float, seed: int, out: Path, model: str | None = None) -> dict[str, Any]:
    options = PlayOptions(
        level="two-hands",
        source=f"simulated:skill={skill}",
        rehearse=True,
        model=model,
        runs=1,
        seed=seed,
        stimulator="rehastim2:emulated",
        current_ma={"left": 14, "right": 20},
        headless=True,
        fast=True,
        out=out,
    )
    return play(options)


def show(name: str, summaries: list[dict[str, Any]]) -> None:
    n_trials = round(sum(summary["n_trials"] for summary in summaries))
    columns = [[summary[figure] for summary in summaries] for figure in FIGURES]
    cells = [f"{np.mean(c):.1%} ({min(c):.0%}-{max(c):.0%})" for c in columns]
    print(name, n_trials, *cells, f"{chance_bound(n_trials):.1%}", sep="\t", flush=True)


def main(out: Path) -> None:
    print("patient", "trials", *FIGURES, "chance_bound", sep="\t")
    played = {}
    for skill in (0.9, 0.5, 0.0):
        played[skill] = [session(skill, seed, out) for seed in SEEDS]
        show(f"skill {skill}", played[skill])
    models = [str(summary["session"]) for summary in played[0.9]]
    idle = [session(0.0, seed, out, model) for seed, model in zip(SEEDS, models, strict=True)]
    show("skill 0, on the skilled model", idle)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
