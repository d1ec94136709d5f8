"""`--patient CODE`: a session in the terminal, kept in the patient's record."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from regrasp.cli.output import say
from regrasp.clinic.errors import MissingError
from regrasp.clinic.records import audit, participations, patients, sessions, visits
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.plan import Plan, Step
from regrasp.clinic.records.screening import Kind
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import COMMAND_LINE
from regrasp.levels.schema import LESSON, Level
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.session.prescription import prescribe, wiring_for
from regrasp.session.station import load_station
from regrasp.signals.errors import FaultError, InputError

_SETUP = ("source", "stimulator", "exoskeleton", "stop_switch", "view", "quality")
_LONGEST_OPTION = 200


def play_from_record(code: str, options: PlayOptions) -> dict[str, Any]:
    if options.out != PlayOptions.out:
        raise InputError(f"The sessions of {code} are kept in their record. Leave out --out.")
    level = options.load_level()
    try:
        with Clinic.existing() as clinic:
            sessions.recover(clinic)
            return _play(clinic, code, options, level)
    except MissingError as error:
        raise MissingError(f"There is no patient profile {code}. {error}") from error


def _play(clinic: Clinic, code: str, options: PlayOptions, level: Level) -> dict[str, Any]:
    with clinic.transaction():  # what is checked is what the profile says
        profile = patients.write_profile(clinic, code)
        patient = patients.get(clinic, COMMAND_LINE, code)
        _check_outside_studies(clinic, patient, options)
        _check_clearance(patient, options, level)
        visit = visits.begin(clinic, COMMAND_LINE, code, _plan(options, level), _setup(options))
        _audit_outputs(clinic, patient, options, level, visit.number)
        out = profile.parent / "sessions" / f"visit-{visit.number}"
        session = sessions.begin(clinic, COMMAND_LINE, visit.id, level.name, out)
    summary = None
    try:
        summary = play(replace(options, patient=str(profile), out=out), say)
        return summary
    finally:
        _close(clinic, visit.id, session.id, out, summary)


def _close(
    clinic: Clinic, visit_id: int, session_id: int, out: Path, summary: dict[str, Any] | None
) -> None:
    try:
        if any(out.glob("*")):
            sessions.update(clinic, COMMAND_LINE, session_id, summary)
            visits.end(clinic, COMMAND_LINE, visit_id)
        else:
            visits.discard(clinic, COMMAND_LINE, visit_id)
    except FaultError as error:
        say(f"Warning: {error} The session joins the record when the console next starts.")


def _check_outside_studies(clinic: Clinic, patient: Patient, options: PlayOptions) -> None:
    """The terminal's options could change a study's treatment, or show its arm."""
    if study := participations.running(clinic, COMMAND_LINE, patient.code):
        raise InputError(
            f"{patient.code} is enrolled in the study {study.study}, whose visits are played "
            "blind. Start the visit in the console."
        )
    if options.sham or options.blind:
        raise InputError(
            f"{patient.code} is in no study, so is played neither sham nor blind. "
            "Record their consent and enrol them in the console."
        )


def _check_clearance(patient: Patient, options: PlayOptions, level: Level) -> None:
    if not patient.consent.therapy:
        raise InputError(f"{patient.code} has not consented. Record their consent in the console.")
    wiring = wiring_for(load_station(options.station), options, level, lambda warning: None)
    opens_devices = level.protocol != LESSON
    in_use: dict[Kind, object] = {
        "fes": opens_devices and wiring.stimulator,
        "exoskeleton": opens_devices and wiring.movers,
        "headset": (options.view or "").strip().lower() == "headset",
    }
    for kind, is_used in in_use.items():
        if is_used and (reason := patient.cleared_for(kind)):
            raise InputError(f"{reason} Play without it, or see {patient.code} in the console.")


def _audit_outputs(
    clinic: Clinic, patient: Patient, options: PlayOptions, level: Level, number: int
) -> None:
    if not prescribe(options, patient.profile(), level).orders:
        return
    if currents := ", ".join(f"{side} {ma} mA" for side, ma in options.current_ma.items()):
        detail = f"for visit {number} alone: {currents}"
        audit.record(clinic, COMMAND_LINE, "dose changed", patient.code, detail)
    ports = "real ports allowed" if options.arm else "emulated devices"
    audit.record(clinic, COMMAND_LINE, "arming allowed", patient.code, f"visit {number}: {ports}")


def _plan(options: PlayOptions, level: Level) -> Plan:
    return Plan(steps=(Step.of(level=level.name, trials=options.trials, runs=options.runs),))


def _setup(options: PlayOptions) -> Setup:
    typed = {key: text[-_LONGEST_OPTION:] for key in _SETUP if (text := getattr(options, key))}
    return Setup.of(**typed, headless=options.headless)
