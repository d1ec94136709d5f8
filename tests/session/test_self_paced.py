import numpy as np
import pytest

from regrasp.session.devices.output import Limb
from regrasp.session.events import Event
from regrasp.session.run_models import without_pauses
from regrasp.session.self_paced.marked import MarkedOnsets
from regrasp.session.self_paced.own_time import OwnTime
from regrasp.session.self_paced.sensor import OnsetSensor
from regrasp.signals.chunk import SIGNAL_BREAK, Marker
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import FaultError
from tests.session.whole_runs import SFREQ, Dictated, LastRowGate, Rig

CHANNELS = ("Score", "Gyro", "Muscle")


def own_time(ch_names=CHANNELS, false_per_minute=1.0, **options):
    def begin(stage, layout):
        return OwnTime(stage, 0, OnsetSensor("auto", layout, "right"))

    return Rig(begin, ch_names, Dictated(["Score"], false_per_minute=false_per_minute), **options)


def patient(rig, score=(), gyro=(), muscle=()):
    """Each channel is high in its spans, which are in seconds from the cue."""

    def signal(time):
        since = rig.since_cue(time) + 1e-6
        return [any(a <= since < b for a, b in spans) for spans in (score, gyro, muscle)]

    return signal


def waits(rig, prefix="feedback/right"):
    return [time - cue for cue, time in zip(rig.times("cue/"), rig.times(prefix), strict=False)]


@pytest.mark.parametrize("chunk", [1, 7, 20])
def test_an_intent_moves_the_arm_at_once_and_for_the_whole_movement(chunk):
    rig = own_time()
    rig.play(patient(rig, score=[(3, 3.3)], gyro=[(3.4, 4.4)]), chunk=chunk)
    assert rig.outcomes == ["hit", "hit"]
    assert waits(rig) == waits(rig, "movement/onset") == pytest.approx([3.2, 3.2])
    assert waits(rig, "feedback/off") == waits(rig, "target/reached") == pytest.approx([5.7, 5.7])
    figures = rig.figures["self_paced"]
    assert (figures["true_positive_rate"], figures["n_false"]) == (1, 0)
    assert figures["latency_ms"] == pytest.approx(-200, abs=60)
    assert figures["intents_per_minute"] == pytest.approx(60 / 3.2)


def test_with_no_intent_the_trial_times_out():
    rig = own_time(self_paced={"timeout_s": 6})
    rig.play(patient(rig, score=[(2, 2.05)], gyro=[(3, 4)]))
    assert rig.outcomes == ["miss", "miss"]
    assert waits(rig, "outcome/") == pytest.approx([6, 6])
    assert not any(feedback.side for feedback in rig.feedback)
    assert rig.figures["self_paced"]["true_positive_rate"] == rig.figures["score"] == 0


def test_the_therapists_threshold_takes_the_place_of_the_models():
    rig = own_time(self_paced={"threshold": 0.3})
    assert rig.play(lambda _: [0.4, 0, 0]).outcomes == ["hit", "hit"]
    assert own_time().play(lambda _: [0.4, 0, 0]).outcomes == ["miss", "miss"]


@pytest.mark.parametrize(
    ("rate", "threshold", "gated", "cause"),
    [
        (4, 0.7, False, None),
        (5, None, False, "5.0 false detections a minute"),
        (1, 0.3, False, "under the model's own, 0.500"),
        (5, 0.3, True, None),
    ],
)
def test_a_model_that_often_fires_at_rest_needs_the_gate_to_move_a_person(
    rate, threshold, gated, cause
):
    rig = own_time(false_per_minute=rate, self_paced={"threshold": threshold}, gates={"emg": gated})
    assert rig.play(lambda _: [1, 0, 1]).outcomes == ["hit", "hit"]
    assert {trial.trusted for trial in rig.protocol.trials} == {cause is None}
    assert {cause in each for each in rig.heard.warnings} == ({True} if cause else set())


