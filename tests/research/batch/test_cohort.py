import os
import shutil

import numpy as np
import pandas as pd
import pytest

from regrasp.research import analyze
from regrasp.research.analysis.result import Result
from regrasp.research.batch.finding import find, named
from regrasp.research.batch.gathering import gather
from regrasp.research.batch.job import Failure, Job, work
from regrasp.research.batch.parcel import pack, unpack
from regrasp.research.batch.runner import Batch, Runner
from regrasp.signals.errors import InputError
from tests.research.batch.conftest import save_recording
from tests.research.recorded import record
from tests.support import regrasp, regrasp_json

QUICK = {"kinds": ("accuracy",), "accuracy": {"permutations": 99, "step_s": 1, "folds": 3}}


def erd(paths, **options):
    return analyze("erd", paths, **({"jobs": 1} | options))


def markers_of(paths, out, progress=lambda done, total: None, **settings):
    jobs = {n: Job("markers", str(p), settings=QUICK | settings) for n, p in named(paths).items()}
    return Runner(out, 1, None, progress).run(jobs)


class Fatal(dict):
    """Settings that end the worker which unpacks them, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.slow
def test_a_cohort_gives_each_sessions_own_figures_and_reports_a_bad_one(people, tmp_path):
    (people / "broken.edf").write_bytes(b"not a recording")
    out = tmp_path / "out"
    done = regrasp("analyze", "erd", people, "--out", out, "--jobs", 2)

    assert done.returncode == 0, done.stderr
    assert "4 of 4 sessions done" in done.stderr
    assert "Left out broken: " in done.stderr
    assert pd.read_csv(out / "erd-failed.tsv", sep="\t")["name"].tolist() == ["broken"]
    table = pd.read_csv(out / "erd-sessions.tsv", sep="\t", index_col="name")
    assert table.index.tolist() == ["p1_raw", "p2_raw", "p3_raw"]
    alone = erd(people / "p2_raw.fif")
    assert table.loc["p2_raw", list(alone.markers)].to_dict() == pytest.approx(alone.markers)
    assert {file.name for file in (out / "p2_raw").iterdir()} == set(alone.files())
    again = regrasp_json("analyze", "erd", people, "--out", out, "--jobs", 1)
    assert (again["n_sessions"], again["n_cached"]) == (3, 3)
    assert [failure["name"] for failure in again["failed"]] == ["broken"]


def test_a_run_that_was_cut_short_resumes(people, tmp_path):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    paths = find([people])
    with pytest.raises(KeyboardInterrupt):
        markers_of(paths, tmp_path / "out", interrupt)
    resumed, fresh = markers_of(paths, tmp_path / "out"), markers_of(paths, None)

    assert (resumed.n_cached, fresh.n_cached) == (2, 0)
    assert [r.to_json() for r in resumed.results.values()] == [
        r.to_json() for r in fresh.results.values()
    ]


def test_a_changed_file_a_changed_setting_and_a_damaged_cache_are_computed_anew(people, tmp_path):
    paths, out = find([people])[:2], tmp_path / "out"
    before = markers_of(paths, out)
    save_recording(paths[0], 0.0)
    after = markers_of(paths, out)
    assert after.n_cached == 1
    assert after.results["p1_raw"].markers != before.results["p1_raw"].markers

    assert markers_of(paths[:1], out, kinds=("accuracy", "coupling")).n_cached == 0
    for kept in (out / ".cache").iterdir():
        kept.write_bytes(kept.read_bytes()[:-30])
    assert markers_of(paths[:1], out).n_cached == 0


@pytest.mark.slow
def test_a_session_that_kills_its_worker_is_reported_alone(people):
    good = {
        name: Job("markers", str(p), settings=QUICK) for name, p in named(find([people])).items()
    }
    jobs = {"fatal": Job("markers", str(people / "p1_raw.fif"), settings=Fatal())} | good
    batch = Runner(n_jobs=2).run(jobs)

    assert list(batch.results) == list(good)
    assert "worker died" in batch.failures["fatal"]


def test_a_worker_with_other_code_computes_nothing(people):
    outcome = work(Job("erd", str(people / "p1_raw.fif")), "another version")
    assert isinstance(outcome, Failure)
    assert "other versions" in outcome.reason


def test_a_cohort_with_no_usable_session_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"None of the 2 sessions.*There is no file"):
        erd([tmp_path / "a.edf", tmp_path / "b.edf"])


def test_folders_are_searched_and_namesakes_kept_apart(people, tmp_path):
    for name in ("a", "b"):
        shutil.copytree(people, tmp_path / "study" / name)
    (tmp_path / "study" / "notes.txt").write_text("no recording")
    (record(tmp_path / "study" / "visit") / "level.toml").touch()
    names = named(find([tmp_path / "study", tmp_path / "study" / "visit" / "session.xdf"]))
    assert list(names) == [*(f"{f}_p{n}_raw" for f in "ab" for n in (1, 2, 3)), "visit"]
    twins = [tmp_path / "x" / "eeg" / "Run.edf", tmp_path / "y" / "eeg" / "run.edf"]
    assert list(named(twins)) == ["eeg_Run", "eeg_run~2"]


def test_a_table_survives_the_parcel_exactly():
    table = pd.DataFrame(
        {
            "text": ["=1+1", None, "n/a"],
            "number": [0.1 + 0.2, np.nan, 1e-300],
            "count": [1, 2, 3],
            "flag": [True, False, True],
            "perhaps": pd.array([1, None, 3], dtype="Int64"),
        }
    )
    result, files = unpack(pack(Result("erd", {}, {"erd": table})))
    pd.testing.assert_frame_equal(result.table, table, check_exact=True)
    assert files["erd.tsv"].splitlines()[1].startswith(b"'=1+1\t")


@pytest.mark.slow
def test_each_persons_last_file_is_tested_on_a_model_of_the_others(data, tmp_path):
    from regrasp.research import Reading, evaluate

    cues, folders = "T1=left,T2=right", []
    for person in sorted({file.name[:4] for file in (data / "physionet").glob("*R04.edf")})[:2]:
        folders.append(tmp_path / person)
        folders[-1].mkdir()
        for run in ("R04", "R08"):
            shutil.copy(data / "physionet" / f"{person}{run}.edf", folders[-1])
    result = analyze("evaluation", folders, Reading(cues), decoder="csp-lda", jobs=1)

    for folder, row in zip(folders, result.table.itertuples(), strict=True):
        direct = evaluate(*sorted(folder.iterdir()), decoder="csp-lda", cues=cues)
        assert (row.name, row.accuracy, row.n_trials) == (folder.name, direct["accuracy"], 15)


def test_a_person_needs_a_file_to_fit_on(people):
    with pytest.raises(InputError, match="Lower n_test"):
        analyze("evaluation", people, n_test=3)


@pytest.mark.parametrize(
    ("flags", "median", "is_simulated"),
    [((False, False, True), 15, False), ((True, True, True), 20, True)],
)
def test_simulated_sessions_count_only_among_their_like(flags, median, is_simulated):
    results = {
        f"s{value}": Result("accuracy", {"simulated": flag}, markers={"accuracy_percent": value})
        for value, flag in zip((10, 20, 90), flags, strict=True)
    }
    cohort = gather("accuracy", Batch(results))

    assert cohort.summary["medians"] == {"accuracy_percent": median}
    assert cohort.summary["simulated"] is is_simulated
    assert cohort.table["simulated"].tolist() == list(flags)


@pytest.mark.slow
def test_grand_averages_are_the_means_of_the_sessions(data):
    def means(kind, table, value, **settings):
        cohort = analyze(kind, data / "self-paced-foot", jobs=1, **settings)
        own = [each.tables[table][value].to_numpy() for each in cohort.results.values()]
        return cohort.tables[table][value].to_numpy(), np.mean(own, axis=0)

    np.testing.assert_allclose(*means("mrcp", "courses", "amplitude_uv", sources=False))
    np.testing.assert_allclose(*means("coupling", "coupling", "index"))
    np.testing.assert_allclose(*means("erd", "channels", "percent"))
