"""The tables and figures of a self-paced decoder's detections."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from regrasp.decoding.onset.scoring import TOLERANCE_S, OnsetScore, intents_per_minute
from regrasp.research.analysis.accuracy.detections import Detections, Listening
from regrasp.research.analysis.accuracy.luck import catch_test, timing_test
from regrasp.research.analysis.accuracy.settings import Settings
from regrasp.research.analysis.figures import SHADE, colour, curve, finish, guides, panels
from regrasp.research.analysis.result import Result, plain
from regrasp.research.analysis.statistics import holm
from regrasp.session.summary import mean
from regrasp.signals.errors import InputError

_AROUND_S, _STEP_S = (-3.0, 2.0), 0.1
_TIME_LABEL = "Time from the movement's onset (s)"


def pooled(parts: Sequence[Detections]) -> Detections:
    """Their runs are numbered on."""
    if len({part.stretches[0].is_wait for part in parts}) > 1:
        raise InputError("Only some of the sessions had targets to wait for. Do not pool them.")
    stretches: list[Listening] = []
    for part in parts:
        last = max((each.run for each in stretches), default=0)
        stretches += [replace(each, run=last + each.run) for each in part.stretches]
    known = [part.score for part in parts if part.score]
    return Detections(
        stretches,
        [scores for part in parts for scores in part.scores],
        sum(known, OnsetScore()) if known else None,
        ", ".join(dict.fromkeys(part.decoder for part in parts)),
        parts[0].method,
        any(part.hides_onsets for part in parts),
        list(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def self_paced_result(
    found: Detections, settings: Settings, notes: list[str], simulated: bool
) -> Result:
    rng, n = np.random.default_rng(settings.seed), settings.permutations
    by_luck, p_timing = timing_test(found.stretches, found.hides_onsets, n, rng)
    p_timing, p_catch = holm([p_timing, catch_test(found.stretches, n, rng)])
    by_onsets = (found.score or OnsetScore()).figures()
    by_trials = _by_trials(found.stretches)
    summary = {
        "protocol": "self-paced",
        "simulated": simulated,
        "decoder": found.decoder,
        "method": found.method,
        **(by_onsets if found.score else dict.fromkeys(by_onsets)),
        **(by_trials if found.stretches[0].is_wait else dict.fromkeys(by_trials)),
        "true_positive_rate_by_luck": by_luck,
        "p_timing": p_timing,
        "p_catch": p_catch,
        "above_chance": bool(p_timing < settings.alpha or p_catch < settings.alpha),
        "permutations": n,
    }
    summary = plain(summary)
    runs = [
        {"run": run} | _by_trials([each for each in found.stretches if each.run == run])
        for run in dict.fromkeys(each.run for each in found.stretches)
    ]
    course, near = _course(found), _around_onsets(found.stretches)
    tables = {"course": course} if len(course) else {}
    tables |= {"runs": pd.DataFrame(runs)} if found.stretches[0].is_wait else {}
    tables |= {"detections": near}
    markers = {
        name: factor * summary[key]
        for key, name, factor in (
            ("true_positive_rate", "true_positive_percent", 100),
            ("good_trial_rate", "good_trials_percent", 100),
            ("false_positives_per_minute", "false_positives_per_minute", 1),
            ("latency_ms", "latency_ms", 1),
            ("intents_per_minute", "intents_per_minute", 1),
        )
        if summary[key] is not None
    }
    figures = {"accuracy": _figure(found, course, near, summary)}
    return Result("accuracy", summary, tables, figures, markers, [*notes, *found.notes])


def _hit_waits(stretches: Sequence[Listening]) -> list[Listening]:
    return [
        each for each in stretches if each.is_wait and len(each.detections) and not each.is_catch
    ]


def _by_trials(stretches: Sequence[Listening]) -> dict[str, Any]:
    """Bhagat's figures, which need targets to wait from."""
    attempts = [each for each in stretches if each.is_wait and not each.is_catch]
    catches = [each for each in stretches if each.is_catch]
    rate, variation = intents_per_minute([each.stop - each.start for each in _hit_waits(stretches)])
    return {
        "n_trials": len(attempts),
        "n_catch_trials": len(catches),
        "hit_rate": mean(len(each.detections) for each in attempts),
        "false_activation_rate": mean(len(each.detections) for each in catches),
        "intents_per_minute": rate,
        "intents_cv": variation,
    }


def _around_onsets(stretches: Sequence[Listening]) -> pd.DataFrame:
    """Each detection, with the nearest onset of its own stretch."""
    rows, n_before = [], 0
    for own in stretches:
        for time in own.detections:
            at = int(np.abs(time - own.onsets).argmin()) if len(own.onsets) else None
            near = (np.nan, np.nan) if at is None else (n_before + at + 1, time - own.onsets[at])
            rows.append((own.run, time, *near))
        n_before += len(own.onsets)
    return pd.DataFrame(rows, columns=["run", "detection_s", "onset_number", "latency_s"])


