"""The two ways of timing a cued protocol: by its level, or by the signal's own markers."""

from collections import defaultdict, deque
from collections.abc import Generator, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from regrasp.game.messages import View
from regrasp.session.calibration import trial_length
from regrasp.session.classes import repertoire_of
from regrasp.session.cued.coactivation import coactivation_figures
from regrasp.session.cued.following import FollowingPlayer, opening_figures
from regrasp.session.cued.models import Models
from regrasp.session.cued.trial_player import TrialPlayer
from regrasp.session.events import ACTION, DECOY, RUN_START, VOID, is_own, named_with, refits_behind
from regrasp.session.own_pace import OwnPace
from regrasp.session.plan import Run
from regrasp.session.player import Stage
from regrasp.session.protocol import Protocol
from regrasp.session.summary import figures
from regrasp.session.trial import Trial
from regrasp.signals.chunk import SIGNAL_BREAK, Marker
from regrasp.signals.cue_map import CueMap
from regrasp.signals.movement import Side
from regrasp.signals.repertoire import Ask, Repertoire

_WAS_VOID = "it was void when it was recorded"


class _Cued(Protocol[Models]):
    def __init__(self, stage: Stage[Models], *more: Any) -> None:
        self.has_difficulty = stage.level.decoder.name != "cbpt"  # it chooses at a fixed time
        super().__init__(stage, *more)

    @cached_property
    def _repertoire(self) -> Repertoire:
        return repertoire_of(self._level)

    @property
    def decoy(self) -> Side | None:
        return self._repertoire.arm(self.trial.decoy) if self.trial else None

    def figures(self) -> dict[str, Any]:
        stage, classes = self._stage, self._repertoire.classes
        found = figures(
            self.trials, stage.sfreq, feedback_felt=stage.feedback_felt, classes=classes
        )
        if self._follows:
            found["opening"] = opening_figures(self.trials)
        elif self._level.decoder.name == "cbpt":
            found["coactivation"] = coactivation_figures(self.trials, classes)
        return found | stage.gates.figures(self.trials)

    @property
    def _follows(self) -> bool:
        return self._level.protocol == "continuous"

    def _dress(self, view: View) -> View:
        return replace(view, extent=view.extent or 0.0) if self._follows else view

    def _cue(self, ask: Ask, onset: int, end: int) -> TrialPlayer:
        action = self._repertoire.action(ask)
        trial = Trial(len(self.trials) + 1, self._run, ask.cue, onset, end, ask.decoy, action)
        trial.challenge = self.staircase.challenge
        player = FollowingPlayer if self._follows else TrialPlayer
        return player(self._stage, trial, lambda: self.position)


class OwnCues(_Cued, OwnPace[Models]):
    def __init__(self, stage: Stage[Models], seed: int) -> None:
        self._objects = defaultdict[int, deque[str | None]](deque)  # in step with each run's cues
        super().__init__(stage, seed)

    def _draw(self, run: Run, seed: str) -> list[tuple[str, str | None]]:
        asks = self._repertoire.draw(run.n_trials, seed, run.rest_share)
        self._objects[run.number].extend(ask.thing for ask in asks)
        return [(ask.cue, ask.decoy) for ask in asks]

    def _begin(self, cue: str, decoy: str | None) -> TrialPlayer:
        end = self.position + trial_length(self._level, 0.0, self._stage.sfreq)
        thing = self._objects[self._run.number].popleft()
        return self._cue(Ask(cue, decoy, thing), self.position, end)

    def _drop_last_cue(self) -> None:
        self._objects[self._run.number].pop()
        super()._drop_last_cue()

    def _after_trial(self, trial: Trial) -> Iterator[None]:
        if trial.void_reason:
            self._objects[self._run.number].append(trial.action)
        return super()._after_trial(trial)

    def _between_runs(self) -> Iterator[None]:
        return iter(()) if self._run.recalibrates else super()._between_runs()


class MarkedCues(_Cued):
    """Follows a recording or a marker stream, which waits for no break, no pause and no fit.

    `difficulties` are those that a replayed session was set to, by the trial that came next.
    """

    def __init__(
        self, stage: Stage[Models], cues: CueMap, difficulties: Mapping[int, float] | None = None
    ) -> None:
        super().__init__(stage)
        self._cue_map, self._difficulties = cues, difficulties or {}
        self._pending = deque[tuple[str, Marker]]()
        self._extras = deque[Marker](maxlen=8)  # the decoys and objects of the last cues
        self._last_cue: Marker | None = None
        self._void_cue: Marker | None = None
        self._is_replay = False  # of a session, whose log says when each fit took over
        self._rest_end = 0

    def mark(self, marker: Marker) -> None:
        super().mark(marker)
        if (cue := self._cue_map.get(marker.label)) is not None:
            self._last_cue = marker
            self._pending.append((cue, marker))
            if self.trial:
                self.trial.end = min(self.trial.end, max(self.trial.onset, marker.sample))
        elif is_own(marker.label):
            self._follow(marker)
        elif marker.label != SIGNAL_BREAK:
            self.unknown_markers[marker.label] += 1

    def _follow(self, marker: Marker) -> None:
        """Take an event of the kinds that a session logs."""
        playing = None if self._pending else self._player
        player = playing if isinstance(playing, TrialPlayer) else None
        if marker.label == RUN_START:
            self._is_replay = True
        elif marker.label == VOID:  # it was paused or faulty there
            self._void_cue = self._last_cue
            if player:
                player.interruption = _WAS_VOID
        elif player and (behind := refits_behind(marker.label)) is not None:
            player.behind = behind
        elif marker.label.startswith((DECOY, ACTION)):
            self._extras.append(marker)
            if player and self._last_cue:  # it came second
                ask = self._ask(player.trial.cue, self._last_cue)
                if ask.decoy and not player.trial.decoy:
                    player.show_decoy(ask.decoy)
                if ask.thing and not player.trial.action:
                    player.show_object(ask.thing)

    def _ask(self, cue: str, marker: Marker) -> Ask:
        """A decoy or an object that is not in play counts as none."""
        repertoire, sfreq = self._repertoire, self._stage.sfreq
        decoy, thing = (named_with(marker, self._extras, kind, sfreq) for kind in (DECOY, ACTION))
        return Ask(
            cue,
            decoy if cue == "rest" and decoy in repertoire.classes else None,
            thing if thing in repertoire.objects else None,
        )

    def _next_trial(self) -> Generator[None, None, TrialPlayer]:
        if (difficulty := self._difficulties.get(len(self.trials) + 1)) is not None:
            self.staircase.wanted = difficulty
            self._take_up_difficulty()
        while not self._pending:
            if not self._is_replay:
                self.models.catch_up()
            if self.position >= self._rest_end:
                self._enter("fixation")
            yield
        cue, marker = self._pending.popleft()
        end = marker.sample + trial_length(self._level, marker.duration, self._stage.sfreq)
        if self._pending:
            end = min(end, max(marker.sample, self._pending[0][1].sample))
        player = self._cue(self._ask(cue, marker), marker.sample, end)
        if marker is self._void_cue:
            player.interruption = _WAS_VOID
        return player

    def _after_trial(self, trial: Trial) -> Iterator[None]:
        self._rest_end = self.position + self._stage.samples(self._level.timing.rest_s)
        return iter(())

    def _between_runs(self) -> Iterator[None]:
        return iter(())
