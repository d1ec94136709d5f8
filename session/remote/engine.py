"""The engine with a console in the terminal's place. It adds guards, and lifts only one."""

import math
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import ClassVar

from regrasp.game.messages import Key, View
from regrasp.session.engine import Ending, Engine
from regrasp.session.events import How
from regrasp.session.prompts import AT_CONSOLE, GAME_FROZEN, STOPPED, Prompts
from regrasp.session.remote import messages
from regrasp.session.remote.adjustments import Adjustments
from regrasp.session.remote.console import Console
from regrasp.session.remote.messages import SILENT_AFTER_S, ArmedBy, Arming, Request
from regrasp.session.remote.onlooker import Onlooker
from regrasp.session.screen import FROZEN_AFTER_S
from regrasp.signals.clock import now

STATUS_EVERY_S = 0.2
UNWATCHED = "Paused: the console is not in view, and its Stop with it. All output is off."
_BRING_BACK = "Nothing is armed while the console is not in view. Bring its page to the front."
_STOPPED_SINCE = "The session has been stopped or paused since. Look at why, then resume again."
_CONSOLE_ONLY = "With a device in use, only the console goes on: press Resume there."
_TOO_LATE = "The session was slow to answer, so it stays paused. Resume again."


@dataclass
class RemoteEngine(Engine):
    console: Console
    prompts: ClassVar[Prompts] = AT_CONSOLE

    def __post_init__(self) -> None:
        super().__post_init__()
        self._adjustments = Adjustments(self.protocol, self.journal.tell)
        self._onlooker = Onlooker(self, self._adjustments)
        self._devices = tuple(str(order.device) for order, _ in self.equipment.outputs)
        self._armings: tuple[Arming, ...] = ()
        self._armed_by: ArmedBy = "start"
        self._n_halts = 0
        self._halted_from_console_at = self._status_due_at = -math.inf

    def run(self) -> Ending:
        try:
            return super().run()
        finally:
            self._send_status()

    def _attend(self) -> None:
        """Whatever halts comes first, so that a resume in the same turn has not seen it."""
        requests = self.console.requests()
        for request in requests:
            self._halt_if_asked(request)
        if self._is_unwatched() and self.protocol.pause_reason is None:
            self._halt(UNWATCHED, fault=False)
        super()._attend()
        for request in requests:
            if self._ending is None:
                self._grant(request)

    def _do_chores(self) -> None:
        super()._do_chores()
        if now() >= self._status_due_at:
            self._send_status()
        if glimpse := self.screen.glimpse:
            self.screen.glimpse = None
            self.console.show(glimpse)

    def _view(self) -> View:
        return replace(super()._view(), enter_goes_on=not self._devices)

    def _halt_if_asked(self, request: Request) -> None:
        match request:
            case messages.Stop() if self.prompts.try_stop in self._untried:
                self._note_tried(self.prompts.try_stop)
            case messages.Stop(reason):
                self._halt(f"{STOPPED} {reason}".strip(), fault=False)
            case messages.Pause():
                self._obey("pause")
            case messages.Quit():
                self._obey("quit")
            case _:
                return
        self._halted_from_console_at, self._status_due_at = now(), -math.inf

    def _grant(self, request: Request) -> None:
        if isinstance(request, messages.WantPicture):
            self.screen.ask_for_glimpse()
            return
        if isinstance(request, messages.Resume):
            self._resume(request)
        else:
            self._adjustments.make(request)
        self._status_due_at = -math.inf

    def _resume(self, request: messages.Resume) -> None:
        if self.protocol.pause_reason is None:  # or a second click would cut a break short
            return
        if obstacle := self._obstacle():
            self._adjustments.refuse(f"Not yet. {obstacle}")
        elif request.n_halts != self._n_halts:
            self._adjustments.refuse(f"Not yet. {_STOPPED_SINCE}")
        elif now() - request.time > SILENT_AFTER_S:
            self._adjustments.refuse(_TOO_LATE)
        else:
            self._armed_by = "console"
            super()._obey("resume")

    def _obey(self, key: Key) -> None:
        if key == "stop":  # it is the console's Stop that has to be tried
            self._halt(STOPPED, fault=False)
        elif key != "resume":
            super()._obey(key)
        elif self._devices and self.protocol.pause_reason is not None:
            self._adjustments.refuse(_CONSOLE_ONLY)  # it alone can check the dose and the consent
        elif now() - self._halted_from_console_at < FROZEN_AFTER_S:  # a slow game holds keys back
            self.journal.tell(f"Not yet. {_STOPPED_SINCE}")
        else:
            super()._obey(key)

    def _arm(self) -> None:
        super()._arm()
        if self._devices:
            self._armings += (Arming(datetime.now(UTC), self._armed_by, self._devices),)
        self._status_due_at = -math.inf

    def _halt(self, reason: str, *, fault: bool, fatal: bool = False) -> None:
        before = self.protocol.pause_reason
        self._n_halts += 1
        super()._halt(reason, fault=fault, fatal=fatal)
        if self.protocol.pause_reason != before:
            self._status_due_at = -math.inf

    def _end(self, how: How) -> None:
        super()._end(how)
        self._send_status()  # closing the devices can take a while

    def _obstacle(self) -> str:
        frozen, unwatched = GAME_FROZEN * self.screen.frozen, _BRING_BACK * self._is_unwatched()
        return super()._obstacle() or frozen or unwatched

    def _is_unwatched(self) -> bool:
        return bool(self._devices) and not self.console.is_watching

    def _needs_keyboard(self) -> bool:
        """A click on the console takes the keyboard, and the console has a stop of its own."""
        return super()._needs_keyboard() and not self.console.is_watching

    def _is_attended(self) -> bool:
        return True

    def _send_status(self) -> None:
        self._status_due_at = now() + STATUS_EVERY_S
        status = replace(self._onlooker.status(), n_halts=self._n_halts, armings=self._armings)
        if self._ending:
            status = replace(status, is_ending=True, is_fault=bool(self._fault), skips=None)
        elif status.state == "paused":
            untried = self.prompts.try_stop in self._untried
            status = replace(
                status, is_fault=bool(self._fault), obstacle=self._obstacle(), must_try_stop=untried
            )
        self.console.send(status)
