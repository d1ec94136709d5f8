"""Sessions and assessments as CSV. They carry codes, and no names or free text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby, zip_longest

from regrasp.clinic.outcomes import scales
from regrasp.clinic.outcomes.columns import CODE, DATE, INVENTED, NOTE, SCORE_COLUMNS, ScoreColumn
from regrasp.clinic.outcomes.course import score_of
from regrasp.clinic.outcomes.measure import ASHWORTH_ONE_PLUS
from regrasp.clinic.records import assessments, audit, patients, sessions, visits
from regrasp.clinic.records.assessments import Assessment
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.clinic.records.visit import Visit
from regrasp.clinic.roles import Actor
from regrasp.signals import spreadsheet
from regrasp.signals.spreadsheet import Cell

_OUTCOMES = {"hits": "hit", "misses": "miss", "rested": "rested", "false": "false", "void": "void"}
SESSION_COLUMNS = (
    *(CODE, INVENTED, "visit", DATE, "time", "level", "state", "simulated", "duration_s", "score"),
    *("accuracy", "chance_bound", "accuracy_trials", "hit_rate", "false_activation_rate"),
    *("false_per_minute", *(f"n_{name}" for name in _OUTCOMES), "on_person", "stimulations"),
    *("left_ma", "right_ma", "charge_mc", "dose_is_upper_bound", "exoskeleton_movements", "hurts"),
    *("visit_pain", "visit_fatigue", "visit_satisfaction", "visit_adverse_events", "withheld"),
)


@dataclass(frozen=True)
class Export:
    filename: str
    content: bytes


def export_sessions(
    clinic: Clinic, actor: Actor, code: str | None = None, *, semicolons: bool = False
) -> Export:
    """Of one patient, or of all."""
    rows = []
    with clinic.reading():
        invented = _invented_by_code(clinic, actor, code)
        for each in invented:
            visited = {visit.id: visit for visit in visits.of_patient(clinic, actor, each)}
            rows += [
                _session_row(session, visited[session.visit_id], invented[each])
                for session in sessions.of_patient(clinic, actor, each)
            ]
    content = spreadsheet.write(SESSION_COLUMNS, rows, semicolons=semicolons)
    return _audited(clinic, actor, "sessions", code and next(iter(invented)), len(rows), content)


def export_assessments(
    clinic: Clinic, actor: Actor, code: str | None = None, *, semicolons: bool = False
) -> Export:
    """In the form that the import reads."""
    with clinic.reading():
        invented = _invented_by_code(clinic, actor, code)
        found = (
            assessments.of_patient(clinic, actor, code)
            if code
            else assessments.of_all(clinic, actor)
        )
    used = {each.scale for each in found}
    columns = [column for column in SCORE_COLUMNS if column.scale.key in used or not used]
    rows: list[list[Cell]] = [
        [each, day.isoformat(), invented[each], *(_score(column, taken) for column in columns)]
        for each, day, taken in _by_day(found)
    ]
    header = (CODE, DATE, INVENTED, *(column.name for column in columns))
    content = spreadsheet.write(header, rows, semicolons=semicolons)
    return _audited(clinic, actor, "assessments", code and next(iter(invented)), len(rows), content)


def template(scale: str | None = None, *, semicolons: bool = False) -> Export:
    """The headings alone: an example row could be imported by mistake."""
    wanted = [scales.find(scale)] if scale else list(scales.SCALES.values())
    header = (CODE, DATE, *(each.name for each in SCORE_COLUMNS if each.scale in wanted), NOTE)
    content = spreadsheet.write(header, (), semicolons=semicolons)
    return Export(f"{scale or 'assessments'}-template.csv", content)


def _invented_by_code(clinic: Clinic, actor: Actor, code: str | None) -> dict[str, bool]:
    if code:
        patient = patients.get(clinic, actor, code)
        return {patient.code: patient.invented}
    everyone = patients.search(clinic, actor, limit=None, archived=None).rows
    return {row.code: row.invented for row in sorted(everyone, key=lambda row: row.code.lower())}


def _audited(
    clinic: Clinic, actor: Actor, what: str, code: str | None, n_rows: int, content: bytes
) -> Export:
    whose = "" if code else ", of all patients"
    audit.record(clinic, actor, f"{what} exported", code or None, f"CSV, rows: {n_rows}{whose}")
    return Export(f"{code or 'all'}-{what}-{date.today()}.csv", content)


def _by_day(found: Sequence[Assessment]) -> Iterator[tuple[str, date, dict[str, Assessment]]]:
    """A scale that was used twice on one day takes a second row."""
    for (code, day), group in groupby(found, lambda each: (each.code, each.day)):
        by_scale: dict[str, list[Assessment]] = {}
        for each in group:
            by_scale.setdefault(each.scale, []).append(each)
        for row in zip_longest(*by_scale.values()):
            yield code, day, {each.scale: each for each in row if each}


def _score(column: ScoreColumn, taken: dict[str, Assessment]) -> Cell:
    assessment = taken.get(column.scale.key)
    value = assessment.scores.get(column.measure.key) if assessment else None
    if value is not None and column.measure.kind == "flag":
        return bool(value)
    return "1+" if column.measure.kind == "ashworth" and value == ASHWORTH_ONE_PLUS else value


def _session_row(session: SessionRecord, visit: Visit, invented: bool) -> list[Cell]:
    started = session.started.astimezone()
    stimulated = session.charge_mc is not None

    def rounded(value: float | None) -> float | None:
        return None if value is None else round(value, 4)

    return [
        *(session.code, invented, visit.number, f"{started:%Y-%m-%d}", f"{started:%H:%M}"),
        *(session.level, session.state, session.simulated, rounded(session.duration_s)),
        *(score_of(session), rounded(session.accuracy), rounded(session.chance_bound)),
        None if session.accuracy is None else session.n_trials,
        *(rounded(session.hit_rate), rounded(session.false_activation_rate)),
        rounded(session.false_per_minute),
        *(session.outcomes.get(key, 0) if session.outcomes else None for key in _OUTCOMES.values()),
        session.on_person if session.has_summary else None,
        session.stimulations if stimulated else None,
        *(session.current_ma.get("left"), session.current_ma.get("right")),
        *(rounded(session.charge_mc), session.dose_is_upper_bound if stimulated else None),
        *(count if session.has_summary else None for count in (session.movements, session.hurts)),
        *(visit.ratings.pain, visit.ratings.fatigue, visit.ratings.satisfaction),
        *(len(visit.adverse_events), session.withheld or None),
    ]
