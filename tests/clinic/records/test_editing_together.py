"""Two stations, each with its own connections, write at the same moment."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from regrasp.clinic.errors import ConflictError, MissingError, StaleVersionError
from regrasp.clinic.records import assessments, patients, plans, setups, visits
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.records.visit import AdverseEvent, Ratings
from regrasp.clinic.roles import Actor
from tests.clinic.records.invented import ANNA, BEN, PLAN, arat, patient


@pytest.fixture
def at_once(any_clinic, database_url):
    """Runs `act(clinic, actor)` on both stations, and gives each one's result or conflict."""
    patients.create(any_clinic, ANNA, patient())
    ready = threading.Barrier(2)

    def attempt(act, clinic, actor):
        ready.wait()
        try:
            return act(clinic, actor)
        except ConflictError as conflict:
            return conflict

    with Clinic(any_clinic.folder, database_url) as other, ThreadPoolExecutor(2) as pool:
        yield lambda act: list(pool.map(attempt, [act, act], [any_clinic, other], [ANNA, BEN]))


def test_of_two_who_edit_one_record_one_wins_and_the_other_is_told_who(any_clinic, at_once):
    visit = visits.begin(any_clinic, ANNA, "P001", PLAN, Setup())
    event = AdverseEvent(kind="pain", severity="mild")
    edits = [
        (patients.get(any_clinic, ANNA, "P001"), patients.save),
        (PLAN, lambda clinic, actor, plan: plans.save(clinic, actor, "P001", plan)),
        (Setup(), lambda clinic, actor, setup: setups.save(clinic, actor, "P001", setup)),
        (visit, lambda c, a, seen: visits.rate(c, a, seen.id, Ratings(pain=1), seen.version)),
        (visits.add_adverse_event(any_clinic, ANNA, visit.id, event), visits.save_adverse_event),
        (assessments.add(any_clinic, ANNA, arat()), assessments.save),
        (
            plans.save_template(any_clinic, ANNA, "Usual", PLAN),
            lambda c, a, seen: plans.save_template(c, a, "usual", PLAN, seen.version),
        ),
    ]
    for seen, save in edits:
        for _ in range(4):
            results = at_once(lambda clinic, actor, seen=seen, save=save: save(clinic, actor, seen))
            (loser,) = [n for n, result in enumerate(results) if isinstance(result, ConflictError)]
            assert str(results[loser]).startswith(f"{(BEN, ANNA)[loser].name} changed")
            assert results[1 - loser].version == seen.version + 1
            seen = results[1 - loser]


def test_a_new_code_or_template_goes_to_one_of_two(at_once):
    for act in (
        lambda clinic, actor: patients.create(clinic, actor, patient("P002")),
        lambda clinic, actor: plans.save_template(clinic, actor, "Usual", PLAN),
    ):
        assert sorted(isinstance(result, ConflictError) for result in at_once(act)) == [False, True]


def test_additions_made_at_once_are_all_kept(any_clinic, at_once):
    begun = at_once(lambda clinic, actor: visits.begin(clinic, actor, "P001", PLAN, Setup()))
    assert sorted(visit.number for visit in begun) == [1, 2]
    at_once(lambda clinic, actor: visits.add_note(clinic, actor, begun[0].id, actor.name))
    notes = visits.get(any_clinic, ANNA, begun[0].id).notes
    assert sorted(note.text for note in notes) == ["anna", "ben"]


def test_a_stale_page_deletes_no_newer_assessment_and_edits_no_other(any_clinic):
    patients.create(any_clinic, ANNA, patient())
    seen = assessments.add(any_clinic, ANNA, arat())
    newer = assessments.save(any_clinic, BEN, seen.but(scores={"total": 21}))
    with pytest.raises(ConflictError, match="ben changed"):
        assessments.delete(any_clinic, ANNA, seen)
    assessments.delete(any_clinic, BEN, newer)
    assessments.add(any_clinic, BEN, arat(total=30))
    with pytest.raises(MissingError):
        assessments.save(any_clinic, ANNA, seen)


def test_a_stale_save_names_whoever_came_first_in_full(clinic):
    opened = patients.create(clinic, ANNA, patient())
    patients.save(clinic, Actor("dr. ben", "therapist"), opened)
    with pytest.raises(StaleVersionError) as refused:
        patients.save(clinic, ANNA, opened)
    assert refused.value.change.startswith("dr. ben changed the record of P001 at ")
