"""The table that `regrasp evaluate` prints, for each kind of decoder."""

from collections import Counter
from pathlib import Path
from typing import Any

from regrasp.cli.output import Row
from regrasp.cli.report import cohort_rows

_MOST_REASONS = 3


def evaluation_rows(result: dict[str, Any]) -> list[Row]:
    makers = {"onset": _onset_rows, "continuous": _tracking_rows}
    return makers.get(result["kind"], _cued_rows)(result)


def _tracking_rows(result: dict[str, Any]) -> list[Row]:
    how = f"{result['n_folds']} blockwise folds" if result["n_folds"] else "on the test files"
    rows = [("Decoder", f"{result['decoder']} ({how})"), *_signal_rows(result)]
    what = "velocities" if result["velocity"] else "values"
    rows.append(("Tested on", f"{result['duration_s']:.0f} s of the targets' {what}"))
    rows += [(name, _following(each)) for name, each in result["outputs"].items()]
    if len(result["outputs"]) > 1:
        rows.append(("Mean", _following(result)))
    return rows + _verdict_rows(result)


def _following(figures: dict[str, Any]) -> str:
    if figures["correlation"] is None:
        return "no correlation, as it or its prediction never moved"
    error = figures["normalised_error"]
    return f"correlation {figures['correlation']:.2f}; error {error:.1%} of its range"


def _signal_rows(result: dict[str, Any]) -> list[Row]:
    note = "simulated, so the figures prove plumbing only"
    return [("Signal", note)] if result["simulated"] else []


def _verdict_rows(result: dict[str, Any]) -> list[Row]:
    if not (verdict := result["verdict"]):
        return []
    return [
        ("Calibration", "\n".join([verdict["headline"], *verdict["reasons"]])),
        ("Next", "\n".join(verdict["advice"])),
    ]


def _cued_rows(result: dict[str, Any]) -> list[Row]:
    how = f"scheme {result['scheme']}" if result["scheme"] else f"adapting: {result['adapt']}"
    rows = [("Decoder", f"{result['decoder']} ({how})"), *_signal_rows(result)]
    for heading, key in (("Fitted on", "train"), ("Tested on", "test")):
        rows.append((heading, ", ".join(f"{c} ({n})" for c, n in result["counts"][key].items())))
    rows += cohort_rows(result)
    rows.append(("Accuracy", _accuracy(result)))
    if len(result["files"]) > 1:
        rows += [(f"  {Path(each['file']).name}", _accuracy(each)) for each in result["files"]]
    if (windows := result["windows"]) and windows["n_windows"]:
        counts = f"{windows['n_windows']} windows of {windows['seconds']:g} s, rest included"
        rows.append(("Windows", f"{_accuracy(windows)} ({counts})"))
    if result["hit_rate"] is not None:
        rows.append(("Hits", f"{result['hit_rate']:.1%} of {result['n_attempts']} attempts"))
    false_rate = result["false_activation_rate"]
    rested = f"{false_rate or 0:.1%} of {result['n_rest']} rest trials"
    rows.append(("False activations", "not measured" if false_rate is None else rested))
    if result["n_void"]:
        reasons = Counter(each["void_reason"] for each in result["trials"] if each["void_reason"])
        lines = [f"{reason} ({n})" for reason, n in reasons.most_common(_MOST_REASONS)]
        void = f"{result['n_void']} trials, left out of those two rates"
        rows.append(("Void", "\n".join([void, *lines])))
    rows += _verdict_rows(result)
    return rows + ([("Scalp map", result["map"])] if result["map"] else [])


def _accuracy(figures: dict[str, Any]) -> str:
    if figures["accuracy"] is None:
        return "none: a forced choice needs two movements"
    return (
        f"{figures['accuracy']:.1%} on {figures['n_trials']} trials; "
        f"chance reaches {figures['chance_bound']:.1%}"
    )


def _onset_rows(result: dict[str, Any]) -> list[Row]:
    gate = "with the EMG gate" if result["emg_gate"] else "EEG alone"
    rows = [("Decoder", f"{result['decoder']} ({gate}, threshold {result['threshold']:.2f})")]
    rows += _signal_rows(result)
    rows.append(("Tested on", f"{result['n_onsets']} onsets in {result['duration_s']:.0f} s"))
    rows += [("Detected", _detected(result)), ("False detections", _false(result))]
    if len(result["files"]) > 1:
        rows += [
            (f"  {Path(each['file']).name}", f"{_detected(each)}\nfalse: {_false(each)}")
            for each in result["files"]
        ]
    if result["good_trial_rate"] is not None:
        rows.append(("Good trials", f"{result['good_trial_rate']:.1%}"))
    if result["latency_ms"] is not None:
        spread = "" if result["latency_sd_ms"] is None else f" ± {result['latency_sd_ms']:.0f}"
        rows.append(("Latency", f"{result['latency_ms']:+.0f}{spread} ms from the onset"))
    return rows + _verdict_rows(result)


def _detected(figures: dict[str, Any]) -> str:
    if figures["true_positive_rate"] is None:
        return "none: there is no onset of the patient's own"
    bound = figures["chance_bound"]
    luck = "" if bound is None else f"; chance reaches {bound:.1%}"
    return f"{figures['true_positive_rate']:.1%} within ±750 ms{luck}"


def _false(figures: dict[str, Any]) -> str:
    return f"{figures['n_false']}, or {figures['false_positives_per_minute']:.2f} a minute"
