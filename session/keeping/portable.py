"""What a session's folder keeps of the paths that it was given.

The folder gets moved and shared, and a path can hold a user's or a patient's name.
"""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from regrasp.hardware.sources.opening import is_stream
from regrasp.session.options import PlayOptions
from regrasp.session.sham.timing import TIMING_FILE
from regrasp.signals.recording import SESSION_SIGNAL

_LEFT_OUT = ("out", "screenshots", "patient", "station", "cohort")  # the summary has what they gave
_PLAYBACK_FILE = re.compile(r"(?<=file=)[^,]+")


def stored_name(path: str | Path) -> str:
    """Its last part. A session's file keeps its folder's name, as all sessions' files are alike."""
    file, mark, stream = str(path).rpartition("#")
    if ".xdf" in Path(file).name.lower():  # a stream's name can hold a slash
        return stored_name(file) + mark + stream
    whole = Path(path).resolve()
    is_in_session = (whole.parent / SESSION_SIGNAL).is_file()
    return f"{whole.parent.name}/{whole.name}" if is_in_session else whole.name


def stored_source(source: str) -> str:
    if is_stream(source) or source.partition(":")[0] == "simulated":
        return _PLAYBACK_FILE.sub(lambda found: Path(found[0]).name, source)
    return stored_name(source)


class PortableSummary:
    """It asks the disk only when it is made, as a summary is saved from the loop."""

    def __init__(self, options: PlayOptions) -> None:
        self._options = _stored_options(options)
        self._quoted = [options.source, *options.calibrate, options.patient]  # by warnings

    def of(self, summary: Mapping[str, Any]) -> dict[str, Any]:
        """What `summary.json` holds of the summary that `play` returns."""
        folder, pictures = Path(summary["session"]), summary["screenshots"]
        progress, settings = summary["progress"], summary["settings"]
        has_pictures = pictures and Path(pictures).is_relative_to(folder)
        profile, switch = settings["profile"], _stored_switch(settings["stop_switch"])
        quoted = [*self._quoted, profile and profile["needs"]["voice"]]
        profile = profile and profile | {"needs": profile["needs"] | {"voice": None}}
        return {
            **summary,
            "session": folder.name,
            "fault": summary["fault"] and _without_folders(summary["fault"], quoted),
            "progress": progress | {"saved_in": Path(progress["saved_in"] or "").name or None},
            "warnings": [_without_folders(each, quoted) for each in summary["warnings"]],
            "screenshots": Path(pictures).relative_to(folder).as_posix() if has_pictures else None,
            "settings": settings
            | {"options": self._options, "profile": profile, "stop_switch": switch},
        }


def _without_folders(sentence: str, paths: Iterable[str | None]) -> str:
    folders = {f"{parent}{os.sep}" for path in paths if (parent := Path(path or "").parent).name}
    for folder in sorted(folders, key=len, reverse=True):
        sentence = re.sub(rf"(?<![\w/\\]){re.escape(folder)}", "", sentence)
    return sentence


def _stored_options(options: PlayOptions) -> dict[str, Any]:
    return {key: value for key, value in asdict(options).items() if key not in _LEFT_OUT} | {
        "level": Path(options.level).name,
        "source": stored_source(options.source),
        "calibrate": [stored_name(path) for path in options.calibrate],
        "model": options.model and stored_name(options.model),
        "sham": options.sham and TIMING_FILE,  # a donor's folder is named for another patient
        "stop_switch": _stored_switch(options.stop_switch),
    }


def _stored_switch(switch: str | None) -> str | None:
    """An emulated one can name the file that works it."""
    return "emulated" if switch and switch.strip().lower().startswith("emulated") else switch
