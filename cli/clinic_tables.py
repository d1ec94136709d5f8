"""Where `export` and `analyze` get their patients and clinical scales."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from regrasp.research.deidentified import Tables


def tables_for(
    codes: Iterable[str], data: Path | None, database: str | None, assessments_file: Path | None
) -> "Tables":
    """From the clinic's records, if there are any. A file's scores take the place of theirs."""
    from regrasp.clinic.outcomes.for_research import read_assessments, scale_words, tables_of
    from regrasp.clinic.records.clinic import Clinic
    from regrasp.clinic.roles import COMMAND_LINE
    from regrasp.research.deidentified import Tables

    spelling = {code.casefold(): code for code in codes}
    tables = Tables(scales=scale_words())
    if _has_records(data, database):
        with Clinic.existing(data, database) as clinic:
            tables = tables_of(clinic, COMMAND_LINE, spelling.values())
    if assessments_file is None:
        return tables
    scores = read_assessments(assessments_file)
    scores["patient"] = [spelling.get(code.casefold(), code) for code in scores["patient"]]
    absent = sorted(set(spelling.values()) - set(scores["patient"]))
    notes = [f"{assessments_file.name} has no score of {code}." for code in absent]
    return replace(tables, assessments=scores, notes=(*tables.notes, *notes))


def note_export(codes: Iterable[str], data: Path | None, database: str | None) -> None:
    """In the clinic's audit log, if there is one."""
    from regrasp.clinic.outcomes.for_research import record_export
    from regrasp.clinic.records.clinic import Clinic
    from regrasp.clinic.roles import COMMAND_LINE

    if _has_records(data, database):
        with Clinic.existing(data, database) as clinic:
            record_export(clinic, COMMAND_LINE, codes)


def _has_records(data: Path | None, database: str | None) -> bool:
    """A folder that was named must have them."""
    from regrasp.clinic.records.clinic import DATABASE_FILE, locate

    folder, url = locate(data, database)
    return bool(data or url) or (folder / DATABASE_FILE).is_file()
