import pytest

from regrasp.session.self_paced.onset_labels import parse_onset_labels
from regrasp.signals.errors import InputError


def test_onset_may_be_written_in_any_case():
    assert parse_onset_labels("go=Onset, S  1=onset") == ["go", "S 1"]
    assert parse_onset_labels(None) == []


def test_any_other_meaning_is_refused():
    with pytest.raises(InputError, match=r"cannot use --cues T1=left\. Write LABEL=onset"):
        parse_onset_labels("go=onset,T1=left")
