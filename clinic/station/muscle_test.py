"""Finding a patient's currents: the test, and the dose that is saved from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from regrasp.clinic.records import audit, patients, setups
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import Actor, Right
from regrasp.clinic.station.dose import forbidding
from regrasp.clinic.station.equipment import wiring_of
from regrasp.clinic.station.form_words import DOSE, in_the_words_of
from regrasp.clinic.station.hold_test import HoldTest, Plan
from regrasp.clinic.station.obstacle import in_words
from regrasp.clinic.station.rehearsals import as_felt, note_origin
from regrasp.clinic.station.room import load_room
from regrasp.hardware.safety.titration import Spent
from regrasp.hardware.stimulators import Device
from regrasp.hardware.switch.choice import SwitchChoice
from regrasp.levels.toml_file import validate
from regrasp.session.fitting.muscles import is_of_reach, muscle_probe, sites_of, with_currents
from regrasp.session.fitting.probes import MuscleProbe, Site
from regrasp.session.profile import LimitsTable, StimulationTable
from regrasp.session.station import StimulatorTable
from regrasp.signals.errors import InputError


@dataclass(frozen=True)
class Leads:
    """The stimulator of a patient's saved set-up. `patient` holds the dose that counts on it."""

    patient: Patient
    device: Device
    wired: StimulatorTable | None
    switch: SwitchChoice | None

    @property
    def sites(self) -> tuple[Site, ...]:
        return sites_of(self.patient.profile(), self.wired)

    def probe(self) -> MuscleProbe:
        if reasons := forbidding(self.patient, "fes", self.device):
            raise InputError(in_words(reasons))
        if (limits := self.patient.limits) is None:
            raise InputError("Set the greatest current that this patient may be given first.")
        return muscle_probe(self.device, self.sites, limits, self.patient.stimulation.ramp_s)


@dataclass(frozen=True)
class DoseForm:
    """As typed. Currents and delays go by a site's key, and what is left out stays as it is."""

    limits: Mapping[str, Any]
    pulses: Mapping[str, Any] = field(default_factory=dict)
    currents_ma: Mapping[str, int] = field(default_factory=dict)
    delays_s: Mapping[str, Any] = field(default_factory=dict)


def find_leads(clinic: Clinic, actor: Actor, patient: Patient) -> Leads | None:
    room = load_room(clinic)
    wiring = wiring_of(room, setups.current(clinic, actor, patient.code) or Setup())
    if (device := wiring.stimulator) is None:
        return None
    return Leads(as_felt(clinic, patient, "dose", device), device, room.stimulator, wiring.switch)


def open_muscle_test(
    clinic: Clinic,
    actor: Actor,
    code: str,
    spent: dict[tuple[str, Device, date], Spent],
    emulator_log: Path | None = None,
) -> HoldTest:
    """`spent` outlives the test, so that starting anew renews neither the charge nor the rest."""
    actor.require(Right.DEVICES)
    today = code, _leads(clinic, actor, patients.get(clinic, actor, code)).device, date.today()

    def plan(actor: Actor) -> Plan:
        leads = _leads(clinic, actor, patients.get(clinic, actor, code))
        probe = leads.probe()
        order = replace(probe.order, spent=spent.get(today, Spent()))
        return replace(probe, order=order), leads.switch

    def record(actor: Actor, action: str, detail: str) -> None:
        audit.record(clinic, actor, action, code, detail)

    keep = partial(spent.__setitem__, today)
    return HoldTest("The muscle test", code, plan, record, actor, emulator_log, keep)


def save_dose(
    clinic: Clinic, actor: Actor, patient: Patient, form: DoseForm, test: HoldTest | None = None
) -> Patient:
    """`patient` is as the form showed them. A current may rise only as far as `test` has gone."""
    actor.require(Right.DEVICES)
    leads = _leads(clinic, actor, patient)
    before, saved_sites = leads.patient.stimulation, {site.key: site for site in leads.sites}
    with in_the_words_of(DOSE):
        limits = validate(LimitsTable, form.limits, "The limits")
        pulses = leads.patient.stimulation.model_dump() | dict(form.pulses)
        table = validate(StimulationTable, pulses, "The pulses")
        leads = replace(leads, patient=leads.patient.but(limits=limits, stimulation=table))
        probe = leads.probe()
        currents = {s.key: form.currents_ma.get(s.key, s.prescribed_ma) for s in probe.sites}
        table = with_currents(
            table, probe.sites, currents, form.delays_s, is_wired=leads.wired is not None
        )
    if not any(map(is_of_reach, probe.sites)):
        table = _with_the_reach_as_it_was(table, before)
    for site in probe.sites:
        probe.dose(site, currents[site.key])
    if table.reach and max(each.delay_s for each in table.reach.muscles) > limits.max_burst_s:
        raise InputError("A muscle of the reach would join in after the longest burst is over.")
    free_ma = {site.key: site.untested_ma(saved_sites[site.key]) for site in probe.sites}
    raised = [site for site in probe.sites if currents[site.key] > free_ma[site.key]]
    for site in raised:
        if currents[site.key] > _tested_ma(site, leads, test):
            remedy = (
                f"They are stronger: lower it to {free_ma[site.key]} mA, and test from there."
                if free_ma[site.key] < site.prescribed_ma
                else "Test it before you save it."
            )
            raise InputError(
                f"{currents[site.key]} mA has not been tested on the {site}, with these pulses. "
                + remedy
            )
    with clinic.transaction():
        saved = patients.save(clinic, actor, patient.but(limits=limits, stimulation=table))
        if raised or (not leads.device.emulated and table != patient.stimulation):
            note_origin(clinic, actor, patient.code, "dose", leads.device)
    return saved


def _leads(clinic: Clinic, actor: Actor, patient: Patient) -> Leads:
    if (leads := find_leads(clinic, actor, patient)) is None:
        raise InputError("The set-up has no stimulator. Choose one, and save the equipment.")
    return leads


def _with_the_reach_as_it_was(
    table: StimulationTable, before: StimulationTable
) -> StimulationTable:
    """A reach that this room has no leads for cannot be tested here, so it keeps its pulses."""
    if (reach := table.reach) is None:
        return table
    kept = {
        name: getattr(before, name)
        for name in ("width_us", "frequency_hz")
        if not getattr(reach, name) and getattr(table, name) != getattr(before, name)
    }
    return table.model_copy(update={"reach": reach.model_copy(update=kept)})


def _tested_ma(site: Site, leads: Leads, test: HoldTest | None) -> int:
    if test is None or test.code != leads.patient.code or not isinstance(test.probe, MuscleProbe):
        return 0
    is_same = test.probe.order.device == leads.device and site in test.probe.sites
    return test.status.highest_ma.get(site.key, 0) if is_same else 0
