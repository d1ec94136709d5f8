"""Whole visits with the simulated patient, an emulated stimulator and no browser."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from regrasp.clinic.errors import ConflictError
from regrasp.clinic.records import audit, participations, sessions, visits
from regrasp.clinic.station.briefing import brief
from regrasp.clinic.station.confirmation import Confirmation
from regrasp.clinic.station.live_words import situation
from regrasp.clinic.station.visit_log import VisitLog
from regrasp.clinic.station.visit_start import start_visit
from regrasp.session.remote.messages import Status
from regrasp.signals import clock
from regrasp.signals.errors import InputError
from tests.clinic.fitting.fitted import RANGE
from tests.clinic.studies.invented import enrol_pair, study_with_donor
from tests.clinic.visits.planned import change, planned, step, watched
from tests.support import events, pulses, wait_until

PATIENCE_S = 120
CRASHING_CONSOLE = """
import sys, time
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.clinic.station.station import Station
from tests.clinic.visits.test_visit_run import play_until, start, watched

station = Station(Clinic(sys.argv[1], url=""))
with watched(station, "a"):
    visit = start(station, COMMAND_LINE)
    play_until(visit, COMMAND_LINE, lambda now: now.status.trial > 2)
    print(visit.session_of(COMMAND_LINE, visit.look()).pid, flush=True)
    time.sleep(600)
