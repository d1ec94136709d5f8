"""Invented studies, and sessions that are played in them as the station would."""

from dataclasses import replace

from regrasp.clinic.planning.steps import level_for
from regrasp.clinic.records import donors, participations, patients, sessions, studies, visits
from regrasp.clinic.records.randomisation import Design
from regrasp.clinic.roles import Actor
from regrasp.clinic.station.briefing import brief
from regrasp.clinic.station.step_play import record_finished
from regrasp.clinic.station.visit_levels import VisitLevels
from regrasp.session.play import play
from tests.clinic.records.invented import ANNA, DAY, begin_session, patient
from tests.clinic.visits.planned import step

RITA = Actor("rita", "researcher")
DESIGN = Design(seed="Quibblesworth", block_sizes=(2,))


def lend(clinic, *, simulated=True, first_movement_s=1.0):
    """A written summary of two trials, as a session of the patient DONOR."""
    if not patients.search(clinic, ANNA, "DONOR").total:
        patients.create(clinic, ANNA, patient("DONOR"))
    trial = {"classification": {"steadiness": 1.0}}
    summary = {
        "ended": "completed",
        "simulated": simulated,
        "settings": {"options": {}, "level": level_for(step(), clinic.folder).model_dump()},
        "trials": [
            trial | {"outcome": "hit", "movements_s": [[first_movement_s, 3.0]]},
            trial | {"outcome": "miss", "movements_s": []},
        ],
    }
    record = begin_session(clinic, "DONOR", summary)
    visits.end(clinic, ANNA, record.visit_id)
    return sessions.update(clinic, ANNA, record.id)


def study_with_donor(clinic, name="Trial", design=DESIGN):
    study = studies.create(clinic, RITA, name, design)
    donors.add(clinic, RITA, study.id, lend(clinic).id)
    return study


def enrol(clinic, study, code):
    participations.record_consent(clinic, ANNA, code, study.id, DAY)
    return participations.enrol(clinic, ANNA, code, study.id)


def enrol_pair(clinic, study, real="REAL", sham="SHAM"):
    """Into the first block of DESIGN."""
    for number in (1, 2):
        enrol(clinic, study, real if DESIGN.arm_of(number) == "real" else sham)


def begin_visit(clinic, code):
    today = brief(clinic, ANNA, code)
    assert today.obstacles == ()
    visit = visits.begin(clinic, ANNA, code, today.plan, today.setup)
    return visit, VisitLevels(clinic, today, visit, afresh=False)


def play_visit(clinic, code, model):
    """Its first level, with no waiting. Returns the record and the whole summary."""
    visit, levels = begin_visit(clinic, code)
    options, _ = levels.prepare(ANNA, 0, afresh=False)
    summary = play(replace(options, headless=True, fast=True, model=str(model), rehearse=False))
    levels.clear_away()
    record = record_finished(clinic, ANNA, visit.id, summary)
    visits.end(clinic, ANNA, visit.id)
    return record, summary
