"""Phase-amplitude coupling, after Shiman's thesis."""

from regrasp.research.analysis.pac.analysis import pac
from regrasp.research.analysis.pac.cohort import group
from regrasp.research.analysis.pac.settings import Settings

__all__ = ["Settings", "group", "pac"]
