"""The stretches of EEG and EMG that `coupling` measures."""

from dataclasses import dataclass

import mne
import numpy as np
from numpy.typing import NDArray

from regrasp.decoding.emg.coactivation import EEG_SMOOTHING_S
from regrasp.research.analysis.coupling.settings import Settings
from regrasp.research.analysis.excerpts import Events, events_of, in_order
from regrasp.research.analysis.mains_lines import mains_lines, mains_note
from regrasp.research.analysis.masks import Stretch
from regrasp.research.analysis.material import Material
from regrasp.research.analysis.result import NotApplicable
from regrasp.research.analysis.scalp import find_channels
from regrasp.research.analysis.usable import (
    channels_of,
    common_average,
    signal_of,
    usable,
)
from regrasp.signals.chunk import Array

Starts = NDArray[np.int64]

_LEAD_S = EEG_SMOOTHING_S + 0.5  # the filters settle, and then the smoothing fills
_LEAST_TRIALS = 3
_MAINS_REACH_HZ = 15.0  # a line this near the EMG's band still leaks into it
_WHOLE = "whole"


@dataclass(frozen=True)
class Windows:
    """Each has `lead` samples for the filters and then `length` that count.

    `starts` holds their first samples by class, and `anywhere` those of all that would fit.
    """

    raw: mne.io.BaseRaw
    reference: Array
    channels: list[str]
    muscles: list[str]
    lead: int
    length: int
    starts: dict[str, Starts]
    anywhere: Starts
    lock: str
    emg_lines_hz: list[float]
    notes: list[str]

    @property
    def sfreq(self) -> float:
        return float(self.raw.info["sfreq"])

    def cut(self, name: str, starts: Starts) -> Array:
        """Of one channel: windows × samples."""
        signal = signal_of(self.raw, name)
        if name in self.channels:
            signal = signal - self.reference
        cut: Array = signal[starts[:, None] + np.arange(self.lead + self.length)]
        return cut


def find_windows(material: Material, settings: Settings) -> Windows:
    raw, sfreq = material.raw, material.raw.info["sfreq"]
    channels, muscles = channels_of(raw, ("eeg", "ecog")), channels_of(raw, ("emg",))
    _require_both(material, channels, muscles)
    settings.check_rate(sfreq)
    muscles = find_channels(settings.muscles, muscles, "muscles") or muscles
    good = usable(raw, channels + muscles, settings.stimulated == "keep")
    channels, muscles = ([n for n in names if n in good.names] for names in (channels, muscles))
    _require_both(material, channels, muscles)
    reference = common_average(raw, channels if settings.reference == "average" else [])
    channels = find_channels(settings.channels, channels, "channels") or channels

    events = None
    if not material.trials.empty:
        events = events_of(material, settings.lock, settings.classes)
    lock = events.lock if events else "cue"
    first_s, last_s = settings.window_for(lock)
    lead, length = round(_LEAD_S * sfreq), round((last_s - first_s) * sfreq)
    anywhere = _fitting(good.stretches, lead + length)
    if events is None:
        starts = {_WHOLE: _fitting(good.stretches, lead + length, step=length)}
        notes = ["There are no events, so the recording is cut into windows, end to end."]
    else:
        starts, notes = _of_trials(events, round(first_s * sfreq) - lead, anywhere)
    if few := [label for label, each in starts.items() if len(each) < _LEAST_TRIALS]:
        notes.append(f"Left out, with fewer than {_LEAST_TRIALS} usable trials: {', '.join(few)}.")
    if len(few) == len(starts):
        raise NotApplicable(
            f"No class of {material.name} has {_LEAST_TRIALS} trials that are clear of gaps and "
            f"stimulation from {first_s - _LEAD_S:g} to {last_s:g} s. Set an earlier window_s, "
            "or use a longer recording."
        )
    low_hz, high_hz = settings.emg_hz
    lines_hz = mains_lines(raw, muscles, good.stretches, settings.mains_hz)
    lines_hz = [hz for hz in lines_hz if low_hz - _MAINS_REACH_HZ < hz < high_hz + _MAINS_REACH_HZ]
    starts = {label: each for label, each in starts.items() if label not in few}
    notes = [*good.notes, *notes, *mains_note(lines_hz, " of the EMG")]
    return Windows(
        raw, reference, channels, muscles, lead, length, starts, anywhere, lock, lines_hz, notes
    )


def _require_both(material: Material, channels: list[str], muscles: list[str]) -> None:
    for kind, names in (("EMG", muscles), ("EEG", channels)):
        if not names:
            raise NotApplicable(
                f"{material.name} has no working {kind} channel, and coupling needs both EEG and "
                "EMG. If there is a muscle's channel, put EMG in its label."
            )


def _fitting(stretches: list[Stretch], size: int, step: int = 1) -> Starts:
    starts = [np.arange(start, stop - size + 1, step) for start, stop in stretches]
    return np.concatenate([np.empty(0, np.int64), *starts])


def _of_trials(
    events: Events, offset: int, anywhere: Starts
) -> tuple[dict[str, Starts], list[str]]:
    starts = events.rows["sample"].to_numpy(np.int64) + offset
    fits, labels = np.isin(starts, anywhere), events.rows["cue"].to_numpy()
    note = (
        f"{(~fits).sum()} of {len(fits)} trials are left out: they meet a gap, stimulation or an "
        "end of the recording."
    )
    by_class = {str(label): starts[fits & (labels == label)] for label in in_order(labels)}
    return by_class, events.notes + ([] if fits.all() else [note])
