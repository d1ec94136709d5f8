"""The records, or a file of assessments, as the tables that analyses and exports take."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from regrasp.clinic.errors import MissingError
from regrasp.clinic.outcomes import assessment_file
from regrasp.clinic.outcomes.measure import ASHWORTH_ONE_PLUS, Measure
from regrasp.clinic.outcomes.scales import SCALES
from regrasp.clinic.records import assessments, audit, participations, patients, sessions
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.participations import Participation
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.roles import Actor
from regrasp.research.deidentified import (
    ASSESSMENT_COLUMNS,
    PARTICIPANT_COLUMNS,
    ScaleWords,
    Tables,
)
from regrasp.signals import dates
from regrasp.signals.errors import InputError

_PROBLEMS_SHOWN = 5


def tables_of(clinic: Clinic, actor: Actor, codes: Iterable[str]) -> Tables:
    """Each patient keeps the spelling of `codes`. One whom the records lack gets a note."""
    people, scores, concealed, notes = [], [], set(), []
    with clinic.reading():
        for code in sorted(set(codes)):
            try:
                patient = patients.get(clinic, actor, code)
            except MissingError:
                notes.append(f"The clinic's records have no patient {code}.")
                continue
            enrolled = [e for e in participations.of_patient(clinic, actor, code) if e.enrolled]
            people.append(_participant(code, patient, enrolled))
            notes += _study_notes(code, enrolled)
            scores += [
                (code, each.day, each.scale, measure, value)
                for each in assessments.of_patient(clinic, actor, code)
                for measure, value in each.scores.items()
            ]
            concealed |= {
                (clinic.folder / each.folder).resolve()
                for each in sessions.of_patient(clinic, actor, code)
                if each.withheld == "blind"
            }
    return Tables(
        pd.DataFrame(people, columns=PARTICIPANT_COLUMNS, dtype=object),
        pd.DataFrame(scores, columns=ASSESSMENT_COLUMNS),
        scale_words(),
        frozenset(concealed),
        tuple(notes),
    )


def record_export(clinic: Clinic, actor: Actor, codes: Iterable[str]) -> None:
    """`codes` has a patient's once for each of their sessions."""
    with clinic.transaction():
        for code, count in Counter(codes).items():
            with suppress(MissingError):
                known = patients.get(clinic, actor, code).code
                audit.record(clinic, actor, "sessions exported", known, f"BIDS, sessions: {count}")


def read_assessments(path: Path, order: dates.Order | None = None) -> pd.DataFrame:
    """A CSV file as the console imports and exports it, as a row for each score."""
    try:
        file = assessment_file.read_assessments(path.read_bytes(), date.today(), order)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    except dates.AmbiguousDatesError as error:
        choices = " or ".join(map(dates.spelled, error.readings.values()))
        raise InputError(
            f"{path}: the date {error.example} could be {choices}. Write dates like 2026-03-31."
        ) from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if file.problems:
        shown = "\n".join(map(str, file.problems[:_PROBLEMS_SHOWN]))
        more = len(file.problems) - _PROBLEMS_SHOWN
        raise InputError(f"{path} needs correcting.\n{shown}" + f"\n{more} more." * (more > 0))
    scores = [
        (entry.code, entry.day, entry.scale, measure, value)
        for entry in file.entries
        for measure, value in entry.scores.items()
    ]
    return pd.DataFrame(scores, columns=ASSESSMENT_COLUMNS)


def scale_words() -> dict[str, ScaleWords]:
    return {
        key: ScaleWords(scale.name, {each.key: _described(each) for each in scale.measures})
        for key, scale in SCALES.items()
    }


def _described(measure: Measure) -> dict[str, Any]:
    if measure.kind == "flag":
        return {"Description": measure.label, "Levels": {"1": "Yes"}}
    better = "Higher" if measure.higher_is_better else "Lower"
    text = f"{measure.label}, from {measure.low:g} to {measure.high:g}. {better} is better."
    if measure.kind == "ashworth":
        text += f" The grade 1+ is written {ASHWORTH_ONE_PLUS}."
    return {"Description": text, **({"Units": measure.unit} if measure.unit else {})}


def _participant(code: str, patient: Patient, enrolled: list[Participation]) -> tuple[Any, ...]:
    """One arm cannot stand for the sessions of two studies."""
    study, arm = (enrolled[0].study, enrolled[0].arm) if len(enrolled) == 1 else (None, None)
    return code, patient.body.affected, patient.invented, patient.stroke_date, study, arm


def _study_notes(code: str, enrolled: list[Participation]) -> Iterator[str]:
    if len(enrolled) > 1:
        yield f"{code} was in {len(enrolled)} studies, so is given no arm. See their allocations."
    for each in enrolled:
        if each.withdrawn:
            yield (
                f"{code} withdrew from {each.study}, and had ordinary therapy from then on. "
                "Check that their consent still covers this use."
            )
