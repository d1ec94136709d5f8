"""From the averages of a session or of a group to their peaks, sources and figures."""

from typing import Any

import pandas as pd

from regrasp.research.analysis.mrcp import drawing, sources
from regrasp.research.analysis.result import Result
from regrasp.research.analysis.scalp import Places, why_no_map


def findings(
    tables: dict[str, pd.DataFrame], summary: dict[str, Any], places: Places, notes: list[str]
) -> Result:
    """`tables` has `peaks` and `courses`; `summary` names the `channel` and `source_classes`."""
    peaks = tables["peaks"]
    main = peaks[peaks["channel"] == summary["channel"]].set_index("class")
    summary = summary | {"peaks": main.drop(columns="channel").to_dict("index"), "sources": {}}
    notes = [*notes, *filter(None, [why_no_map(places)])]
    if edge := list(main.index[main["at_edge"]]):
        notes.append(
            f"At {summary['channel']}, the lowest point of {', '.join(edge)} is at an end of the "
            "search or of the clean signal, so the true peak may lie beyond it."
        )
    estimates = []
    for cue in main.index.intersection(summary["source_classes"]):
        scalp = drawing.map_at(tables["courses"], cue, main["latency_ms"][cue] / 1000)
        known = {name: at for name, at in places.items() if name in scalp}
        if refusal := sources.why_no_sources(known, summary["reference"]):
            notes += [refusal] * (refusal not in notes)
            continue
        found = sources.estimate(scalp, known)
        summary["sources"][cue] = found.peak
        estimates.append(found.table.assign(**{"class": cue}))
    if estimates:
        tables = tables | {"sources": pd.concat(estimates, ignore_index=True)}
        notes.append(_limits(list(summary["sources"].values())))
    return Result("mrcp", summary, tables, drawing.figures(tables, summary, places), notes=notes)


def _limits(peaks: list[dict[str, Any]]) -> str:
    widest = max(peaks, key=lambda peak: peak["blur_mm"])
    verdict = (
        "read it as a side and a region, not a gyrus"
        if widest["under"]
        else "too wide to place the source, or even to tell its side"
    )
    return (
        f"The source estimate is of a sphere, with no anatomy or lesion. With "
        f"{widest['n_electrodes']} electrodes a single point looks {widest['blur_mm']:.0f} mm "
        f"wide: {verdict}."
    )
