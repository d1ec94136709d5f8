"""Finished sessions: loading, replay, export, analysis, and the evaluation of decoders."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from regrasp.research.analysis.material import Reading
    from regrasp.research.analysis.result import Result
    from regrasp.research.batch.analyze import analyze
    from regrasp.research.bids import export_bids
    from regrasp.research.evaluation import evaluate
    from regrasp.research.loading import Session, load_session
    from regrasp.research.replay import replay_session

__all__ = [
    "Reading",
    "Result",
    "Session",
    "analyze",
    "evaluate",
    "export_bids",
    "load_session",
    "replay_session",
]

_HOMES = {
    "Reading": "analysis.material",
    "Result": "analysis.result",
    "Session": "loading",
    "analyze": "batch.analyze",
    "evaluate": "evaluation",
    "export_bids": "bids",
    "load_session": "loading",
    "replay_session": "replay",
}


def __getattr__(name: str) -> Any:
    """Each is imported at its first use, as MNE, pandas and Matplotlib take seconds to load."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
