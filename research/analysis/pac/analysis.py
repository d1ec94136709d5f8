"""`pac`: where the phase of a slow rhythm shapes the amplitude of a fast one."""

from typing import Any

import numpy as np
import pandas as pd

from regrasp.research.analysis.mains_lines import mains_lines, mains_note
from regrasp.research.analysis.material import Material, Reading, Source, material_of
from regrasp.research.analysis.pac import plots
from regrasp.research.analysis.pac.bands import Grid
from regrasp.research.analysis.pac.channel import Comodulogram, Splitter, measure, settled_samples
from regrasp.research.analysis.pac.conditions import find_conditions
from regrasp.research.analysis.pac.contrast import (
    CELL,
    contrast_summary,
    contrast_table,
    too_few_note,
)
from regrasp.research.analysis.pac.settings import Settings
from regrasp.research.analysis.result import NotApplicable, Result, checked
from regrasp.research.analysis.scalp import find_channels
from regrasp.research.analysis.statistics import permutation_p
from regrasp.research.analysis.usable import (
    Usable,
    channels_of,
    common_average,
    signal_of,
    usable,
)
from regrasp.signals.chunk import Array

_BRAIN = ("eeg", "ecog", "seeg", "dbs")
_LEAST_FOR_AVERAGE = 8
_THESIS_CELL_HZ = (8.0, 45.0)  # a marker needs a cell that is fixed beforehand
_DEPENDENT_CHANNELS = (
    "Wilcoxon's test takes the channels to be independent. Neighbours on the scalp are not, so its "
    "p is too small: confirm a contrast over a cohort."
)

Found = dict[tuple[str, str], Comodulogram]  # by channel and condition


def pac(source: Source, reading: Reading = Reading(), **settings: Any) -> Result:
    """Comodulograms of Tort's modulation index, with surrogates, and movement against rest.

    Every `p` is corrected for the search over all cells, channels and conditions.
    """
    options, material = checked(Settings, settings), material_of(source, reading)
    raw, sfreq = material.raw, material.raw.info["sfreq"]
    grid, grid_notes = options.grid(sfreq)
    good = _usable_brain(material, options)
    names = find_channels(options.channels, good.names, "channels") or good.names
    settled = settled_samples(good.stretches, raw.n_times, round(grid.settling_s * sfreq))
    conditions = find_conditions(material, settled, options)
    lines_hz = mains_lines(raw, names, good.stretches, options.mains_hz)
    wanted = np.any(list(conditions.samples.values()), axis=0)
    splitter = Splitter(grid, sfreq, good.stretches, wanted, lines_hz)
    are_many = len(good.names) >= _LEAST_FOR_AVERAGE
    averaged = options.reference == "average" or (options.reference == "auto" and are_many)
    reference = common_average(raw, good.names if averaged else [])

    found: Found = {}
    contrasts = {}
    for name in names:  # one at a time, so that memory does not grow with the channels
        signal = signal_of(raw, name) - reference
        each, contrast = measure(signal, splitter, conditions, options.n_surrogates)
        found |= {(name, key): one for key, one in zip(conditions.samples, each, strict=True)}
        if contrast is not None:
            contrasts[name] = contrast.ravel()

    cells = _cells(found, grid)
    if cells["index"].isna().all():
        raise NotApplicable("No rhythm goes through every phase bin. Check the channels' signal.")
    peak = peak_of(cells, options.alpha)
    peaks = [peak_of(own, options.alpha) for _, own in cells.groupby(list(plots.PANEL), sort=False)]
    summary = {
        "peak": peak,
        "finding": bool(peak["p"] <= options.alpha),
        "seconds": {key: float(each.sum() / sfreq) for key, each in conditions.samples.items()},
        "reference": "average" if averaged else "recorded",
        "simulated": material.simulated,
        "settings": options.model_dump(),
    }
    tables = {"pac": pd.DataFrame(peaks), "cells": cells}
    notes = [*material.notes, *grid_notes, *good.notes, *conditions.notes, *mains_note(lines_hz)]
    if options.n_surrogates + 1 < 1 / options.alpha:
        notes.append(f"{options.n_surrogates} surrogates cannot give p ≤ {options.alpha:g}.")
    profile = _profile(found[peak["channel"], peak["condition"]], grid, peak)
    figures = {"pac": plots.comodulograms(cells, peak, profile, options, material.simulated)}
    if contrasts:
        table = contrast_table(pd.DataFrame(contrasts, _cell_index(grid)))
        tables["contrast"] = table
        summary["contrast"] = contrast_summary(table, options.alpha)
        figures["contrast"] = plots.contrast(table, options.alpha, "channels", material.simulated)
        notes += too_few_note(table, options.alpha, "channels") or [_DEPENDENT_CHANNELS]
    return Result("pac", summary, tables, figures, _markers(tables, options), notes)


def _usable_brain(material: Material, options: Settings) -> Usable:
    names = channels_of(material.raw, _BRAIN)
    good = usable(material.raw, names, options.stimulated == "keep") if names else None
    if good is None or not good.names:
        raise NotApplicable(
            f"{material.name} has no EEG or intracranial channel that carries a signal. "
            "Check the channels' labels and types."
        )
    return good


def _cell_index(grid: Grid) -> pd.MultiIndex:
    return pd.MultiIndex.from_product([list(grid.phase_hz), list(grid.amplitude_hz)], names=CELL)


def _cells(found: Found, grid: Grid) -> pd.DataFrame:
    # The channels share their cuts, so the largest keeps what they have in common.
    largest = np.max([each.largest for each in found.values()], axis=0)
    frames = {}
    for key, each in found.items():
        index, chance = each.index.ravel(), each.chance.ravel()
        columns = {"index": index, "p": permutation_p(index / chance, largest[:, None])}
        frames[key] = pd.DataFrame(columns | {"chance": chance}, _cell_index(grid))
    return pd.concat(frames, names=list(plots.PANEL)).reset_index()


def peak_of(cells: pd.DataFrame, alpha: float) -> dict[str, Any]:
    """The largest index that is significant, or else the largest of all."""
    significant = cells[cells["p"] <= alpha]
    among = significant if len(significant) else cells
    best = among.iloc[[int(among["index"].fillna(-1).argmax())]].to_dict("records")[0]
    return {str(name): value for name, value in best.items()}


def _profile(found: Comodulogram, grid: Grid, cell: dict[str, Any]) -> Array:
    """The share of the amplitude in each phase bin."""
    row = grid.phase_hz.tolist().index(cell["phase_hz"])
    means: Array = found.by_phase[row, :, grid.amplitude_hz.tolist().index(cell["amplitude_hz"])]
    return means / float(means.sum())


def _markers(tables: dict[str, pd.DataFrame], options: Settings) -> dict[str, float]:
    """The largest index depends on a session's length, so the marker is the contrast."""
    if "contrast" not in tables:
        return {}
    table, steps = tables["contrast"], (options.phase_step_hz, options.amplitude_step_hz)
    away = (np.abs(table[CELL].to_numpy() - _THESIS_CELL_HZ) / steps).max(axis=1)
    if away.min() > 0.5:
        return {}
    return {"pac_alpha_gamma_contrast": float(table["contrast"].iloc[int(away.argmin())])}