def _course(found: Detections) -> pd.DataFrame:
    """About the onsets: the mean score while it listened, and the share detected so far."""
    times = np.round(np.arange(_AROUND_S[0], _AROUND_S[1] + _STEP_S / 2, _STEP_S), 6)
    scores, detected = [], []
    for own, logged in zip(found.stretches, found.scores, strict=True):
        for onset in own.onsets if len(logged) else ():
            scores.append(
                np.interp(onset + times, logged[:, 0], logged[:, 1], left=np.nan, right=np.nan)
            )
            delays = own.detections - onset
            detected.append(delays[delays >= times[0]].min(initial=np.inf) <= times)
    if not scores:
        return pd.DataFrame()
    frame = pd.DataFrame(scores)
    columns = {"time_s": times, "n_listening": frame.count(), "score": frame.mean()}
    return pd.DataFrame(columns | {"score_sem": frame.sem(), "detected": np.mean(detected, axis=0)})


def _figure(
    found: Detections, course: pd.DataFrame, near: pd.DataFrame, summary: dict[str, Any]
) -> Figure:
    has_waits = found.stretches[0].is_wait
    figure, (axes,) = panels(1, 2 * bool(len(course)) + has_waits or 1, size=(3.4, 2.9))
    if len(course):
        _about_onset(axes[0], axes[1], course, near, summary)
    elif not has_waits:
        axes[0].set(xlabel=_TIME_LABEL, ylabel="Movement (number)", title="No onset was marked")
    if has_waits:
        _intents(axes[-1], found.stretches, summary)
    caption = f"{found.decoder}, {found.method}."
    if len(course):
        caption += f" Grey: within {1000 * TOLERANCE_S:.0f} ms of the onset. The band is ± 1 SEM."
    return finish(figure, "Self-paced detections", simulated=summary["simulated"], caption=caption)


def _about_onset(
    raster: Axes, scores: Axes, course: pd.DataFrame, near: pd.DataFrame, summary: dict[str, Any]
) -> None:
    for axes in (raster, scores):
        axes.axvspan(-TOLERANCE_S, TOLERANCE_S, color=SHADE, lw=0, zorder=0)
        guides(axes, x=0)
        axes.set(xlim=_AROUND_S, xlabel=_TIME_LABEL)
    raster.plot(near["latency_s"], near["onset_number"], "o", ms=3, color=colour(0))
    raster.set(ylabel="Movement (number)", ylim=(0, summary["n_onsets"] + 1))
    raster.yaxis.set_major_locator(MaxNLocator(integer=True))
    raster.set_title(
        f"{summary['n_hits']} of {summary['n_onsets']} detected (p = {summary['p_timing']:.2g})\n"
        f"{summary['false_positives_per_minute']:.1f} false a minute"
    )
    # A wait ends with its detection, so the few that are left are the undetected ones.
    own = course[course["n_listening"] >= course["n_listening"].max() / 2]
    low, high = own["score"] - own["score_sem"], own["score"] + own["score_sem"]
    curve(scores, own["time_s"], own["score"], low, high, label="Mean score", color=colour(0))
    label = f"Detected since −{-_AROUND_S[0]:g} s"
    scores.step(course["time_s"], course["detected"], where="post", color=colour(1), label=label)
    scores.set(ylabel="Score, or share of movements", ylim=(0, 1.25), yticks=np.linspace(0, 1, 6))
    scores.legend(loc="upper left")
    if summary["latency_sd_ms"] is not None:
        latency = f"{summary['latency_ms']:.0f} ± {summary['latency_sd_ms']:.0f}"
        scores.set_title(f"Latency {latency.replace('-', '−')} ms (mean ± SD)")


def _intents(axes: Axes, waits: Sequence[Listening], summary: dict[str, Any]) -> None:
    hits, runs = _hit_waits(waits), sorted({each.run for each in waits})
    for run in runs:
        if rates := [60 / (each.stop - each.start) for each in hits if each.run == run]:
            places = run + np.linspace(-0.2, 0.2, len(rates) + 2)[1:-1]
            axes.plot(places, rates, "o", ms=3, color=colour(0), alpha=0.7)
            axes.hlines(np.median(rates), run - 0.3, run + 0.3, "black", lw=1.2)
    axes.set(xticks=runs, xlim=(runs[0] - 0.6, runs[-1] + 0.6), ylim=(0, 1.05 * axes.get_ylim()[1]))
    axes.set(xlabel="Run (the line is its median)", ylabel="Intents (1/min)")
    n_false = sum(len(each.detections) for each in waits if each.is_catch)
    title = f"{len(hits)} of {summary['n_trials']} trials, "
    title += f"{n_false} of {summary['n_catch_trials']} catch trials"
    if summary["intents_cv"] is not None:
        title += (
            f"\nmean {summary['intents_per_minute']:.1f}, variation {summary['intents_cv']:.2f}"
        )
    axes.set_title(title)
