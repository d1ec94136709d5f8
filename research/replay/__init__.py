"""Running a recorded session again. docs/replay.md describes it."""

from regrasp.research.replay.replaying import replay_session

__all__ = ["replay_session"]
