"""Printing a finished session."""

import sys
from typing import Any

from regrasp.cli.output import FAULT, Row, print_json, print_table, say
from regrasp.cli.protocol_rows import protocol_rows
from regrasp.cli.quality_table import quality_rows
from regrasp.cli.score_rows import score_rows, sham_score_rows
from regrasp.session.sham.blinding import operator_summary

_BLIND = "the study's arm and the decoder's figures are withheld"
_SHAM = "feedback followed another session's timing, so there is no accuracy or hit rate"


def report(summary: dict[str, Any], *, as_json: bool) -> None:
    """Print the summary, less what a blind one withholds. After a fault, exit with its status."""
    summary = operator_summary(summary)
    if as_json:
        print_json(summary)
    else:
        print_table(_rows(summary))
    # On lines of their own, so that they can be copied whole.
    tell = say if as_json else print
    tell(f"The recording is in {summary['session']}")
    if summary["screenshots"]:
        tell(f"The pictures are in {summary['screenshots']}")
    if summary["ended"] == "fault":
        say(f"Error: the session was stopped by a fault. {summary['fault']}")
        sys.exit(FAULT)


def cohort_rows(result: dict[str, Any]) -> list[Row]:
    if not (loan := result["cohort"]):
        return []
    return [("Cohort", f"borrowed from {loan['borrowed']} of {loan['offered']} shares offered")]


def _device_rows(summary: dict[str, Any]) -> list[Row]:
    rows = []
    for side, dose in (summary["dose"] or {}).items():
        for own in dose.get("sequence", [dose]):
            bound = "at most " if own["upper_bound"] else ""
            amount = f"{bound}{own['charge_mc']:.1f} mC in {own['duration_s']:.1f} s"
            bursts = f"{dose['bursts']} at {own['current_ma']} mA"
            rows.append((f"  {side} {own['muscle']}", f"{bursts}: {amount}"))
    for each in summary["movements"]:
        counts = ", ".join(f"{count} {side}" for side, count in each["confirmed"].items())
        rows.append(("Movements", f"{counts} ({each['device']}, {each['mode']})"))
    return rows


def _rows(summary: dict[str, Any]) -> list[Row]:
    pain = f"{summary['hurts']} of the pauses; see hurts in events.tsv"
    hurts = [("It hurt", pain)] if summary["hurts"] else []
    if lesson := summary.get("lesson"):
        shown = f"{len(lesson['taught'])} of the signs and {lesson['scripted_trials']} trials"
        scripted = "Shown", f"{shown}, all scripted: nothing is scored"
        return [("Level", summary["level"]), scripted, *hurts]
    rows = [("Level", summary["level"] + " (simulated patient)" * summary["simulated"])]
    outcomes = [trial["outcome"] for trial in summary["trials"]]
    hits, n_void = outcomes.count("hit"), outcomes.count("void")
    share, void = f"{hits} of {hits + outcomes.count('miss')}", f", {n_void} void" * bool(n_void)
    if summary.get("blind"):
        rows += [("Blind", _BLIND), ("Trials", f"{len(outcomes) - n_void} played{void}"), *hurts]
    elif summary.get("sham"):
        rows += [("Sham", _SHAM), *sham_score_rows(summary)]
        rows += [("Sham feedback", f"in {share} attempts{void}"), *hurts]
    else:
        rows += [*score_rows(summary), ("Hits", share + void), *hurts]
        rows += _decoder_rows(summary, outcomes)
    rows += protocol_rows(summary)
    rows.append(("Stimulations", str(summary["stimulations"])))
    rows += _device_rows(summary)
    rows += cohort_rows(summary)
    rows += quality_rows(summary["quality"])
    if summary["models"]:
        verdict = summary["models"][-1]["verdict"]
        rows.append(("Last model", verdict["headline"]))
        rows += [("Next", "\n".join(verdict["advice"]))] * bool(verdict["advice"])
    return rows


def _decoder_rows(summary: dict[str, Any], outcomes: list[str]) -> list[Row]:
    rows = []
    if (false_rate := summary["false_activation_rate"]) is not None:
        n_rest = outcomes.count("rested") + outcomes.count("false")
        rows.append(("False activations", f"{false_rate:.0%} of {n_rest} rest trials"))
    elif "false" not in outcomes:
        rows.append(("False activations", "not measured: there were no rest trials"))
    if summary["accuracy"] is not None:
        count = f"on {summary['n_trials']} trials; chance reaches {summary['chance_bound']:.0%}"
        rows.append(("Accuracy", f"{summary['accuracy']:.0%} {count}"))
        for basis in ("before_feedback", "during_feedback", "whole_trial"):
            if (accuracy := summary[f"accuracy_{basis}"]) is not None:
                rows.append((f"  {basis.replace('_', ' ')}", f"{accuracy:.0%}"))
    return rows
