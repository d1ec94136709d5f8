"""A simulated patient's day played twice, on one model of their day before."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from regrasp.session.options import PlayOptions
from regrasp.session.play import play

Summary = dict[str, Any]


def play_twice(first: PlayOptions, changes: dict[str, Any]) -> list[Summary]:
    """One run each time, and the second time with `changes` to the options."""
    with tempfile.TemporaryDirectory() as out:
        first = replace(first, rehearse=True, runs=1, headless=True, fast=True, out=Path(out))
        summary = _play_through(first)
        model = str(Path(summary["session"]) / "model-1.json")
        return [summary, _play_through(replace(first, model=model, **changes))]


def _play_through(options: PlayOptions) -> Summary:
    summary = play(options)
    if summary["fault"]:
        raise RuntimeError(f"{options.level} ended early: {summary['fault']}")
    return summary
