"""The slow potential of one recording."""

from dataclasses import replace
from typing import Any

from regrasp.research.analysis import excerpts
from regrasp.research.analysis.clean_eeg import clean_eeg
from regrasp.research.analysis.lesion import followed
from regrasp.research.analysis.material import Reading, Source, material_of
from regrasp.research.analysis.mrcp import measurement
from regrasp.research.analysis.mrcp.findings import findings
from regrasp.research.analysis.mrcp.settings import Settings
from regrasp.research.analysis.result import Result, checked
from regrasp.research.analysis.scalp import find_channels, motor_channels, stand_in

_LEVEL = 0.05


def mrcp(source: Source, reading: Reading = Reading(), **settings: Any) -> Result:
    """Each class's average in µV, its negative peak, and where that may come from."""
    chosen, material = checked(Settings, settings), material_of(source, reading)
    eeg = clean_eeg(material, chosen.reference, chosen.stimulated == "keep")
    events = excerpts.events_of(material, chosen.lock, chosen.classes)
    sites = find_channels(chosen.sites, eeg.names, "sites") or motor_channels(eeg.names, eeg.places)
    named = find_channels([chosen.channel], eeg.names, "channel") if chosen.channel else []
    central = stand_in("Cz", eeg.places) or sites[0]
    channel = named[0] if named else central
    potentials = measurement.measure(eeg, events, chosen, material.name)
    baseline, search, _ = chosen.windows(events.lock)
    courses = measurement.course_table(potentials, eeg.names)
    peaks = measurement.peak_table(courses, search)
    peaks["p"] = [
        measurement.peak_p(
            potentials.classes[cue][:, eeg.names.index(name), potentials.search], chosen.seed
        )
        for cue, name in zip(peaks["class"], peaks["channel"], strict=True)
    ]
    marked = followed(list(potentials.classes), material.affected)
    moved = [cue for cue in potentials.classes if not excerpts.is_rest(cue)]
    summary = {
        "name": material.name,
        "simulated": material.simulated,
        "affected": material.affected,
        "lock": events.lock,
        "reference": chosen.reference,
        "band_hz": chosen.band_hz,
        "baseline_s": baseline,
        "search_s": search,
        "n_trials": {cue: len(values) for cue, values in potentials.classes.items()},
        "trials_left_out": excerpts.losses(potentials.trials),
        "channels_left_out": eeg.left_out,
        "channel": channel,
        "sites": list(dict.fromkeys([*sites, channel])),
        "marker_classes": marked,
        "source_classes": moved if chosen.sources else [],
    }
    main = peaks[peaks["channel"] == channel]
    notes = [*material.notes, *eeg.notes, *events.notes, *potentials.notes]
    notes += excerpts.caveats(material, eeg, potentials.at[:, potentials.search])
    if not named and channel.casefold() != "cz":
        notes.append(f"There is no working Cz, so the peak and the markers are {channel}'s.")
    if events.lock == "cue":
        notes.append("Time zero is the cue, so the average also holds the response to seeing it.")
    if faint := list(main["class"][(main["p"] > _LEVEL) & main["class"].isin(moved)]):
        notes.append(
            f"At {channel}, the peak of {', '.join(faint)} is no deeper than noise gives "
            f"(p > {_LEVEL}), so its latency, map and sources say little."
        )
    tables = {"peaks": peaks, "courses": courses, "trials": potentials.trials}
    own = main[main["class"].isin(marked)]
    markers = {f"mrcp_{name}": float(own[name].mean()) for name in ("peak_uv", "latency_ms")}
    return replace(findings(tables, summary, eeg.places, notes), markers=markers if marked else {})
