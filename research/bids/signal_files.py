"""The samples, the channels and their sidecar, as MNE-BIDS lays them out."""

import json
import re
import shutil
import warnings
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne_bids import BIDSPath, write_raw_bids

from regrasp.research.bids.draft import Draft
from regrasp.research.bids.event_types import PADDING
from regrasp.research.bids.samples import fill_bdf, fill_brainvision
from regrasp.research.bids.tsv import add_rows
from regrasp.research.loading import Session
from regrasp.research.loading.mne_objects import GAP
from regrasp.research.loading.survey import survey
from regrasp.signals.channels import VOLTAGE_TYPES
from regrasp.signals.quality.faults import FAULTS

_CLOCK_NAME = re.compile(r"time|clock|date|unix|epoch", re.IGNORECASE)
_CLOCK_SIZE = 1e8  # seconds since 1970 are above it, and a day's count of samples is below


@dataclass(frozen=True)
class Written:
    file: Path  # from the data set's root
    spans: list[tuple[str, int, int]]  # of samples that are no signal: a label, the first, how many
    clocks: list[str]  # the channels that were left out, as they could tell the date


def datatype_of(session: Session) -> str | None:
    return next((kind for kind in ("eeg", "emg") if kind in session.layout.ch_types), None)


def write_signal(
    draft: Draft,
    session: Session,
    path: BIDSPath,
    names: Mapping[str, str],
    sidecar: Mapping[str, Any],
) -> Written:
    layout, n_samples = session.layout, len(session.stamps)
    found = survey(session.blocks(), layout)
    spans = [(GAP, start, length) for start, length in found.gaps]
    channels = zip(layout.ch_names, layout.ch_types, found.peaks, strict=True)
    is_kept = [not _is_clock(*channel) for channel in channels]
    kept = list(compress(names.values(), is_kept))
    info = mne.create_info(kept, layout.sfreq, list(compress(layout.ch_types, is_kept)))
    quality = (session.summary.get("quality") or {}).get("channels", {})
    statuses = {names[old]: each["status"] for old, each in quality.items() if old in names}
    statuses |= dict.fromkeys(compress(names.values(), np.isnan(found.peaks)), "missing")
    faults = {name: statuses[name] for name in kept if statuses.get(name) in FAULTS}
    info["bads"] = list(faults)
    mains = Counter(each["mains_hz"] for each in quality.values() if each.get("mains_hz"))
    info["line_freq"] = mains.most_common(1)[0][0] if mains else None
    file = _begin(draft, path, info)
    blocks, n_added = (block[is_kept] for block in session.blocks()), 0
    if file.suffix == ".vhdr":
        fill_brainvision(draft.new(file), blocks)
    elif n_added := fill_bdf(draft.new(file), blocks, n_samples, layout.sfreq):
        spans.append((PADDING, n_samples, n_added))
    stated = json.loads(draft.current(file.with_suffix(".json")).read_bytes())
    stated["RecordingDuration"] = (n_samples + n_added - 1) / layout.sfreq
    draft.write_json(file.with_suffix(".json"), stated | dict(sidecar))
    _explain_faults(draft, file, faults)
    return Written(file, spans, [old for old, new in names.items() if new not in kept])


def beside(file: Path, ending: str) -> Path:
    """The file of the same recording that ends so, such as `events.tsv`."""
    return file.with_name(f"{file.name.rpartition('_')[0]}_{ending}")


def _begin(draft: Draft, path: BIDSPath, info: mne.Info) -> Path:
    """MNE-BIDS writes to an empty folder, as it would rewrite the tables that users add to."""
    is_bdf = path.datatype == "emg"
    zeros = np.zeros((len(info.ch_names), max(1, int(info["sfreq"]))))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of no events, no positions and an odd rate: all meant
        written = write_raw_bids(
            mne.io.RawArray(zeros, info, verbose="error"),
            path.copy().update(root=draft.scratch),
            format="BDF" if is_bdf else "BrainVision",
            emg_placement="Other" if is_bdf else None,
            allow_preload=True,
            verbose="error",
        ).fpath
    file: Path = written.relative_to(draft.scratch)
    for each in written.parent.iterdir():
        each.replace(draft.new(file.with_name(each.name)))
    shutil.rmtree(draft.scratch)
    return file


def _is_clock(name: str, kind: str, peak: float) -> bool:
    return peak > _CLOCK_SIZE or (kind not in VOLTAGE_TYPES and bool(_CLOCK_NAME.search(name)))


def _explain_faults(draft: Draft, file: Path, faults: Mapping[str, str]) -> None:
    rows = [
        {"name": name, "status_description": f"{fault} at the end of the session"}
        for name, fault in faults.items()
    ]
    add_rows(draft, beside(file, "channels.tsv"), rows, {}, ["name"])
