"""From a level of a plan to the options that play it, and from its summary to the records."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import tomli_w

from regrasp.clinic.records import sessions
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.sessions import SessionRecord
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import Actor
from regrasp.clinic.station.equipment import may_be_a_person
from regrasp.clinic.station.last_model import is_simulation
from regrasp.clinic.station.step_devices import LEAST_CHARGE_MC, StepDevices, devices_for
from regrasp.levels.schema import Level
from regrasp.levels.toml_file import Table
from regrasp.session.options import PlayOptions
from regrasp.session.profile import Profile
from regrasp.session.screen import has_display
from regrasp.signals.whole_file import written_whole

# Beside profile.toml, where the game keeps its progress. That file follows the record as it is
# edited, and a session must play what was confirmed.
_PROFILE, _LEVEL = "playing-profile.toml", "playing-level.toml"


def play_options(
    clinic: Clinic,
    patient: Patient,
    setup: Setup,
    level: Level,
    *,
    visit_number: int,
    day: int = 1,
    model: Path | None = None,
    given_mc: float = 0.0,
) -> PlayOptions:
    """Writes the level and the profile, which `clear_away` removes once they have been played.

    `day` is the simulated patient's, who calibrates on the day before unless there is a `model`.
    `given_mc` is the most charge that any one muscle has had in this visit.
    """
    folder = clinic.patient_folder(patient.code)
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / _LEVEL, level)
    _write(folder / _PROFILE, _profile(patient, given_mc))
    devices = devices_for(clinic, patient, setup, level, given_mc)
    return replace(
        unwritten_options(clinic, patient, setup, devices, day),
        visit=str(visit_number),
        model=str(model) if model else None,
        rehearse=model is None and is_simulation(setup.source),
    )


def unwritten_options(
    clinic: Clinic, patient: Patient, setup: Setup, devices: StepDevices, day: int = 1
) -> PlayOptions:
    """Enough to check the devices and the display by."""
    folder = clinic.patient_folder(patient.code)
    headless = setup.headless or is_offscreen(setup)
    return PlayOptions(
        level=str(folder / _LEVEL),
        patient=str(folder / _PROFILE),
        out=folder / "sessions",
        source=_source(setup.source, patient, day),
        station=clinic.station_file if clinic.station_file.exists() else None,
        stimulator=devices.stimulator,
        exoskeleton=devices.exoskeleton,
        stop_switch=setup.stop_switch,
        arm=devices.has_output,
        view=None if headless else setup.view,
        display=None if headless else setup.display or None,
        quality=setup.quality,
        headless=headless,
    )


def is_offscreen(setup: Setup) -> bool:
    """With no display, a signal that is nobody's can still be played."""
    return not (setup.headless or has_display() or may_be_a_person(setup.source))


def clear_away(clinic: Clinic, code: str) -> None:
    """The session's own folder has both: level.toml, and the profile in its summary."""
    for name in (_PROFILE, _LEVEL):
        (clinic.patient_folder(code) / name).unlink(missing_ok=True)


def record_finished(
    clinic: Clinic,
    actor: Actor,
    visit_id: int,
    summary: Mapping[str, Any],
    *,
    started: datetime | None = None,
) -> SessionRecord:
    """For a session that was played in one go, with `play`."""
    with clinic.transaction():
        level, folder = summary["level"], summary["session"]
        record = sessions.begin(clinic, actor, visit_id, level, folder, started=started)
        return sessions.update(clinic, actor, record.id, summary)


def _profile(patient: Patient, given_mc: float) -> Profile:
    """The charge limit is for the whole visit, so each level gets what is left of it."""
    profile = patient.profile()
    if (limits := profile.limits) is None:
        return profile
    left_mc = max(LEAST_CHARGE_MC, limits.max_charge_mc - given_mc)
    return profile.model_copy(
        update={"limits": limits.model_copy(update={"max_charge_mc": left_mc})}
    )


def _source(source: str, patient: Patient, day: int) -> str:
    """The traits that the set-up names win over the patient's."""
    if not is_simulation(source):
        return source
    given = [each for each in source.partition(":")[2].split(",") if each.strip()]
    named = {each.partition("=")[0].strip() for each in given}
    usual = {"affected": patient.body.affected, "day": day}
    added = [f"{name}={value}" for name, value in usual.items() if value and name not in named]
    return f"simulated:{','.join([*given, *added])}"


def _write(path: Path, table: Table) -> None:
    with written_whole(path) as file:
        tomli_w.dump(table.model_dump(exclude_none=True), file)
