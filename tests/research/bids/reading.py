"""An export, as other programs see it."""

import json
import os
import subprocess
import sys

import pandas as pd
from mne_bids import get_bids_path_from_fname, read_raw_bids


def validator_errors(root):
    command = [sys.executable, "-c", "from bids_validator_deno import cli; cli()"]
    result = subprocess.run(
        [*command, str(root), "--format", "json"],
        env=os.environ | {"DENO_NO_UPDATE_CHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert result.stdout, result.stderr
    issues = json.loads(result.stdout)["issues"]["issues"]
    return [issue for issue in issues if issue["severity"] == "error"]


def read_back(root, file):
    return read_raw_bids(get_bids_path_from_fname(root / file), verbose="error")


def table(root, pattern):
    (path,) = root.glob(pattern)
    return pd.read_csv(path, sep="\t")


def sidecar(root, pattern):
    (path,) = root.glob(pattern)
    return json.loads(path.read_bytes())


def contents(root):
    """Every file's bytes, and None for each folder."""
    return {
        path.relative_to(root).as_posix(): path.read_bytes() if path.is_file() else None
        for path in root.rglob("*")
    }