"""


def start(station, actor):
    today = brief(station.clinic, actor, "P001")
    return start_visit(station, actor, "a", today, Confirmation(actor, today))


def reach(visit, condition):
    wait_until(lambda: condition(visit.look()), PATIENCE_S)
    return visit.look()


def play_until(visit, actor, condition):
    """A busy machine can pause a session, and then the therapist goes on."""

    def is_reached():
        now = visit.look()
        assert not now.problem
        if now.status.state == "paused" and not condition(now):
            visit.resume(actor, now)
        return condition(now)

    wait_until(is_reached, PATIENCE_S)
    return visit.look()


def has_stimulated(now):
    return any(device.charge_mc for device in now.status.devices)


def is_armed(now):
    return any(device.armed for device in now.status.devices)


@pytest.mark.slow
def test_a_visit_from_its_dose_to_its_end(station, clinic, therapist, administrator):
    planned(clinic, step(break_after_s=600), step("first-steps", runs=None), step())
    with watched(station, "a"):
        visit = start(station, therapist)
        playing = play_until(visit, therapist, has_stimulated)
        assert [each.state for each in sessions.of_patient(clinic, therapist, "P001")] == [
            "running"
        ]
        visit.add_note(therapist, "Sitting well.")

        playing = play_until(visit, therapist, is_armed)
        with clinic.transaction() as db:  # every other writer waits, and Stop must not
            db.connection()
            noting = threading.Thread(target=visit.add_note, args=(therapist, "Held up."))
            noting.start()
            station.stop("By the test.")
            reach(visit, lambda now: now.status.state == "paused" and not is_armed(now))
            assert noting.is_alive()
        noting.join()
        visit.resume(therapist, playing)  # a click from before the stop
        assert reach(visit, lambda now: now.status.n_refusals).status.state == "paused"
        playing = play_until(visit, therapist, is_armed)

        visit.skip_level(therapist, playing)
        resting = reach(visit, lambda now: now.stage == "between")
        assert resting.index == 1 and resting.break_left_s > 500
        visit.skip_level(therapist, resting)
        with pytest.raises(ConflictError, match="moved on"):  # the second click of two
            visit.skip_level(therapist, resting)
        clicked_at = clock.now()
        station.stop("By the test.")
        with pytest.raises(ConflictError, match="Stop was pressed after"):
            visit.start_next(therapist, visit.look(), clicked_at)
        visit.start_next(therapist, visit.look(), clock.now())
        play_until(visit, therapist, is_armed)
        visit.session_of(therapist, visit.look()).set_trials_left(1, visit.look().status)
        play_until(visit, therapist, lambda now: now.stage == "over")

    first, second = sessions.of_patient(clinic, therapist, "P001")
    assert (first.state, second.state, second.simulated) == ("stopped", "completed", True)
    before, after = (sessions.summary(clinic, therapist, each.id) for each in (first, second))
    given_mc = max(side["charge_mc"] for side in before["dose"].values())
    assert given_mc > 0
    assert after["settings"]["outputs"][0]["limits"]["max_charge_mc"] == 100 - given_mc
    assert Path(after["settings"]["options"]["model"]).parent.name == Path(first.folder).name
    assert len(events(clinic.folder / first.folder, "console/note")) == 2

    logged = audit.entries(clinic, administrator, code="P001").rows
    actions = [entry.action for entry in logged]
    n_resumes = sum(len(events(clinic.folder / s.folder, "resume")) for s in (first, second))
    assert actions.count("dose confirmed") == 1
    assert max(3, n_resumes) <= actions.count("armed") <= n_resumes + 2
    assert visits.get(clinic, therapist, visit.visit.id).ended
    assert station.visit is None
    assert not list(clinic.patient_folder("P001").glob("playing-*"))


@pytest.mark.slow
def test_a_changed_dose_stops_play_and_is_never_armed_and_a_dead_engine_is_a_fault(
    station, clinic, therapist
):
    planned(
        clinic, step(trials=400), setup={"exoskeleton": "dynamixel:emulated"}, exoskeleton=RANGE
    )
    with watched(station, "a"):
        visit = start(station, therapist)
        play_until(visit, therapist, is_armed)
        change(clinic, stimulation={"left": {"current_ma": 8}, "right": {"current_ma": 20}})
        stopped = reach(visit, lambda now: now.status.state == "paused" and not is_armed(now))
    assert [each.kind for each in stopped.status.devices] == ["stimulation", "exoskeleton"]
    with pytest.raises(ConflictError, match="has changed since this visit began"):
        visit.resume(therapist, stopped)

    os.kill(visit.session_of(therapist, stopped).pid, signal.SIGKILL)
    failed = reach(visit, lambda now: now.stage == "between")
    shown = situation(failed, "Two hands", is_ending=False, is_in_charge=True)
    assert (shown.go, shown.kind) == ("Try again", "danger") and "unexpectedly" in shown.detail
    with pytest.raises(ConflictError, match="has changed since this visit began"):
        visit.start_next(therapist, failed, clock.now())
    visit.end(therapist)
    reach(visit, lambda now: now.stage == "over")
    [record] = sessions.of_patient(clinic, therapist, "P001")
    assert record.state == "fault" and "unexpectedly" in record.fault


@pytest.mark.slow
def test_a_withdrawal_ends_a_sham_that_is_played_in_real_time(station, clinic, therapist):
    planned(clinic, step(trials=400))
    planned(clinic, code="REAL")
    enrol_pair(clinic, study := study_with_donor(clinic), sham="P001")
    with watched(station, "a"):
        visit = start(station, therapist)
        play_until(visit, therapist, lambda now: has_stimulated(now) and is_armed(now))
        participations.withdraw(clinic, therapist, "P001", study.id)
        stopped = reach(visit, lambda now: now.status.state == "paused" and not is_armed(now))
        with pytest.raises(ConflictError, match="left a study"):
            visit.resume(therapist, stopped)
        visit.end(therapist)
        reach(visit, lambda now: now.stage == "over")
    [record] = sessions.of_patient(clinic, therapist, "P001")
    assert record.withheld == "blind" and record.stimulations > 0
    folder = clinic.folder / record.folder
    assert events(folder, "sham")
    assert any("left a study" in pause["detail"] for pause in events(folder, "pause"))
    own_ma = {1: 14, 2: 20}
    assert pulses(folder) and all(p.current_ma <= own_ma[p.channel] for p in pulses(folder))


@pytest.mark.slow
def test_a_level_that_cannot_begin_says_why_and_arms_nothing(
    station, clinic, therapist, administrator, tmp_path
):
    planned(clinic, setup={"source": str(tmp_path / "gone.edf")})
    visit = start(station, therapist)
    failed = reach(visit, lambda now: now.problem)
    assert "gone.edf" in failed.problem
    visit.skip_level(therapist, failed)
    reach(visit, lambda now: now.stage == "over")
    assert sessions.of_patient(clinic, therapist, "P001") == []
    assert audit.entries(clinic, administrator, action="armed").total == 0


@pytest.mark.slow
def test_a_console_that_is_killed_leaves_its_session_interrupted_with_its_data(clinic, therapist):
    planned(clinic)
    command = [sys.executable, "-c", CRASHING_CONSOLE, clinic.folder]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[3]
    ) as console:
        try:
            os.kill(int(console.stdout.readline()), signal.SIGKILL)  # as in a power cut
        finally:
            console.kill()
    sessions.recover(clinic)
    [record] = sessions.of_patient(clinic, therapist, "P001")
    assert record.state == "interrupted" and sum(record.outcomes.values()) >= 1
    assert (clinic.folder / record.folder / "session.xdf").stat().st_size > 0
    assert visits.of_patient(clinic, therapist, "P001")[0].ended


def test_a_write_that_fails_is_kept_and_tried_again(clinic, therapist, monkeypatch):
    planned(clinic)
    today = brief(clinic, therapist, "P001")
    log = VisitLog(clinic, visits.begin(clinic, therapist, "P001", today.plan, today.setup))
    folder = clinic.patient_folder("P001") / "sessions" / "one"
    log.follow(therapist, "two-hands", Status("playing", folder))
    log.follow(therapist, "two-hands", Status("playing", folder).failed("It died."))

    def unreachable():
        raise InputError("The database does not answer.")

    with monkeypatch.context() as patch:
        patch.setattr(clinic, "transaction", unreachable)
        assert not log.flush() and "does not answer" in log.trouble
    assert log.flush() and log.trouble == ""
    assert [each.fault for each in sessions.of_patient(clinic, therapist, "P001")] == ["It died."]
