"""The rows of a session's report that only its own protocol has."""

from collections.abc import Iterator, Mapping
from typing import Any

from regrasp.cli.output import Row


def protocol_rows(summary: dict[str, Any]) -> list[Row]:
    makers = {
        "self_paced": _self_paced,
        "steering": _steering,
        "opening": _opening,
        "coactivation": _coactivation,
        "gaze": _gaze,
        "difficulty": _difficulty,
    }
    return [row for key, make in makers.items() if summary.get(key) for row in make(summary[key])]


def _self_paced(figures: dict[str, Any]) -> Iterator[Row]:
    if (rate := figures["intents_per_minute"]) is not None:
        variation = "" if figures["intents_cv"] is None else f" (CV {figures['intents_cv']:.2f})"
        yield "Intents a minute", f"{rate:.1f}{variation}"
    if figures["n_onsets"]:
        count = f"of {figures['n_onsets']} onsets ({figures['onsets_from']})"
        yield "Detected in time", f"{figures['true_positive_rate']:.0%} {count}"
        yield "Good trials", f"{figures['good_trial_rate']:.0%}"
    if (false_rate := figures["false_positives_per_minute"]) is not None:
        hidden = f" at most: a device hid the onsets of {figures['n_unverified']} detections"
        yield (
            "False detections",
            f"{false_rate:.1f} a minute" + hidden * bool(figures["n_unverified"]),
        )
    if figures["latency_ms"] is not None:
        yield "Latency", f"{figures['latency_ms']:.0f} ms from the onset"
    if figures["n_rejected_by_gates"]:
        yield "Stopped by the gate", f"{figures['n_rejected_by_gates']} detections"
    if figures["rating"] is not None:
        yield "Rating", f"{figures['rating']:.1f} of 5"


def _steering(figures: dict[str, Any]) -> Iterator[Row]:
    if figures["time_to_goal_s"] is not None:
        yield "Time to the goal", f"{figures['time_to_goal_s']:.1f} s"
    for heading, key in (("Correlation", "correlation"), ("Normalised error", "normalised_error")):
        if figures[key]:
            yield heading, _by_name(figures[key])


def _opening(figures: dict[str, Any]) -> Iterator[Row]:
    for kind, own in figures.items():
        if own["n_trials"]:
            time, size = own["share_of_time"], own["mean_opening"]
            yield f"Open in {kind}", f"{time:.0%} of the time; {size:.0%} on average"


def _coactivation(figures: dict[str, Any]) -> Iterator[Row]:
    for hand, own in figures.items():
        if own["n_trials"]:
            yield (
                f"{hand.title()} hand",
                _by_name({k: v for k, v in own.items() if k != "n_trials"}),
            )


def _gaze(figures: dict[str, Any]) -> Iterator[Row]:
    if figures["n_trials"]:
        picks = f"on the right object in {figures['right_pick_rate']:.0%} of trials"
        yield "Gaze", f"{picks}; {figures['interruptions']} interruptions ({figures['from']})"


def _difficulty(figures: dict[str, Any]) -> Iterator[Row]:
    rate = figures["success_rate"]
    changes = f"{figures['n_changes']} changes, for a success rate of {rate:.0%}" if rate else "Set"
    yield "Difficulty", f"{changes}; it ended at {figures['last']['difficulty']:.2f} of 1"
    for end in ("easiest", "hardest"):
        yield f"  at the {end}", f"{figures[f'n_at_{end}']} of {figures['n_attempts']} attempts"


def _by_name(values: Mapping[str, float | None]) -> str:
    return ", ".join(f"{name} {value:.2f}" for name, value in values.items() if value is not None)
