from contextlib import closing

import pytest

from regrasp.clinic.station.range_test import open_range_test, save_range
from regrasp.hardware.emulators.motions import last_motion, read_motions
from regrasp.hardware.emulators.server import EmulatorServer
from regrasp.session.fitting.joints import SLOW_DEG_S
from regrasp.session.fitting.messages import HOLD_LEASE_S
from regrasp.signals.clock import now
from regrasp.signals.errors import InputError
from tests.clinic.fitting.fitted import RANGE, WRIST, Hand, add_patient, audited, equip

TO_THE_END = "left wrist towards 25°"


def degrees(motion):
    return (motion.position - WRIST["rest_position"]) / WRIST["per_degree"]


@pytest.mark.slow
def test_a_joint_moves_slowly_within_its_range_and_only_while_held(clinic, therapist):
    with EmulatorServer("dynamixel") as device:
        equip(clinic, exoskeleton={"device": f"dynamixel:{device.port}", "joints": [WRIST]})
        patient = save_range(clinic, therapist, add_patient(clinic), RANGE)
        with closing(open_range_test(clinic, therapist, patient.code)) as test:
            hand = Hand(test, therapist)
            test.stop("Stop was pressed.")
            hand.wait_for(lambda: not test.status.untried)
            hand.arm()
            hand.lean_on(test.press(therapist), "left wrist towards 40°")
            assert "not in the saved range" in test.status.message
            assert last_motion(device.motions) is None

            def angle():
                return degrees(device.motions[-1]) if device.motions else 0

            press, _ = hand.hold(TO_THE_END, until=lambda: angle() > 24.5)
            out = [motion for motion in device.motions if motion.driving]
            assert out[-1].time - out[0].time > 25 / SLOW_DEG_S
            assert test.status.joints["left wrist"].measured_deg == pytest.approx(25, abs=3)
            test.release(press)
            hand.wait_for(lambda: not test.status.is_acting)
            hand.arm()
            hand.wait_for(lambda: abs(angle()) < 0.5 and not test.status.is_acting)

            _, renewed_at = hand.hold(TO_THE_END, until=lambda: angle() > 1)
            hand.wait_for(lambda: now() > renewed_at + 2)
            assert test.status.state == "off"
            assert last_motion(device.motions) < renewed_at + HOLD_LEASE_S + 1
        assert max(map(degrees, device.motions)) <= 25.1
    assert TO_THE_END in audited(clinic, "tested")[0]


def test_an_exoskeleton_that_senses_nothing_shows_no_measured_angle(clinic, therapist, tmp_path):
    patient = add_patient(clinic, {"exoskeleton": "maestro:emulated"})
    form = {key: value for key, value in RANGE.items() if key != "max_current_ma"}
    save_range(clinic, therapist, patient, form)
    log = tmp_path / "motions.tsv"
    with closing(open_range_test(clinic, therapist, patient.code, log)) as test:
        Hand(test, therapist).hold(
            TO_THE_END, until=lambda: any(j.commanded_deg > 2 for j in test.status.joints.values())
        )
        assert test.status.joints["left wrist"].measured_deg is None
    assert last_motion(read_motions(log)) is not None


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"joints": {}}, "at least one joint"),
        ({"joints": {"wrist": {"min_deg": 0}}}, "The wrist: “Highest” is missing"),
        (
            {"joints": {"wrist": {"min_deg": 0, "max_deg": 9, "target_deg": 20}}},
            "outside the patient's range",
        ),
        ({"max_speed_deg_s": 5}, "Set “Time to the target” to"),
        ({"max_current_ma": 1.5}, "“Force limit” cannot be 1.5"),
    ],
)
def test_a_range_that_cannot_be_kept_is_refused_in_the_forms_words(
    clinic, therapist, change, words
):
    patient = add_patient(clinic, {"exoskeleton": "dynamixel:emulated"})
    with pytest.raises(InputError, match=words):
        save_range(clinic, therapist, patient, RANGE | change)
