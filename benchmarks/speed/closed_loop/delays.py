"""Matching each decision with what came of it. The recording only says which sample decided."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from regrasp.research.loading import Session


class Switch(NamedTuple):
    """A decision that starts or ends feedback, at the push of the last sample that it rests on."""

    pushed_at: float
    is_on: bool


def switches(session: Session, pushed_at: Callable[[int], float]) -> list[Switch]:
    """Without the ends of void trials, which a pause decided and no sample."""
    events, counter = session.events, session.samples()[-1]
    is_void = events["trial"].isin(events["trial"][events["trial_type"] == "outcome/void"])
    is_on = events["trial_type"].isin(["feedback/left", "feedback/right"])
    is_kept = is_on | ((events["trial_type"] == "feedback/off") & ~is_void)
    return [
        Switch(pushed_at(int(counter[sample - 1])), bool(on))
        for sample, on in zip(events["sample"][is_kept], is_on[is_kept], strict=True)
        if sample <= len(counter)
    ]


def delays_ms(
    decided: Sequence[Switch], effects: Sequence[tuple[float, bool]]
) -> list[tuple[Switch, float]]:
    """To the first effect of its kind. One with none before the next such is left out."""
    delays = []
    for index, switch in enumerate(decided):
        later = (each.pushed_at for each in decided[index + 1 :] if each.is_on == switch.is_on)
        until = next(later, math.inf)
        for time, is_on in effects:
            if is_on == switch.is_on and switch.pushed_at < time < until:
                delays.append((switch, 1000 * (time - switch.pushed_at)))
                break
    return delays
