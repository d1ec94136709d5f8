import inspect

import pytest

from regrasp.clinic.errors import ForbiddenError
from regrasp.clinic.records import (
    assessments,
    audit,
    backup,
    donors,
    participations,
    patients,
    plans,
    sessions,
    setups,
    studies,
    visits,
    whole_patient,
)
from tests.clinic.records.invented import ANNA, everything, whole_history

FOR_RESEARCHERS = {
    *(patients.search, patients.get, plans.current, assessments.of_patient, assessments.of_all),
    *(visits.get, visits.of_patient),
    *(sessions.get, sessions.of_visit, sessions.of_patient),
    *(studies.every, studies.get, participations.of_patient, participations.running),
}
FOR_RESEARCHERS_ALONE = {
    *(studies.create, studies.close, studies.allocation),
    *(donors.of_study, donors.candidates, donors.add, donors.remove),
}
FOR_ADMINISTRATORS = {
    *(audit.entries, audit.actions, backup.backup, backup.restore),
    *(whole_patient.export_patient, whole_patient.erase_patient),
}
MODULES = assessments, audit, backup, patients, plans, sessions, setups, visits, whole_patient
MODULES += donors, participations, studies
ACTIONS = {
    function
    for module in MODULES
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if list(inspect.signature(function).parameters)[:2] == ["clinic", "actor"]
    if not name.startswith("_") and function is not audit.record
}


def test_each_role_is_refused_all_that_is_not_its_own(clinic, researcher, therapist, administrator):
    assert FOR_RESEARCHERS | FOR_RESEARCHERS_ALONE | FOR_ADMINISTRATORS < ACTIONS
    for actor, refused in (
        (researcher, ACTIONS - FOR_RESEARCHERS - FOR_RESEARCHERS_ALONE),
        (therapist, FOR_ADMINISTRATORS | FOR_RESEARCHERS_ALONE),
        (administrator, FOR_RESEARCHERS_ALONE),
    ):
        for action in refused:
            parameters = list(inspect.signature(action).parameters.values())[2:]
            with pytest.raises(ForbiddenError):
                action(clinic, actor, *[None for each in parameters if each.default is each.empty])


def test_a_researcher_gets_figures_and_no_name_or_free_text(any_clinic, researcher):
    whole_history(any_clinic, word="Quibblesworth")

    def seen_by(actor):
        lists = patients.search(any_clinic, actor), assessments.of_all(any_clinic, actor)
        return repr([everything(any_clinic, actor=actor), lists])

    for private in ("Quibblesworth", "anna", "stroke_date=datetime", "pregnancy"):
        assert private in seen_by(ANNA) and private not in seen_by(researcher)
    for figure in ("score=82", "pain=2", "'total': 20", "severity='mild'"):
        assert figure in seen_by(researcher)
