"""A calibration in a therapist's words: usable or not, why, and what to do next."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from regrasp.decoding import areas
from regrasp.decoding.calibration import Calibration
from regrasp.signals.channels import canonical

_REST = "rest"
_ENOUGH_TRIALS = 20  # of a class: with fewer, luck reaches what most people can
_FEW_HITS = 0.5
_MUCH_ARTEFACT = 0.2
_CLEARLY_STRONGER = 1.25  # times the strongest change over the hand areas

# Each area's electrodes, its name, and the remedy.
_OTHER_AREAS = (
    (
        areas.NEAR_EYES,
        "near the eyes",
        "Ask the patient to keep looking at the middle of the screen.",
    ),
    (
        areas.OVER_JAW,
        "over the jaw muscles",
        "Ask the patient to keep the jaw and neck loose while trying.",
    ),
    (
        areas.VISUAL,
        "over the areas for sight",
        "Ask the patient to feel the movement, and to watch the screen alike in every trial.",
    ),
)

Finding = tuple[str, str]  # a reason, and what to do about it, if anything


@dataclass(frozen=True)
class Verdict:
    usable: bool
    headline: str
    reasons: tuple[str, ...]
    advice: tuple[str, ...]

    @property
    def text(self) -> str:
        return " ".join([self.headline, *self.reasons, "Next:", *self.advice])


def judge(calibration: Calibration) -> Verdict:
    """`usable` is the calibration's own. A doubt about a usable one shows in the headline."""
    doubts = dict(_doubts(calibration)) if calibration.usable else {}
    if not calibration.usable:
        cause, finding = _failure(calibration)
        headline, findings = f"Not usable: {cause}.", [finding]
    elif doubts:
        headline, findings = f"Usable, but {next(iter(doubts))}.", list(doubts.values())
    else:
        headline, findings = "Usable.", [("", "Go on to play with feedback.")]
    findings += [*signal_faults(calibration), *_unproven(calibration)]
    reasons = [*_figures(calibration), *(reason for reason, _ in findings if reason)]
    advice = dict.fromkeys(remedy for _, remedy in findings if remedy)
    return Verdict(bool(calibration.usable), headline, tuple(reasons), tuple(advice))


def _figures(calibration: Calibration) -> Iterator[str]:
    if found := calibration.detection:
        yield (
            f"{found.hit_rate:.0%} of {found.n_attempts} attempts would earn feedback (luck can "
            f"reach {found.chance_bound:.0%}), and so would {found.false_activation_rate:.0%} of "
            f"{found.n_rest} rest trials."
        )
    told = "Attempt and rest" if _n_movements(calibration) == 1 else "The movements"
    yield (
        f"{told} were told apart in {calibration.accuracy:.0%} of {calibration.n_trials} trials "
        f"(luck can reach {calibration.chance_bound:.0%})."
    )


def _failure(calibration: Calibration) -> tuple[str, Finding]:
    found = calibration.detection
    if _too_few(calibration):
        return "too few trials to know", (
            "With so few trials, a real signal cannot be told from luck.",
            f"Calibrate on more trials: at least {_ENOUGH_TRIALS} of each kind.",
        )
    if found and _n_movements(calibration) > 1 and calibration.accuracy > calibration.chance_bound:
        return "attempts are not told from rest", (
            "The movements differ from each other, but rest often looks like an attempt.",
            "Ask the patient to let go fully in rest trials, and calibrate again.",
        )
    return "no better than chance", (
        "Feedback from this calibration would not follow the patient's attempts.",
        "Check the electrodes over the hand areas (C3, C4), ask the patient to feel the "
        "movement rather than picture it, and calibrate again.",
    )


def _doubts(calibration: Calibration) -> Iterator[tuple[str, Finding]]:
    """The gravest first."""
    if stray := stray_pattern(calibration):
        yield "it may not rest on the attempt", stray
    if not (found := calibration.detection):
        unchecked = (
            "It was not checked against rest trials, so it may give feedback without an attempt.",
            "Before stimulating, calibrate the adaptive decoder with rest trials.",
        )
        yield "its false activations are unknown", unchecked
        return
    if _n_movements(calibration) > 1 and calibration.accuracy <= calibration.chance_bound:
        mixed = (
            "Attempts are seen, but not which movement was tried.",
            "Play one hand against rest.",
        )
        yield "the hands are not told apart", mixed
    if found.hit_rate < _FEW_HITS:
        missed = (
            f"Keeping false activations to {found.chosen_rate:.0%} leaves most attempts "
            "without feedback.",
            "Calibrate on more trials, or allow more false activations.",
        )
        yield "few attempts will earn feedback", missed


def stray_pattern(calibration: Calibration) -> Finding | None:
    change: dict[str, float] = {}
    for pattern in calibration.patterns.values():
        for name, decibels in pattern.items():
            change[name] = max(change.get(name, 0.0), abs(decibels))

    def strongest(electrodes: str) -> tuple[float, str]:
        there = [(db, n) for n, db in change.items() if re.fullmatch(electrodes, canonical(n))]
        return max(there, default=(0.0, ""))

    (size, name), area, remedy = max(
        (strongest(at), area, remedy) for at, area, remedy in _OTHER_AREAS
    )
    if size <= _CLEARLY_STRONGER * strongest(areas.SENSORIMOTOR)[0]:
        return None
    return (
        f"The change is strongest {area} ({name.strip(' .')}), not over the hand areas.",
        f"{remedy} Then calibrate again.",
    )


def signal_faults(calibration: Calibration) -> Iterator[Finding]:
    if calibration.left_out:
        yield (
            f"Faulty electrodes were left out: {'; '.join(calibration.left_out)}.",
            "Check those electrodes' contact and leads.",
        )
    if calibration.artefact_share >= _MUCH_ARTEFACT:
        yield (
            f"Blinks, muscle or movement spoilt {calibration.artefact_share:.0%} of the signal.",
            "Help the patient to sit still and relaxed, and to blink between trials.",
        )


def _unproven(calibration: Calibration) -> Iterator[Finding]:
    if calibration.usable and calibration.detection and not calibration.detection.n_rest_cued:
        yield (
            "The rest trials showed no cue, so it is not proven that it follows the attempt "
            "rather than the sight of the cue.",
            "Next time, calibrate with rest trials that show a hand's cue.",
        )


def _n_movements(calibration: Calibration) -> int:
    """Two, for a decoder that gives no counts."""
    return len(set(calibration.counts) - {_REST}) or 2


def _too_few(calibration: Calibration) -> bool:
    counts = list(calibration.counts.values()) or [calibration.n_trials // 2]
    if calibration.detection:
        counts.append(calibration.detection.n_rest)
    return min(counts) < _ENOUGH_TRIALS
