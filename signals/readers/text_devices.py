"""The text tables of known devices: OpenBCI, BrainFlow, Unicorn, Muse and Emotiv."""

import re

from regrasp.signals.channels import is_scalp_site
from regrasp.signals.readers import text_patterns as patterns
from regrasp.signals.readers.text_columns import Columns
from regrasp.signals.readers.text_patterns import first_values
from regrasp.signals.readers.text_shape import Shape

# The EEG channels of BrainFlow's boards, by the width of their files, where that decides it.
_BRAINFLOW_CHANNELS = {4: 1, 7: 4, 8: 4, 13: 8, 14: 8, 15: 4, 19: 8, 24: 8, 27: 23, 32: 16}
_BRAINFLOW_CHANNELS |= {34: 24, 35: 32, 36: 32, 38: 32, 62: 32, 70: 64, 94: 64, 131: 128}
_BRAINFLOW_UNICORN, _UNICORN_COUNTER = 19, 15
_MUSE_SITES = {"tp9", "af7", "af8", "tp10"}


def headerless_device(shape: Shape) -> Columns | None:
    return _old_openbci(shape) or _brainflow(shape) or _bare_unicorn(shape)


def keep_device_channels(columns: Columns, header: list[str]) -> None:
    """Where the header is a known device's, its other columns are no signals."""
    names, headings = {name.lower() for name in columns.names}, [name.lower() for name in header]
    if any(name.startswith("exg channel") for name in names):  # OpenBCI, from version 5
        _keep(columns, r"exg channel \d+")
    elif "eeg 1" in names and {"validation indicator", "battery level", "gyroscope x"} & names:
        _keep(columns, r"eeg \d")
        columns.device_sfreq = 250.0
        columns.time = None  # the Unicorn's only times are those between deliveries
        if "validation indicator" in headings:
            columns.validity = headings.index("validation indicator")
    elif "raw_tp9" in names:  # a Muse, through Mind Monitor
        _keep(columns, r"raw_\w+|aux_\w+")
        columns.names = [re.sub(r"(?i)^raw_", "", name) for name in columns.names]
        columns.events_have_own_lines = True
    elif "eeg.counter" in headings:  # Emotiv, whose contact qualities are named after sites too
        sites = [name for name in names if is_scalp_site(name)]
        _keep(columns, "|".join(map(re.escape, sites)))
        columns.markers = [i for i in columns.markers if headings[i] == "markervalueint"]
    elif {name for name in names if "aux" not in name} == _MUSE_SITES and "timestamps" in headings:
        _keep(columns, r".*")


def _keep(columns: Columns, pattern: str) -> None:
    """These devices all write microvolts."""
    kept = [i for i, name in enumerate(columns.names) if re.fullmatch(pattern, name.lower())]
    columns.signals = [columns.signals[i] for i in kept]
    columns.names = [columns.names[i] for i in kept]
    columns.units = [columns.units[i] or "uV" for i in kept]
    columns.maybe_codes, columns.ramps, columns.notes = [], [], []


def _unnamed(signals: range) -> Columns:
    return Columns(list(signals), [""] * len(signals), ["uV"] * len(signals))


def _old_openbci(shape: Shape) -> Columns | None:
    if "OpenBCI Raw" not in shape.preamble:
        return None
    width = shape.used_width
    clock = next((index for index in range(width) if shape.holds_clock(index)), None)
    room = (clock or width) - 1
    stated = re.search(r"Number of channels = (\d+)", shape.preamble)
    n_channels = int(stated[1]) if stated else next((n for n in (16, 8, 4) if n <= room), room)
    columns = _unnamed(range(1, 1 + min(n_channels, room)))
    columns.counter, columns.time = 0, clock
    return columns


def _brainflow(shape: Shape) -> Columns | None:
    """A counter, the channels, the board's other values, Unix time, and in newer files a marker."""
    width = shape.used_width
    last = (index for index in (width - 2, width - 1) if index > 1)
    time = next((i for i in last if patterns.is_unix_time(first_values(shape, i))), None)
    if time is None:
        return None
    start = shape.first_column
    full_width = time + 2 - start
    is_unicorn = full_width == _BRAINFLOW_UNICORN
    if not (is_unicorn or patterns.may_count(first_values(shape, start))):
        return None
    known, first = _BRAINFLOW_CHANNELS.get(full_width), start + (not is_unicorn)
    columns = _unnamed(range(first, first + known if known else time))
    columns.counter = start + _UNICORN_COUNTER * is_unicorn
    columns.time, columns.time_unit = time, "s"
    columns.markers = list(range(time + 1, width))
    doubt = " Several boards write this width: name any that is no EEG aux1, aux2 and so on."
    columns.notes.append(
        f"The file has no header, and is read as BrainFlow's: columns {first + 1} to "
        f"{columns.signals[-1] + 1} are channels, in microvolts.{'' if known else doubt}"
    )
    return columns


def _bare_unicorn(shape: Shape) -> Columns | None:
    if shape.used_width not in (17, 18) or not patterns.rises(
        first_values(shape, _UNICORN_COUNTER)
    ):
        return None
    if not set(first_values(shape, _UNICORN_COUNTER + 1)) <= {0, 1}:
        return None
    columns = _unnamed(range(8))
    columns.counter, columns.validity = _UNICORN_COUNTER, _UNICORN_COUNTER + 1
    columns.markers, columns.device_sfreq = list(range(17, shape.used_width)), 250.0
    columns.notes.append("The file has no header, and is read as the Unicorn's, in microvolts.")
    return columns
