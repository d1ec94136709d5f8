"""The closed loop: samples to decisions to the devices and the screen, and every way to stop."""

import math
import re
import time as time_module
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from regrasp.game.messages import Key, Pressed, Shown, Sight, View
from regrasp.hardware.sources.source import Source, SourceEndedError
from regrasp.hardware.switch.line import SwitchStop
from regrasp.session.devices.device_news import DeviceNews
from regrasp.session.devices.equipment import Equipment
from regrasp.session.end_screen import show_end
from regrasp.session.events import HURTS, How
from regrasp.session.keeping.intake import Intake
from regrasp.session.keeping.journal import Journal
from regrasp.session.prompts import AT_KEYBOARD, GAME_FROZEN, STOPPED, TRY_SWITCH, Prompts
from regrasp.session.protocol import Protocol
from regrasp.session.screen import Screen
from regrasp.session.terminal import Terminal
from regrasp.session.void_streak import UnusableSignalError
from regrasp.signals.chunk import Chunk
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError

STALE_AFTER_S = 1.0  # play pauses; the supervisor has stopped any output long before
_LONGEST_CHUNK_S = 0.2  # shorter than the supervisor's lease, and than any level's cue
_KEY_POLL_S = 0.01
_DECISION_NEAR_S = 0.03  # longer than any chore takes
_CHORES_WAIT_S = 0.1  # at most
_SUMMARY_GROWTH = 1.02  # of the trials between a fast run's summaries, as each holds them all


@dataclass(frozen=True)
class Ending:
    how: How
    cause: str = ""