def test_nothing_moves_in_a_catch_trial_and_it_looks_the_same_to_its_end():
    rig = own_time(runs={"trials": 5, "feedback_rest": 0.2})
    rig.play(patient(rig, score=[(3, 4)]))
    assert sorted(rig.outcomes) == ["false", "hit", "hit", "hit", "hit"]
    catch = rig.protocol.trials[rig.outcomes.index("false")]
    assert (catch.end - catch.onset, catch.score.points) == (15 * SFREQ, 0)
    assert not any(feedback.side for feedback in rig.feedback if feedback.trial is catch)
    assert (rig.figures["hit_rate"], rig.figures["false_activation_rate"]) == (1, 1)


@pytest.mark.parametrize(
    ("score", "muscle", "moves_at", "n_rejected"),
    [
        ([(3, 3.3)], [(3.8, 5)], [3.9], 0),
        ([(3, 3.3)], [(2, 5)], [3.2], 0),
        ([(3, 3.3)], [(4.5, 6)], [], 1),
        ([], [(3, 6)], [], 0),
        ([(1, 1.3), (3, 3.3)], [(3, 5)], [3.2], 1),  # a rejected one starts no refractory period
    ],
)
def test_the_gate_has_a_second_to_confirm(score, muscle, moves_at, n_rejected):
    rig = own_time(gate=LastRowGate(), runs={"trials": 1})
    rig.play(patient(rig, score=score, muscle=muscle))
    assert waits(rig) == pytest.approx(moves_at)
    assert rig.figures["self_paced"]["n_rejected_by_gates"] == n_rejected


def test_no_trial_opens_within_the_refractory_period():
    rig = own_time(self_paced={"refractory_s": 20}).play(lambda _: [1, 0, 0])
    assert rig.times("cue/")[1] - rig.times("detection")[0] == pytest.approx(20)


def test_fixation_varies_within_its_jitter_and_has_no_beep():
    rig = own_time(runs={"trials": 8}, timing={"fixation_s": 4}).play(lambda _: [1, 0, 0])
    lengths = np.subtract(rig.times("cue/"), rig.times("phase/fixation"))
    assert 4 <= lengths.min() < lengths.max() - 0.5 < 6
    assert not rig.times("phase/ready")


def test_a_pause_or_a_gap_ends_the_movement_and_the_trial_comes_again():
    rig = own_time()
    while not rig.protocol.moving:
        rig.play(lambda _: [1, 0, 0], 0.1)
    rig.protocol.pause("Paused.")
    assert rig.protocol.feedback(0).side is None
    rig.play(lambda _: [1, 0, 0], 10).protocol.resume()
    while not rig.protocol.moving:
        rig.play(lambda _: [1, 0, 0], 0.1)
    assert rig.play(lambda _: [np.nan, 0, 0], 0.1).protocol.feedback(0).side is None
    assert rig.play(lambda _: [1, 0, 0]).outcomes == ["void", "void", "hit", "hit"]


def test_a_trial_with_no_usable_signal_is_void_and_no_miss():
    rig = own_time().play(lambda _: [np.nan, 0, 0], 25)
    assert rig.protocol.trials[0].void_reason == "the signal is flat"


def test_stimulation_hides_onsets_and_never_reaches_the_filters():
    rig = own_time()
    signal = patient(rig, score=[(3, 3.3)], gyro=[(3.4, 4.4)])

    def stimulated(time):
        if rig.protocol.moving:
            rig.protocol.trial.stimulated = True
            return [99, *signal(time)[1:]]
        return signal(time)

    figures = rig.play(stimulated).figures["self_paced"]
    assert (figures["n_onsets"], figures["n_false"], figures["n_unverified"]) == (0, 2, 2)
    assert np.nanmax(np.hstack(rig.protocol.models.decoder.streams[0].seen)) == 1


