from pathlib import Path

import numpy as np
import pytest

from regrasp.session.events import Event
from regrasp.session.recorder import Recorder, make_folder
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Chunk
from regrasp.signals.errors import FaultError, InputError
from regrasp.signals.origin import Origin
from regrasp.signals.recording import read_recording
from tests.support import events, wait_until

LAYOUT = Layout(("C3", "EMG"), ("eeg", "emg"), 100.0)
ORIGIN = Origin(patient="P017", feedback_felt=True)
CHUNK = Chunk(np.random.default_rng(0).normal(size=(2, 300)), 10_000 + np.arange(300) / 100)


@pytest.fixture
def recorder(tmp_path):
    recorder = Recorder(tmp_path, LAYOUT, ORIGIN, 10_000)
    yield recorder
    recorder.close()


def test_the_files_open_while_they_are_being_written(recorder, tmp_path):
    recorder.add_samples(CHUNK)
    recorder.add_event(Event(120, "cue/left", 1.5, run=1, trial=1))
    wait_until(lambda: (tmp_path / "events.tsv").exists() and events(tmp_path))
    recording = read_recording(tmp_path)
    assert np.array_equal(recording.data, CHUNK.data)
    assert (recording.layout, recording.origin) == (LAYOUT, ORIGIN)
    assert [(m.sample, m.label, m.duration) for m in recording.markers] == [(120, "cue/left", 1.5)]
    assert "not closed" in recording.warnings[0]


def test_the_closed_table_is_in_order_and_each_cue_has_its_frame(recorder, tmp_path):
    recorder.add_samples(CHUNK)
    recorder.add_event(Event(200, "phase/rest"))
    recorder.add_event(Event(120, "cue/left", trial=1))
    recorder.add_shown(1, 10_001.234)
    recorder.close()
    rows = [(float(e["onset"]), e["trial_type"], e["shown_at"]) for e in events(tmp_path)]
    assert rows == [(1.2, "cue/left", "1.234"), (1.23, "shown", "n/a"), (2, "phase/rest", "n/a")]


def test_text_stays_one_cell_of_text(recorder, tmp_path):
    recorder.add_event(Event(0, "marker/a\tb\r\nü", detail="=1+1"))
    recorder.add_event(Event(1, "pause", detail='"open quote'))
    recorder.close()
    rows = [(event["trial_type"], event["detail"]) for event in events(tmp_path)]
    assert rows == [("marker/a b ü", "'=1+1"), ("pause", "'\"open quote")]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_a_fault(tmp_path):
    (tmp_path / "session.xdf").symlink_to("/dev/full")
    recorder = Recorder(tmp_path, LAYOUT, ORIGIN, 0)
    recorder.close()
    with pytest.raises(FaultError, match="No space left"):
        recorder.check()


def test_a_folder_never_replaces_another(tmp_path):
    assert len({make_folder(tmp_path / "new", "level") for _ in range(3)}) == 3
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="--out"):
        make_folder(tmp_path / "file", "level")
