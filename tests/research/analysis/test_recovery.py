from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.multitest import multipletests

from regrasp.research.analysis.recovery import Settings, estimates, read_markers, recovery
from regrasp.research.analysis.recovery.course import course_of
from regrasp.research.analysis.recovery.findings import all_tests, matched_pairs, patient_slopes
from regrasp.signals.errors import InputError

START = date(2026, 1, 5)


def study(n_patients=10, gain=2.0, seed=0, arm_gain=0.0, n_weeks=5):
    """Weekly sessions and scores. Both gain `gain` a week, from levels that are unrelated."""
    rng, sessions, scores = np.random.default_rng(seed), [], []
    for number in range(n_patients):
        marker, score = rng.normal([60, 25], 8)
        rate = gain + arm_gain * (number % 2)
        for week in range(n_weeks):
            who = {"patient": f"P{number}", "day": START + timedelta(7 * week + number)}
            sessions.append(who | {"hits_percent": marker + rate * week + rng.normal()})
            value = round(score + rate * week + rng.normal())
            scores.append(who | {"scale": "arat", "measure": "total", "value": value})
    return pd.DataFrame(sessions), pd.DataFrame(scores)


def table_of(markers, assessments=None, **settings):
    """The tests alone, as figures take most of the time."""
    chosen = Settings(**{"permutations": 999} | settings)
    course = course_of(markers, assessments, chosen)
    pairs = matched_pairs(course, chosen.gap_days)
    tests = all_tests(course, patient_slopes(course), pairs, chosen)
    return tests.set_index(["test", "variable"])


def test_a_study_that_improves_is_found_by_every_test_of_change(tmp_path):
    markers, assessments = study()
    name = r"cost $\nope$"
    result = recovery(markers.rename(columns={"hits_percent": name}), assessments)
    tests = result.table.set_index(["test", "variable"])
    assert tests.loc[("slope", name), "low"] < 2 < tests.loc[("slope", name), "high"]
    assert tests.loc[("wilcoxon", "arat.total"), "estimate"] == pytest.approx(8, abs=1)
    assert tests["finding"].tolist() == [True] * 7 + [False]
    np.testing.assert_allclose(tests["p_holm"], multipletests(tests["p"], method="holm")[1])
    assert result.summary["n_tests"] == 8
    # The two share nothing but time.
    within = tests.loc[("within", name)]
    assert within["estimate"] > 0.8 and abs(within["r_beyond_time"]) < 0.4
    pictures = {path.name for path in result.save(tmp_path) if path.suffix == ".png"}
    assert pictures == {f"recovery-{name}.png" for name in ("trends", "scales", "change")}


def test_noise_seldom_gives_a_finding():
    found = [table_of(*study(8, 0, seed))["finding"].any() for seed in range(20)]
    assert sum(found) <= 2


def test_one_patient_gets_scipys_slope_and_correlation():
    markers, assessments = study(1, n_weeks=8)
    tests = table_of(markers, assessments)
    line = stats.linregress(np.arange(8), markers["hits_percent"])
    slope, within = (tests.loc[(test, "hits_percent")] for test in ("slope", "within"))
    assert [slope["estimate"], slope["p"]] == pytest.approx([line.slope, line.pvalue])
    assert slope["high"] == pytest.approx(line.slope + stats.t.ppf(0.975, 6) * line.stderr)
    pearson = stats.pearsonr(markers["hits_percent"], assessments["value"])
    expected = [pearson.statistic, *pearson.confidence_interval(), pearson.pvalue]
    assert within[["estimate", "low", "high", "p"]].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("changes", [[3, 1, -2, 5, 4, 7, 6, -8], [2, 2, 0, -1, 1, 3, 3, 2]])
def test_wilcoxon_is_exact_with_ties_and_without(changes):
    expected = stats.wilcoxon([x for x in changes if x], method=stats.PermutationMethod())
    found = estimates.wilcoxon(np.array(changes, float))
    assert (found.statistic, found.p) == pytest.approx((expected.statistic, expected.pvalue))


def test_friedman_and_spearman_agree_with_scipy():
    rng = np.random.default_rng(1)
    values = (rng.normal(size=(40, 6)) + 0.08 * np.arange(6)).round(1)
    found, expected = estimates.friedman(values, 9999, rng), stats.friedmanchisquare(*values.T)
    assert found.statistic == pytest.approx(expected.statistic)
    assert found.p == pytest.approx(expected.pvalue, abs=0.015)
    found, expected = estimates.spearman(*values.T[:2], 9999, rng), stats.spearmanr(*values.T[:2])
    assert found.estimate == pytest.approx(expected.statistic)
    assert found.p == pytest.approx(expected.pvalue, abs=0.015)


def test_the_correlation_within_a_few_patients_is_the_analysis_of_covariance():
    markers, assessments = study(3, gain=0.4)
    fit = ols("value ~ C(patient) + hits_percent", markers.merge(assessments)).fit()
    row, t = table_of(markers, assessments).loc[("within", "hits_percent")], fit.tvalues.iloc[-1]
    assert row["estimate"] == pytest.approx(t / np.sqrt(t**2 + fit.df_resid))
    assert row["p"] == pytest.approx(fit.pvalues["hits_percent"])


