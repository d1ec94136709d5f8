"""Event-related desynchronisation: how the mu and beta rhythms change with a movement."""

from regrasp.research.analysis.erd.cohort import group
from regrasp.research.analysis.erd.settings import Settings
from regrasp.research.analysis.erd.single import erd

__all__ = ["Settings", "erd", "group"]
