"""The grand average of many sessions' slow potentials."""

from collections import Counter
from collections.abc import Mapping

from regrasp.research.analysis.excerpts import is_rest
from regrasp.research.analysis.lesion import aligned, describe_group, over_sessions
from regrasp.research.analysis.mrcp.findings import findings
from regrasp.research.analysis.mrcp.measurement import peak_table
from regrasp.research.analysis.result import Result
from regrasp.research.analysis.scalp import motor_channels
from regrasp.signals.electrode_sites import standard_places

_SHARED = ("lock", "reference", "band_hz", "baseline_s", "search_s")


def group(results: Mapping[str, Result]) -> Result:
    """Means over sessions, mirrored so that every known lesion lies in the left hemisphere."""
    summary, notes = describe_group(results, _SHARED)
    keys = ["class", "channel", "time_s"]
    courses = over_sessions(aligned(results, "courses"), keys, "amplitude_uv")
    names = list(courses["channel"].unique())
    places = standard_places(names)
    own = [result.summary for result in results.values()]
    sites = [site for site, _ in Counter(s for each in own for s in each["sites"]).most_common()]
    sites = [site for site in sites[: len(own[0]["sites"])] if site in names]
    sites = sites or motor_channels(names, places)
    usual = Counter(each["channel"] for each in own if each["channel"] in names).most_common(1)
    channel = usual[0][0] if usual else sites[0]
    moved = [cue for cue in courses["class"].unique() if not is_rest(cue)]
    summary |= {
        "channel": channel,
        "sites": list(dict.fromkeys([*sites, channel])),
        "source_classes": moved if any(each["source_classes"] for each in own) else [],
    }
    tables = {"peaks": peak_table(courses, summary["search_s"]), "courses": courses}
    return findings(tables, summary, places, notes)
