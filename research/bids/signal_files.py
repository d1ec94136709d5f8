"""The samples, the channels and their sidecar, written by MNE-BIDS."""

import json
import re
import shutil
import warnings
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mne
import numpy as np
from mne_bids import BIDSPath, write_raw_bids

from regrasp.research.bids.draft import Draft
from regrasp.research.bids.event_types import PADDING
from regrasp.research.bids.tsv import add_rows
from regrasp.research.loading import Session
from regrasp.research.loading.mne_objects import GAP, find_gaps
from regrasp.signals.channels import VOLTAGE_TYPES
from regrasp.signals.chunk import Array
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
    """MNE-BIDS writes to an empty folder, as it would rewrite the tables that users add to."""
    data, layout = session.samples(), session.layout
    spans = [(GAP, start, length) for start, length in find_gaps(data, layout)]
    rows = zip(layout.ch_names, layout.ch_types, data, strict=True)
    clocks = [name for name, kind, line in rows if _is_clock(name, kind, line)]
    is_bdf = path.datatype == "emg"
    missing = 0.0 if is_bdf else np.nan
    empty = [n for n, line in zip(names.values(), data, strict=True) if np.isnan(line).all()]
    np.nan_to_num(data, copy=False, nan=missing, posinf=missing, neginf=missing)
    info = mne.create_info(list(names.values()), layout.sfreq, list(layout.ch_types))
    raw = mne.io.RawArray(data, info, verbose="error")
    raw.drop_channels([names[name] for name in clocks])
    quality = (session.summary.get("quality") or {}).get("channels", {})
    statuses = {names[old]: each["status"] for old, each in quality.items() if old in names}
    statuses |= dict.fromkeys(empty, "missing")
    faults = {name: statuses[name] for name in raw.ch_names if statuses.get(name) in FAULTS}
    raw.info["bads"] = list(faults)
    mains = Counter(each["mains_hz"] for each in quality.values() if each.get("mains_hz"))
    raw.info["line_freq"] = mains.most_common(1)[0][0] if mains else None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of no events, no positions and padding: all meant
        written = write_raw_bids(
            raw,
            path.copy().update(root=draft.scratch),
            format="BDF" if is_bdf else "BrainVision",
            physical_range="channelwise",
            emg_placement="Other" if is_bdf else None,
            allow_preload=True,
            verbose="error",
        ).fpath
    file = written.relative_to(draft.scratch)
    for each in written.parent.iterdir():
        each.replace(draft.new(file.with_name(each.name)))
    shutil.rmtree(draft.scratch)
    stated = json.loads(draft.current(file.with_suffix(".json")).read_bytes())
    draft.write_json(file.with_suffix(".json"), stated | dict(sidecar))
    _explain_faults(draft, file, faults)
    if is_bdf and (extra := -raw.n_times % int(layout.sfreq)):
        spans.append((PADDING, int(raw.n_times), int(extra)))
    return Written(file, spans, clocks)


def beside(file: Path, ending: str) -> Path:
    """The file of the same recording that ends so, such as `events.tsv`."""
    return file.with_name(f"{file.name.rpartition('_')[0]}_{ending}")


def _is_clock(name: str, kind: str, line: Array) -> bool:
    is_large = bool((np.abs(line[np.isfinite(line)]) > _CLOCK_SIZE).any())
    return is_large or (kind not in VOLTAGE_TYPES and bool(_CLOCK_NAME.search(name)))


def _explain_faults(draft: Draft, file: Path, faults: Mapping[str, str]) -> None:
    rows = [
        {"name": name, "status_description": f"{fault} at the end of the session"}
        for name, fault in faults.items()
    ]
    add_rows(draft, beside(file, "channels.tsv"), rows, {}, ["name"])
