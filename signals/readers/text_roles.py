"""Finding what each column of a text table is for, by its heading or else by its values."""

import re
from collections import Counter
from collections.abc import Container

from regrasp.signals.channels import (
    channel_type,
    is_other_quantity,
    is_scalp_site,
    names_a_movement,
    volts_per,
)
from regrasp.signals.readers import text_patterns as patterns
from regrasp.signals.readers.cells import is_clock, is_number
from regrasp.signals.readers.text_columns import Columns
from regrasp.signals.readers.text_devices import headerless_device, keep_device_channels
from regrasp.signals.readers.text_patterns import first_values
from regrasp.signals.readers.text_shape import Shape

_TIME = r"(\w+[ _])?(time|timestamps?)([ _:(\[].*)?|times|t|sec(ond)?s?|ms|clock|datetime|zeit"
_COUNTER = r"|index|idx|n|#|unnamed: 0|counter|samples?([ _]?(index|number|count|no|id))?"
_MARKER = r"(labels?|class(es)?|cues?|annotations?|condition|task|trial_type|elements"
_MARKER += r"|notes?|comments?)$"
_ABOUT_A_MARKER = r".*(date|duration|time|onset)"
_BOOKKEEPING = r"(epoch|trial|run|block|session|subject|participant|duration|id|date)\b"
_UNIT = re.compile(
    r"(.+?)\s*(?:[(\[]\s*(.+?)\s*[)\]]"
    r"|(?: in |[_/ .-])([uμmn]?V|(?:micro|milli)?volts?|ms|us|s|min)\.?)",
    re.IGNORECASE,
)
_VERTICAL_EOG = r".*eog\W*_?v\W*"  # its V is no unit
_NO_UNIT = r"a\.?u\.?|counts?|raw|adc"
_RATE = r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\b(?:sfreq|srate|fs))(?: ?\(hz\))?[\s:=,;\"]*"


def find_columns(
    shape: Shape, given_names: tuple[str, ...], no_ramps: Container[int] = ()
) -> Columns:
    """`given_names` serve as the header of a plain table that has none, if they are as many.

    `no_ramps` are columns that begin as a clock does, and have turned out to be signals.
    """
    if shape.header:
        columns = _by_header(shape, shape.header, no_ramps)
    elif of_device := headerless_device(shape):
        columns = of_device
    elif shape.used_width <= len(given_names) <= shape.width:
        columns = _by_header(shape, list(given_names), no_ramps)
        columns.has_given_labels = True
    else:
        columns = _bare(shape, no_ramps)
    columns.stated_sfreq = _stated_rate(shape.preamble)
    return columns


def _stated_rate(preamble: str) -> float | None:
    number = r"(\d\d?[ \xa0\u202f']\d{3}(?!\d)|\d+(?:[.,]\d+)?(?:e\+?\d\d?)?) ?(k?)"
    if not (stated := re.search(_RATE + number, preamble, re.IGNORECASE)):
        return None
    if not stated[2] and re.fullmatch(r"(\d\.|\d\d?[^\d.])\d{3}", stated[1]):  # 1.000 Hz
        return float(re.sub(r"\D", "", stated[1]))
    return float(stated[1].replace(",", ".")) * (1000 if stated[2] else 1)


def _by_header(shape: Shape, header: list[str], no_ramps: Container[int]) -> Columns:
    columns, left_out = Columns([], [], []), []
    times: dict[int, str] = {}  # each with its unit
    ramps: dict[int, str] = {}
    stems = Counter(_stem(heading) for heading in header if heading)
    for index, heading in enumerate(header):
        name, unit = _name_and_unit(heading)
        unit = unit or "".join(shape.units[index : index + 1]).strip("()[]")
        key, cells, values = name.casefold(), shape.column(index), first_values(shape, index)
        has_values = not cells or any(is_number(cell) or is_clock(cell) for cell in cells)
        is_channel = _names_a_channel(name, unit) or stems[_stem(heading)] > 1
        is_time = re.fullmatch(_TIME, key) and not (key == "t" and patterns.wanders(values))
        if is_time and unit.casefold().startswith("sample"):
            columns.counter = index
        elif (is_time and has_values) or shape.holds_clock(index):
            times[index] = unit or key
        elif re.fullmatch(_COUNTER, key) and patterns.may_count(values):  # `index` may be a finger
            columns.counter = index
        elif channel_type(name) == "stim" or re.match(_MARKER, key):
            columns.markers += [] if re.match(_ABOUT_A_MARKER, key) else [index]
        elif re.match(_BOOKKEEPING, key.replace("_", " ")) or not (
            has_values or is_scalp_site(name)
        ):
            left_out.append(heading)
        elif not is_channel and index not in no_ramps and patterns.is_ramp(values):
            ramps[index] = unit
        elif name or cells:
            columns.signals.append(index)
            columns.names.append(name)
            columns.units.append(unit)
            if not is_channel and channel_type(name) == "eeg":
                columns.maybe_codes.append(index)
    if times:  # a reaction time, say, may stand before the samples' own
        columns.time = next((i for i in times if _advances(shape, i)), min(times))
        columns.time_unit = times[columns.time]
    columns.ramps = list(ramps)
    for index, unit in ramps.items():
        if role := _take_ramp(columns, shape, index, unit):
            columns.notes.append(f"The column '{header[index]}' is taken for {role}.")
        else:
            left_out.append(header[index])
    if left_out:
        columns.notes.append(f"These columns are no signals, and left out: {', '.join(left_out)}.")
    keep_device_channels(columns, header)
    return columns


def _stem(heading: str) -> str:
    """The same for each of a numbered series, such as `ch1` and `ch2`."""
    return re.sub(r"\d+", "#", heading)


def _names_a_channel(name: str, unit: str) -> bool:
    is_measured = volts_per(unit) or (is_other_quantity(unit) and not re.fullmatch(".s", unit))
    is_known = channel_type(name) in ("emg", "eog", "ecg") or names_a_movement(name)
    return bool(is_measured) or is_known or is_scalp_site(name)


def _advances(shape: Shape, index: int) -> bool:
    return len(set(shape.column(index))) > 1 and not patterns.wanders(first_values(shape, index))


def _take_ramp(columns: Columns, shape: Shape, index: int, unit: str = "") -> str:
    """Gives a rising column its role, and names it; empty if another column has that role."""
    if not unit and patterns.counts_in_ones(first_values(shape, index)):
        if columns.counter is None:
            columns.counter = index
            return "a count of the samples"
    elif columns.time is None:
        columns.time, columns.time_unit = index, unit
        return "the time"
    return ""


def _name_and_unit(heading: str) -> tuple[str, str]:
    match = _UNIT.fullmatch(heading)
    unit = match and (match[2] or match[3])
    if not (match and unit) or re.fullmatch(_VERTICAL_EOG, heading.casefold()):
        return heading, ""
    if volts_per(unit) or re.fullmatch(_TIME, match[1].casefold()):
        return match[1], unit
    if re.fullmatch(_NO_UNIT, unit.casefold()):
        return match[1], ""
    if match[2] and (is_other_quantity(unit) or unit == "s") and not is_scalp_site(match[1]):
        return heading, unit  # whole, as `Angle (deg)` and `Angle (deg/s)` are two columns
    return heading, ""


def _bare(shape: Shape, no_ramps: Container[int]) -> Columns:
    columns = Columns([], [], [])
    for index in range(shape.first_column, shape.used_width):
        cells, values, role = shape.column(index), first_values(shape, index), ""
        is_likely = index == shape.first_column or patterns.is_unix_time(values)
        is_ramp = patterns.is_ramp(values) or (is_likely and patterns.rises(values))
        is_ramp &= index not in no_ramps
        if is_ramp and not patterns.is_unix_time(values):
            columns.ramps.append(index)
        if is_ramp or shape.holds_clock(index):
            role = _take_ramp(columns, shape, index) or "a second clock, and left out"
        elif cells and all(cell[0].isalpha() for cell in cells):
            columns.markers.append(index)
            role = "markers"
        else:
            columns.signals.append(index)
        if role:
            columns.notes.append(
                f"The file has no header, and column {index + 1} is taken for {role}."
            )
    columns.markers += range(shape.used_width, shape.width)  # empty so far
    columns.names, columns.units = [""] * len(columns.signals), [""] * len(columns.signals)
    columns.maybe_codes = list(columns.signals)
    return columns
