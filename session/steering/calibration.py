"""The joint velocities that a steering decoder learns: measured ones, or else the ghost's."""

from collections.abc import Sequence

import numpy as np

from regrasp.session.events import LIMB_MOVERS
from regrasp.session.steering.goals import GOAL, ghost_share, goal_posture
from regrasp.signals.channels import Layout, canonical
from regrasp.signals.chunk import SIGNAL_BREAK, Array
from regrasp.signals.errors import InputError
from regrasp.signals.movement import ARM_JOINTS
from regrasp.signals.recording import Recording

JOINT_CHANNELS = tuple(f"Joint {joint}" for joint in ARM_JOINTS)
_REACTION_S = 0.25  # by which a patient follows the ghost
_DIFFERENCE_S = 0.1


def measures_joints(layout: Layout) -> bool:
    return set(map(canonical, JOINT_CHANNELS)) <= set(map(canonical, layout.ch_names))


def velocities(postures: Array, sfreq: float) -> Array:
    """Joints × samples, a second; over a span, as a slow sensor's values come in steps."""
    half = max(1, round(_DIFFERENCE_S * sfreq / 2))
    speeds = np.full(postures.shape, np.nan)
    speeds[:, half:-half] = (
        (postures[:, 2 * half :] - postures[:, : -2 * half]) * sfreq / (2 * half)
    )
    return speeds


def lessons(recordings: Sequence[Recording], reach: float) -> list[Array]:
    """For each recording, joints × samples, with NaN where the patient's intent is unknown."""
    is_measured = all(measures_joints(recording.layout) for recording in recordings)
    found = []
    for recording in recordings:
        layout = recording.layout
        if is_measured:
            postures = recording.data[layout.rows(JOINT_CHANNELS)]
        else:
            postures = _ghost_postures(recording, reach)
        for start, stop in _unknown(recording):
            postures[:, start:stop] = np.nan
        found.append(velocities(postures, layout.sfreq))
    return found


def _ghost_postures(recording: Recording, reach: float) -> Array:
    """At rest between calibration trials, and unknown in any other trial and its way back."""
    length, delay = recording.data.shape[1], round(_REACTION_S * recording.layout.sfreq)
    postures, goal, n_trials = np.zeros((len(ARM_JOINTS), length + delay + 1)), None, 0
    is_rest = False
    starts = [marker.sample for marker in recording.markers if marker.label == "phase/fixation"]
    for marker in recording.markers:
        if marker.label.startswith("cue/"):
            is_rest = marker.label == "cue/rest"
        elif marker.label.startswith(GOAL):
            goal = marker
        elif goal and marker.label.startswith("outcome/"):
            span = postures[:, goal.sample + delay : marker.sample + delay]
            if marker.label != "outcome/scripted":
                back = next((start for start in starts if start >= marker.sample), length)
                postures[:, goal.sample + delay : back + delay] = np.nan
            elif not is_rest:
                shares = [ghost_share(elapsed) for elapsed in np.linspace(0, 1, span.shape[1])]
                span[:] = np.outer(goal_posture(goal.label, reach), shares)
                n_trials += 1
            goal = None
    if not n_trials:
        raise InputError(
            f"{recording.name} has neither the channels {', '.join(JOINT_CHANNELS)} nor "
            "calibration trials of a steered arm. Give a recording that has one or the other."
        )
    return postures[:, :length]


def _unknown(recording: Recording) -> list[tuple[int, int]]:
    """The breaks, and the spans in which a robot moved the arm."""
    spans, since = [], None
    for marker in recording.markers:
        device, _, side = marker.label.partition("/")
        if marker.label == SIGNAL_BREAK:
            spans.append((marker.sample, marker.sample + 1))
        elif device in LIMB_MOVERS and side != "off":
            since = marker.sample if since is None else since
        elif device in LIMB_MOVERS and since is not None:
            spans.append((since, marker.sample))
            since = None
    return spans if since is None else [*spans, (since, recording.data.shape[1])]
