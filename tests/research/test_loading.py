import shutil
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from regrasp.hardware.safety.messages import JointAngle, Report
from regrasp.research.loading import load_session
from regrasp.session.events import Decision, Event
from regrasp.signals.chunk import RawSamples, RawStream
from regrasp.signals.errors import InputError
from tests import support
from tests.research.conftest import simulate
from tests.research.recorded import CLOCK_START, SFREQ, TRIAL, noise, record

FOLDERS = ["cued_folder", "self_paced_folder", "emg_folder"]


def read_everything(session):
    parts = ("raw", "events", "trials", "decisions", "commands", "joints", "joined", "notes")
    return [getattr(session, part) for part in parts]


def check_trials_against_summary(session):
    """The table is built from the events, and the summary by the engine from its own trials."""
    played = session.trials[~session.trials["scripted"]]
    stated = pd.DataFrame(session.summary["trials"])
    assert len(stated) > 0
    for column in ("trial", "run", "onset", "cue", "outcome", "points"):
        assert played[column].tolist() == stated[column].tolist(), column
    assert session.trials["scripted"].sum() == session.summary["calibration_trials"]


@pytest.mark.parametrize("fixture", FOLDERS)
def test_a_session_holds_what_pyxdf_reads_and_the_engine_counted(fixture, request):
    folder = request.getfixturevalue(fixture)
    session, streams = load_session(folder), support.streams(folder)
    signal = streams[session.layout.stream_type]
    assert np.array_equal(session.raw.get_data(), signal["time_series"].T)
    decided = session.decisions.drop(columns=["onset", "trial"]).to_numpy()
    assert np.array_equal(decided, streams["Decisions"]["time_series"], equal_nan=True)
    assert set(session.decisions["trial"].dropna()) <= set(session.trials["trial"])
    check_trials_against_summary(session)
    epochs = session.epochs(-1, 2)
    assert epochs.metadata["trial"].tolist() == session.trials["trial"].tolist()
    last = session.trials.iloc[-1]
    assert np.array_equal(
        epochs[last["cue"]].get_data(tmin=0)[-1, :, 0], signal["time_series"][last["sample"]]
    )
    assert session.simulated
    assert session.notes == []


def test_stimulation_is_a_span_that_holds_its_pulses(cued_folder):
    session = load_session(cued_folder)
    bursts = [x for x in session.raw.annotations if x["description"].startswith("stimulation/")]
    bursts = [x for x in bursts if x["duration"]]
    assert len(bursts) == session.summary["stimulations"] > 0
    pulses = np.array([pulse.time for pulse in support.pulses(cued_folder)]) - session.stamps[0]
    within = [(pulses > x["onset"] - 0.01) & (pulses < x["onset"] + x["duration"]) for x in bursts]
    assert np.any(within, axis=0).all()
    assert all(each.any() for each in within)
    around = session.epochs(-0.5, 0.5, around="stimulation_onset")
    assert len(around) == session.trials["stimulated"].sum()
    assert session.commands.query("kind == 'commanded'")["current_ma"].max() == 20
    assert np.isfinite(session.raw.info["chs"][0]["loc"][:3]).all()


def test_the_measured_elbow_moves_after_each_detection(self_paced_folder):
    session = load_session(self_paced_folder)
    measured = session.joints.dropna(subset="measured_deg")
    hits = session.trials.query("outcome == 'hit'")
    assert len(hits) > 2
    for start in hits["movement_onset"]:
        before, after = np.interp([start, start + 2.5], measured["onset"], measured["measured_deg"])
        assert abs(after - before) > 30
    assert session.affected == "right"


def test_a_lesson_opens_with_no_decisions(tmp_path):
    session = load_session(simulate(tmp_path, "first-steps", rehearse=False, runs=None))
    read_everything(session)
    assert set(session.trials["run_kind"]) == {"lesson"}
    assert session.decisions.empty and session.commands.empty and session.joints.empty
    with pytest.raises(InputError, match=r"No trial .* 'stimulation_onset'"):
        session.epochs(around="stimulation_onset")
    with pytest.raises(InputError, match="Choose from onset, shown_at"):
        session.epochs(around="cue")


