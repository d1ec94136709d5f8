"""The display's delay in a session that was played with the patch."""

import csv
from pathlib import Path

from regrasp.session.photodiode.delay import DisplayDelay, channel_row, measure_delay
from regrasp.session.recorder import EVENTS
from regrasp.signals.errors import InputError
from regrasp.signals.recording import read_recording


def measure_session(folder: Path, channel: str | None) -> DisplayDelay:
    if not (folder / EVENTS).is_file():
        raise InputError(
            f"{folder} is no session's folder. Give one that was played with --photodiode, or a "
            "live source: lsl, lsl:NAME or brainflow:BOARD."
        )
    if not (frames_s := _frames_in(folder / EVENTS)):
        raise InputError(
            f"The session in {folder} has no frame times, as a fast run has none. "
            "Play one in real time with --photodiode."
        )
    recording = read_recording(folder)
    layout = recording.layout
    row = channel_row(layout, channel)
    return measure_delay(recording.data[row], layout.sfreq, frames_s, layout.ch_names[row])


def _frames_in(table: Path) -> list[float]:
    with table.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    try:
        # A crash can tear the last row, which then lacks its last cell.
        return [
            float(row["value"]) for row in rows if row["trial_type"] == "shown" and row["detail"]
        ]
    except (KeyError, ValueError) as error:
        raise InputError(f"{table} is damaged ({error}). Measure another session.") from error
