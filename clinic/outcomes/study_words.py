"""A patient's part in a study, as a sentence."""

from regrasp.clinic.records.participations import Participation

_ARMS = {
    "real": "the real arm, in which feedback follows their own attempts",
    "sham": "the sham arm, in which feedback follows another session's timing",
}


def standing(participation: Participation) -> str:
    study = participation.study
    if not participation.enrolled:
        state = "Has withdrawn their consent to" if participation.withdrawn else "Has consented to"
        return f"{state} {study}, and is not enrolled."
    if participation.is_running:
        part = f"Enrolled in {study}."
    else:
        ending = f"Has withdrawn from {study}" if participation.withdrawn else f"{study} is closed"
        part = f"{ending}: visits are ordinary therapy again."
    if participation.arm is None:
        return f"{part} The arm and its results are hidden. Doses and safety displays are true."
    allocated = "Unblinded: allocated" if participation.unblinding else "Allocated"
    return f"{part} {allocated} to {_ARMS[participation.arm]}."
