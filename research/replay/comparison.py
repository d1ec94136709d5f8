"""Where a replay first differs from its original. Nothing here allows a tolerance."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from regrasp.decoding.model import Model
from regrasp.decoding.model_file import dump_model
from regrasp.research.replay.original import Original
from regrasp.research.replay.rerun import Figures, Rerun
from regrasp.session import inputs
from regrasp.session.events import Event
from regrasp.session.recorder import EVENTS
from regrasp.signals.recording import SESSION_SIGNAL

# The first words of the events that a protocol works out, and is not given.
_WORKED_OUT = frozenset({
    "run", "phase", "lesson", "cue", "decoy", "action", "goal", "sham", "pick", "interruption",
    "detection", "onset", "movement", "target", "rating", "feedback", "scripted", "outcome",
    "difficulty", "behind", "console", "open-loop",
})  # fmt: skip
_CRASH_S = 1.0  # a crash can cut a session's files this far apart


@dataclass(frozen=True)
class Difference:
    kind: str
    onset: float | None  # in seconds from the first sample; None if it has no moment
    text: str


class Comparison:
    def __init__(self, original: Original, rerun: Rerun) -> None:
        self._original, self._rerun = original, rerun
        self._sfreq = original.opening.layout.sfreq
        self._own_events, self._events = _worked_out(rerun.events), _worked_out(original.events)
        self.figures = self._figures_to_compare()

    def counts(self) -> dict[str, int]:
        """How much the replay worked out again."""
        rerun, opening = self._rerun, self._original.opening
        return {
            "samples": rerun.protocol.position,
            "decisions": len(rerun.decisions),
            "events": len(self._own_events),
            "trials": len(self.figures["trials"]),
            "models": max(0, len(rerun.models) - (opening.has_model or opening.borrows)),
        }

    def differences(self) -> list[Difference]:
        """The first of each kind: a changed level, then by time, and then the figures."""
        searches = (
            self._samples(),
            self._models(),
            self._decisions(),
            self._event_log(),
            self._table(),
        )
        timed = [found for search in searches if (found := next(search, None))]
        timed.sort(key=lambda difference: difference.onset or 0.0)
        return [*self._level(), *timed, *self._summary()]

    def _figures_to_compare(self) -> Figures:
        """An interrupted session's summary dates from the end of one of its last trials."""
        if not self._original.was_interrupted:
            return self._rerun.figures()
        saved, summaries = _progress(self._original.summary), self._rerun.summaries
        return next((each for each in summaries if _progress(each) == saved), summaries[-1])

    def _level(self) -> Iterator[Difference]:
        played, now = self._original.settings.get("level"), self._original.level
        if played and (change := _first_change(played, now.model_dump(mode="json"))):
            key, was, has = change
            yield Difference("level", None, f"level.toml has {key} = {has}, and {was} was played.")

    def _samples(self) -> Iterator[Difference]:
        original = self._original
        for name, arguments in original.inputs:
            if name != inputs.CHECKSUM:
                continue
            start, stop, checksum = arguments
            if stop > original.data.shape[1]:
                if not original.was_interrupted:
                    yield self._at("samples", original.data.shape[1], "session.xdf is cut off.")
                return
            if inputs.checksum(original.data[:, start:stop]) != checksum:
                text = f"The samples from {start} to {stop - 1} are not those that were played."
                yield self._at("samples", start, text)
        if not (original.was_interrupted or any(e.name == inputs.FINISH for e in original.inputs)):
            yield self._at("inputs", self._rerun.protocol.position, f"{inputs.INPUTS} is cut off.")

    def _models(self) -> Iterator[Difference]:
        original = self._original
        for number, (sample, model) in self._rerun.models.items():
            if number == 1 and original.opening.has_model:
                own_sum = inputs.model_checksum(original.model_file(1).read_bytes())
                if original.opening.model_checksum not in (own_sum, None):
                    yield self._at("model", 0, "model-1.json is not the one that was played with.")
                continue
            if not (path := original.model_file(number)).is_file():
                if not original.was_interrupted and _can_be_stored(original, model):
                    yield self._at("model", sample, f"{path.name} is missing.")
                continue
            own = json.loads(dump_model(original.level.decoder.name, model, []))
            try:
                stored = json.loads(path.read_bytes()) | {"fitted_on": []}
            except (ValueError, TypeError):
                stored = None
            if change := _first_change(stored, own):
                text = (
                    f"{path.name} is not the model that the replay fits: see {change[0] or 'it'}."
                )
                yield self._at("model", sample, text)

    def _decisions(self) -> Iterator[Difference]:
        columns = self._original.columns
        rows = (
            np.array([each.sample, *((each.probabilities or {}).get(c, np.nan) for c in columns)])
            for each in self._rerun.decisions
        )
        for was, now in zip_longest(self._original.decisions, rows):
            if was is None or now is None or was[0] != now[0]:
                sample = int(min(row[0] for row in (was, now) if row is not None))
                if (was is None or now is None) and self._is_lost_in_crash(sample):
                    return
                whose = "replay" if now is not None and now[0] == sample else "original"
                yield self._at("decision", sample, f"Only the {whose} makes a decision here.")
            elif was.tobytes() != now.tobytes():
                for name, old, new in zip(columns, was[1:], now[1:], strict=True):
                    if (old_text := repr(float(old))) != (new_text := repr(float(new))):
                        text = f"The decision's {name} was {old_text}, and is now {new_text}."
                        yield self._at("decision", int(was[0]), text)

    def _event_log(self) -> Iterator[Difference]:
        for was, now in zip_longest(self._events, self._own_events):
            if was == now:
                continue
            left = self._events if now is None else self._own_events
            if (was is None or now is None) and self._is_lost_in_crash(left[-1].sample):
                return
            sample = min(each.sample for each in (was, now) if each)
            text = f"The original has {_describe(was)}, and the replay {_describe(now)}."
            yield self._at("event", sample, text)

    def _table(self) -> Iterator[Difference]:
        if self._original.was_interrupted:
            return
        listed = Counter(
            _cells(float(row["sample"] or 0), row["trial_type"] or "", row.get("value"))
            for row in self._original.table
        )
        logged = Counter(_cells(e.sample, e.trial_type, e.value) for e in self._original.events)
        if odd := (listed - logged) | (logged - listed):
            sample, trial_type, _ = min(odd)
            text = f"{EVENTS} and {SESSION_SIGNAL} disagree about {trial_type}."
            yield self._at("table", sample, text)

    def _summary(self) -> Iterator[Difference]:
        summary = self._original.summary
        stated = {key: summary.get(key) for key in self.figures}
        if "trials" in summary and (change := _first_change(stated, self.figures)):
            key, was, now = change
            yield Difference("summary", None, f"The summary's {key} was {was}, and is now {now}.")

    def _is_lost_in_crash(self, sample: int) -> bool:
        is_late = sample >= self._rerun.protocol.position - _CRASH_S * self._sfreq
        return self._original.was_interrupted and is_late

    def _at(self, kind: str, sample: int, text: str) -> Difference:
        return Difference(kind, sample / self._sfreq, text)


