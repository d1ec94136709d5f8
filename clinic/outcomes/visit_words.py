"""A visit in a line, from the records alone."""

from collections.abc import Iterator, Sequence

from regrasp.clinic.outcomes.plain_words import WITHHELD, counted
from regrasp.clinic.records.sessions import SessionRecord, State
from regrasp.clinic.records.visit import Visit

STATES: dict[State, str] = {
    "running": "Under way",
    "completed": "Completed",
    "stopped": "Ended early",
    "fault": "Fault",
    "interrupted": "Interrupted",
}


def results_line(played: Sequence[SessionRecord]) -> str:
    """Hits never stand alone: without the rest trials they could be luck."""
    if not played:
        return "Nothing was played."
    if withheld := [each.withheld for each in played if each.withheld]:
        return WITHHELD[withheld[0]]
    hit, miss, false, rested = (
        sum(each.outcomes.get(outcome, 0) for each in played)
        for outcome in ("hit", "miss", "false", "rested")
    )
    if not hit + miss:
        return "No attempt was scored."
    hits = f"{counted(hit, 'hit')} in {counted(hit + miss, 'attempt')}"
    if not false + rested:
        return f"{hits}; no rest trial."
    rests = counted(false + rested, "rest trial")
    return f"{hits}; {counted(false, 'false activation')} in {rests}."


def ratings_line(visit: Visit) -> str:
    given = visit.ratings
    rated = (("pain", given.pain, 10), ("fatigue", given.fatigue, 10))
    parts = [
        f"{name} {value} of {most}"
        for name, value, most in (*rated, ("satisfaction", given.satisfaction, 5))
        if value is not None
    ]
    return f"{', '.join(parts).capitalize()}." if parts else "Not rated."


def concerns(visit: Visit, played: Sequence[SessionRecord]) -> Iterator[str]:
    """What the next therapist must know before they give the same dose again."""
    if visit.ratings.pain:
        yield f"Pain was rated {visit.ratings.pain} of 10."
    if n_hurts := sum(each.hurts for each in played):
        yield f"The patient said that it hurt ({counted(n_hurts, 'time')})."
    for event in visit.adverse_events:
        yield f"Adverse event: {event.kind}, {event.severity}; outcome {event.outcome}."
    states = {each.state for each in played}
    if "fault" in states:
        yield "A level ended in a fault."
    if "interrupted" in states:
        yield "A level was interrupted."
