"""Brings a file of assessments into the records: all of it or none, and nothing twice."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date

from regrasp.clinic.errors import MissingError
from regrasp.clinic.outcomes.assessment_file import AssessmentFile, Entry, Problem, read_assessments
from regrasp.clinic.outcomes.change import describe_scores
from regrasp.clinic.outcomes.columns import CODE, NOTE
from regrasp.clinic.outcomes.plain_words import counted
from regrasp.clinic.outcomes.scales import SCALES
from regrasp.clinic.records import assessments, audit, patients
from regrasp.clinic.records.assessments import Assessment
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.rows import patient_row
from regrasp.clinic.roles import Actor, Right
from regrasp.signals.dates import Order, spelled
from regrasp.signals.errors import InputError

_NO_ASSESSOR = "(imported)"  # or whoever chose the file would be named as the assessor
_Occasion = tuple[str, str, date]  # code, scale, day


@dataclass
class Preview:
    """What an import would do. With any problem, it does nothing."""

    file: AssessmentFile
    problems: list[Problem]
    new: list[tuple[int, Assessment]] = field(default_factory=list)  # each with its line
    n_known: int = 0  # recorded already, or earlier in the file
    lines_before_stroke: list[int] = field(default_factory=list)  # of the new ones


def preview(clinic: Clinic, actor: Actor, content: bytes, order: Order | None = None) -> Preview:
    """Raises AmbiguousDatesError if the dates need an `order`."""
    actor.require(Right.EDIT)
    file = read_assessments(content, date.today(), order)
    with clinic.reading():
        found = _compare(clinic, actor, file)
        codes = {each.code for _, each in found.new}
        strokes = {code: patients.get(clinic, actor, code).stroke_date for code in codes}
    early = (line for line, each in found.new if each.day < (strokes[each.code] or date.min))
    found.lines_before_stroke = sorted(set(early))
    return found


def import_assessments(
    clinic: Clinic, actor: Actor, content: bytes, order: Order | None = None
) -> int:
    """Returns how many were added."""
    actor.require(Right.EDIT)
    file = read_assessments(content, date.today(), order)
    with clinic.transaction() as db:
        # Locked before comparing, so that two stations with one file cannot both add it.
        for code in sorted({entry.code.lower() for entry in file.entries}):
            try:
                patient_row(db, code, lock=True)
            except MissingError:
                break  # the comparison says where
        found = _compare(clinic, actor, file)
        if found.problems:
            more = f" It is the first of {len(found.problems)} problems." * (
                len(found.problems) > 1
            )
            raise InputError(f"Nothing was imported. {found.problems[0]}{more}")
        added = assessments.add_many(clinic, actor, [each for _, each in found.new])
        for code, number in Counter(each.code for each in added).items():
            audit.record(clinic, actor, "assessments imported", code, counted(number, "assessment"))
    return len(added)


def _compare(clinic: Clinic, actor: Actor, file: AssessmentFile) -> Preview:
    found = Preview(file, list(file.problems))
    everyone = patients.search(clinic, actor, limit=None, archived=None).rows
    codes = {row.code.lower(): row.code for row in everyone}
    offered: dict[_Occasion, list[Entry]] = defaultdict(list)
    for entry in file.entries:
        if code := codes.get(entry.code.lower()):
            offered[code, entry.scale, entry.day].append(entry)
        else:
            found.problems.append(Problem(entry.line, file.places[CODE], _unknown(entry, codes)))
    stored: dict[_Occasion, list[dict[str, float]]] = defaultdict(list)
    for code in {code for code, _, _ in offered}:
        for each in assessments.of_patient(clinic, actor, code):
            stored[code, each.scale, each.day].append(each.scores)
    for occasion, entries in offered.items():
        _sort_out(occasion[0], entries, stored[occasion], found)
    found.problems = sorted(dict.fromkeys(found.problems), key=lambda problem: problem.line)
    found.new.sort(key=lambda pair: pair[0])
    return found


def _sort_out(
    code: str, entries: list[Entry], stored: list[dict[str, float]], found: Preview
) -> None:
    """A file that lacks what is stored for a day may be out of date, so it adds nothing to it."""
    rivals = [scores for scores in stored if all(entry.scores != scores for entry in entries)]
    seen = list(stored)
    for entry in entries:
        scale = SCALES[entry.scale]
        if entry.scores in seen:
            found.n_known += 1
        elif rivals:
            message = (
                f"{code} already has other {scale.short_name} scores for {spelled(entry.day)} "
                f"({describe_scores(scale, rivals[0])}). Correct them on the patient's "
                "Assessments page, or remove these from the file."
            )
            differing = (key for key, value in entry.scores.items() if rivals[0].get(key) != value)
            places = (found.file.places.get(f"{scale.key}_{key}") for key in differing)
            found.problems.append(Problem(entry.line, next(filter(None, places), ""), message))
        else:
            seen.append(entry.scores)
            try:
                assessment = Assessment.of(
                    code=code,
                    scale=scale.key,
                    day=entry.day,
                    scores=entry.scores,
                    note=entry.note,
                    assessor=_NO_ASSESSOR,
                )
                found.new.append((entry.line, assessment))
            except InputError as error:
                found.problems.append(Problem(entry.line, found.file.places[NOTE], str(error)))


def _unknown(entry: Entry, codes: dict[str, str]) -> str:
    padded = [code for code in codes.values() if code.lstrip("0") == entry.code]
    advice = (
        f"If it is {padded[0]}, format the column as text, so that the zeros stay."
        if padded
        else "Correct the code, or add the patient first."
    )
    return f'There is no patient with the code "{entry.code[:40]}". {advice}'
