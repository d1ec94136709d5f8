"""`regrasp replay`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from regrasp.cli import options as o
from regrasp.cli.output import print_json, print_table, say

_FIGURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "score": ("Score", str),
    "accuracy": ("Accuracy", "{:.0%}".format),
    "chance_bound": ("  chance reaches", "{:.0%}".format),
    "hit_rate": ("Hit rate", "{:.0%}".format),
    "false_activation_rate": ("False activations", "{:.0%}".format),
    "true_positive_rate": ("Onsets detected", "{:.0%}".format),
    "false_positives_per_minute": ("False detections a minute", "{:.1f}".format),
    "stimulations": ("Stimulations", str),
}


def replay(
    session: Annotated[Path, Argument(metavar="SESSION", help="A session's folder.")],
    decoder: Annotated[
        str | None, Option(metavar="NAME", help="Show what this one would have done instead.")
    ] = None,
    calibrate: Annotated[
        list[str] | None,
        Option(metavar="FILE", help="Fit --decoder on this, if the session's own has moved."),
    ] = None,
    window: Annotated[
        bool, Option("--window", help="Show what the patient saw, in real time.")
    ] = False,
    screenshots: o.Screenshots = None,
    as_json: o.Json = False,
) -> None:
    """Run a session again from its raw samples, and compare it with the original bit for bit.

    It opens no device, and changes nothing in the session's folder.
    """
    from regrasp.research.replay import replay_session

    say(f"Replaying {session}")
    if window:
        say("In the window, P holds the replay, Enter goes on, and Q plays the rest unseen.")
    result = replay_session(
        session, decoder, calibrate=calibrate or (), window=window, screenshots=screenshots, say=say
    )
    if as_json:
        print_json(result)
    elif decoder:
        _print_side_by_side(result)
    else:
        level = result["level"] + " (simulated patient)" * result["simulated"]
        print_table([("Level", level), ("Decoder", result["decoder"]), *_figure_rows(result)])
    tell = say if as_json else print
    for warning in result["warnings"] if decoder else ():
        tell(f"Warning: {warning}")
    for line in (*result["notes"], *_verdict(result)):
        tell(line)
    if result["screenshots"]:
        tell(f"The pictures are in {result['screenshots']}")


def _verdict(result: dict[str, Any]) -> list[str]:
    what = "The original's replay" if "original" in result else "The replay"
    if result["exact"]:
        counts = ", ".join(f"{name} {count}" for name, count in result["compared"].items())
        return [f"{what} is exact, bit for bit ({counts})."]
    return [
        f"{what} is not exact. The first difference of each kind:",
        *(
            f"  {each['text']}"
            if each["onset"] is None
            else f"  At {each['onset']:.3f} s: {each['text']}"
            for each in result["differences"]
        ),
    ]


def _print_side_by_side(result: dict[str, Any]) -> None:
    original, trials = result["original"], result["trials"]
    names = f"{original['decoder']} (original)", result["decoder"]
    rows = [
        (
            str(row["trial"]),
            f"{row['onset']:.2f}",
            row["cue"],
            _outcome(row["original"]),
            _outcome(row) + " *" * row["after_feedback"],
        )
        for row in trials
    ]
    print_table(rows, ("Trial", "Onset, s", "Cue", *names))
    if any(row["after_feedback"] for row in trials):
        print("* after the original's feedback had begun")
    print()
    print_table(_figure_rows(original, result), ("Simulated" * result["simulated"], *names))
    print(f"\n{result['decoder']} began from {result['fitted_on']}.")


def _figure_rows(*results: dict[str, Any]) -> list[tuple[str, ...]]:
    """A column for each result, and a row for each figure that the last one has."""
    columns = [each | (each.get("self_paced") or {}) for each in results]
    return [
        (title, *("" if each.get(key) is None else show(each[key]) for each in columns))
        for key, (title, show) in _FIGURES.items()
        if columns[-1].get(key) is not None
    ]


def _outcome(row: dict[str, Any] | None) -> str:
    if row is None:
        return ""
    after_s = row["feedback_after_s"]
    return str(row["outcome"]) + ("" if after_s is None else f" at {after_s:.2f} s")
