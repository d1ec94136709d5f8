"""A recording of the simulated patient, cued with no game and no feedback."""

import numpy as np

from regrasp.hardware.simulation.patient import SimulatedPatient
from regrasp.hardware.sources.paced import Simulation
from regrasp.levels.schema import Timing
from regrasp.signals.chunk import Marker
from regrasp.signals.movement import shuffled_sides
from regrasp.signals.origin import Origin
from regrasp.signals.recording import Recording


def rehearse(patient: SimulatedPatient, timing: Timing, n_trials: int, seed: int) -> Recording:
    """Its events are `left` and `right`."""
    sfreq = patient.sfreq
    between = round((timing.rest_s + timing.fixation_s + timing.ready_s) * sfreq)
    cued = round((timing.cue_s + timing.feedback_s) * sfreq)
    parts, markers = [], []
    for index, side in enumerate(shuffled_sides(n_trials, seed)):
        parts.append(patient.generate(between))
        markers.append(Marker(index * (between + cued) + between, side, cued / sfreq))
        patient.see(side)
        parts.append(patient.generate(cued))
        patient.see(None)
    parts.append(patient.generate(between))
    source, origin = Simulation(patient, realtime=False), Origin(simulated=True)
    return Recording(source.name, source.layout, np.hstack(parts), tuple(markers), origin=origin)
