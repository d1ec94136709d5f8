"""The gate of the eyes: a movement needs the gaze on its object, and ends when that leaves."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from regrasp.decoding.gaze.dwell import Dwell, Place
from regrasp.decoding.gaze.eyes import Eog, Eyes, Tracker
from regrasp.game.messages import View
from regrasp.levels.schema import Level
from regrasp.session.events import PICK, Event
from regrasp.session.gating.gates import Gate, Note
from regrasp.session.trial import Trial
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array
from regrasp.signals.errors import InputError
from regrasp.signals.movement import OBJECTS
from regrasp.signals.roles import names_of_type, names_with_role

_FRAME_S = 0.02
_TRACKER_DWELL_S = 0.3
_EOG_DWELL_S = 0.5  # the eyes start from the middle object's place, and must have time to leave it
_EOG_PRACTICE_TRIALS = 6  # two for each object
_VERTICAL = r"v[\W_]?eog|eog[\W_]?v|vert|up|down|above|below"
_HORIZONTAL = r"h[\W_]?eog|eog[\W_]?h|horiz"


class GazeGate(Gate):
    """With an eye tracker."""

    def __init__(self, level: Level, layout: Layout, names: Sequence[str]) -> None:
        self._rows, self._frame = layout.rows(names), max(1, round(_FRAME_S * layout.sfreq))
        self._sfreq, self._cue_s = layout.sfreq, level.timing.cue_s
        frame_s = self._frame / layout.sfreq
        self._eyes, dwell_s = self._watch(frame_s)
        self._dwell = Dwell(OBJECTS, dwell_s, frame_s)
        self._unread = np.empty((len(names), 0))
        self._position = 0  # samples read so far, in whole frames
        self._place: Place | None = None
        self._playing: tuple[Trial, Note] | None = None
        self._logged: str | None = None
        self._held: dict[int, Counter[str]] = {}  # by trial: each pick's frames after `cue_s`

    def push(self, data: Array) -> None:
        unread = np.hstack([self._unread, data[self._rows]])
        n_whole = unread.shape[1] - unread.shape[1] % self._frame
        for start in range(0, n_whole, self._frame):
            self._position += self._frame
            self._read(unread[:, start : start + self._frame].copy())
        self._unread = unread[:, n_whole:]

    def begin(self, trial: Trial, note: Note) -> None:
        self._playing, self._logged = (trial, note), None
        self._held[trial.number] = Counter()

    def end(self, trial: Trial) -> None:
        self._playing = None

    def is_open(self, trial: Trial) -> bool:
        return _is_right(self._dwell.picked, trial)

    def interrupts(self, trial: Trial) -> bool:
        return not self.is_open(trial)

    def dress(self, view: View) -> View:
        if not self._playing:
            return view
        gaze = self._place and (round(self._place[0], 2), round(self._place[1], 2))
        return replace(view, gaze=gaze, picked=self._dwell.picked)

    def figures(self, trials: Sequence[Trial]) -> dict[str, Any]:
        attempts = [t for t in trials if t.outcome in ("hit", "miss") and not t.run.scripted]
        n_right = sum(_is_right(self._longest_pick(trial), trial) for trial in attempts)
        return {
            "gaze": {
                "from": type(self._eyes).__name__.lower(),
                "n_trials": len(attempts),
                "right_pick_rate": n_right / len(attempts) if attempts else None,
                "interruptions": sum(trial.interruptions for trial in attempts),
            }
        }

    def _watch(self, frame_s: float) -> tuple[Eyes, float]:
        """The eyes, and the dwell that suits them."""
        return Tracker(), _TRACKER_DWELL_S

    def _read(self, frame: Array) -> None:
        self._place = self._eyes.look(frame)
        self._dwell.update(self._place)
        if self._playing is None:
            return
        (trial, note), picked = self._playing, self._dwell.picked
        if picked != self._logged:
            self._logged, label = picked, PICK + (picked or "none")
            note(Event(self._position, label, 0.0, trial.run.number, trial.number))
        if picked and self._position >= trial.onset + self._cue_s * self._sfreq:
            self._held[trial.number][picked] += 1

    def _longest_pick(self, trial: Trial) -> str | None:
        held = self._held.get(trial.number)
        return held.most_common(1)[0][0] if held else None


class EogGate(GazeGate):
    """Learns from each attempt once it is over, so no trial is judged by its own look."""

    practice_trials = _EOG_PRACTICE_TRIALS
    _centre_at: int | None = None

    @property
    def notice(self) -> str:
        if self._eog.is_calibrated:
            return ""
        return (
            "The EOG has not shown clear looks at the objects, so nothing can be picked yet. "
            "Ask the patient to look at the cross and then at the cued object, with the head "
            "still, and check the electrodes beside the eyes."
        )

    def begin(self, trial: Trial, note: Note) -> None:
        super().begin(trial, note)
        self._centre_at = trial.onset + round(Eog.lag_s * self._sfreq)

    def end(self, trial: Trial) -> None:
        super().end(trial)
        if trial.action in OBJECTS and trial.cue != "rest" and not trial.void_reason:
            self._eog.learn(OBJECTS[trial.action][0])

    def _watch(self, frame_s: float) -> tuple[Eyes, float]:
        self._eog = Eog(frame_s)
        return self._eog, _EOG_DWELL_S

    def _read(self, frame: Array) -> None:
        if self._centre_at is None:
            super()._read(frame)
            return
        # Until the cue has passed through the filter, the eyes' place is the last trial's.
        self._eog.look(frame)
        self._place = None
        self._dwell.reset()
        if self._position >= self._centre_at:
            self._eog.centre((self._position - self._centre_at) // self._frame)
            self._centre_at = None


def gaze_gate(level: Level, layout: Layout) -> GazeGate:
    """On the eye tracker if there is one, and else on EOG."""
    if axes := _tracker_axes(layout):
        return GazeGate(level, layout, axes)
    if names := _horizontal_eog(layout):
        return EogGate(level, layout, names)
    raise InputError(
        "gates.gaze needs an eye tracker's channels Gaze x and Gaze y, or horizontal EOG (HEOG, or "
        f"an EOG electrode beside each eye), and the signal has {', '.join(layout.ch_names)}. "
        "Add them, or set gates.gaze = false in the level."
    )


def _is_right(picked: str | None, trial: Trial) -> bool:
    """Any pick will do in a trial that names no object."""
    return picked == trial.action if trial.action in OBJECTS else picked is not None


def _tracker_axes(layout: Layout) -> list[str]:
    names = names_with_role(layout, "gaze")
    axes = [[name for name in names if name.strip().casefold().endswith(xy)] for xy in "xy"]
    # The shortest, as "Gaze validity" ends in y too.
    return [min(found, key=len) for found in axes] if all(axes) else []


def _horizontal_eog(layout: Layout) -> list[str]:
    names = [n for n in names_of_type(layout, "eog") if not re.search(_VERTICAL, n.casefold())]
    names = [name for name in names if re.search(_HORIZONTAL, name.casefold())] or names
    return names if len(names) <= 2 else []