@dataclass
class Engine:
    """`on_person` says that an output is real and wired to someone."""

    source: Source
    protocol: Protocol[Any]
    journal: Journal
    screen: Screen
    equipment: Equipment
    terminal: Terminal
    on_person: bool
    after_trial: Callable[[], None]
    prompts: ClassVar[Prompts] = AT_KEYBOARD

    def __post_init__(self) -> None:
        self._recorder = self.journal.recorder
        self._intake = Intake(self.source, self.journal)
        self.quality = self._intake.quality
        self.n_hurts = 0  # times that the patient said so
        self._ending: Ending | None = None
        self._fault = ""  # latched, until a person resumes
        self._untried = [self.prompts.try_stop] if self.on_person else []
        if self.equipment.switch and self.equipment.has_real_output:
            self._untried.append(TRY_SWITCH)
        self._switch_stop: SwitchStop | None = None
        self._n_summarised = 0  # trials
        self._chores_done_at = -math.inf
        self._news = DeviceNews(self.protocol)

    def run(self) -> Ending:
        """Play to the end. Whatever happens, the output is stopped first."""
        try:
            self._begin()
            while self._ending is None:
                self._turn()
        except SourceEndedError:
            self.protocol.run_out()
            self._end("completed")
        except FaultError as error:
            self._halt(str(error), fault=True, fatal=True)
        finally:
            faults = self.equipment.close_outputs(self._time())
            self._news.confirm(self.equipment.trials)
            for report in faults:
                self._halt(report.detail, fault=True, fatal=True)
        self._wind_up()
        assert self._ending is not None
        return self._ending

    def show_end(self) -> None:
        assert self._ending is not None
        view = replace(self.protocol.view, notice=self._ending.cause)
        show_end(view, self._time(), self.screen, self.terminal, realtime=self.source.realtime)

    def _begin(self) -> None:
        self.source.start(now() if self.source.realtime else self._recorder.stamps.time_of(0))
        self.protocol.take(np.empty((0, 0)), ())
        if self._untried:
            self._halt(self._untried[0], fault=False)
        self._attend()
        if not self.screen.sight.sees:
            self._heed_sight(self.screen.sight)
        if self.protocol.pause_reason is None:
            self._arm()

    def _arm(self) -> None:
        self.equipment.arm(self._time())

    def _turn(self) -> None:
        if self.source.realtime or self.protocol.pause_reason is None:
            self._take(self.source.read(self._samples_wanted(), _KEY_POLL_S))
        else:  # a fast run has no clock of its own to keep going
            time_module.sleep(_KEY_POLL_S)
        self._attend()
        self._drive()
        if self._has_time_to_spare():
            self._do_chores()
        is_over = self.protocol.finished and not self.equipment.is_acting  # a limb is back at rest
        if is_over and self._ending is None:
            self._end("completed")

    def _samples_wanted(self) -> int:
        longest = max(1, int(_LONGEST_CHUNK_S * self.source.layout.sfreq))
        until_wake = self.protocol.wake - self.protocol.position
        return min(until_wake, longest) if until_wake > 0 else longest

    def _take(self, chunk: Chunk) -> None:
        self._intake.take(chunk, stimulated=self.protocol.moving is not None)
        self._heed_switch()
        if problem := self._standing_problem():  # before any decision: a backlog drives nothing
            self._halt(problem, fault=True)
        try:  # laid out as in a replay, as the order of a sum's terms can follow the layout
            self.protocol.take(np.ascontiguousarray(chunk.data, dtype=float), chunk.markers)
        except UnusableSignalError as error:
            self._halt(str(error), fault=True)

    def _drive(self) -> None:
        protocol, time = self.protocol, self._time()
        trial, feedback = protocol.trial, protocol.feedback(self.source.fresh_as_of)
        if self.on_person and trial and not (trial.trusted or trial.triggered):
            feedback = replace(feedback, side=None, effort=0.0, velocities=None)
        self.equipment.renew(time, replace(feedback, homeward=protocol.finished))
        faults = self.equipment.poll()
        self._news.confirm(self.equipment.trials)
        for report in faults:
            self._halt(report.detail, fault=True, fatal=report.fatal)
        self._news.feel(self.equipment.limb)
        view = self._view()
        self.screen.show(view, time, trial.number if trial else None)
        self.source.see(protocol.prompt_in(view))

    def _has_time_to_spare(self) -> bool:
        """Not while the next samples to come may be the ones that decide."""
        until_wake_s = (self.protocol.wake - self.protocol.position) / self.source.layout.sfreq
        is_near = self.source.realtime and 0 < until_wake_s <= _DECISION_NEAR_S
        return not is_near or now() > self._chores_done_at + _CHORES_WAIT_S

    def _do_chores(self) -> None:
        """All that no device and no frame waits for."""
        protocol, realtime = self.protocol, self.source.realtime
        self._chores_done_at = now()
        self._intake.judge()
        n_closed = len(protocol.trials) - bool(protocol.trial)
        if n_closed > self._n_summarised * (1 if realtime else _SUMMARY_GROWTH):
            self._n_summarised = n_closed
            if protocol.inputs:
                protocol.inputs.note_summary()
            self.after_trial()
        if not realtime:
            self._recorder.wait_for_disk()

    def _view(self) -> View:
        return self.protocol.view

    def _attend(self) -> None:
        self._heed_switch()
        keys, is_stopped = self.terminal.poll(), False
        for news in self.screen.poll():
            if isinstance(news, Pressed):
                keys.append(news.key)
            elif isinstance(news, Shown):
                self._recorder.add_shown(news.tag, news.time)
            elif isinstance(news, Sight):
                is_stopped |= not news.sees
                self._heed_sight(news)
            elif self._needs_keyboard() and self.protocol.pause_reason is None:
                self._halt("Paused: the window lost the keyboard, and its stop keys.", fault=False)
        if is_stopped or {"stop", "hurts"} & set(keys):  # an Enter queued with it must not undo it
            keys = [key for key in keys if key != "resume"]
        for key in keys:
            self._obey(key)
        if self.screen.frozen:
            self._halt(GAME_FROZEN, fault=True)
        self._recorder.check()

    def _obey(self, key: Key) -> None:
        if key.isdecimal():
            self.protocol.rate(int(key))
        elif key == "quit":
            self._halt("Ended by hand.", fault=False)
            self._end("stopped")
        elif key == "hurts":
            self.n_hurts += not self.protocol.hurts
            self.protocol.hear_it_hurts()
            self._halt(self.prompts.it_hurts, fault=False)
            self.journal.mark(HURTS)
        elif key == "stop" and self.prompts.try_stop in self._untried:
            self._note_tried(self.prompts.try_stop)
        elif key != "resume":
            self._halt(STOPPED if key == "stop" else "Paused.", fault=False)
        elif obstacle := self._obstacle():
            self.journal.tell(f"Not yet. {obstacle}")
        elif not self._ending:
            if self.protocol.pause_reason is not None:
                self._fault = ""
                self.journal.note("resume", "Resumed.")
                self._arm()
            self.protocol.resume()

    def _heed_switch(self) -> None:
        """The supervisors have heard it for themselves. Here the trial and the session follow."""
        switch = self.equipment.switch
        before, stop = self._switch_stop, switch.poll() if switch else None
        self._switch_stop = stop
        if stop == before:
            return
        if stop is None:
            self._go_on_unattended()  # a bench run waited only for the switch's try
        elif stop.fault:
            self._halt(stop.reason, fault=True, fatal=stop.fatal)
        elif TRY_SWITCH in self._untried:
            self._note_tried(TRY_SWITCH)
        else:
            self._halt(stop.reason, fault=False)
            if not self._is_attended():
                self._end("stopped")

    def _heed_sight(self, sight: Sight) -> None:
        if not sight.sees:
            self._halt(_unseen(sight), fault=False)
        elif self.protocol.pause_reason is not None:
            go_on = f" {self.prompts.go_on}" * self._is_attended()
            self.journal.tell(f"The patient sees the game.{go_on}")
            self._go_on_unattended()

    def _go_on_unattended(self) -> None:
        """Nobody is there to press Enter, and so nobody is wired to a device."""
        if not (self._is_attended() or self.protocol.hurts):
            self._obey("resume")

    def _note_tried(self, stop: str) -> None:
        self._untried.remove(stop)
        go_on = self.prompts.begin if self._is_attended() else "Release it."
        self._halt(f"The stop works. {self._untried[0] if self._untried else go_on}", fault=False)

    def _obstacle(self) -> str:
        """Why play cannot go on, if it cannot."""
        if self._untried:
            return self._untried[0]
        if stop := self._switch_stop:
            return stop.reason if stop.fault else "The stop switch is held. Release it."
        if not self.screen.sight.sees:
            return _unseen(self.screen.sight)
        return self._standing_problem()

    def _needs_keyboard(self) -> bool:
        return self.on_person

    def _is_attended(self) -> bool:
        return self.screen.has_window or self.terminal.attended

    def _standing_problem(self) -> str:
        age = now() - self.source.fresh_as_of
        if self.source.realtime and age > STALE_AFTER_S:
            return (
                f"No fresh samples have come from {self.source.name} for {STALE_AFTER_S:g} s. "
                "Check the amplifier, and that this machine is not overloaded."
            )
        return self.source.problem()

    def _halt(self, reason: str, *, fault: bool, fatal: bool = False) -> None:
        """Stop all output and pause. A fault with nobody there to clear it ends the session."""
        if self.protocol.pause_reason is None:
            self.equipment.stop(self._time(), reason)
        # Several supervisors can tell of one cause, each with how its own stop went.
        news = [each for each in re.split(r"(?<=\.) ", reason) if each not in self._fault]
        if fault and news:
            self._fault = " ".join([self._fault, *news]).strip()
            self.journal.note("fault", reason)
        elif not fault and reason != self.protocol.pause_reason:
            self.journal.note("pause", reason)
        self.protocol.pause(self._fault or (self._untried[0] if self._untried else reason))
        if fatal or (fault and not self._is_attended()):
            self._end("fault")

    def _end(self, how: How) -> None:
        """A fault that nobody has cleared is the ending, however the session came to end."""
        self._ending = Ending("fault", self._fault) if self._fault else Ending(how)

    def _wind_up(self) -> None:
        self._intake.judge(is_last=True)
        self.protocol.finish()
        self.equipment.close_triggers()
        if self.source.live:  # what the amplifier has sent belongs in the recording
            with suppress(FaultError):
                self._intake.record(self.source.read(round(60 * self.source.layout.sfreq), 0.05))
        try:
            self.protocol.models.close()
        except FaultError as error:
            self._halt(str(error), fault=True, fatal=True)

    def _time(self) -> float:
        return now() if self.source.realtime else self._recorder.stamps.newest


def _unseen(sight: Sight) -> str:
    return f"The patient cannot see the game, so all output is off. {sight.reason}".strip()
