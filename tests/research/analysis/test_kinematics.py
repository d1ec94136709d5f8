import mne
import numpy as np
import pandas as pd
import pytest

from regrasp.research.analysis.kinematics import kinematics
from regrasp.research.analysis.kinematics.smoothness import log_jerk, sparc
from regrasp.research.analysis.material import Reading
from regrasp.research.analysis.result import NotApplicable
from regrasp.signals.errors import InputError

TIMES = np.arange(0, 14, 0.01)
# Each movement's start, its seconds and its degrees.
REACHES = np.array([(1, 1.0, 40), (4, 2.0, -40), (8, 0.8, 25), (11, 1.5, -10)])
ABOVE_5_PERCENT = np.sqrt(1 - np.sqrt(0.05))  # of a minimum-jerk movement's time


def angles(times=TIMES, reaches=REACHES):
    phases = [(np.clip((times - start) / time, 0, 1), size) for start, time, size in reaches]
    return sum(size * (10 * x**3 - 15 * x**4 + 6 * x**5) for x, size in phases)


@pytest.fixture
def csv(tmp_path):
    def save(columns, times=TIMES, **options):
        path = tmp_path / "limb.csv"
        pd.DataFrame({"time": times} | columns).to_csv(path, index=False, **options)
        return path

    return save


def assert_known(table, within=0.01):
    _, seconds, sizes = np.abs(REACHES).T
    np.testing.assert_allclose(table["range"], sizes, rtol=within)
    np.testing.assert_allclose(table["time_s"], ABOVE_5_PERCENT * seconds, rtol=within)
    np.testing.assert_allclose(table["peak_speed"], 1.875 * sizes / seconds, rtol=within)
    np.testing.assert_allclose(table["sparc"], -1.4, atol=0.02)
    assert table["speed_peaks"].tolist() == [1] * 4


def test_minimum_jerk_movements_give_their_known_measures(csv, tmp_path):
    result = kinematics(csv({r"elbow $\x$ (deg)": angles(), "target (deg)": 2 * angles()}))
    assert_known(result.table)
    assert result.table["direction"].tolist() == list("+−+−")
    assert result.markers["elbow_x_range_deg"] == pytest.approx(32.5, rel=0.01)
    assert any("commanded" in note and "target" in note for note in result.notes)
    assert len(result.save(tmp_path / "out")) == 5


def test_the_smoothness_of_a_whole_minimum_jerk_movement_is_the_known_one():
    phase = np.linspace(0, 1, 2001)
    speed = 30 * phase**2 * (1 - phase) ** 2
    assert log_jerk(speed[None], 2000) == pytest.approx(-np.log(720 / 1.875**2), abs=0.01)
    assert sparc(speed, 2000) == pytest.approx(-1.4, abs=0.01)


def test_uneven_rows_are_placed_by_their_times(csv):
    """The camera slows from 100 frames a second to 30, and jitters."""
    steps = np.linspace(0.01, 0.033, 650) * np.random.default_rng(0).uniform(0.6, 1.4, 650)
    times = np.cumsum(steps)
    path = csv({"elbow_rad": np.radians(angles(times))}, times, sep=";", decimal=",")
    assert_known(kinematics(path).table, 0.02)


@pytest.mark.parametrize(("rest", "lowest"), [(160, -180), (340, 0)])
def test_an_angle_that_wraps_round_gives_the_same_movements(csv, rest, lowest):
    wrapped = (angles() + rest - lowest) % 360 + lowest
    result = kinematics(csv({"wrist (deg)": np.where(TIMES == 7, np.nan, wrapped)}))
    assert_known(result.table)
    assert any("unwrapped" in note for note in result.notes)


