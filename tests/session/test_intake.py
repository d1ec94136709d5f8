from types import SimpleNamespace

import numpy as np

from regrasp.session.keeping.intake import Intake
from regrasp.session.keeping.journal import Journal
from regrasp.session.recorder import Recorder
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Chunk
from regrasp.signals.origin import Origin
from regrasp.signals.quality.monitor import QualityMonitor
from tests.support import events

LAYOUT = Layout(("C3", "Cz", "C4", "Pz"), ("eeg",) * 4, 256.0)


def test_quality_that_is_judged_late_is_what_it_would_have_been_at_once(tmp_path):
    data = np.random.default_rng(0).normal(0, 1e-5, (4, 20 * 256))
    data[2, 6 * 256 :] = 0
    recorder, at_once, found = Recorder(tmp_path, LAYOUT, Origin(), 0.0), QualityMonitor(LAYOUT), []
    journal = Journal(recorder, print, "adaptive", Origin(), [], None, on_person=False)
    intake = Intake(SimpleNamespace(layout=LAYOUT, warnings=()), journal)
    for start in range(0, data.shape[1], 8):
        chunk = Chunk(data[:, start : start + 8], np.arange(start, start + 8) / 256)
        stimulated = 2000 <= start < 2100
        found += at_once.push(chunk.data, stimulated=stimulated)
        intake.take(chunk, stimulated=stimulated)
        if start % 56 == 0:
            intake.judge()
    intake.judge(is_last=True)
    recorder.close()

    ((sample, finding),) = found
    (logged,) = events(tmp_path, f"quality/{finding.status}")
    assert (int(logged["sample"]), logged["detail"]) == (sample, "C4")
    assert intake.quality.report() == at_once.report()
