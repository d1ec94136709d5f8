"""An invented patient, ready for a visit on the counting amplifier and an emulated stimulator."""

from datetime import date

from regrasp.clinic.records import patients, plans, setups
from regrasp.clinic.records.clinic import Clinic
from regrasp.clinic.records.patient import Patient
from regrasp.clinic.records.plan import Plan, Step
from regrasp.clinic.records.screening import Checklist
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.roles import COMMAND_LINE

CODE = "P001"


def admit(clinic: Clinic, step: Step, source: str, *, headless: bool) -> tuple[Patient, Setup]:
    patient = Patient.of(
        code=CODE,
        name="Invented",
        invented=True,
        body={"affected": "left"},
        consent={"therapy": date.today()},
        screenings={"fes": Checklist.all_clear("fes")},
        limits={"max_current_ma": 22, "max_charge_mc": 5000},
        stimulation={"left": {"current_ma": 14}, "right": {"current_ma": 14}},
    )
    setup = Setup(source=source, stimulator="rehastim2:emulated", headless=headless)
    patient = patients.create(clinic, COMMAND_LINE, patient)
    plans.save(clinic, COMMAND_LINE, CODE, Plan(steps=(step,)))
    setups.save(clinic, COMMAND_LINE, CODE, setup)
    return patient, setup
