"""One sitting of one plan, and what was said of it."""

from datetime import datetime
from typing import Literal, Self

from pydantic import AwareDatetime, Field

from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.plan import Plan
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.records.values import Line, Text, Value, now
from regrasp.clinic.roles import Actor
from regrasp.session.profile import ExerciseTable, LimitsTable, StimulationTable

# These are choices, not free text, so that a researcher may count them.
EventKind = Literal[
    "pain",
    "skin reaction",
    "spasm",
    "dizziness or nausea",
    "headache",
    "fatigue",
    "seizure",
    "fall",
    "device fault",
    "other",
]
Severity = Literal["mild", "moderate", "severe"]
RelatedTo = Literal["stimulation", "exoskeleton", "headset", "EEG cap", "unrelated", "unknown"]
EventOutcome = Literal["resolved", "ongoing", "lasting harm", "unknown"]


class ConfirmedDose(Value):
    """What a therapist saw and confirmed."""

    limits: LimitsTable | None
    stimulation: StimulationTable
    exoskeleton: ExerciseTable | None
    by: Line
    at: AwareDatetime

    @classmethod
    def confirm(cls, patient: Patient, actor: Actor) -> Self:
        return cls(
            limits=patient.limits,
            stimulation=patient.stimulation,
            exoskeleton=patient.exoskeleton,
            by=actor.name,
            at=now(),
        )

    def is_that_of(self, patient: Patient) -> bool:
        mine = self.limits, self.stimulation, self.exoskeleton
        return mine == (patient.limits, patient.stimulation, patient.exoskeleton)


class Ratings(Value):
    pain: int | None = Field(default=None, ge=0, le=10)
    fatigue: int | None = Field(default=None, ge=0, le=10)
    satisfaction: int | None = Field(default=None, ge=1, le=5)


class Note(Value):
    text: Text
    id: int = 0
    at: datetime = Field(default_factory=now)
    by: str = ""


class AdverseEvent(Value):
    kind: EventKind
    severity: Severity
    related_to: RelatedTo = "unknown"
    description: Text = ""
    action_taken: Text = ""
    outcome: EventOutcome = "unknown"
    at: AwareDatetime = Field(default_factory=now)
    # The records fill in the rest.
    id: int = 0
    visit_id: int = 0
    by: str = ""
    version: int = 0


class Visit(Value):
    id: int
    code: str
    number: int  # from 1, for each patient
    started: datetime
    ended: datetime | None
    therapist: str
    plan: Plan
    setup: Setup
    dose: ConfirmedDose | None
    ratings: Ratings
    notes: tuple[Note, ...]
    adverse_events: tuple[AdverseEvent, ...]
    version: int  # of the ratings
    participation_id: int | None = None  # of a visit in a study, which is played blind

    def without_names(self) -> "Visit":
        blank = {"description": "", "action_taken": "", "by": ""}
        hidden = {
            "therapist": "",
            "setup": Setup(source=""),  # it can hold a file's name
            "dose": self.dose and self.dose.model_copy(update={"by": ""}),
            "notes": (),
            "adverse_events": tuple(e.model_copy(update=blank) for e in self.adverse_events),
        }
        return self.model_copy(update=hidden)