def test_the_axes_of_a_position_or_a_gyroscope_make_one_signal(csv):
    rates, way = np.gradient(angles(), TIMES), {"x": 0.6, "y": 0.0, "z": -0.8}
    columns = {f"hand_{axis} (mm)": 200 + 10 * share * angles() for axis, share in way.items()}
    columns |= {f"Gyro {axis} (deg/s)": 1.5 + share * rates for axis, share in way.items()}
    signals = dict(list(kinematics(csv(columns)).table.groupby(["signal", "unit"])))
    assert set(signals) == {("hand", "cm"), ("Gyro", "deg")}
    for table in signals.values():
        assert_known(table)


def test_a_movement_in_jerks_is_one_movement_and_less_smooth(csv):
    reaches = [(1, 2, 45), (6, 0.7, 15), (6.6, 0.7, 15), (7.5, 0.7, 15)]
    noise = np.random.default_rng(0).normal(0, 0.02, len(TIMES))
    table = kinematics(csv({"angle": angles(reaches=reaches) + noise})).table
    assert table["speed_peaks"].tolist() == [1, 3]
    np.testing.assert_allclose(table["range"], 45, rtol=0.02)
    assert table["sparc"][1] < table["sparc"][0] - 0.5


def test_to_and_fro_with_no_rest_is_a_movement_each_way(csv):
    table = kinematics(csv({"angle": 20 * np.sin(np.pi * TIMES)})).table
    assert len(table) == 13
    np.testing.assert_allclose(table["range"], 40, rtol=0.01)


@pytest.mark.parametrize("spread", [0.0, 0.1, 5.0])
def test_noise_is_no_movement(csv, spread):
    with pytest.raises(NotApplicable, match="no whole movement"):
        kinematics(csv({"angle": np.random.default_rng(0).normal(30, spread, len(TIMES))}))


def test_a_movement_with_a_gap_is_left_out(csv):
    result = kinematics(csv({"angle": np.where(abs(TIMES - 5) < 0.3, np.nan, angles())}))
    np.testing.assert_allclose(result.table["range"], [40, 25, 10], rtol=0.01)
    assert any("cut off" in note for note in result.notes)


def test_events_name_the_movements_and_a_stimulated_one_makes_no_marker():
    raw = mne.io.RawArray(angles()[None], mne.create_info(["Joint elbow"], 100, "misc"), verbose=0)
    labels = ["A", "A", "stimulation/left", "B"]
    raw.set_annotations(mne.Annotations([0.5, 7, 8.2, 10], [0, 0, 1, 0], labels))
    result = kinematics(raw, Reading(cues="A=flex,B=extend"))
    assert result.table["cue"].tolist() == ["flex", "flex", "flex", "extend"]
    assert result.table["moved_by"].tolist() == ["self", "self", "stimulation", "self"]
    assert result.table["after_event_s"][0] == pytest.approx(1 - ABOVE_5_PERCENT / 2, abs=0.01)
    assert result.markers["joint_elbow_range_deg"] == pytest.approx((40 + 10) / 2, rel=0.01)


def test_a_column_that_says_nothing_of_itself_needs_its_unit(csv):
    path = csv({"thumb": angles()})
    with pytest.raises(NotApplicable, match="unit=deg"):
        kinematics(path)
    with pytest.raises(InputError, match="There are: thumb"):
        kinematics(path, signals=["toe"])
    with pytest.raises(InputError, match="cannot be 'inch'"):
        kinematics(path, unit="inch")
    assert_known(kinematics(path, unit="deg").table)


def test_an_exoskeletons_movements_are_measured_but_are_not_the_patients(self_paced_folder):
    result = kinematics(self_paced_folder, signals=["elbow"])
    assert len(result.table) >= 6 and set(result.table["moved_by"]) == {"device"}
    np.testing.assert_allclose(result.table["range"], 60, atol=2)
    np.testing.assert_allclose(result.table["sparc"], -1.4, atol=0.03)
    assert not result.markers and "Simulated" in result.figure.get_suptitle()


def test_commanded_angles_are_never_taken_for_measured(cued_folder):
    with pytest.raises(NotApplicable, match="measured no angle"):
        kinematics(cued_folder)
