"""The movement-related cortical potential: the slow negative wave that leads up to a movement."""

from regrasp.research.analysis.mrcp.cohort import group
from regrasp.research.analysis.mrcp.settings import Settings
from regrasp.research.analysis.mrcp.single import mrcp

__all__ = ["Settings", "group", "mrcp"]
