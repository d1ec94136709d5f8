"""Sessions as a BIDS data set that can be published. See docs/export.md."""

from regrasp.research.bids.export import Export, Exported, export_bids

__all__ = ["Export", "Exported", "export_bids"]
