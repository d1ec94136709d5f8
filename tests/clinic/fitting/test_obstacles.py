from contextlib import closing
from functools import partial

import pytest

from regrasp.clinic.errors import ConflictError
from regrasp.clinic.records import patients, setups
from regrasp.clinic.records.patient import Consent
from regrasp.clinic.records.screening import Checklist, Screenings
from regrasp.clinic.records.setup import Setup
from regrasp.clinic.station.dose import describe_dose, obstacles
from regrasp.clinic.station.muscle_test import DoseForm, open_muscle_test, save_dose
from regrasp.clinic.station.range_test import open_range_test, save_range
from regrasp.session.options import PlayOptions
from regrasp.session.prescription import prescribe
from regrasp.session.profile import ExerciseTable, LimitsTable, Muscle, StimulationTable
from regrasp.signals.errors import InputError
from tests.clinic.fitting.fitted import DOSE, LEADS, LIMITS, RANGE, WRIST, Hand, add_patient, equip

READY = {"limits": LIMITS, "stimulation": DOSE, "exoskeleton": ExerciseTable(**RANGE)}
CLEAR = {kind: Checklist.all_clear(kind) for kind in ("fes", "exoskeleton")}
IMPLANT = Checklist.all_clear("fes", active_implant=True)


@pytest.fixture
def room(clinic):
    equip(
        clinic,
        stimulator={"device": "rehastim2:COM3", **LEADS},
        exoskeleton={"device": "dynamixel:COM4", "joints": [WRIST]},
    )


@pytest.mark.parametrize(
    ("patient", "setup", "words"),
    [
        ({"consent": Consent()}, {}, "Consent"),
        ({"screenings": Screenings(**CLEAR | {"fes": IMPLANT})}, {}, "rules out"),
        ({"screenings": Screenings(fes=CLEAR["fes"])}, {}, "exoskeleton has not been answered"),
        ({"screenings": Screenings(**CLEAR)}, {"view": "headset"}, "headset has not been answered"),
        ({"stimulation": StimulationTable()}, {}, "No dose"),
        ({"limits": None}, {}, "No dose"),
        ({"limits": LimitsTable(max_current_ma=8)}, {}, "above the limit of 8 mA"),
        (
            {"stimulation": StimulationTable(left=Muscle(muscle="biceps", current_ma=9))},
            {},
            "other muscles",
        ),
        ({"exoskeleton": None}, {}, "no range"),
        ({"invented": True}, {"exoskeleton": "none"}, "is invented"),
        ({}, {"source": "simulated:skill=1", "stimulator": "none"}, "patient's own signal"),
        ({}, {"source": "brainflow:synthetic", "exoskeleton": "none"}, "patient's own signal"),
        ({}, {"stimulator": "p24:emulated"}, "not this room's"),
    ],
)
def test_each_obstacle_to_a_visit_is_named_alone(clinic, room, patient, setup, words):
    assert obstacles(clinic, add_patient(clinic, **READY), Setup()) == []
    (found,) = obstacles(clinic, add_patient(clinic, **READY | patient), Setup(**setup))
    assert words in found.text


def test_a_fault_of_the_room_is_mended_there_and_a_wrong_choice_in_the_set_up(clinic, room):
    patient = add_patient(clinic, **READY)
    (found,) = obstacles(clinic, patient, Setup(stimulator="p24:emulated"))
    assert found.mend_at == "Set-up"
    clinic.station_file.write_text(clinic.station_file.read_text().replace("COM4", "COM3"))
    (found,) = obstacles(clinic, patient, Setup())
    assert found.mend_at == "Station" and "both on the port" in found.text


def test_a_device_that_is_left_out_needs_nothing_and_is_not_described(clinic):
    patient = add_patient(clinic, **READY, screenings=Screenings())
    assert obstacles(clinic, patient, Setup()) == describe_dose(patient, Setup(), clinic) == []
    assert describe_dose(patient, Setup(stimulator="p24:emulated"), clinic) == [
        "Left arm: 10 mA",
        "Pulses of 300 µs at 40 Hz; limit 20 mA",
    ]


def test_no_test_opens_without_consent_or_for_an_invented_patient_on_a_real_port(
    clinic, room, therapist
):
    for fields, words in (({"consent": Consent()}, "Consent"), ({"invented": True}, "invented")):
        for open_test in (partial(open_muscle_test, spent={}), open_range_test):
            with pytest.raises(InputError, match=words):
                open_test(clinic, therapist, add_patient(clinic, **READY | fields).code)


def test_what_was_set_on_an_emulator_does_not_count_on_a_real_device(clinic, room, therapist):
    emulated = {"stimulator": "rehastim2:emulated", "exoskeleton": "dynamixel:emulated"}
    patient = add_patient(clinic, emulated, limits=LIMITS)
    form = DoseForm(LIMITS.model_dump(), currents_ma={"left": 2, "reach triceps": 2})
    with pytest.raises(InputError, match="has not been tested"):
        save_dose(clinic, therapist, patient, form)
    with closing(open_muscle_test(clinic, therapist, patient.code, {})) as test:
        hand = Hand(test, therapist)
        hand.try_current("left", 2)
        hand.try_current("reach triceps", 2)
    patient = save_range(
        clinic, therapist, save_dose(clinic, therapist, patient, form, test), RANGE
    )
    assert obstacles(clinic, patient, Setup(**emulated)) == []

    for level, channel in (("two-hands", 3), ("reach-the-glass", 5)):
        options = PlayOptions(
            level=level,
            source="simulated",
            hands="left",
            station=clinic.station_file,
            stimulator=emulated["stimulator"],
            exoskeleton="none",
        )
        (order,) = prescribe(options, patient.profile(), options.load_level()).orders
        assert [(x.channel, x.current_ma) for x in order.dose.leads("left")] == [(channel, 2)]

    setups.save(clinic, therapist, patient.code, Setup(version=1))
    dose, movement = obstacles(clinic, patient, Setup())
    assert "emulated stimulator" in dose.text and "emulated exoskeleton" in movement.text
    with pytest.raises(InputError, match="has not been tested"):
        save_dose(clinic, therapist, patient, form, test)
    patient = save_range(clinic, therapist, patient, RANGE)
    assert obstacles(clinic, patient, Setup()) == [dose]


def test_a_dose_is_not_saved_over_anothers_change(clinic, room, therapist, administrator):
    shown = add_patient(clinic, **READY)
    patients.save(clinic, administrator, shown.but(limits=LimitsTable(max_current_ma=12)))
    with pytest.raises(ConflictError, match="administrator"):
        save_dose(clinic, therapist, shown, DoseForm(LIMITS.model_dump(), currents_ma={"left": 8}))
    assert patients.get(clinic, therapist, shown.code).limits.max_current_ma == 12
