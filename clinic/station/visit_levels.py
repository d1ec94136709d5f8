"""What each level of a visit starts from: the confirmed dose, the charge left and a model."""

from regrasp.clinic.errors import ConflictError
from regrasp.clinic.records import participations, patients, sessions
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.visit import Visit
from regrasp.clinic.roles import Actor
from regrasp.clinic.station import step_play, study_play
from regrasp.clinic.station.briefing import Briefing, room_as_written
from regrasp.clinic.station.charge import Charge
from regrasp.clinic.station.last_model import last_model
from regrasp.clinic.station.step_devices import devices_for
from regrasp.session.options import PlayOptions


class VisitLevels:
    """With `afresh`, no model from before this visit is used."""

    def __init__(self, clinic: Clinic, briefing: Briefing, visit: Visit, *, afresh: bool) -> None:
        self._clinic, self._briefing, self._visit, self._afresh = clinic, briefing, visit, afresh
        self.charge = Charge(briefing.patient)

    def prepare(
        self, actor: Actor, index: int, *, afresh: bool
    ) -> tuple[PlayOptions, tuple[str, ...]]:
        """The options, and a sentence for each device that is left out."""
        clinic, patient, setup = self._clinic, self._briefing.patient, self._briefing.setup
        level, given_mc = self._briefing.steps[index].level, self.charge.most_mc
        played = sessions.of_patient(clinic, actor, patient.code)
        usable = [each for each in played if each.visit_id == self._visit.id or not self._afresh]
        model = None if afresh else last_model(clinic, actor, usable, level, setup.source)
        options = step_play.play_options(
            clinic,
            patient,
            setup,
            level,
            visit_number=self._visit.number,
            day=len(played) + 1,
            model=model.path if model else None,
            given_mc=given_mc,
        )
        options = study_play.options_in_study(clinic, self._visit, level, options)
        return options, devices_for(clinic, patient, setup, level, given_mc).left_out

    def check_still_confirmed(self, actor: Actor) -> None:
        """Before anything is armed again: a dose may have been lowered, or consent withdrawn."""
        then = self._briefing
        patient = patients.get(self._clinic, actor, then.patient.code)
        same_room = room_as_written(self._clinic) == then.room
        if not (same_room and _what_allows(patient) == _what_allows(then.patient)):
            raise ConflictError(
                "The dose, a screening, the consent or the station has changed since this visit "
                "began. End the visit, and start another from Today."
            )
        study = participations.running(self._clinic, actor, patient.code)
        if (study and study.id) != self._visit.participation_id:
            raise ConflictError(
                "The patient has joined or left a study since this visit began. "
                "End the visit, and start another from Today."
            )

    def clear_away(self) -> None:
        step_play.clear_away(self._clinic, self._visit.code)
        study_play.timing_file(self._clinic, self._visit.code).unlink(missing_ok=True)


def _what_allows(patient: Patient) -> tuple[object, ...]:
    cleared = [patient.cleared_for(kind) for kind in ("fes", "exoskeleton", "headset")]
    dose = patient.limits, patient.stimulation, patient.exoskeleton
    return dose, cleared, patient.consent.therapy is None, patient.body.affected
