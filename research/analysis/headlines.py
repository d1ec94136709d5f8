"""What an analysis found and how sure it is, in a few sentences for a terminal or a report."""

from collections.abc import Callable, Iterator
from typing import Any

from regrasp.research.analysis.result import Result

Values = dict[str, Any]


def headlines(result: Result) -> list[str]:
    """Of one recording. Of a cohort, only where the kind tests something across it."""
    values = result.to_json()
    is_cohort = "sessions" in values
    if result.kind not in _WRITERS or (is_cohort and result.kind != "pac"):
        return []
    return list(_WRITERS[result.kind](values))


def _p(value: float | None) -> str:
    return "not tested" if value is None else f"p = {value:.2g}"


def _accuracy(values: Values) -> Iterator[str]:
    verdict = "above chance" if values["above_chance"] else "not shown to be above chance"
    if values["protocol"] != "cued":
        yield from _detections(values)
        yield f"The detections are {verdict}."
    elif values["p"] is None:
        yield "Too few trials have a choice for an accuracy. See its course over the trial."
    else:
        period = values["accuracy_basis"].replace("_", " ")
        yield (
            f"Accuracy, {period}: {100 * values['accuracy']:.1f} % of {values['n_trials']} trials, "
            f"{verdict} (bound {100 * values['chance_bound']:.1f} %, {_p(values['p'])})."
        )


def _detections(values: Values) -> Iterator[str]:
    if n := values["n_onsets"]:
        yield f"Onsets detected: {values['n_hits']} of {n} ({_p(values['p_timing'])})."
    if n := values["n_trials"]:
        yield f"Trials set off: {n * values['hit_rate']:.0f} of {n}."
    if n := values["n_catch_trials"]:
        n_false = n * values["false_activation_rate"]
        yield f"Catch trials set off: {n_false:.0f} of {n} ({_p(values['p_catch'])})."


def _erd(values: Values) -> Iterator[str]:
    for cue, bands in values["percent"].items():
        for band, sites in bands.items():
            changes = ", ".join(f"{n} {x:+.0f} %" for n, x in sites.items() if x is not None)
            yield f"{band.capitalize()} power, {cue} (n = {values['n_trials'][cue]}): {changes}."


def _mrcp(values: Values) -> Iterator[str]:
    for cue, peak in values["peaks"].items():
        yield (
            f"Lowest point at {values['channel']}, {cue} (n = {values['n_trials'][cue]}): "
            f"{peak['peak_uv']:.1f} µV at {peak['latency_ms']:.0f} ms ({_p(peak['p'])})."
        )


def _coupling(values: Values) -> Iterator[str]:
    for name, key, measure in (
        ("power correlation", "peak", "index"),
        ("coherence", "coherence_peak", "coherence"),
    ):
        peak = values[key]
        if peak["p"] is None or peak["p"] > values["settings"]["alpha"]:
            yield f"No pair's {name} is above chance (the best: {_p(peak['p'])})."
        else:
            yield (
                f"The best {name} is {peak[measure]:.2f}: {peak['channel']} with "
                f"{peak['muscle']}, {peak['class']}, {peak['band']} ({_p(peak['p'])})."
            )


def _pac(values: Values) -> Iterator[str]:
    peak = values["peak"]
    where = ", ".join(peak[key] for key in ("name", "channel", "condition") if key in peak)
    if "n_findings" in values:
        yield f"Sessions with coupling above chance: {values['n_findings']}."
    elif not values["finding"]:
        yield "No coupling is shown to be above chance."
    yield (
        f"The peak is at a phase of {peak['phase_hz']:g} Hz and an amplitude of "
        f"{peak['amplitude_hz']:g} Hz ({where}): index {peak['index']:.2g}, {_p(peak['p'])}."
    )


def _kinematics(values: Values) -> Iterator[str]:
    for row in values["signals"]:
        yield (
            f"{row['signal']}, moved by {row['moved_by']} (n = {row['n']}): a median of "
            f"{row['range']:.1f} {row['unit']} in {row['time_s']:.2f} s."
        )


def _recovery(values: Values) -> Iterator[str]:
    yield (
        f"Patients: {values['n_patients']}. Findings after Holm's correction: "
        f"{values['n_findings']} of {values['n_tests']} tests."
    )
    for row in values["findings"]:
        yield (
            f"{row['variable']}, {row['test']} ({row['versus']}): {row['estimate']:.3g}, "
            f"{_p(row['p_holm'])}."
        )


_WRITERS: dict[str, Callable[[Values], Iterator[str]]] = {
    "accuracy": _accuracy,
    "erd": _erd,
    "mrcp": _mrcp,
    "coupling": _coupling,
    "pac": _pac,
    "kinematics": _kinematics,
    "recovery": _recovery,
}
