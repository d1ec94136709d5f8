"""The spans of a recording in which its maker was stimulated, moved, or asked not to try."""

from typing import NamedTuple

from regrasp.session.disturbances import FELT_CHANGE, LINGERS_S, PREFIXED_LABEL
from regrasp.session.events import LIMB_MOVERS, OPEN_LOOP
from regrasp.signals.chunk import Marker
from regrasp.signals.recording import Recording

_PASSIVE = (*LIMB_MOVERS, "scripted")


class Span(NamedTuple):
    """In seconds."""

    start: float
    stop: float
    is_passive: bool = False  # a movement alone, with no stimulation or earned feedback


def own_label(marker: Marker) -> str:
    """Without the prefix that an event gets when another session plays its recording."""
    return _split(marker)[1]


def felt_spans(recording: Recording) -> list[Span]:
    """Feedback, stimulation and passive movement, each until it has faded."""
    sfreq = recording.layout.sfreq
    unfelt = {prefix for prefix, label in map(_split, recording.markers) if label == OPEN_LOOP}
    spans: list[Span] = []
    running: dict[str, Span] = {}
    for marker in recording.markers:
        prefix, label = _split(marker)
        if prefix in unfelt or not (change := FELT_CHANGE.fullmatch(label)):
            continue
        now, device, is_passive = marker.sample / sfreq, prefix + change[1], change[1] in _PASSIVE
        if change[2] == "off":
            if device in running:
                spans.append(running.pop(device)._replace(stop=now + LINGERS_S))
        elif marker.duration:
            spans.append(Span(now, now + marker.duration + LINGERS_S, is_passive))
        else:
            running.setdefault(device, Span(now, recording.data.shape[1] / sfreq, is_passive))
    return [*spans, *running.values()]


def catch_trials(recording: Recording) -> list[Span]:
    """Each lasts until its outcome, the next cue or the end of its duration."""
    sfreq, markers = recording.layout.sfreq, recording.markers
    ends = [m.sample for m in markers if own_label(m).startswith(("cue/", "outcome/"))]
    spans = []
    for cue in (marker for marker in markers if own_label(marker) == "cue/rest"):
        stop = min((end for end in ends if end > cue.sample), default=recording.data.shape[1])
        length_s = min((stop - cue.sample) / sfreq, cue.duration or float("inf"))
        spans.append(Span(cue.sample / sfreq, cue.sample / sfreq + length_s))
    return spans


def _split(marker: Marker) -> tuple[str, str]:
    parts = PREFIXED_LABEL.fullmatch(marker.label)
    assert parts is not None
    return parts[1], parts[2]
