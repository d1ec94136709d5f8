"""A session's folder as MNE objects and data frames. docs/loading.md describes each."""

from regrasp.research.loading.session import Session, load_session

__all__ = ["Session", "load_session"]
