"""A visit as it is played: level after level, with a person to start each."""

import logging
import math
import threading
import time
from dataclasses import dataclass, field, replace
from typing import Literal

from regrasp.clinic.errors import ConflictError
from regrasp.clinic.records import visits
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.visit import Visit
from regrasp.clinic.roles import Actor, Right
from regrasp.clinic.station.briefing import Briefing
from regrasp.clinic.station.engine_words import without_commands
from regrasp.clinic.station.station import OVERTAKEN
from regrasp.clinic.station.visit_levels import VisitLevels
from regrasp.clinic.station.visit_log import VisitLog
from regrasp.levels.errors import SettingsError
from regrasp.session.remote.client import RemoteSession
from regrasp.session.remote.messages import Status
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError

_WATCH_EVERY_S = 0.1
_RETRY_EVERY_S = 2.0
_RECHECK_EVERY_S = 1.0
_CLOSE_S = 90.0
_MOVED_ON = "The visit has moved on since this was shown. Look again."
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Moment:
    """Where a visit stands. A request names the one that its sender saw."""

    stage: Literal["between", "session", "over"] = "between"
    index: int = 0  # of the step that is being played, or is next
    turn: int = 0  # counts the changes of stage and step, so that a late click does nothing
    status: Status = field(default_factory=Status)
    problem: str = ""  # why this step's last try failed
    left_out: tuple[str, ...] = ()  # of this step's devices
    break_ends: float = 0.0

    @property
    def break_left_s(self) -> int:
        return max(0, math.ceil(self.break_ends - now()))


