"""A recording's samples, put into the file that MNE-BIDS has begun.

MNE-BIDS holds six copies of a signal while it writes, so it is given one second of zeros.
"""

from collections.abc import Iterable
from math import ceil
from pathlib import Path

import edfio
import mne
import numpy as np

from regrasp.signals.chunk import Array

_DURATION_DECIMALS = 6  # a BDF header has eight characters for a record's duration


def fill_brainvision(header: Path, blocks: Iterable[Array]) -> None:
    """`blocks` are channels × samples, and may be changed."""
    channels = mne.io.read_raw_brainvision(header, verbose="error").info["chs"]
    steps = np.array([channel["cal"] * channel["range"] for channel in channels])
    with header.with_suffix(".eeg").open("wb") as file:
        for block in blocks:
            block[np.isinf(block)] = np.nan
            file.write((block.T / steps).astype("<f4").tobytes())


def fill_bdf(path: Path, blocks: Iterable[Array], n_samples: int, sfreq: float) -> int:
    """Returns how many samples were added to fill the last record. Missing values become 0."""
    begun = edfio.read_bdf(path).signals
    per_record, duration = _record(sfreq)
    n_added = -n_samples % per_record
    lines, end = [np.empty(n_samples + n_added) for _ in begun], 0
    for block in blocks:
        start, end = end, end + block.shape[1]
        for line, values in zip(lines, np.nan_to_num(block, posinf=0, neginf=0), strict=True):
            line[start:end] = values
    signals = []
    for each in begun:
        line = lines.pop(0)  # freed once it is encoded
        line[n_samples:] = line[n_samples - 1]
        line *= 1e6 if each.physical_dimension == "uV" else 1.0
        signals.append(
            edfio.BdfSignal(
                line,
                per_record / duration,
                label=each.label,
                physical_dimension=each.physical_dimension,
            )
        )
    edfio.Bdf(signals, data_record_duration=duration).write(path)
    return n_added


def _record(sfreq: float) -> tuple[int, float]:
    """The samples and seconds of a record of about a second, which state the rate most exactly."""
    if float(sfreq).is_integer():
        return int(sfreq), 1.0
    counts = range(ceil(sfreq / 2), ceil(2 * sfreq) + 1)
    records = ((count, round(count / sfreq, _DURATION_DECIMALS)) for count in counts)
    return min(records, key=lambda record: abs(record[0] / record[1] - sfreq))