def _worked_out(events: list[Event]) -> list[Event]:
    return [event for event in events if event.trial_type.partition("/")[0] in _WORKED_OUT]


def _cells(sample: float, trial_type: str, value: str | float | None) -> tuple[int, str, str]:
    """The same for an event and for its row in the table."""
    return int(sample), " ".join(trial_type.split()), "" if value is None else repr(float(value))


def _can_be_stored(original: Original, model: Model) -> bool:
    try:
        dump_model(original.level.decoder.name, model, [])
    except Exception:  # an outside decoder's state can be anything
        return False
    return True


def _progress(summary: Figures) -> tuple[Any, ...]:
    return len(summary.get("trials", ())), summary.get("calibration_trials"), summary.get("lesson")


def _describe(event: Event | None) -> str:
    if event is None:
        return "no more events"
    remarks = "; ".join(str(each) for each in (event.value, event.detail) if each not in (None, ""))
    return f"{event.trial_type} at sample {event.sample}" + f" ({remarks})" * bool(remarks)


def _first_change(was: Any, now: Any, path: str = "") -> tuple[str, str, str] | None:
    """The path to the first value that differs between two JSON values, and that value in each."""
    if isinstance(was, dict) and isinstance(now, dict):
        parts = [(was.get(k), now.get(k), f"{path}.{k}".lstrip(".")) for k in was | now]
    elif isinstance(was, list) and isinstance(now, list):
        if len(was) != len(now):
            return path, f"{len(was)} long", f"{len(now)} long"
        parts = [(*pair, f"{path}[{i}]") for i, pair in enumerate(zip(was, now, strict=True))]
    else:
        is_same = was == now or repr(was) == repr(now)  # NaN equals nothing
        return None if is_same else (path, json.dumps(was), json.dumps(now))
    return next(filter(None, (_first_change(*part) for part in parts)), None)
