"""`regrasp display-delay`."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from regrasp.cli import options as o
from regrasp.cli.output import print_json, print_table, say
from regrasp.signals.errors import InputError

if TYPE_CHECKING:
    from regrasp.session.photodiode.delay import DisplayDelay


def display_delay(
    source: Annotated[
        str,
        Argument(
            metavar="SOURCE",
            help="lsl, lsl:NAME or brainflow:BOARD, or a session played with --photodiode.",
        ),
    ],
    channel: Annotated[
        str | None, Option(metavar="LABEL", help="The photodiode's.", show_default=False)
    ] = None,
    flashes: Annotated[int, Option(metavar="N", min=5, max=1000, help="With a live source.")] = 30,
    station: o.Station = None,
    save: Annotated[bool, Option("--save", help="Store the delay in the station file.")] = False,
    joined: o.With = None,
    network: o.Network = False,
    channels: o.Channels = "",
    unit: o.Unit = "",
    view: o.View = None,
    display: o.Display = None,
    quality: o.Quality = None,
    as_json: o.Json = False,
) -> None:
    """Measure the time from a cue's frame to its light, with a photodiode on the game's patch."""
    from regrasp.hardware.sources.lsl import LslOptions
    from regrasp.hardware.sources.opening import is_stream, open_source, side_requests
    from regrasp.session.game_setup import viewing_of
    from regrasp.session.options import PlayOptions
    from regrasp.session.photodiode.flashing import flash_and_measure
    from regrasp.session.photodiode.played import measure_session
    from regrasp.session.photodiode.storing import store_delay
    from regrasp.session.screen import has_display
    from regrasp.session.station import load_station

    if save and not (station and station.parent.is_dir()):
        raise InputError("--save needs --station FILE, in a folder that exists.")
    known = None if save and station and not station.exists() else station
    table = load_station(known).photodiode
    channel = channel or (table.channel if table else None)
    if not is_stream(source):
        delay = measure_session(Path(source), channel)
    elif not has_display():
        raise InputError("There is no display to measure. Run this at the station's own screen.")
    else:
        viewing = viewing_of(
            PlayOptions(
                level="",
                source=source,
                station=known,
                photodiode=True,
                view=view,
                display=display,
                quality=quality,
            )
        )
        labels, sides = o.split_labels(channels), side_requests(joined or ())
        lsl = LslOptions(network, channels=labels, unit=unit, any_size=True, joined=sides)
        with closing(open_source(source, realtime=True, seed=0, lsl=lsl)) as opened:
            say(f"The {viewing.patch} corner will flash {flashes} times, about once a second.")
            delay = flash_and_measure(opened, viewing, channel, flashes)
    _report(delay, as_json=as_json)
    if save and station:
        store_delay(station, delay)
        say(f"Stored in {station}.")


def _report(delay: "DisplayDelay", *, as_json: bool) -> None:
    delays_ms = delay.delays_ms
    if as_json:
        figures = {"delay_ms": delay.median_ms, "spread_ms": delay.spread_ms}
        print_json({**figures, "n_flashes": len(delays_ms), **asdict(delay)})
        return
    print_table(
        [
            ("Delay", f"{delay.median_ms:.1f} ms (median)"),
            ("Spread", f"{delay.spread_ms:.1f} ms (interquartile range)"),
            ("Range", f"{min(delays_ms):.1f} to {max(delays_ms):.1f} ms"),
            ("Flashes", f"{len(delays_ms)} of {delay.n_frames}, on {delay.channel}"),
            ("One sample", f"{delay.resolution_ms:.1f} ms"),
        ]
    )
