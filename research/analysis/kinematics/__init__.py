"""Each movement's range, time, peak speed and smoothness. See docs/analyses/kinematics.md."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from regrasp.decoding.base import REST
from regrasp.research.analysis.kinematics import plots
from regrasp.research.analysis.kinematics.movements import Movement, movements_in, stretches_of
from regrasp.research.analysis.kinematics.settings import Settings
from regrasp.research.analysis.kinematics.sources import Motion, motions_of
from regrasp.research.analysis.kinematics.tracks import Track
from regrasp.research.analysis.material import Reading, Source
from regrasp.research.analysis.result import NotApplicable, Result, checked, plain
from regrasp.signals.errors import InputError

__all__ = ["Settings", "kinematics"]

_MEASURES = ["range", "time_s", "peak_speed", "speed_peaks", "sparc", "log_jerk"]
_MARKERS = {"range": "range_{}", "time_s": "time_s", "peak_speed": "peak_speed_{}_s"}
_MARKERS |= {"sparc": "sparc"}
_LINGERS_S = 0.5  # a limb falls back after a stimulation has ended
_COARSE_HZ = 20.0
_FEWEST_TRIALS = 3


def kinematics(source: Source, reading: Reading = Reading(), **settings: Any) -> Result:
    """From measured joints or motion sensors, or from a table of angles, positions or rates."""
    chosen = checked(Settings, settings)
    motions = motions_of(source, reading, chosen)
    if len({motion.simulated for motion in motions}) != 1:
        raise InputError("Give one recording or more, which are all simulated or all real.")
    notes = [note for motion in motions for note in motion.notes]
    signals: list[plots.Measured] = []
    rows: list[dict[str, Any]] = []
    for motion in motions:
        for track in motion.tracks:
            if (own := _measure(motion, track, chosen, notes)).movements:
                signals.append(own)
                rows += _rows(motion, own)
    if not rows:
        names = ", ".join(dict.fromkeys(t.name for motion in motions for t in motion.tracks))
        raise NotApplicable(
            f"There is no whole movement of {chosen.least_range:g} degrees or cm, above the noise, "
            f"in {names}. Check the unit, or lower least_range."
        )
    table, simulated = pd.DataFrame(rows), motions[0].simulated
    overall = _medians(table, ["signal", "unit", "moved_by"])
    if (table["moved_by"] != "self").any():
        notes.append(
            "A movement with a device or stimulation shows their work too, so it is listed apart "
            "and makes no marker."
        )
    if len(signals) > plots.MOST_SIGNALS:
        notes.append(f"The figures show the first {plots.MOST_SIGNALS} of {len(signals)} signals.")
    summary = {
        "simulated": simulated,
        "n_movements": len(table),
        "n_unassisted": int((table["moved_by"] == "self").sum()),
        "signals": plain(overall.to_dict("records")),
    }
    by_class = _medians(table, ["signal", "unit", "moved_by", "cue", "direction"])
    figures = {
        "movements": plots.traces(signals, chosen.threshold, simulated=simulated),
        "measures": plots.measures(table, simulated=simulated),
    }
    tables = {"movements": table, "medians": by_class}
    markers = dict(_markers(table, notes))
    return Result("kinematics", summary, tables, figures, markers, list(dict.fromkeys(notes)))


def _measure(motion: Motion, track: Track, settings: Settings, notes: list[str]) -> plots.Measured:
    stretches = stretches_of(track, motion.breaks, settings.low_pass_hz)
    found = [movements_in(stretch, settings) for stretch in stretches]
    movements = [movement for own, _ in found for movement in own]
    if n_cut := sum(n for _, n in found):
        notes.append(f"{track.name}: movements cut off by a gap or an end are left out: {n_cut}.")
    if not movements:
        notes.append(f"{track.name} shows no whole movement.")
    elif (rate := 1 / np.median(np.diff(np.unique(track.times)))) < _COARSE_HZ:
        notes.append(
            f"{track.name} has {rate:.0f} values a second, which hides quick jerks. Compare its "
            "smoothness only with that of signals like it."
        )
    return plots.Measured(track, stretches, movements, [_moved_by(motion, m) for m in movements])


def _moved_by(motion: Motion, movement: Movement) -> str:
    end = movement.start_s + movement.time_s
    helpers = {
        helper
        for helper, start, stop in motion.helped
        if start < end and movement.start_s < stop + _LINGERS_S
    }
    return min(helpers, default="self")


def _rows(motion: Motion, own: plots.Measured) -> Iterator[dict[str, Any]]:
    """A movement belongs to the last event before its peak, as an onset's mark may come late."""
    onsets, cues = motion.trials["onset"].to_numpy(float), motion.trials["cue"].tolist()
    for movement, moved_by in zip(own.movements, own.moved_by, strict=True):
        trial = int(np.searchsorted(onsets, movement.peak_s))
        yield {
            "recording": motion.name,
            "signal": own.track.name,
            "unit": own.track.unit,
            "trial": trial or np.nan,
            "cue": cues[trial - 1] if trial else "",
            "moved_by": moved_by,
            "after_event_s": movement.start_s - onsets[trial - 1] if trial else np.nan,
        } | {name: value for name, value in vars(movement).items() if name != "speed"}


def _medians(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    groups = table.astype(dict.fromkeys(_MEASURES, float)).groupby(keys, sort=False)
    return pd.concat([groups.size().rename("n"), groups[_MEASURES].median()], axis=1).reset_index()


def _markers(table: pd.DataFrame, notes: list[str]) -> Iterator[tuple[str, float]]:
    """A return is slower than its reach, and a median of both would jump between the two."""
    firsts = table.dropna(subset="trial").drop_duplicates(["recording", "signal", "trial"])
    has_trials = len(firsts.drop_duplicates(["recording", "trial"])) >= _FEWEST_TRIALS
    counted = firsts[firsts["cue"] != REST] if has_trials else table
    counted = counted[counted["moved_by"] == "self"]
    if has_trials and len(counted):
        notes.append("The markers are medians of each trial's first movement.")
    for row in _medians(counted, ["signal", "unit"]).to_dict("records"):
        label = re.sub(r"\W+", "_", row["signal"].casefold()).strip("_")
        for measure, ending in _MARKERS.items():
            yield f"{label}_{ending.format(row['unit'])}", float(row[measure])
