"""What research may know of the clinic's records: codes, days and scores, and no free text."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

PARTICIPANT_COLUMNS = ("patient", "affected", "invented", "stroke_day", "study", "arm")
ASSESSMENT_COLUMNS = ("patient", "day", "scale", "measure", "value")


@dataclass(frozen=True)
class ScaleWords:
    """`measures` describes each by its key, with the fields of a BIDS sidecar."""

    name: str
    measures: Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Tables:
    """Days are true `date`s: an export shifts them. `arm` is None while it is concealed.

    `assessments` has a row for each score, and `scales` the words for them. `concealed` holds the
    folders of a study's sessions that would tell an arm which nobody may know yet.
    """

    participants: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=PARTICIPANT_COLUMNS)
    )
    assessments: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=ASSESSMENT_COLUMNS)
    )
    scales: Mapping[str, ScaleWords] = field(default_factory=dict)
    concealed: frozenset[Path] = frozenset()
    notes: tuple[str, ...] = ()