def test_a_patients_repeated_measures_are_not_independent_points():
    """Each has a level and a slope of their own, which pooled points take for a correlation."""
    rng, ours, pooled = np.random.default_rng(2), [], []
    for _ in range(200):
        lines = rng.normal(0, 3, (8, 1, 2)) + rng.normal(size=(8, 1, 2)) * np.arange(6)[:, None]
        patients = lines + rng.normal(size=lines.shape)
        ours.append(estimates.within_patients(list(patients)).p)
        pooled.append(stats.pearsonr(*np.vstack(patients).T).pvalue)
    assert np.mean(np.array(pooled) < 0.05) > 0.3
    assert np.mean(np.array(ours) < 0.05) < 0.08


def test_sessions_go_to_the_nearest_assessment_within_the_gap_and_each_score_counts_once():
    days = [START + timedelta(n) for n in (0, 2, 10, 18, 40)]
    markers = pd.DataFrame({"patient": "A", "day": days, "m": [1.0, 3, 100, 7, 100]})
    scores = {"patient": "A", "day": [days[0], START + timedelta(20)], "value": [10, 20]}
    assessments = pd.DataFrame(scores).assign(scale="arat", measure="total")
    course = course_of(markers, assessments, Settings())
    pairs = matched_pairs(course, 7)[["n_days", "marker_value", "score"]]
    assert pairs.to_numpy().tolist() == [[2, 2, 10], [1, 7, 20]]
    assert matched_pairs(course, 10)["n_days"].tolist() == [3, 1]


@pytest.mark.parametrize(("n_patients", "n_weeks"), [(1, 1), (1, 4), (2, 2)])
def test_too_few_data_give_a_note_and_no_p(n_patients, n_weeks):
    result = recovery(*study(n_patients, n_weeks=n_weeks))
    assert result.table["p"].isna().all() and result.table["note"].str.startswith("needs").all()
    assert result.summary["n_tests"] == 0 and any("No p-value" in note for note in result.notes)


def test_values_that_never_change_are_not_tested():
    markers, assessments = study()
    assert table_of(markers.assign(hits_percent=0.1), assessments.assign(value=0))["p"].isna().all()


def test_a_dropout_does_not_cost_friedmans_test_its_visits():
    row = table_of(study()[0][:-4]).loc[("friedman", "hits_percent")]
    assert (row["n_patients"], row["versus"]) == (9, "first 5 visits")


def test_arms_are_compared_by_their_change():
    markers, _ = study(16, arm_gain=2)
    markers["arm"] = np.tile(np.repeat(["sham", "real"], 5), 8)
    row = table_of(markers, family="test").loc[("arms", "hits_percent")]
    change = markers.groupby("patient", sort=False)["hits_percent"].agg(lambda x: x.diff().sum())
    assert row["p_holm"] == pytest.approx(stats.mannwhitneyu(change[1::2], change[::2]).pvalue)
    assert row["versus"] == "real − sham" and row["low"] < 8 < row["high"]
    markers.loc[0, "arm"] = "real"
    with pytest.raises(InputError, match="P0 is in two arms"):
        table_of(markers)


def test_simulated_sessions_are_never_mixed_in_silently():
    markers, _ = study(2)
    markers["simulated"] = markers["patient"] == "P0"
    real, mixed = (course_of(markers, None, Settings(sessions=each)) for each in ("auto", "all"))
    assert (real.patients, real.simulated) == (["P1"], False) and "5 of the 10" in real.notes[0]
    assert mixed.simulated and "mixed" in mixed.notes[0]
    assert "Simulated" in recovery(markers[:5]).figure.get_suptitle()


def test_a_column_of_the_markers_can_be_the_scale():
    markers, assessments = study()
    own = table_of(markers.assign(blocks=assessments["value"]), scales=["blocks"])
    np.testing.assert_allclose(own["p"], table_of(markers, assessments)["p"])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("patient,day,µ\n007,2026-02-01,1.5\n007,2026-02-13,\n", "utf-8-sig"),
        ("Study\r\n\r\nSubject;Date;µ\r\n007;01.02.2026;1,5\r\n;;\r\n007;13.02.2026;-", "cp1252"),
        ("patient\tday\tµ\n007\t2/1/26 10:30\t1.5\n007\t2/13/26 9:00\tn/a\n", "utf-16"),
    ],
)
def test_a_table_reads_the_same_in_any_dialect(tmp_path, text, encoding):
    (path := tmp_path / "markers.csv").write_bytes(text.encode(encoding))
    expected = {"patient": "007", "day": [date(2026, 2, 1), date(2026, 2, 13)], "µ": [1.5, np.nan]}
    pd.testing.assert_frame_equal(read_markers(path), pd.DataFrame(expected))


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("patient,day,m\nA,01/02/2026,1\n", {}, "dates=dmy"),
        ("patient,day,m\nA,2026-02-30,1\n", {}, "line 2 has '2026-02-30'"),
        ("patient,day,m\nA,2026-02-01,1\nA,2026-02-02,high\n", {}, "line 3 has 'high'"),
        ("patient,day,m\nA,2026-02-01,1,5\n", {}, "semicolons"),
        ("who,when\nA,1\n", {}, "patient and day"),
        ("patient,day,m\n", {}, "no markers"),
        ("patient,day,m\nA,2026-02-01,1\n", {"follow": ["x"]}, "Choose from m"),
        ("patient,day,m\nA,2026-02-01,1\n", {"sessions": "simulated"}, "None of the sessions"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, text, settings, message):
    (path := tmp_path / "markers.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        recovery(path, **settings)