def test_a_rating_is_taken_only_when_asked_for():
    rig = own_time(self_paced={"rating_s": 4})
    rig.protocol.rate(1)
    while rig.protocol.view.phase != "rating":
        rig.play(lambda _: [1, 0, 0], 0.1)
    rig.protocol.rate(4)
    rig.protocol.rate(2)
    figures = rig.play(lambda _: [1, 0, 0]).figures
    assert [trial["rating"] for trial in figures["trials"]] == [4, None]
    assert figures["self_paced"]["rating"] == 4


def test_the_elbows_target_changes_only_once_it_is_reached():
    rig = own_time(task={"movement": "elbow"}, runs={"trials": 4})
    rig.play(lambda _: [len(rig.protocol.trials) != 2, 0, 0])
    assert [trial.action for trial in rig.protocol.trials] == ["flex", "extend", "extend", "flex"]
    extents = [view.extent for view in rig.views]
    assert (extents[0], extents[-1]) == (0, 1)
    assert np.abs(np.diff(extents)).max() < 0.1


@pytest.mark.parametrize(("mode", "drives"), [("user-driven", False), ("user-triggered", True)])
def test_calibration_marks_the_sensors_onsets(mode, drives):
    rig = own_time(calibrates=True, self_paced={"calibration": mode}, runs={"feedback": 0})
    rig.play(patient(rig, gyro=[(3, 4)]))
    (recording,) = rig.fitted_on
    onsets = [marker.sample / SFREQ for marker in recording.markers if marker.label == "onset"]
    assert onsets == pytest.approx([cue + 3 for cue in rig.times("cue/")], abs=0.06)
    assert waits(rig, "scripted/right") == pytest.approx([3.1, 3.1], abs=0.06)
    assert any(feedback.side for feedback in rig.feedback) == drives


def test_onsets_can_come_from_the_exoskeleton():
    rig = own_time(("Score",), calibrates=True, task={"movement": "elbow"}, runs={"feedback": 0})
    angle = 0.0

    def pushing(time):
        nonlocal angle
        angle += 0.1 * (3 <= rig.since_cue(time) < 4)
        rig.protocol.feel(Limb(angle / 60, angle))
        return [0]

    rig.play(pushing, chunk=2)
    assert waits(rig, "onset") == pytest.approx([3, 3], abs=0.08)
    assert rig.views[-1].extent == pytest.approx(20 / 60, abs=0.01)


def test_calibration_with_nothing_to_show_an_onset_says_so():
    with pytest.raises(FaultError, match="nothing shows it"):
        own_time(("Score",), calibrates=True).play(lambda _: [0])


def test_a_pause_in_calibration_is_not_learnt_as_rest():
    rig = own_time(calibrates=True, runs={"feedback": 0})
    rig.play(lambda _: [0, 0, 0], 8).protocol.pause("Paused.")
    rig.play(lambda _: [7, 0, 0], 10).protocol.resume()
    data = without_pauses(rig.play(lambda _: [0, 0, 0]).fitted_on[0]).data[0]
    assert np.nanmax(data) == 0
    assert np.isnan(data).sum() == pytest.approx(13 * SFREQ, abs=10)


@pytest.mark.parametrize("live", [False, True])
def test_marked_onsets_are_each_a_hit_or_a_miss(live):
    onsets, intents = (
        [10, 20, 32, 50],
        [10.3, 30, 49.2],
    )  # the one at 32 s is in a refractory period

    def begin(stage, layout):
        known = [] if live else [round(onset * SFREQ) for onset in onsets]
        return MarkedOnsets(stage, CueMap({"go": "onset"}), known)

    rig = Rig(begin, ("Score",), Dictated(["Score"]), runs={"trials": 4})

    def signal(time):
        if live and time in onsets:
            rig.protocol.mark(Marker(round(time * SFREQ), "go"))
        return [any(start <= time < start + 0.4 for start in intents)]

    figures = rig.play(signal, 60).figures
    rows = [(row["onset"], row["cue"], row["outcome"]) for row in figures["trials"]]
    assert rows == [
        (10, "right", "hit"),
        (20, "right", "miss"),
        (30.2, "rest", "false"),
        (32, "right", "miss"),
        (50, "right", "hit"),
    ]
    assert rig.times("feedback/right") == pytest.approx([10.5, 30.2, 49.4])
    assert (figures["hit_rate"], figures["score"]) == (0.5, 2 * (10 + 20))
    assert figures["self_paced"]["false_positives_per_minute"] == pytest.approx(60 / 51.9)
    assert figures["self_paced"]["latency_ms"] == pytest.approx(-50)


