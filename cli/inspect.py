"""`regrasp inspect`."""

from contextlib import closing
from dataclasses import replace
from typing import Annotated, Any

from typer import Argument, Option

from regrasp.cli import options as o
from regrasp.cli.output import Row, print_json, print_table, say
from regrasp.cli.quality_table import quality_rows, watch_quality
from regrasp.signals.errors import InputError


def inspect(
    source: Annotated[
        str,
        Argument(
            metavar="SOURCE",
            help="A recording, a session, lsl, lsl:NAME, brainflow:BOARD or simulated.",
        ),
    ],
    joined: o.With = None,
    channels: o.Channels = "",
    unit: o.Unit = "",
    sfreq: o.Sfreq = None,
    network: o.Network = False,
    watch: Annotated[
        bool, Option("--watch", help="Keep showing each electrode's quality, to fit the cap.")
    ] = False,
    as_json: o.Json = False,
) -> None:
    """Show a source's channels, rate, events and signal quality."""
    from regrasp.hardware.sources.inspection import inspect_source
    from regrasp.hardware.sources.lsl import LslOptions
    from regrasp.hardware.sources.opening import open_source, side_requests
    from regrasp.hardware.sources.quality_check import follow_quality

    labels, requests = o.split_labels(channels), side_requests(joined or ())
    lsl = LslOptions(network, channels=labels, unit=unit, joined=requests)
    if watch:
        if as_json:
            raise InputError("--watch keeps a table on the terminal. Leave out --json.")
        lsl = replace(lsl, any_size=True)
        with closing(open_source(source, realtime=True, seed=0, lsl=lsl, sfreq=sfreq)) as opened:
            for warning in opened.warnings:
                say(f"Warning: {warning}")
            watch_quality(opened.name, follow_quality(opened))
        return
    found = inspect_source(source, lsl, sfreq)
    if as_json:
        print_json(found)
    else:
        print_table(_rows(found))


def _rows(found: dict[str, Any]) -> list[Row]:
    rows = [("Source", found["name"]), ("Rate", f"{found['sfreq']:g} Hz")]
    if (n_samples := found["n_samples"]) is not None:
        rows.append(("Length", f"{n_samples} samples, {n_samples / found['sfreq']:.1f} s"))
    by_type: dict[str, list[str]] = {}
    for name, kind in zip(found["ch_names"], found["ch_types"], strict=True):
        by_type.setdefault(kind, []).append(name)
    rows += [(f"{len(names)} {kind.upper()}", ", ".join(names)) for kind, names in by_type.items()]
    for side in found["joined"]:
        rate = f"{side['sfreq']:g} Hz" if side["sfreq"] else "irregular"
        rows.append(("Joined", f"{side['name']} ({rate}): {', '.join(side['ch_names'])}"))
    counts = found["event_counts"]
    listed = ", ".join(f"{label} ({count})" for label, count in sorted(counts.items()))
    rows.append(("Events", listed or "none"))
    rows += quality_rows(found["quality"]) if found["quality"] else []
    return [*rows, *(("Warning", w) for w in found["warnings"])]
