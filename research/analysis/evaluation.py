"""`regrasp evaluate` for one person, in the shape that a cohort can gather."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from pydantic import BaseModel, ConfigDict, Field

from regrasp.decoding.registry import decoder_class, kind_of
from regrasp.research.analysis.figures import GREY, colour, finish, panels
from regrasp.research.analysis.material import Reading, session_folder
from regrasp.research.analysis.result import Result, checked
from regrasp.research.evaluation import evaluate
from regrasp.research.evaluation.common import File
from regrasp.signals.errors import InputError
from regrasp.signals.readers.formats import SUFFIXES, suffix_of

_SHARES = (
    *("accuracy", "chance_bound", "hit_rate", "false_activation_rate"),
    *("true_positive_rate", "correlation"),
)
_FIGURES = (*_SHARES, "false_positives_per_minute", "latency_ms", "n_trials", "n_onsets")


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    decoder: str = Field("adaptive", description="The decoder's name.")
    train: tuple[str, ...] = Field((), description="Files to fit on, in place of a person's own.")
    scheme: str | None = Field(None, description="within, between or recalibrated.")
    n_test: int = Field(1, ge=1, description="How many of a person's last files are tested.")
    adapt: str | None = Field(None, description="none, unlabelled or cued.")
    level: str | None = Field(None, description="The level that gives the timing and the rule.")
    false_rate: float | None = Field(None, description="The false activations to allow.")
    windows: float | None = Field(None, description="Score EMG windows of this length too.")
    targets: tuple[str, ...] = Field((), description="What a continuous decoder follows.")
    velocity: bool = Field(False, description="Follow the targets' rate of change.")
    emg_gate: bool = Field(False, description="Count a detection only if EMG confirms it.")
    false_per_minute: float | None = Field(None, description="The false detections to allow.")
    threshold: float | None = Field(None, description="In place of a self-paced decoder's own.")


def evaluation(source: File, reading: Reading = Reading(), **settings: Any) -> Result:
    """`source` is one file or session, or a folder of one person's, in the order of their names."""
    chosen = checked(Settings, settings)
    decoder_class(chosen.decoder)  # refuses an unknown name
    options = chosen.model_dump(exclude={"train", "n_test"})
    files: list[File] = list(_files_of(Path(source)))
    train: list[File] = list(chosen.train)
    if not train:
        if chosen.scheme or len(files) == 1:
            train, files = files, []
            is_cued = kind_of(chosen.decoder) == "cued"
            options["scheme"] = chosen.scheme or ("within" if is_cued else None)
        elif chosen.n_test >= len(files):
            raise InputError(f"All {len(files)} files of {source} would be tested. Lower n_test.")
        else:
            train, files = files[: -chosen.n_test], files[-chosen.n_test :]
    options |= {"cues": reading.cues, "channels": reading.channels, "unit": reading.unit}
    summary = evaluate(train, files, sfreq=reading.sfreq, **options)
    figures = {name: summary[name] for name in _FIGURES if summary.get(name) is not None}
    summary.pop("kind")
    return Result(
        "evaluation",
        summary,
        {"evaluation": pd.DataFrame([figures])},
        {"evaluation": _draw(figures, summary)},
        figures,
        list(summary["warnings"]),
    )


def _files_of(path: Path) -> list[Path]:
    if not path.is_dir() or session_folder(path):
        return [path]
    entries = sorted(entry for entry in path.iterdir() if not entry.name.startswith("."))
    if files := [e for e in entries if session_folder(e) or suffix_of(e) in (*SUFFIXES, ".npz")]:
        return files
    raise InputError(f"{path} holds no session, recording or .npz file. Give one person's folder.")


def _draw(figures: dict[str, float], summary: dict[str, Any]) -> Figure:
    shares = {name: figures[name] for name in _SHARES if name in figures}
    figure, axes = panels(size=(5.5, 2.2))
    colours = [GREY if name == "chance_bound" else colour(0) for name in shares]
    bars = axes[0, 0].barh([n.replace("_", " ") for n in shares], shares.values(), color=colours)
    axes[0, 0].bar_label(bars, fmt="%.2f", padding=3, fontsize=8)
    axes[0, 0].set(xlim=(min(0, *shares.values(), 0), 1.1), xlabel="From 0 to 1")
    axes[0, 0].invert_yaxis()
    return finish(figure, f"Evaluation of {summary['decoder']}", simulated=summary["simulated"])
