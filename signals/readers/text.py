"""A text table as a recording."""

from pathlib import Path

import numpy as np

from regrasp.signals import bounds
from regrasp.signals.channels import channel_type, is_other_quantity
from regrasp.signals.chunk import Array, Marker
from regrasp.signals.errors import InputError
from regrasp.signals.readers.content import Content, Given
from regrasp.signals.readers.events import breaks_at, column_markers
from regrasp.signals.readers.text_columns import Columns
from regrasp.signals.readers.text_patterns import are_codes, keeps_rising
from regrasp.signals.readers.text_roles import find_columns
from regrasp.signals.readers.text_shape import Shape, find_shape
from regrasp.signals.readers.text_table import Table
from regrasp.signals.readers.timing import find_gaps, measure_rate, rate_notes

_SECONDS_PER = {"seconds": 1.0, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}
_TIME_UNITS = {"s": "seconds", "sec": "seconds", "ms": "milliseconds", "msec": "milliseconds"}
_TIME_UNITS |= {"us": "microseconds", "μs": "microseconds", "ns": "nanoseconds", "min": "minutes"}
_STATED_SECONDS_PER = _SECONDS_PER | {"minutes": 60.0}  # too rare to be inferred
_LONGEST_STEP_S = 0.1  # of a signal whose time column has no unit


def read_text(path: Path, origin: str, given: Given) -> Content:
    shape = find_shape(path, origin)
    columns, table = _read_table(path, origin, shape, given)
    known = given.sfreq or columns.stated_sfreq or columns.device_sfreq
    if len(table.lines) < len(columns.signals) / 2:
        raise InputError(
            f"{origin} has {len(columns.signals)} columns and only {len(table.lines)} lines. "
            "Save the signal with a line for each sample and a column for each channel."
        )
    if not known and columns.time is None:
        raise _no_rate(origin, "has no time column")
    notes = [*columns.notes, *table.notes, *_take_codes_for_markers(table, columns)]

    data = np.stack([table.numbers.pop(index) for index in columns.signals])
    data[np.isinf(data)] = np.nan
    rows = _sample_rows(data, table, columns)
    if not rows.size:
        raise InputError(f"{origin} has no samples in its channels' columns. Check the export.")
    data = data if len(rows) == data.shape[1] else data[:, rows]
    notes += _missing_notes(data, table.lines[rows], table, columns)
    if columns.validity is not None and (lost := table.numbers[columns.validity][rows] == 0).any():
        data[:, lost] = np.nan
        notes.append(f"The device marks {lost.sum()} samples as invalid, so they are missing.")

    times = None
    if columns.time is not None:
        stamps = table.numbers[columns.time][rows]
        times = _seconds(stamps, table.clock_text, columns.time_unit, known, notes)
    gaps = [] if times is None else find_gaps(times)
    sfreq = _rate(times, gaps, known, origin, notes)
    if not (given.sfreq or columns.stated_sfreq) and columns.device_sfreq:
        notes.append(f"The file states no rate; this device's is {sfreq:g} Hz.")
    if columns.counter is not None:
        skips = _skips(table.numbers[columns.counter][rows])
        gaps += skips if times is None else []
        if skips and times is not None:
            notes.append(f"The sample counter skips {len(skips)} times, so samples were lost.")

    markers = breaks_at(gaps)
    for labels in table.labels.values():
        markers += _markers(labels, rows, sfreq, columns)
    types = [
        "misc" if is_other_quantity(unit) else channel_type(name)
        for name, unit in zip(columns.names, columns.units, strict=True)
    ]
    content = Content(data, columns.names, types, columns.units, sfreq, markers, notes)
    content.has_given_labels = columns.has_given_labels
    content.times = times
    return content


def _read_table(path: Path, origin: str, shape: Shape, given: Given) -> tuple[Columns, Table]:
    """It is read again if a column that began as a clock does not go on as one."""
    no_ramps: set[int] = set()
    while True:
        columns = find_columns(shape, given.channels, no_ramps)
        bounds.check_channels(len(columns.signals), origin)
        table = Table(path, origin, shape, columns)
        if not (signals := {i for i in columns.ramps if not keeps_rising(table.numbers[i])}):
            return columns, table
        no_ramps |= signals


