"""Coupling of brain and muscle: Chowdhury et al.'s power correlation, and coherence."""

from regrasp.research.analysis.coupling.analysis import coupling
from regrasp.research.analysis.coupling.cohort import group
from regrasp.research.analysis.coupling.settings import Settings

__all__ = ["Settings", "coupling", "group"]
