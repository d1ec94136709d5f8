"""Keeping a measured delay in the station file."""

import shutil
from pathlib import Path

import tomli_w

from regrasp.levels.toml_file import read_toml, validate
from regrasp.session.keeping.shared_file import replace_whole
from regrasp.session.photodiode.delay import DisplayDelay
from regrasp.session.station import Station


def store_delay(path: Path, delay: DisplayDelay) -> None:
    """Comments cannot be kept, so the file as it was stays beside it, as with the console's."""
    tables = read_toml(path) if path.exists() else {}
    tables["photodiode"] = {
        **tables.get("photodiode", {"patch": False}),
        "channel": delay.channel,
        "delay_ms": delay.median_ms,
        "spread_ms": delay.spread_ms,
    }
    validate(Station, tables, str(path))
    if path.exists():
        shutil.copyfile(path, path.with_suffix(".previous.toml"))
    replace_whole(path, tomli_w.dumps(tables).encode())
