"""The game's one loop: read keys, take the engine's messages in order, draw when needed."""

from collections import deque
from collections.abc import Iterable
from math import inf

from regrasp.game.glimpses import Glimpses
from regrasp.game.messages import (
    Alive,
    Capture,
    Captured,
    FocusLost,
    Glimpse,
    Pressed,
    Ready,
    Setup,
    Show,
    Shown,
)
from regrasp.game.mirror import mirrored
from regrasp.game.picture_writer import PictureWriter
from regrasp.game.stage import Stage
from regrasp.game.standby import ALIVE_S, Order, checked
from regrasp.game.timeline import Frame
from regrasp.signals.clock import now
from regrasp.signals.link import Link

FRAME_S = 1 / 60
FAST_RUN_FRAME_S = 0.1
REPAINT_S = 1.0  # a still picture is drawn again, in case another window has covered it
KEYS_S = 0.005


class Game:
    def __init__(self, link: Link, setup: Setup) -> None:
        self._link, self._setup = link, setup
        self._stage = Stage(setup, link.send)
        self._display, self._timeline = self._stage.display, self._stage.timeline
        self._headset = self._stage.headset
        self._speaker = None
        if setup.realtime:
            from regrasp.game.sound import Speaker  # pygame is slow to load

            self._speaker = Speaker(setup.needs)
        self._writer = PictureWriter()
        self._glimpses = Glimpses(self._display.output, link.send)
        self._pending: deque[Show | Capture] = deque()
        self._message_time = 0.0
        self._has_focus = False
        self._unseen_tag: int | None = None
        self._phase_tag: int | None = None  # the last one since the phase began
        self._drawn_at = self._alive_at = -inf
        if setup.realtime or setup.window:
            self._stage.warm_up()

    @property
    def greeting(self) -> Ready:
        return Ready(self._stage.renderer, self._speaker.warnings if self._speaker else ())

    def run(self, backlog: Iterable[Order] = ()) -> None:
        """Play until the link closes, which raises `LinkClosedError`."""
        for message in backlog:
            self._take(message)
        try:
            while True:
                self._turn()
        finally:
            self._writer.close()
            self._glimpses.close()
            if self._speaker:
                self._speaker.close()
            if self._headset:
                self._headset.close()

    def _turn(self) -> None:
        self._receive()
        for key in self._display.read_keys():
            if key != "recentre":
                self._link.send(Pressed(key, now()))
            elif self._headset:
                self._headset.recentre()
        for key in self._headset.poll() if self._headset else ():
            self._link.send(Pressed(key, now()))
        had_focus, self._has_focus = self._has_focus, self._display.has_focus
        if had_focus and not self._has_focus:
            self._link.send(FocusLost())
        while path := self._writer.finished():
            self._link.send(Captured(path))
        if now() - self._alive_at >= ALIVE_S:
            self._alive_at = now()
            self._link.send(Alive())
        # At most one frame a turn, so that keys are read before each.
        if self._obey():
            return
        if self._is_glimpse_due():
            with self._glimpses.taking():
                self._draw(self._timeline.frame(self._time))
        elif self._setup.window:
            self._refresh()

    def _take(self, message: Order) -> None:
        if isinstance(message, Glimpse):
            self._glimpses.is_wanted = True
        else:
            self._pending.append(message)

    def _is_glimpse_due(self) -> bool:
        """Never just before a cue, whose first frame must not wait."""
        return self._glimpses.is_due and self._timeline.frame(self._time).view.phase != "ready"

    def _receive(self) -> None:
        if self._headset_sets_pace or (self._n_due() and not self._must_wait()):
            wait = 0.0
        elif self._setup.window or self._pending or self._writer.is_busy:
            since_frame = now() - self._drawn_at
            wait = 0.0 if self._is_stale() and since_frame >= self._frame_s else KEYS_S
        else:
            wait = self._alive_at + ALIVE_S - now()
        message = self._link.receive(wait)
        deadline = now() + ALIVE_S / 4
        while message is not None:
            self._take(checked(message))
            message = self._link.receive() if now() < deadline else None

    def _n_due(self) -> int:
        """A message waits for its time, but never holds back a later one whose time has come."""
        if not self._setup.realtime:
            return len(self._pending)
        time = now()
        return max((i + 1 for i, m in enumerate(self._pending) if m.time <= time), default=0)

    def _must_wait(self) -> bool:
        return self._writer.is_full and isinstance(self._pending[0], Capture)

    def _prepare_picture(self) -> bool:
        """A place that has grown would hold up the stop keys, if it were drawn in one go."""
        message = self._pending[0]
        is_picture = isinstance(message, Capture) and self._setup.realtime
        return is_picture and self._stage.prepare_photograph(message.time)

    def _obey(self) -> bool:
        """Take due messages up to the first that needs a frame. Return whether one was drawn."""
        deadline = now() + ALIVE_S / 4
        for _ in range(self._n_due()):
            if self._must_wait():
                break
            if self._prepare_picture():
                return True
            message = self._pending.popleft()
            self._message_time = message.time
            if isinstance(message, Capture):
                self._writer.write(self._stage.photograph(message.time), message.path)
                return True
            drawn = mirrored(message.view, self._setup)
            if self._timeline.show(min(message.time, self._time), drawn):
                self._unseen_tag = self._phase_tag = None
                if self._speaker:
                    self._speaker.announce(message.view)
            # A cue has one onset, though each move of the gaze within it comes with its tag.
            is_timed = drawn.phase == "cue" and message.tag == self._phase_tag
            if message.tag is not None and self._setup.realtime and not is_timed:
                self._unseen_tag = self._phase_tag = message.tag
                self._draw(self._timeline.frame(now()))
                return True
            if now() > deadline:
                break
        return False

    @property
    def _time(self) -> float:
        return now() if self._setup.realtime else self._message_time

    @property
    def _frame_s(self) -> float:
        return FRAME_S if self._setup.realtime else FAST_RUN_FRAME_S

    @property
    def _headset_sets_pace(self) -> bool:
        return self._headset is not None and self._headset.sets_pace

    def _is_stale(self) -> bool:
        return self._setup.window and (
            not self._stage.holds(self._timeline.frame(self._time))
            or self._stage.is_redrawing_place
            or now() - self._drawn_at >= REPAINT_S
        )

    def _refresh(self) -> None:
        is_due = now() - self._drawn_at >= self._frame_s
        if self._headset_sets_pace or (is_due and self._is_stale()):
            self._draw(self._timeline.frame(self._time))

    def _draw(self, frame: Frame) -> None:
        self._drawn_at = now()
        if not self._stage.holds(frame):
            self._stage.set(frame)
        if self._stage.draw() and self._unseen_tag is not None:
            self._link.send(Shown(self._unseen_tag, now()))
            self._unseen_tag = None