class VisitRun:
    """A thread of its own follows the sessions and keeps the records, with or without a page.

    `stop`, `pause`, `heartbeat`, `look` and `end` take no lock, and never wait.
    """

    title = "A visit"

    def __init__(
        self, clinic: Clinic, actor: Actor, briefing: Briefing, visit: Visit, *, afresh: bool
    ) -> None:
        self.visit, self.briefing, self.code = visit, briefing, visit.code
        self._clinic, self._actor = clinic, actor
        self._levels = VisitLevels(clinic, briefing, visit, afresh=afresh)
        self._records = VisitLog(clinic, visit)
        self._moment = Moment()
        self._session: RemoteSession | None = None
        self._moving_on = threading.Lock()
        self._last_stop = -math.inf, ""
        self._recheck_at = -math.inf
        self._skips = self._ends = False
        self._closing = threading.Event()
        self._launch(now(), afresh=False)
        self._thread = threading.Thread(target=self._watch, name="visit", daemon=True)
        self._thread.start()

    @property
    def is_over(self) -> bool:
        return self._moment.stage == "over"

    @property
    def is_blind(self) -> bool:
        return self.visit.participation_id is not None

    @property
    def is_ending(self) -> bool:
        return self._ends

    @property
    def trouble(self) -> str:
        """With the records."""
        return self._records.trouble

    def look(self) -> Moment:
        """Straight from the session, so that it is fresh even while the records are slow."""
        session, moment = self._session, self._moment
        if session is None or moment.stage != "session":
            return moment
        return replace(moment, status=session.poll())

    def stop(self, reason: str) -> None:
        self._last_stop = now(), reason
        if session := self._session:
            session.stop(reason)

    def pause(self) -> None:
        if session := self._session:
            session.pause()

    def heartbeat(self) -> None:
        if session := self._session:
            session.heartbeat()

    def end(self, actor: Actor) -> None:
        actor.require(Right.DEVICES)
        self._end()

    def session_of(self, actor: Actor, seen: Moment) -> RemoteSession:
        """For a skip or an adjustment. Going on after a pause is for `resume` alone."""
        actor.require(Right.DEVICES)
        session = self._session
        if session is None or seen.turn != self._moment.turn or seen.stage != "session":
            raise ConflictError(_MOVED_ON)
        return session

    def resume(self, actor: Actor, seen: Moment) -> None:
        """Reads the records. A stop that comes meanwhile wins, as `seen` does not know of it."""
        session = self.session_of(actor, seen)
        self._levels.check_still_confirmed(actor)
        self._actor = actor
        session.resume(seen.status)

    def start_next(
        self, actor: Actor, seen: Moment, asked_at: float, *, afresh: bool = False
    ) -> None:
        """The next level, or another try of one that failed. A stop after `asked_at` wins."""
        actor.require(Right.DEVICES)
        with self._moving_on:
            if seen.turn != self._moment.turn or seen.stage != "between" or self._ends:
                raise ConflictError(_MOVED_ON)
            self._levels.check_still_confirmed(actor)
            if self._last_stop[0] > asked_at:
                raise ConflictError(OVERTAKEN)
            self._actor = actor
            self._launch(asked_at, afresh=afresh)

    def skip_level(self, actor: Actor, seen: Moment) -> None:
        """End the level that is being played, or pass over the one that is next."""
        if seen.stage == "session":
            session = self.session_of(actor, seen)
            self._skips = True
            session.quit()
            return
        actor.require(Right.DEVICES)
        with self._moving_on:
            if seen.turn != self._moment.turn or seen.stage != "between":
                raise ConflictError(_MOVED_ON)
            self._advance(self._moment.break_ends)

    def add_note(self, actor: Actor, text: str) -> None:
        note = visits.add_note(self._clinic, actor, self.visit.id, text)
        if session := self._session:
            session.note(note.id)

    def close(self) -> None:
        self._end()
        self._closing.set()
        self._thread.join(_CLOSE_S)

    def _end(self) -> None:
        self._ends = True
        if session := self._session:
            session.quit()

    def _move(self, moment: Moment) -> None:
        self._moment = replace(moment, turn=self._moment.turn + 1)

    def _launch(self, asked_at: float, *, afresh: bool) -> None:
        index, self._skips = self._moment.index, False
        try:
            options, left_out = self._levels.prepare(self._actor, index, afresh=afresh)
            # The patient's view has the decoder's bar and the score.
            session = RemoteSession(options, pictures=not self.is_blind)
        except (InputError, SettingsError, FaultError, OSError) as error:
            self._move(Moment("between", index, problem=without_commands(str(error))))
            return
        self._session = session
        self._move(Moment("session", index, left_out=left_out))
        # These may have come while there was no session to take them.
        stopped_at, reason = self._last_stop
        if stopped_at >= asked_at:
            session.stop(reason)
        if self._ends:
            session.quit()

    def _watch(self) -> None:
        try:
            while self._follow():
                time.sleep(_WATCH_EVERY_S)
        except Exception:
            _log.exception("The visit could not be followed")
            self._ends = True
            if session := self._session:
                session.close()
        try:
            self._levels.clear_away()
            self._records.end(self._actor)
            self._records.flush()
        finally:
            self._session = None
            self._move(Moment("over", self._moment.index))
        while not (self._records.flush() or self._closing.wait(_RETRY_EVERY_S)):
            pass

    def _follow(self) -> bool:
        """Whether the visit goes on."""
        with self._moving_on:
            if (session := self._session) is None:
                self._records.flush()
                return not self._ends
            status = session.poll()
            level = self.briefing.steps[self._moment.index].level
            self._records.follow(self._actor, level.name, status)
            self._records.flush()
            if status.is_over:
                session.close()
                self._after_session(status)
            elif status.state == "playing" and now() >= self._recheck_at:
                self._recheck(session)
            return True

    def _recheck(self, session: RemoteSession) -> None:
        """Whoever lowers the dose in mid-play must not be left believing that it is lower."""
        self._recheck_at = now() + _RECHECK_EVERY_S
        try:
            self._levels.check_still_confirmed(self._actor)
        except ConflictError as change:
            session.stop(str(change))
        except (InputError, FaultError, OSError):
            pass  # records that cannot be read have not changed, and nothing resumes without them

    def _after_session(self, last: Status) -> None:
        index, self._session = self._moment.index, None
        self._levels.charge.add(last)
        problem = last.error or (last.summary or {}).get("fault") or ""
        if problem and not self._skips:
            self._move(Moment("between", index, problem=without_commands(problem)))
        else:
            self._advance(now() + self.briefing.steps[index].step.break_after_s)

    def _advance(self, break_ends: float) -> None:
        index = self._moment.index + 1
        if index < len(self.briefing.steps):
            self._move(Moment("between", index, break_ends=break_ends))
        else:
            self._ends = True
            self._move(Moment("between", index - 1))
