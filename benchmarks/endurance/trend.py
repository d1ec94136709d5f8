"""Whether a measure is higher late in a session than it was early."""

from collections.abc import Sequence
from statistics import median

from benchmarks.endurance.processes import Weight
from benchmarks.speed.figure import Figure

_MOST_GROWTH = {"ms": 0.25, "MB": 0.05}  # times are the noisier
_MOST_MB = 1000


def trend(what: str, values: Sequence[float], unit: str) -> Figure:
    """The medians of the first and the last quarter of `values`."""
    most = _MOST_GROWTH[unit]
    target = f"at most {most:.0%} more"
    if not (n := len(values) // 4):
        return Figure(what, f"only {len(values)} measurements", target=target, met=False)
    early, late = median(values[:n]), median(values[-n:])
    measured = f"{early:.4g} {unit} early, {late:.4g} {unit} late (medians of {n})"
    return Figure(what, measured, target=target, met=late <= (1 + most) * early)


def memory_figures(part: str, weights: Sequence[Weight]) -> list[Figure]:
    what = f"{part}: memory of engine and game"
    peak = max((each.peak_mb for each in weights), default=float("nan"))
    return [
        trend(what, [each.resident_mb for each in weights], "MB"),
        Figure(f"{what}, highest", f"{peak:.0f} MB", target="under 1 GB", met=peak < _MOST_MB),
    ]
