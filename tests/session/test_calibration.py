from dataclasses import replace

import numpy as np
import pytest

from regrasp.levels.schema import Level
from regrasp.session.calibration import calibration_epochs, cut_epochs, lead_s, stack, trial_length
from regrasp.session.cued.models import Models
from regrasp.session.first_model import fit_on_recordings
from regrasp.session.plan import Run
from regrasp.session.trial import Trial
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Marker
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.recording import Recording
from tests.session.scripted import Heard
from tests.support import two_class_trials

LEVEL = Level(name="test", title="Test", decoder={"name": "csp-lda"})
LAYOUT = Layout(("C3", "C4", "T7", "Pz"), ("eeg",) * 4, 128.0)
X, Y = two_class_trials(n_channels=4, seconds=7)
MARKERS = tuple(Marker(896 * index + 128, cue) for index, cue in enumerate(Y))
RECORDING = Recording("a.edf", LAYOUT, np.hstack(X), MARKERS)


def test_epochs_leave_out_stimulated_samples_void_trials_and_breaks():
    markers = [
        (64, "cue/left", 3.0),
        (1000, "cue/right"),
        (1200, "feedback/right"),
        (1240, "stimulation/right"),
        (2000, "cue/left"),
        (2300, "outcome/void"),
        (3000, "cue/left"),
        (3100, "signal-break"),
    ]
    recording = replace(RECORDING, markers=tuple(Marker(*marker) for marker in markers))
    first, second = cut_epochs(recording, CueMap(), LEVEL, ["C4"])
    assert np.isnan(first.data[0, :192]).all()
    assert np.array_equal(first.data[0, 192:], recording.data[1, : 64 + 384])
    assert np.array_equal(second.data[0], recording.data[1, 744:1200])


def test_another_order_and_spelling_of_the_channels_gives_the_same_model():
    layout = replace(LAYOUT, ch_names=("pz", "T3", "c4", "C3.."))
    other = replace(RECORDING, layout=layout, data=RECORDING.data[::-1])
    models = [
        fit_on_recordings(LEVEL, [each], CueMap(), LAYOUT, print) for each in (RECORDING, other)
    ]
    assert models[0].get_state() == models[1].get_state()


@pytest.mark.parametrize(
    ("change", "message"),
    [({"sfreq": 256.0}, "128 Hz and the signal at 256"), ({"ch_names": "abcd"}, "fewer than 2")],
)
def test_a_recording_that_does_not_fit_the_signal_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        fit_on_recordings(LEVEL, [RECORDING], CueMap(), replace(LAYOUT, **change), print)


def refit(trials, labels, *, felt_from=None, has_model=True):
    heard, run = Heard(), Run(1, 40, fit_after=True, teaches=True)
    models = Models(LEVEL, LAYOUT, heard, realtime=True)
    if has_model:
        models.begin_with(fit_on_recordings(LEVEL, [RECORDING], CueMap(), LAYOUT, print))
    for index, (samples, cue) in enumerate(zip(trials, labels, strict=True)):
        models.memory.push(samples)
        trial = Trial(index, run, str(cue), 896 * index + 128, 896 * index + 768)
        if felt_from:
            models.memory.note(Marker(trial.onset + felt_from, f"feedback/{cue}"))
            models.memory.note(Marker(trial.end, "feedback/off"))
        models.learn(trial, None)
    models.end_run(run)
    models.close()
    return heard.models, heard.warnings


def test_a_refit_in_play_equals_a_fit_on_the_recording():
    (from_file, from_play), _ = refit(X, Y)
    assert from_play.get_state() == from_file.get_state()


def test_nothing_after_the_first_feedback_reaches_the_refit():
    artefact = X.copy()
    artefact[Y == "left", 3, 128 + 192 : 768] *= 10
    states = [refit(trials, Y, felt_from=192)[0][1].get_state() for trials in (X, artefact)]
    assert states[0] == states[1]


@pytest.mark.parametrize(
    ("labels", "cause"),
    [(["left"] * 40, "40 left"), (["left", "left", "right", "right"] * 10, "chance")],
)
def test_the_last_model_stays_if_a_refit_fails(labels, cause):
    used, warnings = refit(X, labels)
    assert len(used) == 1
    assert cause in warnings[0]


def test_a_first_calibration_that_fails_is_a_fault():
    with pytest.raises(FaultError, match=r"Calibration failed.*0 of 4 work"):
        refit(np.zeros_like(X), Y, has_model=False)


def test_a_calibration_with_two_channels_of_one_name_is_refused():
    twice = replace(RECORDING, layout=replace(LAYOUT, ch_names=("C3", "C4", "c3.", "Pz")))
    with pytest.raises(InputError, match="more than one channel named"):
        fit_on_recordings(LEVEL, [twice], CueMap(), LAYOUT, print)


def test_each_recording_is_a_group_and_rest_is_kept_only_where_it_is_learnt():
    markers = [(300, "left"), (1000, "rest"), (1000, "decoy/right"), (1700, "right", 3.0)]
    recording = replace(RECORDING, markers=tuple(Marker(*marker) for marker in markers))

    def cut(name, hands="both"):
        level = Level(name="a", title="A", decoder={"name": name}, task={"hands": hands})
        return calibration_epochs([recording, recording], CueMap(), level, ["C3"])

    epochs, groups = cut("RestingEcho")
    assert [epoch.label for epoch in epochs] == ["left", "rest/right", "right"] * 2
    assert groups == [0, 0, 0, 1, 1, 1]
    assert np.isfinite(stack(epochs)).sum(axis=(1, 2)).tolist() == [896, 896, 640] * 2
    assert [epoch.label for epoch in cut("csp-lda")[0]] == ["left", "right"] * 2
    assert [epoch.label for epoch in cut("csp-lda", "left")[0]] == ["left", "rest"] * 2


def test_no_rest_is_taken_from_a_gap_with_stimulation_or_a_break():
    markers = [Marker(1280 * index, "left") for index in range(1, 5)]
    markers += [Marker(3600, "stimulation/left"), Marker(4900, "signal-break")]
    recording = replace(RECORDING, markers=tuple(sorted(markers, key=lambda each: each.sample)))
    level = Level(name="a", title="A", decoder={"name": "RestingEcho"})
    epochs, _ = calibration_epochs([recording], CueMap(), level, ["C3"])
    assert [epoch.uncued for epoch in epochs] == [False, True, False, False, False]


@pytest.mark.parametrize("decoder", ["adaptive", "csp-lda"])
@pytest.mark.parametrize(
    ("duration_s", "trial_s"), [(0, 5), (1.25, 5), (1.5, 5), (4.1, 4.1), (9, 5)]
)
def test_a_cue_pictures_duration_is_not_the_trials(decoder, duration_s, trial_s):
    level = Level(name="test", title="Test", decoder={"name": decoder})
    assert trial_length(level, duration_s, 100) == round(100 * trial_s)


def test_the_lead_holds_the_decoders_window():
    long = Level(name="a", title="A", decoder={"name": "csp-lda", "window_s": 3.5})
    assert (lead_s(LEVEL), lead_s(long)) == (2, 3.5)
