"""A session's summary as sentences for a therapist. A figure that is missing is said to be."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from regrasp.clinic.outcomes.luck import FEWEST_TRIALS

Summary = Mapping[str, Any]

SIMULATED = "The simulated patient played this. It says nothing about a person."
WITHHELD = {
    "blind": "Results are hidden while the study is blind.",
    "sham": "Sham: the feedback was not earned, so there are no results.",
}
_ENDINGS = {
    "completed": "Played to the end.",
    "stopped": "Ended early by hand.",
    "fault": "Cut short by a fault.",
    "interrupted": "Interrupted. What was played until then is kept.",
}


@dataclass(frozen=True)
class Words:
    """`cautions` are what must not be overlooked: pain, faults and a model that guesses."""

    ending: str
    findings: tuple[str, ...]
    cautions: tuple[str, ...]


def session_words(summary: Summary) -> Words:
    return Words(_ENDINGS[summary["ended"]], tuple(_findings(summary)), tuple(_cautions(summary)))


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _findings(summary: Summary) -> Iterator[str]:
    if summary["simulated"]:
        yield SIMULATED
    if lesson := summary.get("lesson"):
        shown = counted(lesson["scripted_trials"], "trial")
        yield f"A lesson, with {shown} in which the hand moved by itself. Nothing is scored."
        return
    if why := summary.get("withheld"):
        yield WITHHELD[why]
        yield from _devices(summary)
        return
    outcomes = Counter(trial["outcome"] for trial in summary["trials"])
    if n_practice := summary["calibration_trials"]:
        yield f"{counted(n_practice, 'practice trial')} served to calibrate, and are not counted."
    if outcomes.total() == outcomes["void"]:
        yield "No trial with earned feedback was finished, so there are no results."
    else:
        yield f"{_hits(outcomes)} {_false_activations(outcomes, summary)}"
        yield from _accuracy(summary)
        yield from _self_paced(summary.get("self_paced") or {})
        yield from _steering(summary)
        yield f"The score was {counted(summary['score'], 'point')}."
    if n_void := outcomes["void"]:
        yield f"Not counted: {counted(n_void, 'trial')}, for a pause or an unusable signal."
    yield from _devices(summary)


def _hits(outcomes: Counter[str]) -> str:
    if not (n_attempts := outcomes["hit"] + outcomes["miss"]):
        return "No attempt was finished."
    return f"The movement was earned in {outcomes['hit']} of {counted(n_attempts, 'attempt')}."


def _false_activations(outcomes: Counter[str], summary: Summary) -> str:
    if not (n_rest := outcomes["false"] + outcomes["rested"]):
        return "There was no rest trial, so it is not known how often it comes with no attempt."
    if summary["false_activation_rate"] is None:
        return f"There were {counted(outcomes['false'], 'false activation')}."
    rests = counted(n_rest, "rest trial")
    return f"With no attempt, it would have come in {outcomes['false']} of {rests}."


def _accuracy(summary: Summary) -> Iterator[str]:
    accuracy, bound, n_trials = summary["accuracy"], summary["chance_bound"], summary["n_trials"]
    if accuracy is None or bound is None:
        yield "There is no accuracy figure: that takes several movements, and trials of each."
        return
    told = f"The movements were told apart in {accuracy:.0%} of {counted(n_trials, 'trial')}."
    if n_trials < FEWEST_TRIALS:
        yield f"{told} That is too few to tell from luck."
    elif accuracy > bound:
        yield f"{told} That is better than luck, which can reach {bound:.0%} with so many."
    else:
        yield f"{told} Luck can reach {bound:.0%} with so many, so this proves nothing yet."


def _self_paced(figures: Summary) -> Iterator[str]:
    if figures.get("n_onsets"):
        bound = figures["chance_bound"]
        luck = "" if bound is None else f"; luck can reach {bound:.0%}"
        movements = counted(figures["n_onsets"], "movement")
        caught = f"{figures['true_positive_rate']:.0%}"
        yield f"A sensor saw the arm begin {movements}, and {caught} were caught in time{luck}."
    if (rate := figures.get("false_positives_per_minute")) is not None:
        at_most = "at most " * bool(figures["n_unverified"])
        yield f"There were {at_most}{rate:.1f} false detections a minute."


def _steering(summary: Summary) -> Iterator[str]:
    if (time_s := (summary.get("steering") or {}).get("time_to_goal_s")) is not None:
        yield f"A goal that was reached took {time_s:.1f} s on average."
    opening = summary.get("opening") or {}
    for kind, when in (("attempts", "in attempts"), ("rest", "at rest")):
        if (own := opening.get(kind)) and own["n_trials"]:
            yield f"The signal meant 'open' {own['share_of_time']:.0%} of the time {when}."


def _devices(summary: Summary) -> Iterator[str]:
    settings = summary.get("settings") or {}
    on_nobody = "" if settings.get("on_person") else " (emulated: nobody felt it)"
    for side, dose in (summary["dose"] or {}).items():
        for own in dose.get("sequence", [dose]):
            charge = f"{'at most ' * own['upper_bound']}{own['charge_mc']:.1f} mC"
            bursts = f"{counted(dose['bursts'], 'stimulation')} at {own['current_ma']} mA"
            yield f"{side.title()} {own['muscle']}: {bursts}, {charge} in all{on_nobody}."
    for each in summary["movements"]:
        times = counted(sum(each["confirmed"].values()), "time")
        yield f"The exoskeleton moved {times}{on_nobody}."


def _cautions(summary: Summary) -> Iterator[str]:
    if summary["hurts"]:
        yield f"The patient said that it hurt ({counted(summary['hurts'], 'time')})."
    if summary["fault"]:
        yield f"Fault: {summary['fault']}"
    if summary["models"] and not (model := summary["models"][-1])["usable"]:
        verdict = model["verdict"]
        advice = " ".join(verdict["advice"])
        yield f"The calibration could not be trusted. {verdict['headline']} {advice}".strip()
    for advice in (summary["quality"] or {}).get("advice", ()):
        yield f"Signal: {advice}"
