"""Flashing the patch in the game's own window, while a live source is read."""

from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from regrasp.game.messages import Pressed, Setup, Shown, View
from regrasp.hardware.sources.source import Source, SourceEndedError
from regrasp.session.photodiode.delay import DisplayDelay, channel_row, measure_delay
from regrasp.session.screen import Screen
from regrasp.signals.chunk import Array
from regrasp.signals.clock import now
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.preferences import Viewing
from regrasp.signals.stamps import RecentStamps

_SETTLE_S = 2.0  # for the window, and for the first estimate of the amplifier's clock
_LIT_S = 0.4
_DARK_S = (0.45, 0.55)  # uneven, so that flashes meet every phase of the refresh and the samples
_READ_S = 0.005
_SILENT_S = 3.0


def flash_and_measure(
    source: Source, viewing: Viewing, channel: str | None, n_flashes: int
) -> DisplayDelay:
    """Each flash comes with a real cue, so that its frame costs what a session's does."""
    row = channel_row(source.layout, channel)
    setup = Setup("Display delay", "grasp", window=True, realtime=True, viewing=viewing)
    rng = np.random.default_rng(0)
    with closing(Screen(setup)) as screen:
        screen.wait_until_ready()
        source.start(now())
        watch = _Watch(source, row, screen, RecentStamps(source.layout.sfreq, now()))
        for number in range(1, n_flashes + 1):
            screen.show(View("fixation", trial=number, n_trials=n_flashes), now())
            watch.wait(_SETTLE_S if number == 1 else rng.uniform(*_DARK_S))
            screen.show(View("cue", "right", trial=number, n_trials=n_flashes), now(), number)
            watch.wait(_LIT_S, n_frames=number)
        watch.wait(_LIT_S)
    line, layout = np.concatenate(watch.pieces), source.layout
    return measure_delay(line, layout.sfreq, watch.frames_s, layout.ch_names[row])


@dataclass
class _Watch:
    source: Source
    row: int
    screen: Screen
    stamps: RecentStamps
    pieces: list[Array] = field(default_factory=list)
    frames_s: list[float] = field(default_factory=list)

    def wait(self, seconds: float, n_frames: int = 0) -> None:
        """Until so many frames have been shown, and then for `seconds`."""
        while len(self.frames_s) < n_frames:
            self._turn()
        deadline = now() + seconds
        while now() < deadline:
            self._turn()

    def _turn(self) -> None:
        source, sfreq = self.source, self.source.layout.sfreq
        try:
            chunk = source.read(round(sfreq), _READ_S)
        except SourceEndedError:
            raise InputError(f"{source.name} has ended. Use a live amplifier.") from None
        if len(chunk):
            self.stamps.extend(chunk.times)
            self.pieces.append(chunk.data[self.row])
        if now() - source.fresh_as_of > _SILENT_S:
            raise FaultError(f"No fresh samples come from {source.name}. Check the amplifier.")
        for news in self.screen.poll():
            if isinstance(news, Shown):
                self.frames_s.append(self.stamps.onset_of(news.time))
            elif isinstance(news, Pressed) and news.key in ("stop", "quit"):
                raise InputError("The measurement was stopped by hand, and nothing is stored.")
