"""What each role may do. The records and the station check this, whatever a page shows."""

from dataclasses import dataclass
from enum import Enum
from typing import Literal

from regrasp.clinic.errors import ForbiddenError

Role = Literal["therapist", "researcher", "administrator"]


class Right(Enum):
    """Each value finishes the sentence "... may not"."""

    FIGURES = "see figures"
    NAMES = "see names, dates of stroke or notes"
    EDIT = "change a patient's record"
    DEVICES = "use the devices"
    ADMINISTER = "administer the clinic"
    STUDIES = "set up or close a study"


# Whoever sets up a study may know its seed, so no role both does that and treats patients.
_THERAPIST = frozenset(Right) - {Right.ADMINISTER, Right.STUDIES}
RIGHTS: dict[Role, frozenset[Right]] = {
    "therapist": _THERAPIST,
    "researcher": frozenset({Right.FIGURES, Right.STUDIES}),
    "administrator": _THERAPIST | {Right.ADMINISTER},
}


@dataclass(frozen=True)
class Actor:
    """Whoever asks for something. `name` goes into the audit log."""

    name: str
    role: Role

    def may(self, right: Right) -> bool:
        return right in RIGHTS[self.role]

    def require(self, right: Right) -> None:
        if not self.may(right):
            who = "An administrator" if self.role == "administrator" else f"A {self.role}"
            whom = "a researcher" if right is Right.STUDIES else "an administrator"
            raise ForbiddenError(f"{who} may not {right.value}. Ask {whom}.")


# Whoever can run a command on the station can read its files anyway.
COMMAND_LINE = Actor("(command line)", "administrator")
