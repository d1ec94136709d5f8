"""A result as one zip file, for a worker to send and the cache to keep. It holds no pickle."""

import io
import json
import zipfile
from typing import Any

import pandas as pd

from regrasp.research.analysis.result import Result, plain

_VALUES = "values.json"


def pack(result: Result) -> bytes:
    values = {
        "kind": result.kind,
        "summary": plain(result.summary),
        "markers": {name: float(value) for name, value in result.markers.items()},
        "notes": list(result.notes),
        "tables": {name: _columns(table) for name, table in result.tables.items()},
    }
    parcel = io.BytesIO()
    with zipfile.ZipFile(parcel, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_VALUES, json.dumps(values))
        for name, content in result.files().items():
            archive.writestr(name, content)
    return parcel.getvalue()


def is_whole(parcel: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(parcel)) as archive:
            return _VALUES in archive.namelist() and archive.testzip() is None
    except Exception:  # zipfile and zlib have many ways to say that it is damaged
        return False


def unpack(parcel: bytes) -> tuple[Result, dict[str, bytes]]:
    """The result, whose figures are now among its files only; and those files."""
    with zipfile.ZipFile(io.BytesIO(parcel)) as archive:
        files = {name: archive.read(name) for name in archive.namelist() if "/" not in name}
    values = json.loads(files.pop(_VALUES))
    tables = {name: _table(columns) for name, columns in values.pop("tables").items()}
    return Result(**values, tables=tables), files


def _columns(table: pd.DataFrame) -> dict[str, dict[str, Any]]:
    return {
        str(name): {
            "dtype": str(column.dtype),
            "values": plain(column.astype(object).where(column.notna(), None).tolist()),
        }
        for name, column in table.items()
    }


def _table(columns: dict[str, dict[str, Any]]) -> pd.DataFrame:
    series = {name: pd.Series(c["values"], dtype=c["dtype"]) for name, c in columns.items()}
    return pd.DataFrame(series)