def _take_codes_for_markers(table: Table, columns: Columns) -> list[str]:
    """Left among the channels, a column of classes would hand a decoder the answers."""
    coded = [index for index in columns.maybe_codes if are_codes(table.numbers[index])]
    if len(coded) == len(columns.signals):
        return []
    notes = []
    for index in coded:
        row = columns.signals.index(index)
        name = f"The column '{columns.names[row]}'" if columns.names[row] else f"Column {index + 1}"
        notes.append(f"{name} holds only a few whole codes, so it is taken for markers.")
        del columns.signals[row], columns.names[row], columns.units[row]
        codes = np.nan_to_num(table.numbers.pop(index)).astype(int).tolist()
        table.labels[index] = [str(code) if code else "" for code in codes]
    return notes


def _no_rate(origin: str, why: str) -> InputError:
    return InputError(f"{origin} states no rate, and {why}. Give its rate in Hz with --sfreq.")


def _sample_rows(data: Array, table: Table, columns: Columns) -> np.ndarray:
    """A line of empty cells is a missing sample, unless it lacks the time that the others have."""
    is_sample = ~np.isnan(data).all(axis=0)
    clock = columns.counter if columns.time is None else columns.time
    if not is_sample.any() or columns.events_have_own_lines:
        return np.flatnonzero(is_sample)
    if clock is not None:
        return np.flatnonzero(is_sample | np.isfinite(table.numbers[clock]))
    return np.arange(np.flatnonzero(is_sample)[-1] + 1)


def _missing_notes(data: Array, lines: np.ndarray, table: Table, columns: Columns) -> list[str]:
    missing = np.isnan(data)
    if not missing.any():
        return []
    sample = int(missing.any(axis=0).argmax())
    first = table.place(lines[sample], columns.signals[int(missing[:, sample].argmax())])
    return [f"{missing.sum()} cells hold no value, and count as missing. The first is at {first}."]


def _seconds(
    stamps: Array, clock: str, stated_unit: str, sfreq: float | None, notes: list[str]
) -> Array | None:
    known = np.flatnonzero(np.isfinite(stamps))
    if len(known) < 2:
        return None
    if clock:
        # Past midnight, past noon on a 12-hour clock, or past the hour where none is written.
        stamps[known] = np.unwrap(stamps[known], period=43_200 if clock.count(":") > 1 else 3600)
        unit = "seconds"
    else:
        stated = _TIME_UNITS.get(stated_unit.casefold(), stated_unit.casefold())
        unit = stated if stated in _STATED_SECONDS_PER else _time_unit(stamps[known], sfreq, notes)
    seconds = stamps[known] * _STATED_SECONDS_PER[unit]
    return np.asarray(np.interp(np.arange(len(stamps)), known, seconds))


def _time_unit(stamps: Array, sfreq: float | None, notes: list[str]) -> str:
    steps = np.diff(stamps)
    step = float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0
    for unit, factor in _SECONDS_PER.items():
        if 1e9 < np.median(stamps) * factor < 4e9 and step * factor < 2:  # Unix time
            return unit
    step *= float(np.mean(steps > 0))  # coarse stamps repeat
    longest = 30 / sfreq if sfreq else _LONGEST_STEP_S * 1.01
    unit = next((u for u, factor in _SECONDS_PER.items() if step * factor <= longest), "seconds")
    if unit != "seconds" and not sfreq:
        notes.append(f"The time column states no unit; by its steps, it is in {unit}.")
    return unit


def _rate(
    times: Array | None, gaps: list[int], known: float | None, origin: str, notes: list[str]
) -> float:
    if known:
        notes += [] if times is None else rate_notes(times, gaps, known)
        return known
    if times is None or not (measured := measure_rate(times, gaps)):
        raise _no_rate(origin, "its time column does not advance")
    notes.append(
        f"The file states no rate; by its time stamps, it is {measured:g} Hz. "
        "If that is wrong, set --sfreq."
    )
    return measured


def _skips(counter: Array) -> list[int]:
    """Counters wrap, and some count in twos, so only a longer step than usual is a loss."""
    steps = np.diff(counter)
    forward = steps[steps > 0]
    return (np.flatnonzero(steps > np.median(forward)) + 1).tolist() if forward.size else []


def _markers(labels: list[str], rows: np.ndarray, sfreq: float, columns: Columns) -> list[Marker]:
    """An event on a line with no sample falls on the next one."""
    lone = np.ones(len(labels), dtype=bool)
    markers = []
    if not columns.events_have_own_lines:
        lone[rows] = False
        markers = column_markers([labels[row] for row in rows.tolist()], sfreq)
    marked = (row for row in np.flatnonzero(lone).tolist() if labels[row])
    return markers + [Marker(int(np.searchsorted(rows, row)), labels[row]) for row in marked]
