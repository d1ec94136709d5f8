"""Every test of a course, as rows of one table."""

from collections.abc import Iterator
from datetime import date
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from regrasp.research.analysis.recovery import estimates
from regrasp.research.analysis.recovery.course import Course
from regrasp.research.analysis.recovery.estimates import Estimate
from regrasp.research.analysis.recovery.settings import Settings
from regrasp.research.analysis.statistics import holm
from regrasp.signals.chunk import Array

Row = dict[str, Any]

_PAIR_COLUMNS = ["marker", "scale", "patient", "day", "week", "n_days", "marker_value", "score"]


def patient_slopes(course: Course) -> pd.DataFrame:
    """Each patient's line and change. They describe, and are no tests."""
    rows = []
    for (variable, patient), own in course.values.groupby(["variable", "patient"], sort=False):
        weeks, values = own["week"].to_numpy(), own["value"].to_numpy()
        line, has_two = estimates.slope(weeks, values), len(own) > 1
        explained = line.estimate**2 * weeks.var() / values.var() if np.ptp(values) else np.nan
        rows.append(
            {"variable": variable, "patient": patient, "arm": own["arm"].iloc[0]}
            | {"n_days": len(own), "slope_per_week": line.estimate}
            | {"low": line.low, "high": line.high, "r_squared": explained}
            | {"intercept": values.mean() - line.estimate * weeks.mean()}
            | {"first": values[0], "last": values[-1]}
            | {"change": values[-1] - values[0] if has_two else np.nan}
        )
    return pd.DataFrame(rows)


def matched_pairs(course: Course, gap_days: int) -> pd.DataFrame:
    """A row for each assessment and marker: the mean over the days nearest to that assessment.

    A score is thus used once, however many sessions lie about it. A tie goes to the earlier one.
    """
    series = {
        key: (own["day"].map(date.toordinal).to_numpy(), own["value"].to_numpy(), own["week"])
        for key, own in course.values.groupby(["variable", "patient"])
    }
    rows = []
    for marker, scale, who in product(*map(course.names, ("marker", "scale")), course.patients):
        if (marker, who) not in series or (scale, who) not in series:
            continue
        (played, values, _), (assessed, scores, weeks) = series[marker, who], series[scale, who]
        gaps = np.abs(np.subtract.outer(played, assessed))
        nearest = np.where(gaps.min(axis=1) <= gap_days, gaps.argmin(axis=1), -1)
        for at in np.unique(nearest[nearest >= 0]):
            near, day = values[nearest == at], date.fromordinal(int(assessed[at]))
            rows.append(
                (marker, scale, who, day, weeks.iloc[at], len(near), near.mean(), scores[at])
            )
    return pd.DataFrame(rows, columns=_PAIR_COLUMNS)


def all_tests(
    course: Course, slopes: pd.DataFrame, pairs: pd.DataFrame, settings: Settings
) -> pd.DataFrame:
    rows = [
        *(row for name in course.variables for row in _over_time(course, name, slopes, settings)),
        *_against_scales(course, pairs, settings),
    ]
    tests = pd.DataFrame(rows)
    families = tests["test"] if settings.family == "test" else np.zeros(len(tests))
    tests["p_holm"] = tests["p"].groupby(families).transform(holm)
    tests["finding"] = tests["p_holm"] < settings.alpha
    return tests[[*tests.columns.drop("note"), "note"]]


def _row(test: str, variable: str, versus: str, patients: int, n: int, found: Estimate) -> Row:
    about = {"test": test, "variable": variable, "versus": versus}
    return about | {"n_patients": patients, "n_values": n} | found._asdict()


def _over_time(
    course: Course, name: str, slopes: pd.DataFrame, settings: Settings
) -> Iterator[Row]:
    values = course.of(name)
    if len(course.patients) == 1:
        line = estimates.slope(values["week"].to_numpy(), values["value"].to_numpy())
        yield _row("slope", name, "week", 1, len(values), line)
        return
    lines = slopes[(slopes["variable"] == name) & (slopes["n_days"] > 1)]
    n, n_days = len(lines), int(lines["n_days"].sum())
    mean = estimates.mean_slope(lines["slope_per_week"].to_numpy())
    yield _row("slope", name, "week", n, n_days, mean)
    change = estimates.wilcoxon(lines["change"].to_numpy())
    yield _row("wilcoxon", name, "last − first", n, 2 * n, change)
    visits = _complete_visits(values)
    ranked = estimates.friedman(visits, settings.permutations, np.random.default_rng(settings.seed))
    yield _row(
        "friedman", name, f"first {visits.shape[1]} visits", len(visits), visits.size, ranked
    )
    for arms in combinations(course.arms, 2):
        one, other = (lines.loc[lines["arm"] == arm, "change"].to_numpy() for arm in arms)
        n = len(one) + len(other)
        yield _row("arms", name, " − ".join(arms), n, 2 * n, estimates.shift(one, other))


def _complete_visits(values: pd.DataFrame) -> Array:
    """Patients × their first visits: the largest such block, so that one dropout costs little."""
    table = values.pivot(index="patient", columns="visit", values="value").to_numpy(dtype=float)
    blocks = [table[~np.isnan(table[:, k]), : k + 1] for k in range(table.shape[1])]

    def worth(block: Array) -> tuple[bool, int]:
        n, k = block.shape
        return n >= estimates.FEWEST_PATIENTS and k >= estimates.FEWEST_VISITS, block.size

    return np.asarray(max(blocks, key=worth))


def _against_scales(course: Course, pairs: pd.DataFrame, settings: Settings) -> Iterator[Row]:
    by_names = dict(list(pairs.groupby(["marker", "scale"])))
    for marker, scale in product(course.names("marker"), course.names("scale")):
        own = by_names.get((marker, scale), pairs[:0])
        points, codes = own[["marker_value", "score", "week"]].to_numpy(float), own["patient"]
        patients = [points[(codes == code).to_numpy()] for code in codes.unique()]
        repeated = [each for each in patients if len(each) > 1]
        within = estimates.within_patients([each[:, :2] for each in repeated])
        row = _row("within", marker, scale, len(repeated), sum(map(len, repeated)), within)
        yield row | {"r_beyond_time": estimates.beyond_time(repeated)}
        if len(course.patients) > 1:
            x, y, _ = np.array([each.mean(axis=0) for each in patients]).reshape(-1, 3).T
            rng = np.random.default_rng(settings.seed)
            between = estimates.spearman(x, y, settings.permutations, rng)
            yield _row("between", marker, scale, len(x), len(x), between)
