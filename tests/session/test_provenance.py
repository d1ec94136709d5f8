import pytest

from regrasp.session.provenance import check_provenance
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin

TODAY = Origin(patient="P017")


@pytest.mark.parametrize(
    ("stranger", "name"), [(Origin(patient="P018"), "P018"), (Origin(simulated=True), "simulated")]
)
def test_a_strangers_model_never_stimulates_a_person(stranger, name):
    assert name in check_provenance([stranger], TODAY, on_person=False)[0]
    with pytest.raises(InputError, match=f"fitted on .*{name}"):
        check_provenance([Origin(patient="P017"), stranger], TODAY, on_person=True)


def test_a_patients_own_sessions_and_unnamed_recordings_serve():
    assert check_provenance([Origin(patient="P017"), Origin()], TODAY, on_person=True) == []


def test_a_signal_that_would_flatter_the_model_is_pointed_out():
    assert "flatter" in check_provenance([TODAY], TODAY, on_person=False)[0]
    with pytest.raises(InputError, match="twice"):
        check_provenance([TODAY, TODAY], Origin(), on_person=False)
