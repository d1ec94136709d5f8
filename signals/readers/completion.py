"""From what a file holds to labelled volts with events, whatever the format."""

import math
import re

import numpy as np

from regrasp.signals import bounds
from regrasp.signals.channels import (
    VOLTAGE_TYPES,
    Layout,
    canonical,
    channel_type,
    check_labels,
    is_scalp_site,
    volts_per,
)
from regrasp.signals.chunk import SIGNAL_BREAK
from regrasp.signals.errors import InputError
from regrasp.signals.joining.labels import join_layouts
from regrasp.signals.readers.content import Content, Given
from regrasp.signals.readers.events import breaks_at_joins, holds_codes, trigger_markers
from regrasp.signals.units import SAMPLES_FOR_SIZE, scale_to_volts, size_problem

_SOCKET = r"(EXG Channel|EEG) \d+"


def complete(content: Content, given: Given, origin: str) -> None:
    """Changes `content` in place, as its samples may fill much of the memory."""
    bounds.check_rate(content.sfreq, origin)
    if not content.data.size:
        raise InputError(f"{origin} holds no samples. Give a recording that has some.")
    if given.sfreq and not math.isclose(given.sfreq, content.sfreq, rel_tol=1e-4):
        raise InputError(
            f"{origin} states its own rate, {content.sfreq:g} Hz, and --sfreq says "
            f"{given.sfreq:g}. Leave out --sfreq, or resample the file."
        )
    _label(content, given, origin)
    _scale(content, given)
    _gather_events(content)
    if content.joined:
        _add_joined(content, origin)


def _add_joined(content: Content, origin: str) -> None:
    main = Layout(tuple(content.names), tuple(content.types), content.sfreq)
    sides, content.joined = content.joined, []
    parts = [(side.name, side.layout) for side in sides]
    layout = join_layouts([(f"the main stream of {origin}", main), *parts])
    content.names, content.types = list(layout.ch_names), list(layout.ch_types)
    content.data = np.vstack([content.data, *(side.data for side in sides)])
    content.notes += [note for side in sides for note in side.notes]


def _label(content: Content, given: Given, origin: str) -> None:
    own, labels = content.names, given.channels
    if content.has_given_labels:
        check_labels(own, len(own), origin)
        return
    if not labels:
        if not all(own):
            content.names = [name or str(number) for number, name in enumerate(own, 1)]
            content.notes.append(
                f"{own.count('')} of the {len(own)} channels have no labels, so they are numbered. "
                "Name every channel, in order, with --channels."
            )
        elif all(re.fullmatch(_SOCKET, name) for name in own):
            content.notes.append("The labels only number the inputs. Name them with --channels.")
        return
    wanted, present = set(map(canonical, labels)), set(map(canonical, own))
    is_sound = all(own) and len(present) == len(own)
    if given.shared and is_sound and (len(own) != len(labels) or wanted & present):
        if not wanted <= present:
            content.notes.append("The file keeps its own labels, as --channels does not fit it.")
        return
    check_labels(labels, len(own), origin)
    content.types = list(map(_relabelled_type, labels, own, content.types))
    content.names = list(labels)


def _relabelled_type(label: str, old_label: str, old_type: str) -> str:
    """A spare input such as EXG1 is EEG once it is named after a place on the scalp."""
    was_spare = old_type == channel_type(old_label) == "misc"
    return "eeg" if was_spare and is_scalp_site(label) else channel_type(label, old_type)


def _scale(content: Content, given: Given) -> None:
    data, types, units = content.data, content.types, content.units
    if given.unit:
        lacking = [volts_per(unit) is None for unit in units]
        overrides = not content.calibrated and (not given.shared or _is_implausible(content))
        stated = units
        units = [given.unit if overrides or no else u for u, no in zip(units, lacking, strict=True)]
        if not given.shared and content.calibrated and units == stated:
            content.notes.append("The file states its own unit, so --unit is not used for it.")
    factors, notes = scale_to_volts(data, units, types)
    for row, kind in enumerate(types):
        if kind == "misc":
            factors[row] = volts_per(content.units[row]) or 1.0
    data *= factors[:, None]
    content.notes += notes
    late = data[:, -data.shape[1] // 2 :]  # an amplifier's filters ring at first
    problem = size_problem(late, types) and size_problem(data, types)
    if problem and any(kind in VOLTAGE_TYPES for kind in types):
        content.notes.append(f"The signal {problem}")


def _is_implausible(content: Content) -> bool:
    start = content.data[:, :SAMPLES_FOR_SIZE]
    factors, _ = scale_to_volts(start, content.units, content.types)
    return bool(size_problem(start * factors[:, None], content.types))


def _gather_events(content: Content) -> None:
    markers = content.markers
    if content.origin is None:  # a session has recorded these already, as markers
        markers += breaks_at_joins(markers)
        for name, kind, line in zip(content.names, content.types, content.data, strict=True):
            if kind == "stim" and holds_codes(line):
                markers += trigger_markers(line)
            elif kind == "stim":
                content.notes.append(f"{name} holds no whole codes, so it gives no events.")
        _note_events_outside(content)
    markers.sort(key=lambda marker: marker.sample)
    if breaks := [marker.sample for marker in markers if marker.label == SIGNAL_BREAK]:
        count = "a break" if len(breaks) == 1 else f"{len(breaks)} breaks, the first"
        content.notes.append(
            f"The signal has {count} at {breaks[0] / content.sfreq:.3f} s: a gap, a join or a "
            "reset of the clock. No trial or window spans a break."
        )


def _note_events_outside(content: Content) -> None:
    events = [marker for marker in content.markers if marker.label != SIGNAL_BREAK]
    if outside := sum(not 0 <= event.sample <= content.data.shape[1] for event in events):
        content.notes.append(
            f"{outside} of the {len(events)} events lie outside the signal: they came before or "
            "after it, or were stamped on another clock."
        )
