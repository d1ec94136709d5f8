"""The runs of a session."""

from dataclasses import dataclass, replace

from regrasp.levels.schema import Runs


@dataclass(frozen=True)
class Run:
    number: int  # from 1
    n_trials: int
    scripted: bool = False  # calibration: the avatar moves by itself, and nothing is stimulated
    fit_after: bool = False  # a model is fitted on the trials since the last fit
    teaches: bool = False  # its trials go into a fit


def plan_runs(runs: Runs, *, has_model: bool, n_cues: int | None = None) -> list[Run]:
    """`n_cues` cuts the plan down to what a recording holds."""
    plan: list[Run] = []
    before_refit = runs.feedback - runs.after_refit if 0 < runs.after_refit < runs.feedback else 0
    for count, scripted, teaches in (
        (0 if has_model else runs.calibration, True, True),
        (before_refit, False, True),
        (runs.feedback - before_refit, False, False),
    ):
        for index in range(count):
            fit_after = teaches and index == count - 1
            plan.append(Run(len(plan) + 1, runs.trials, scripted, fit_after, teaches))
    if n_cues is None:
        return plan
    return [
        replace(run, n_trials=min(runs.trials, left))
        for index, run in enumerate(plan)
        if (left := n_cues - index * runs.trials) > 0
    ]
