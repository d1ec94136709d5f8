"""Finding one LSL stream and its markers, without ever guessing between two."""

from collections.abc import Sequence
from typing import Any

from regrasp.signals.clock import now
from regrasp.signals.errors import InputError

MARKERS_SUFFIX = "-markers"
PUBLISHED_PREFIX = "regrasp-published-"  # begins the source id of a session's own output
_LISTEN_S = 0.7


def look_around(pylsl: Any) -> list[Any]:
    """Every stream that could be an input, which what a session publishes never is."""
    streams = pylsl.resolve_streams(_LISTEN_S)
    return [stream for stream in streams if not stream.source_id().startswith(PUBLISHED_PREFIX)]


def find_signal(
    pylsl: Any, wanted: str, patience_s: float, sides: set[str]
) -> tuple[Any, list[Any]]:
    """The signal stream with this name or source id (any, if empty), and the marker streams.

    The streams named in `sides` are neither.
    """
    deadline = now() + patience_s
    while True:
        streams = [
            stream
            for stream in look_around(pylsl)
            if not sides & {stream.name(), stream.source_id()}
        ]
        markers = [stream for stream in streams if _carries_markers(pylsl, stream)]
        signals = [stream for stream in streams if not _carries_markers(pylsl, stream)]
        if wanted:
            matches = [s for s in signals if wanted in (s.name(), s.source_id())]
        else:
            matches = [s for s in signals if s.type().upper() == "EEG"] or signals
        if len(matches) == 1:
            return matches[0], markers
        if matches:
            raise InputError(
                f"More than one LSL stream fits: {_listing(matches)}. Choose one with "
                "--source lsl:NAME or lsl:SOURCE_ID."
            )
        for stream in markers:
            if wanted and wanted in (stream.name(), stream.source_id()) and now() > deadline:
                raise InputError(
                    f"The LSL stream '{wanted}' states no rate, or carries markers, so it cannot "
                    "be the signal. Choose the amplifier's stream, or have it state its rate."
                )
        if now() > deadline:
            named = f" named '{wanted}'" if wanted else ""
            raise InputError(
                f"No LSL signal stream{named} was found; the streams are: {_listing(streams)}. "
                "Start the amplifier's program, and add --network if it is on another machine."
            )


def find_sides(pylsl: Any, names: Sequence[str], patience_s: float) -> list[Any]:
    """The one stream of numbers that has each of these names or source ids."""
    deadline = now() + patience_s
    while True:
        streams = look_around(pylsl)
        found = {n: [s for s in streams if n in (s.name(), s.source_id())] for n in names}
        for name, matches in found.items():
            if len(matches) > 1:
                raise InputError(
                    f"More than one LSL stream fits: {_listing(matches)}. Choose one with "
                    "--with lsl:SOURCE_ID."
                )
            if matches and matches[0].channel_format() == pylsl.cf_string:
                raise InputError(
                    f"The LSL stream '{name}' carries text, and --with joins numbers. "
                    "If it gives the cues, name it with --markers."
                )
            if not matches and now() > deadline:
                raise InputError(
                    f"No LSL stream named '{name}' was found for --with; the streams are: "
                    f"{_listing(streams)}. Start its program, and add --network if it is on "
                    "another machine."
                )
        if all(found.values()):
            return [found[name][0] for name in names]


def choose_markers(signal: Any, markers: list[Any], wanted: str) -> Any:
    """The marker stream with this name or source id; else the signal's own, or the only one."""
    if wanted:
        matches = [m for m in markers if wanted in (m.name(), m.source_id())]
    else:
        matches = (
            [m for m in markers if m.source_id() == signal.source_id() + MARKERS_SUFFIX]
            or [m for m in markers if m.name().lower() == signal.name().lower() + MARKERS_SUFFIX]
            or markers
        )
    if len(matches) != 1:
        raise InputError(
            f"The cues must come from one LSL marker stream, and there are: {_listing(markers)}. "
            "Name one, or a trigger channel, with --markers NAME; or give --markers none so that "
            "the level gives the cues."
        )
    return matches[0]


def _carries_markers(pylsl: Any, stream: Any) -> bool:
    is_text = stream.channel_format() == pylsl.cf_string
    return bool(is_text or stream.nominal_srate() <= 0 or stream.type().upper() == "MARKERS")


def _listing(streams: list[Any]) -> str:
    return ", ".join(f"'{s.name()}' (source id '{s.source_id()}')" for s in streams) or "none"