@pytest.mark.slow
def test_a_killed_session_opens(tmp_path, quick_level):
    arguments = ("play", quick_level, "--source", "simulated", "--headless", "--fast")
    with support.running(*arguments, "--trials", 200, "--out", tmp_path) as process:
        folder = support.session_in(tmp_path)
        support.wait_until(lambda: len(support.events(folder, "cue/")) >= 4)
        process.kill()
        process.wait()
    session = load_session(folder)
    read_everything(session)
    assert session.summary["ended"] == "interrupted"
    assert "did not close" in session.notes[0]
    assert len(session.epochs(0, 1)) >= 3


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    def more(recorder):
        recorder.add_decision(Decision(200, {"left": 0.7, "right": 0.2, "rest": 0.1}))
        moving = Report(CLOCK_START + 2, "commanded", "left", joints=(JointAngle("thumb", 5.0),))
        recorder.add_report(moving, "maestro:emulated")

    return record(tmp_path_factory.mktemp("whole") / "session", more=more)


@given(share=st.floats(0, 1), of_table=st.floats(0, 1), zeros=st.sampled_from([0, 5000]))
def test_files_cut_at_any_byte_give_their_start_or_a_clear_error(
    whole, tmp_path_factory, share, of_table, zeros
):
    """After a power cut, a file may end in zeros."""
    folder = shutil.copytree(whole, tmp_path_factory.mktemp("cut") / "session")
    for name, part in (("session.xdf", share), ("events.tsv", of_table), ("summary.json", share)):
        content = (whole / name).read_bytes()
        (folder / name).write_bytes(content[: round(part * len(content))] + bytes(zeros))
    session = load_session(folder)
    try:
        read_everything(session)
    except InputError as error:
        assert share < 0.25, error
        return
    n_samples = session.raw.n_times - bool(zeros)  # the last may be part zeros
    assert np.array_equal(session.raw.get_data()[:, :n_samples], noise()[:, :n_samples])
    assert n_samples >= min(400, (share - 0.25) * 400 / 0.75)
    labels = session.events["trial_type"].tolist()
    assert labels == [event.trial_type for event in TRIAL][: len(labels)]


def test_an_unclosed_table_is_sorted_and_completed(tmp_path):
    events = [
        Event(100, "cue/left", 2.0, run=1, trial=1, detail="feedback"),
        Event(150, "stimulation/left", 0, 1, 1, 14, "p24:COM3", written_at=1.495),
        Event(151, "confirmed/stimulation/left", 0, 1, 1, written_at=1.495, answered_at=1.503),
        Event(102, "shown", trial=1, value=1.017),
    ]
    folder = record(tmp_path / "session", events=events)
    (folder / "events.tsv").unlink()
    (folder / "summary.json").unlink()
    session = load_session(folder)
    burst = session.events.iloc[2]
    assert (burst["trial_type"], burst["answered_at"]) == ("stimulation/left", 1.503)
    assert burst["duration"] == 2.5
    trial = session.trials.iloc[0]
    assert (trial["outcome"], trial["shown_at"], trial["stimulated"]) == ("unfinished", 1.017, True)
    assert session.patient == "P01"


def test_a_table_that_a_spreadsheet_saved_does_not_change_the_events(tmp_path):
    folder = record(tmp_path / "session")
    before, table = load_session(folder).events, folder / "events.tsv"
    table.write_text(table.read_text().replace(".", ",").replace("\n", "\r\n"), "utf-8-sig")
    pd.testing.assert_frame_equal(load_session(folder).events, before)


def test_decimal_commas_in_one_column_lose_no_value(tmp_path):
    folder = record(tmp_path / "session", events=[Event(100, "difficulty", value=0.25)])
    table = folder / "events.tsv"
    table.write_text(table.read_text().replace(".000000", "").replace(".", ","))
    assert load_session(folder).events["value"].tolist() == [0.25]


