"""The desynchronisation of one recording."""

from typing import Any

import pandas as pd

from regrasp.research.analysis import excerpts
from regrasp.research.analysis.clean_eeg import clean_eeg
from regrasp.research.analysis.erd import drawing, measurement
from regrasp.research.analysis.erd.laterality import hemispheres
from regrasp.research.analysis.erd.settings import Settings
from regrasp.research.analysis.lesion import followed
from regrasp.research.analysis.material import Reading, Source, material_of
from regrasp.research.analysis.result import Result, checked
from regrasp.research.analysis.scalp import find_channels, motor_channels, why_no_map


def erd(source: Source, reading: Reading = Reading(), **settings: Any) -> Result:
    """Band power in percent of a baseline, for each class: negative is desynchronisation."""
    chosen, material = checked(Settings, settings), material_of(source, reading)
    eeg = clean_eeg(material, chosen.reference, chosen.stimulated == "keep")
    events = excerpts.events_of(material, chosen.lock, chosen.classes)
    sites = find_channels(chosen.sites, eeg.names, "sites") or motor_channels(eeg.names, eeg.places)
    sides = hemispheres(eeg.names, eeg.places, chosen)
    powers = measurement.measure(eeg, events, chosen, material.name)
    affected = material.affected
    tables = {
        "channels": measurement.channel_table(powers, eeg.names),
        "laterality": measurement.laterality_table(powers, eeg.names, sides, affected, chosen.seed),
        "courses": measurement.course_table(powers, eeg.names, sites, chosen.smoothing_s),
        "perturbation": measurement.perturbation_table(powers, eeg, sites, chosen.spectrum_hz),
        "trials": powers.trials,
    }
    baseline, task, _ = chosen.windows(events.lock)
    marked = followed(list(powers.classes), affected)
    channels = tables["channels"]
    summary = {
        "name": material.name,
        "simulated": material.simulated,
        "affected": affected,
        "lock": events.lock,
        "reference": chosen.reference,
        "baseline_s": baseline,
        "task_s": task,
        "smoothing_s": chosen.smoothing_s,
        "bands_hz": powers.bands,
        "n_trials": {cue: int(members.sum()) for cue, members in powers.classes.items()},
        "trials_left_out": excerpts.losses(powers.trials),
        "channels_left_out": eeg.left_out,
        "percent": drawing.headline(channels[channels["channel"].isin(sites)]),
        "hemispheres": sides,
        "laterality": tables["laterality"].to_dict("records"),
        "marker_classes": marked,
    }
    notes = [*material.notes, *eeg.notes, *events.notes, *powers.notes]
    notes += excerpts.caveats(material, eeg, powers.at[:, powers.task])
    notes += filter(None, [why_no_map(eeg.places), _why_no_index(sides, tables["laterality"])])
    figures = drawing.figures(tables, summary, eeg.places)
    return Result("erd", summary, tables, figures, _markers(tables, marked), notes)


def _why_no_index(sides: dict[str, list[str]], table: pd.DataFrame) -> str:
    if not sides:
        return (
            "There is no laterality index: no two electrodes lie opposite near C3 and C4. "
            "Set left_channels and right_channels."
        )
    if table.empty:
        return (
            "There is no laterality index: no class names a hand. Name them, as in "
            "--cues T1=left,T2=right. For a task of one arm, give --affected."
        )
    return ""


def _markers(tables: dict[str, pd.DataFrame], classes: list[str]) -> dict[str, float]:
    channels, sided = (
        tables[name][tables[name]["class"].isin(classes)] for name in ("channels", "laterality")
    )
    markers = {
        f"erd_{band}_percent": float(rows["percent"].mean())
        for band, rows in channels.groupby("band", sort=False)
    }
    for band, rows in sided.groupby("band", sort=False):
        for side in ("contralateral_percent", "ipsilateral_percent"):
            markers[f"erd_{band}_{side}"] = float(rows[side].mean())
        markers[f"erd_{band}_laterality_index"] = float(rows["index"].mean())
    return markers
