"""The rows of a session's report that give the score's two parts, and the patient's progress."""

from collections.abc import Iterator
from typing import Any

from regrasp.cli.output import Row


def score_rows(summary: dict[str, Any]) -> list[Row]:
    parts = summary["scores"]
    return [
        ("Score", f"{_total(summary)}; at most {summary['longest_streak']} successes in a row"),
        *_classification(parts["classification"]),
        *_motor(parts["motor"], parts["classification"]["n_attempts"]),
        *_progress(summary["progress"]),
    ]


def sham_score_rows(summary: dict[str, Any]) -> list[Row]:
    return [("Score", f"{_total(summary)}, as shown"), *_progress(summary["progress"])]


def _total(summary: dict[str, Any]) -> str:
    return f"{summary['score']} points, {summary['scores']['stars']} stars"


def _classification(part: dict[str, Any]) -> Iterator[Row]:
    yield "  Classification", f"{part['points']} points"
    yield "    right", f"{part['n_hits']} of {part['n_attempts']} attempts"
    if part["n_rest"]:
        yield "    at rest", f"{part['n_rested']} of {part['n_rest']} times when asked"
    if part["feedback_after_s"] is not None:
        yield "    how soon", f"{part['feedback_after_s']:.1f} s after the cue, on average"
    if part["steadiness"] is not None:
        yield "    how steadily", f"{part['steadiness']:.0%}"


def _motor(part: dict[str, Any], n_attempts: int) -> Iterator[Row]:
    yield "  Motor task", f"{part['points']} points, for what the avatar did"
    avatar, measured = part["avatar"], part["measured"]
    if avatar["stages"]:
        counts = ", ".join(f"{stage} {count}" for stage, count in avatar["stages"].items())
        yield "    the avatar", f"{counts}, of {n_attempts}"
    if avatar["extent"] is not None:
        yield "    how far", f"{avatar['extent']:.0%} of the avatar's way, on average"
    if measured is None:
        yield "    the limb", "not measured: no exoskeleton gave its angles"
        return
    peaks = measured["speed_peaks"]
    smoothness = "" if peaks is None else f", {peaks:.1f} speed peaks (1 is smooth)"
    count = f"in {measured['n_trials']} movements, with the exoskeleton's help"
    yield "    the limb", f"{measured['range_deg']:.0f}° of range{smoothness} {count}"


def _progress(progress: dict[str, Any]) -> Iterator[Row]:
    if not progress["saved_in"]:
        return
    before, after = progress["before"], progress["after"]
    yield "Progress", f"the {progress['place']} grew from {before['growth']} to {after['growth']}"
    for name, key in (("score", "best_score"), ("streak", "best_streak")):
        yield f"  best {name}", str(after[key]) + " (new)" * (after[key] > before[key])
