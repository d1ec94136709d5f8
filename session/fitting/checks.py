"""Checks that deliver nothing, each in a process of its own: their libraries block, or crash."""

from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any

from regrasp.session.station import Station
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.link import LinkClosedError, connect_to_parent
from regrasp.signals.movement import Movement


@dataclass(frozen=True)
class LookAround:
    """Answers once: the inventory, with the size of each of the `displays`."""

    def answers(self) -> Iterator[Any]:
        from regrasp.game.monitors import list_monitors
        from regrasp.hardware.inventory import take_inventory
        from regrasp.session.screen import has_display

        displays = []
        with suppress(FaultError):  # the rest of the inventory is still of use
            displays = [monitor.size for monitor in list_monitors()] if has_display() else []
        yield take_inventory(network=False) | {"displays": displays}


@dataclass(frozen=True)
class ShakeHands:
    """Answers once: a result for each of the station's devices."""

    station: Station

    def answers(self) -> Iterator[Any]:
        from regrasp.session.station_check import run_self_test

        yield run_self_test(self.station, (), None, network=False)


@dataclass(frozen=True)
class WatchSignal:
    """Answers each second: the quality report, and what is wrong with the source as a whole."""

    source: str
    task: Movement | None = None  # decides what the simulated patient wears

    def answers(self) -> Iterator[Any]:
        from regrasp.hardware.simulation.patient import Traits
        from regrasp.hardware.sources.lsl import LslOptions
        from regrasp.hardware.sources.opening import open_source
        from regrasp.hardware.sources.quality_check import follow_quality

        lsl, task = LslOptions(any_size=True), self.task or Traits.task
        with closing(open_source(self.source, realtime=True, seed=0, lsl=lsl, task=task)) as source:
            yield from follow_quality(source)
        raise FaultError("The signal has ended. Start the amplifier's stream, and check again.")


Check = LookAround | ShakeHands | WatchSignal


def main() -> None:
    link = connect_to_parent()
    with closing(link), suppress(LinkClosedError):
        check: Any = link.receive(60.0)
        try:
            with closing(check.answers()) as answers:
                for answer in answers:
                    link.send(answer)
                    link.receive()  # raises once the console has let go
        except (InputError, FaultError) as error:
            link.send(error)


if __name__ == "__main__":
    main()
