"""When a session's accuracy says more than luck would."""

from regrasp.clinic.records.session_figures import Figures

FEWEST_TRIALS = 10  # with fewer, a clean run passes the bound for luck too easily


def luck_can_reach(session: Figures) -> float | None:
    """With too few trials it is 1, so that no accuracy lies above it."""
    if session.accuracy is None or session.chance_bound is None:
        return None
    return session.chance_bound if session.n_trials >= FEWEST_TRIALS else 1.0
