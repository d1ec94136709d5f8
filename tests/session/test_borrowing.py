"""Sessions that borrow from a cohort: their replays, and the days after an erasure. Simulated."""

import json
from pathlib import Path

import numpy as np
import pytest

from regrasp.decoding.adaptive.packing import pack
from regrasp.decoding.model_file import load_model
from regrasp.research import evaluate
from regrasp.session import play as playing
from regrasp.session.options import PlayOptions
from regrasp.signals.errors import InputError
from tests.session.lenders import SIMULATED, cohort_of, profile_file
from tests.support import QUICK_LEVEL, regrasp, regrasp_json, streams


@pytest.fixture(scope="module")
def play(tmp_path_factory):
    out = tmp_path_factory.mktemp("sessions")
    (out / "level.toml").write_text(QUICK_LEVEL + "[runs]\ncalibration = 1\n")
    usual = {"level": str(out / "level.toml"), "source": SIMULATED, "out": out}
    usual |= {"trials": 3, "runs": 1, "headless": True, "fast": True}
    with pytest.MonkeyPatch.context() as patch:  # the scalp maps would take most of the time
        patch.setattr("regrasp.session.keeping.model_archive.ModelArchive._draw", lambda *_: None)
        yield lambda **options: playing.play(PlayOptions(**usual | options))


@pytest.fixture(scope="module")
def first_day(play, tmp_path_factory):
    """It calibrates with a cohort of four, which is then emptied."""
    cohort = cohort_of(tmp_path_factory.mktemp("clinic") / "cohort", [1, 2, 3, 4])
    summary = play(cohort=cohort.folder, trials=24)
    for member in cohort.read()[0]:
        cohort.erase(member.code)
    return summary


def model(summary, number=1):
    return load_model(Path(summary["session"]) / f"model-{number}.json")[1].model_


def assert_replays(play, summary, **options):
    folder = summary["session"]
    again = play(level=f"{folder}/level.toml", source=folder, trials=None, runs=None, **options)
    decisions = [streams(each["session"])["Decisions"]["time_series"] for each in (again, summary)]
    assert np.array_equal(*decisions)
    assert pack(model(again, 2)) == pack(model(summary, 2))


@pytest.mark.slow
def test_a_session_says_how_many_it_borrowed_from_and_never_whom(first_day):
    assert first_day["cohort"] == {"offered": 4, "borrowed": 4}
    assert model(first_day).borrowed
    for path in Path(first_day["session"]).iterdir():
        assert b"lender" not in path.read_bytes().lower()


@pytest.mark.slow
def test_a_session_that_calibrated_with_a_cohort_replays_without_it(play, first_day):
    assert_replays(play, first_day)


def test_a_session_that_carried_a_model_replays_without_the_cohort(play, first_day, tmp_path):
    cohort = cohort_of(tmp_path / "cohort", [1, 2, 3])
    today = play(source=f"{SIMULATED},day=2", model=first_day["session"], cohort=cohort.folder)
    assert today["cohort"]["borrowed"] == 3
    assert_replays(play, today, model=f"{today['session']}/model-1.json")


def test_after_an_erasure_the_model_is_that_of_a_cohort_that_never_had_them(
    play, first_day, tmp_path
):
    def carried(summary, cohort):
        start = f"{summary['session']}/model-1.json"
        return play(source=f"{SIMULATED},day=2", trials=1, model=start, cohort=cohort)

    alone = carried(first_day, None)
    assert (alone["cohort"], model(alone).borrowed) == (None, {})
    assert "forgets what it had borrowed" in alone["warnings"][0]

    had, never = cohort_of(tmp_path / "had", [1, 2, 3, 5]), cohort_of(tmp_path / "no", [1, 2, 3])
    before, clean = carried(alone, had.folder), model(carried(alone, never.folder))
    had.erase("Lender5")
    after = model(carried(before, had.folder))
    for part in ("borrowed", "readout"):
        was, now, wanted = (pack(getattr(each, part)) for each in (model(before), after, clean))
        assert was != now == wanted


def test_a_patient_is_told_when_the_others_are_too_few_to_borrow_from(play, first_day, tmp_path):
    cohort = cohort_of(tmp_path / "cohort", [1, 2, 3])
    patient = str(profile_file(tmp_path, "Lender1"))
    summary = play(calibrate=[first_day["session"]], cohort=cohort.folder, patient=patient)
    assert summary["cohort"] == {"offered": 2, "borrowed": 0}
    assert any("takes 3 shares, and it has 2" in warning for warning in summary["warnings"])


def test_what_cannot_borrow_is_refused(play, data, tmp_path):
    folder = cohort_of(tmp_path / "cohort", [1]).folder
    real = {"source": str(data / "physionet" / "S042R11.edf"), "cues": "T1=left,T2=right"}
    for options, message in (
        ({"decoder": "csp-lda"}, "csp-lda cannot borrow"),
        ({"cohort": tmp_path / "absent"}, "no cohort's folder"),
        (real, "whose own share to leave out"),
    ):
        with pytest.raises(InputError, match=message):
            play(**{"cohort": folder} | options)


def test_evaluate_borrows_but_for_the_patients_own_share(play, first_day, tmp_path):
    folder = cohort_of(tmp_path / "cohort", [1, 2, 3, 4]).folder
    files = first_day["session"], play(source=f"{SIMULATED},day=3", trials=9, runs=0)["session"]
    alone, helped = evaluate(*files), evaluate(*files, cohort=folder, patient="lender4")
    assert (alone["cohort"], helped["cohort"]) == (None, {"offered": 3, "borrowed": 3})
    assert alone["trials"] != helped["trials"]


@pytest.mark.slow
def test_the_commands_add_list_and_erase(first_day, tmp_path):
    folder, patient = tmp_path / "cohort [1]", profile_file(tmp_path, "P1", consent=None)
    add = ["cohort", "add", folder, first_day["session"], "--patient", patient]
    refused = regrasp(*add, "--json")
    assert (refused.returncode, folder.exists()) == (2, False)
    assert "cohort_consent" in json.loads(refused.stdout)["error"]
    profile_file(tmp_path, "P1")
    added = regrasp_json(*add)["patient"]
    assert (added["code"], added["consented"], added["simulated"]) == ("P1", "2025-03-31", True)
    assert regrasp_json("cohort", "list", folder)["patients"] == [added]
    assert "P1 is erased" in regrasp("cohort", "erase", folder, "P1").stdout
    assert not list(folder.iterdir())
