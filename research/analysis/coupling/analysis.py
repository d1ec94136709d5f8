"""`coupling`: how the brain's rhythms and a muscle's activity move together."""

from typing import Any

import pandas as pd

from regrasp.research.analysis.coupling import plots
from regrasp.research.analysis.coupling.coherence import coherence_table, in_bands
from regrasp.research.analysis.coupling.correlation import correlation_table
from regrasp.research.analysis.coupling.pairs import ROW_KEYS, own_pairs
from regrasp.research.analysis.coupling.settings import Settings
from regrasp.research.analysis.coupling.windows import find_windows
from regrasp.research.analysis.lesion import followed
from regrasp.research.analysis.material import Reading, Source, material_of
from regrasp.research.analysis.result import Result, checked
from regrasp.research.analysis.scalp import places_of, why_no_map

_PAIR = ["class", "channel", "muscle"]
_MEANS = ["index", "shuffled", "untimed", "coherence", "coherence_chance"]


def coupling(source: Source, reading: Reading = Reading(), **settings: Any) -> Result:
    """The correlation of EEG and EMG power in mu and beta, and their coherence.

    The main table has a row for each class, band, channel and muscle. `own` marks the pairs that
    stand for the class: the moving arm's muscles with the opposite hemisphere.
    """
    options, material = checked(Settings, settings), material_of(source, reading)
    windows, affected = find_windows(material, options), material.affected
    places = places_of(material.raw.info, windows.channels)
    own = {
        (label, *pair)
        for label in windows.starts
        for pair in own_pairs(label, affected, windows.channels, windows.muscles, places)
    }

    def with_own(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.assign(own=[pair in own for pair in rows[_PAIR].itertuples(index=False)])

    spectra = coherence_table(windows, options)
    banded = in_bands(spectra, options)
    table = with_own(correlation_table(windows, options).merge(_band_means(banded), on=ROW_KEYS))
    spectra = with_own(spectra)
    means = table[table["own"]].groupby(["class", "band"], sort=False)[_MEANS].mean().reset_index()
    best = table.assign(lack=table["shuffled"] - table["index"]).sort_values(["p", "lack"])
    summary = {
        "means": means.to_dict("records"),
        "peak": best[[*ROW_KEYS, "index", "shuffled", "untimed", "p"]].to_dict("records")[0],
        "coherence_peak": _coherence_peak(banded),
        "n_trials": {label: len(starts) for label, starts in windows.starts.items()},
        "lock": windows.lock,
        "window_s": options.window_for(windows.lock),
        "bands_hz": options.bands | {"emg": options.emg_hz},
        "reference": options.reference,
        "affected": affected,
        "simulated": material.simulated,
        "settings": options.model_dump(),
    }
    notes = [*material.notes, *windows.notes]
    figures = {"coupling": plots.indices(table, options.alpha, affected, material.simulated)}
    if why := why_no_map(places):
        notes.append(why)
    else:
        figures["maps"] = plots.maps(table, places, affected, material.simulated)
    figures["coherence"] = plots.coherence(spectra, options, affected, material.simulated)
    markers = _markers(means, followed(list(windows.starts), affected), affected)
    tables = {"coupling": table, "coherence": spectra}
    return Result("coupling", summary, tables, figures, markers, notes)


def _band_means(banded: pd.DataFrame) -> pd.DataFrame:
    """Unrelated signals have a coherence of one over the number of segments."""
    rows = banded.assign(coherence_chance=1 / banded["n_segments"])
    return rows.groupby(ROW_KEYS)[["coherence", "coherence_chance"]].mean().reset_index()


def _coherence_peak(banded: pd.DataFrame) -> dict[Any, Any]:
    best = banded.sort_values(["p", "coherence"], ascending=[True, False]).head(1)
    return best[[*ROW_KEYS, "hz", "coherence", "limit", "p"]].to_dict("records")[0]


def _markers(means: pd.DataFrame, classes: list[str], affected: str | None) -> dict[str, float]:
    if affected and set(classes) <= {"left", "right"} - {affected}:
        return {}  # the sound hand cannot stand in for the affected one
    markers = {}
    for band, rows in means[means["class"].isin(classes)].groupby("band", sort=False):
        markers[f"cbpt_{band}_index"] = float(rows["index"].mean())
        markers[f"cbpt_{band}_over_chance"] = float((rows["index"] - rows["untimed"]).mean())
        if band == "beta":
            excess = rows["coherence"] - rows["coherence_chance"]
            markers["beta_coherence_over_chance"] = float(excess.mean())
    return markers
