"""The two parts of the score as they are stored, by trial and by session. See docs/score.md."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any

from regrasp.session.trial import Trial

_COLUMNS = {
    "trial": ("trial",),
    "run": ("run",),
    "cue": ("cue",),
    "outcome": ("outcome",),
    "points": ("points",),
    "stars": ("stars",),
    "classification_points": ("classification", "points"),
    "feedback_after_s": ("feedback_after_s",),
    "soon": ("classification", "soon"),
    "steadiness": ("classification", "steadiness"),
    "motor_points": ("motor", "points"),
    **{
        f"avatar_{stage}": ("motor", "avatar", stage)
        for stage in ("reached", "grasped", "held", "placed", "extent")
    },
    "measured_range_deg": ("motor", "measured", "range_deg"),
    "measured_speed_peaks": ("motor", "measured", "speed_peaks"),
    "sham": ("sham",),
}


def trial_scores(trial: Trial) -> dict[str, Any]:
    score, measured = trial.score, _measured(trial)
    is_hit, is_attempt = trial.outcome == "hit", trial.outcome in ("hit", "miss")
    extent = {} if trial.extent is None or not is_attempt else {"extent": round(trial.extent, 3)}
    return {
        "points": score.points,
        "stars": score.stars,
        "classification": {
            "points": score.classification,
            "right": None if trial.void_reason or trial.sham else trial.is_success,
            "soon": _rounded(trial.soon) if is_hit else None,
            "steadiness": _rounded(trial.steadiness) if is_hit else None,
        },
        "motor": {
            "points": score.motor,
            "avatar": {**score.stages, **extent},
            "measured": measured,
        },
    }


def session_scores(played: Sequence[Trial], sfreq: float) -> dict[str, Any]:
    """Sham trials give points, and count as no classification."""
    decoded = [trial for trial in played if not trial.sham]
    outcomes = Counter(trial.outcome for trial in decoded)
    hits = [trial for trial in decoded if trial.outcome == "hit"]
    attempts = [trial for trial in played if trial.outcome in ("hit", "miss")]
    stages = dict.fromkeys(stage for trial in attempts for stage in trial.score.stages)
    measured = [each for trial in attempts if (each := _measured(trial))]
    timed = [trial for trial in hits if trial.soon is not None]
    return {
        "stars": sum(trial.score.stars for trial in played),
        "classification": {
            "points": sum(trial.score.classification for trial in played),
            "n_attempts": outcomes["hit"] + outcomes["miss"],
            "n_hits": len(hits),
            "n_rest": sum(trial.cue == "rest" and not trial.void_reason for trial in decoded),
            "n_rested": outcomes["rested"],
            "feedback_after_s": _mean(((t.first_feedback or 0) - t.onset) / sfreq for t in timed),
            "soon": _mean(trial.soon for trial in hits),
            "steadiness": _mean(trial.steadiness for trial in hits),
        },
        "motor": {
            "points": sum(trial.score.motor for trial in played),
            "avatar": {
                "stages": {s: sum(t.score.stages.get(s, False) for t in attempts) for s in stages},
                "extent": _mean(trial.extent for trial in attempts),
            },
            "measured": {
                "n_trials": len(measured),
                **{key: _mean(m[key] for m in measured) for key in ("range_deg", "speed_peaks")},
            }
            if measured
            else None,
        },
    }


class ScoreTable:
    """The summary's `trials`, for a spreadsheet. Only a changed row gets a new line."""

    def __init__(self) -> None:
        self._lines: dict[int, tuple[Mapping[str, Any], str]] = {}

    def text(self, rows: Sequence[Mapping[str, Any]]) -> str:
        for index, row in enumerate(rows):
            if index not in self._lines or self._lines[index][0] != row:
                self._lines[index] = row, "\t".join(_cell(row, path) for path in _COLUMNS.values())
        lines = ["\t".join(_COLUMNS), *(self._lines[index][1] for index in range(len(rows)))]
        return "\n".join(lines) + "\n"


def _measured(trial: Trial) -> dict[str, Any] | None:
    found = None if trial.void_reason else trial.kinematics
    return found._asdict() if found else None


def _cell(row: Mapping[str, Any], path: Sequence[str]) -> str:
    value: Any = row
    for key in path:
        value = (value or {}).get(key)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "n/a" if value is None else str(round(value, 3) if isinstance(value, float) else value)


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 3)


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return round(fmean(known), 3) if known else None