def device_moves(rig, start, stop):
    """Plays on to `stop` seconds. The sensor and the decoder both feel the passive movement."""
    protocol = rig.protocol
    rig.play(lambda _: [0, 0, 0], start - protocol.position / SFREQ)
    protocol.note(Event(protocol.position, "exoskeleton/right"))
    rig.play(lambda _: [1, 1, 0], stop - start)
    protocol.note(Event(protocol.position, "exoskeleton/off"))
    return rig.play(lambda _: [0, 0, 0])


@pytest.mark.parametrize("calibrates", [False, True])
def test_an_exoskeleton_that_comes_home_in_the_wait_sets_nothing_off(calibrates):
    runs = {"trials": 1, "feedback": int(not calibrates)}
    rig = own_time(calibrates=calibrates, runs=runs, self_paced={"calibration": "user-triggered"})
    device_moves(rig, 10, 12)
    assert not any(feedback.side for feedback in rig.feedback)
    assert rig.outcomes == ["void", "miss"]
    assert rig.figures["self_paced"]["n_onsets"] == 0


def test_no_target_shows_while_a_device_moves_the_limb():
    rig = device_moves(own_time(runs={"trials": 1}), 4, 12)
    assert (rig.outcomes, rig.times("cue/")) == (["miss"], pytest.approx([13.5], abs=0.1))


def test_the_other_arms_sensor_shows_no_onset():
    names = ("Score", "Gyro left", "Gyro right")
    rig = own_time(names, calibrates=True, runs={"feedback": 0})
    rig.play(patient(rig, gyro=[(3, 4)], muscle=[(8, 9)]))
    assert waits(rig, "onset") == pytest.approx([8, 8], abs=0.06)
    assert waits(rig, "scripted/right") == pytest.approx([8.1, 8.1], abs=0.06)


def test_calibration_earns_no_hits_and_no_points():
    runs = {"trials": 4, "feedback": 0, "calibration_rest": 0.25}
    rig = own_time(calibrates=True, runs=runs)
    rig.play(lambda t: [0, rig.protocol.cue == "right" and 3 <= rig.since_cue(t) < 4, 0])
    view = rig.protocol.view
    assert len(rig.times("scripted/right")) == 3
    assert (view.hits, view.played, view.score) == (0, 0, 0)


def marked(**options):
    def begin(stage, layout):
        return MarkedOnsets(stage, CueMap({"go": "onset"}), [])

    return Rig(begin, CHANNELS, Dictated(["Score"]), **options)


def test_a_pause_does_not_end_the_refractory_period():
    rig = marked().play(lambda _: [1, 0, 0], 1)
    rig.protocol.pause("Paused.")
    rig.play(lambda _: [1, 0, 0], 1).protocol.resume()
    assert rig.play(lambda _: [1, 0, 0], 5).times("feedback/right") == pytest.approx([0.2, 5.4])


@pytest.mark.parametrize(("is_broken", "n_movements"), [(False, 1), (True, 0)])
def test_no_detection_is_confirmed_across_a_break(is_broken, n_movements):
    rig = marked(gate=LastRowGate()).play(lambda _: [1, 0, 0], 0.35)
    if is_broken:
        rig.protocol.mark(Marker(rig.protocol.position, SIGNAL_BREAK))
    assert len(rig.play(lambda _: [0, 0, 1], 2).times("feedback/right")) == n_movements


def test_marked_onsets_are_not_listened_for_while_a_device_moves_the_limb():
    assert device_moves(marked(), 10, 12).times("feedback/right") == []