@pytest.mark.parametrize("has_table", [True, False])
def test_text_that_looks_like_a_formula_loads_as_it_was_given(tmp_path, has_table):
    texts = ["=1+1", "'=1", "\uff0b1", "marker/a,-1", '"open']
    folder = record(tmp_path / "session", events=[Event(1, text, detail=text) for text in texts])
    if not has_table:
        (folder / "events.tsv").unlink()
    events = load_session(folder).events
    assert events["trial_type"].tolist() == events["detail"].tolist() == texts


def test_a_session_of_a_newer_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"format 2, from a newer Regrasp.*Update"):
        load_session(record(tmp_path / "session", format_version=2))


def test_a_moved_session_says_where_it_is(tmp_path):
    folder = record(tmp_path / "session", session="/elsewhere/session")
    assert load_session(folder).summary["session"] == str(folder)


def test_a_damaged_origin_is_explained(tmp_path):
    path = record(tmp_path / "session") / "session.xdf"
    path.write_bytes(path.read_bytes().replace(b"signal_id", b"signal_if"))
    with pytest.raises(InputError, match="whose signal it is"):
        _ = load_session(path).simulated


def test_damage_within_the_file_moves_no_later_sample(tmp_path):
    data = noise(2, 3000)
    folder = record(tmp_path / "session", data=data)
    with (folder / "session.xdf").open("r+b") as file:
        file.seek(15_000)
        file.write(bytes(2000))
    session = load_session(folder)
    read = session.raw.get_data()
    assert np.array_equal(read[:, 1100:], data[:, 1100:])
    assert np.isnan(read[:, 600:900]).all()
    assert "damaged" in session.notes[0]


def test_no_epoch_spans_a_gap_or_a_break(tmp_path):
    data = noise(3, 1000)
    data[0, 320:330] = data[2] = np.nan
    cues = [Event(200 * n - 100, "cue/left", 1, 1, n, detail="feedback") for n in (1, 2, 3, 4)]
    events = [*cues, Event(550, "signal-break")]
    session = load_session(
        record(tmp_path / "s", names=("C3", "C4", "Cz"), data=data, events=events)
    )
    assert session.epochs(0, 1).metadata["trial"].tolist() == [1, 4]


@pytest.mark.parametrize("step_back_s", [0, 30])
def test_reports_and_joined_streams_lie_on_their_sample_despite_drift(tmp_path, step_back_s):
    times = CLOCK_START + np.arange(6000) / (1.01 * SFREQ)
    times[4000:] -= step_back_s
    samples = np.array([100, 2000, 3900, 4100, 5900])

    def more(recorder):
        stream = RawStream("Arm", "EMG", ({"label": "biceps"},), 0.0)
        for sample in samples:
            recorder.add_report(Report(times[sample], "armed"), "p24:emulated")
            recorder.add_raw(RawSamples(stream, np.array([[sample * 1.0]]), times[[sample]]))

    session = load_session(record(tmp_path / "s", data=noise(2, 6000), times=times, more=more))
    assert session.commands["onset"].tolist() == pytest.approx(samples / SFREQ)
    assert session.joined["Arm"]["onset"].tolist() == pytest.approx(samples / SFREQ)
    assert session.joined["Arm"]["biceps"].tolist() == samples.tolist()


@pytest.mark.parametrize("n_zeros", [0, 20_000])
def test_the_samples_are_held_once(tmp_path, n_zeros):
    """After a power cut, the last chunk may be zeros, and so shorter than it says."""
    names = [f"EEG {number}" for number in range(64)]
    folder = record(tmp_path / "s", names=names, data=noise(64, 50_000))
    with (folder / "session.xdf").open("r+b") as file:
        file.seek(-n_zeros, 2)
        file.write(bytes(n_zeros))
    session = load_session(folder)
    tracemalloc.start()
    size = session.samples().nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * size


def test_a_wrong_path_says_what_to_give(tmp_path):
    folder = record(tmp_path / "sessions" / "first")
    assert load_session(folder / "events.tsv").folder == folder
    with pytest.raises(InputError, match="There is no folder"):
        load_session(tmp_path / "nowhere")
    with pytest.raises(InputError, match=r"one session's folder, such as .*first"):
        load_session(tmp_path / "sessions")
