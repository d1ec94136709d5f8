"""Classes and electrodes as the lesion sees them, so that patients can be averaged."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from scipy import stats

from regrasp.research.analysis.excerpts import CONFIDENCE, ONSET, is_rest
from regrasp.research.analysis.result import Result, plain
from regrasp.research.analysis.scalp import mirror_image
from regrasp.signals.errors import InputError
from regrasp.signals.movement import EXTEND, FLEX, GRIPS, SIDES, TARGETS

AFFECTED, UNAFFECTED = "affected", "unaffected"
# Tasks for one arm, which in therapy is the affected one.
_ONE_ARM = (ONSET, FLEX, EXTEND, *TARGETS, *GRIPS)


def hand_of(cue: str, affected: str | None) -> str | None:
    label = cue.casefold()
    return label if label in SIDES else affected if label in _ONE_ARM else None


def followed(classes: Sequence[str], affected: str | None) -> list[str]:
    """The classes behind the markers: the affected hand's, or every movement if it is unknown."""
    if affected and any(hand_of(cue, affected) for cue in classes):
        return [cue for cue in classes if hand_of(cue, affected) == affected]
    hands = [cue for cue in classes if hand_of(cue, None)]
    return hands or [cue for cue in classes if not is_rest(cue)]


def aligned(results: Mapping[str, Result], table: str) -> pd.DataFrame:
    """One table of every result, with a `session` column and each known lesion on the left."""
    parts = []
    for name, result in results.items():
        rows, affected = result.tables[table].assign(session=name), result.summary["affected"]
        if affected:
            sides = {side: AFFECTED if side == affected else UNAFFECTED for side in SIDES}
            rows["class"] = [sides.get(cue.casefold(), cue) for cue in rows["class"]]
        if affected == "left" and "channel" in rows:
            across = {channel: mirror_image(channel) for channel in rows["channel"].unique()}
            rows = rows.assign(channel=rows["channel"].map(across)).dropna(subset="channel")
        parts.append(rows)
    return pd.concat(parts, ignore_index=True)


def over_sessions(rows: pd.DataFrame, keys: list[str], value: str) -> pd.DataFrame:
    """The mean of `value`, with Student's interval as `low` and `high`. Sessions weigh the same."""
    means = rows.groupby(keys, sort=False)[value].agg(["mean", "sem", "count"]).reset_index()
    margin = means["sem"] * stats.t.ppf((1 + CONFIDENCE) / 2, means["count"] - 1)
    middle = means["mean"]
    columns = {value: middle, "low": middle - margin, "high": middle + margin}
    return means[keys].assign(**columns, n_sessions=means["count"])


def describe_group(
    results: Mapping[str, Result], shared: Sequence[str]
) -> tuple[dict[str, Any], list[str]]:
    """The summary's common part and the notes. The results must agree in the `shared` keys."""
    summaries = [result.summary for result in results.values()]
    if not summaries:
        raise InputError("There is nothing to average. Give the results of some sessions.")
    for key in shared:
        if len(found := sorted({str(plain(each[key])) for each in summaries})) > 1:
            raise InputError(
                f"The sessions differ in {key} ({', '.join(found)}), so they cannot be averaged. "
                "Give all the same settings, or analyse them apart."
            )
    sides = [each["affected"] for each in summaries]
    simulated = sum(bool(each["simulated"]) for each in summaries)
    notes = ["Each session weighs the same: the intervals take sessions to be independent."]
    if any(sides):
        notes.append(
            f"The lesion is on the left: {sides.count('left')} of {len(sides)} sessions, those "
            "with an affected left hand, are mirrored, without any electrode of no standard name."
        )
    if None in sides:
        notes.append(f"{sides.count(None)} of {len(sides)} sessions have no known affected hand.")
    if 0 < simulated < len(sides):
        notes.append(f"{simulated} of {len(sides)} sessions are simulated.")
    summary = {
        "n_sessions": len(sides),
        "n_mirrored": sides.count("left"),
        "lesion": "left" if all(sides) else None,
        "simulated": bool(simulated),
    }
    return summary | {key: summaries[0][key] for key in shared}, notes
