"""`regrasp analyze session`: every analysis that applies, on one page that needs no network."""

import base64
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from regrasp.research.analysis.headlines import headlines
from regrasp.research.analysis.kinds import KINDS
from regrasp.research.analysis.material import Material, Reading, Source, material_of
from regrasp.research.analysis.result import Result
from regrasp.research.analysis.survey import Settings, all_markers, chosen, survey

__all__ = ["Report", "Settings", "report"]

PAGE = "session.html"
_MOST_ROWS = 40


@dataclass(frozen=True)
class Report(Result):
    """`parts` are the analyses' own results, whose files are saved beside the page."""

    parts: dict[str, Result] = field(default_factory=dict)

    def files(self) -> dict[str, bytes]:
        of_part = {kind: part.files() for kind, part in self.parts.items()}
        sections = [_section(self.parts[kind], files) for kind, files in of_part.items()]
        templates = Environment(
            loader=FileSystemLoader(Path(__file__).parent),
            autoescape=True,
            undefined=StrictUndefined,
        )
        page = templates.get_template(PAGE).render(
            **self.summary, sections=sections, notes=self.notes
        )
        parts = {name: content for files in of_part.values() for name, content in files.items()}
        return {PAGE: page.encode(errors="replace")} | super().files() | parts


def report(source: Source, reading: Reading = Reading(), **settings: Any) -> Report:
    """`settings` are `kinds`, and under each kind's name a dictionary of its own."""
    kinds = chosen(settings)
    material = material_of(source, reading)
    parts, left_out = survey(material, kinds)
    markers = all_markers(parts)
    summary = {
        "name": material.name,
        "simulated": material.simulated,
        "facts": _facts(material),
        "analyses": {kind: part.to_json() for kind, part in parts.items()},
        "left_out": left_out,
    }
    table = pd.DataFrame({"marker": list(markers), "value": list(markers.values())})
    notes = list(material.notes)
    return Report("session", summary, {"session": table}, {}, markers, notes, parts)


def _facts(material: Material) -> dict[str, str]:
    facts: dict[str, object] = {}
    if session := material.session:
        facts = {
            "Patient": session.patient,
            "Level": session.level.name,
            "Decoder": session.level.decoder.name,
            "Started": session.started,
            "Ended": session.summary.get("ended"),
        }
    raw, counts = material.raw, material.trials["cue"].value_counts().sort_index()
    kinds = pd.Series(raw.get_channel_types()).value_counts()
    facts |= {
        "Affected hand": material.affected,
        "Signal": f"{raw.n_times / raw.info['sfreq']:.0f} s at {raw.info['sfreq']:g} Hz",
        "Channels": ", ".join(f"{n} {str(kind).upper()}" for kind, n in kinds.items()),
        "Trials": ", ".join(f"{cue} ({n})" for cue, n in counts.items()),
    }
    return {name: str(value) for name, value in facts.items() if value}


def _section(part: Result, files: dict[str, bytes]) -> dict[str, Any]:
    pictures = {
        name: base64.b64encode(content).decode()
        for name, content in files.items()
        if name.endswith(".png")
    }
    table = part.table if part.tables else pd.DataFrame()
    return {
        "kind": part.kind,
        "meaning": KINDS[part.kind],
        "headlines": headlines(part),
        "markers": {name: _cell(value) for name, value in part.markers.items()},
        "notes": part.notes,
        "pictures": pictures,
        "header": list(table.columns),
        "rows": [list(map(_cell, row)) for row in table.head(_MOST_ROWS).itertuples(index=False)],
        "n_rows": len(table),
        "tables": [name for name in files if name.endswith(".tsv")],
    }


def _cell(value: Any) -> str:
    if pd.isna(value):
        return "n/a"
    return f"{value:.4g}" if isinstance(value, float) else str(value)
