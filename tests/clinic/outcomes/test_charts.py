from xml.etree import ElementTree

import pytest

from regrasp.clinic.outcomes import tables
from regrasp.clinic.outcomes.charts import course_charts
from regrasp.clinic.outcomes.charts.chart import BLUE, Chart, Point, Series
from regrasp.clinic.outcomes.charts.layout import Dot, Label, Stroke, lay_out
from regrasp.clinic.outcomes.charts.scale_charts import scale_charts
from regrasp.clinic.outcomes.charts.svg import to_svg
from regrasp.clinic.outcomes.course import load_course
from regrasp.clinic.outcomes.overview import overview
from tests.clinic.outcomes.invented import add_patient, add_visit, assess, summary


def by_title(charts):
    return {chart.title: chart for chart in charts}


def values(series):
    return [point.y for point in series.points]


def chart_of(*points, **more):
    return Chart("Title", "", (Series("Name", points),), (), **more)


def test_each_level_has_its_own_charts_and_missing_figures_are_gaps(clinic, therapist):
    add_patient(clinic)
    self_paced = summary(accuracy=None, self_paced={"false_positives_per_minute": 1.5})
    add_visit(clinic, 0, ("two-hands", summary(accuracy=0.5)), ("elbow-ball", self_paced))
    add_visit(clinic, 1, ("two-hands", {}))
    add_visit(clinic, 2, ("two-hands", summary(accuracy=None, score=0, trials=[])))
    add_visit(clinic, 3, ("two-hands", summary(simulated=True, ended="stopped")))
    levels = load_course(clinic, therapist, "P001").levels
    charts = by_title(course_charts.level_charts(levels["two-hands"]))
    accuracy, luck = charts["Accuracy against chance"].series
    assert values(accuracy) == [50, None, None, 75]
    assert values(luck) == [66, None, None, 66]
    assert values(charts["Score"].series[0]) == [900, None, None, 900]
    marks = [(point.simulated, point.cut_short) for point in accuracy.points]
    assert marks == [(False, False), (False, True), (False, False), (True, True)]
    assert list(by_title(course_charts.level_charts(levels["elbow-ball"]))) == [
        "Hits against false activations",
        "False detections a minute",
        "Score",
    ]


def test_no_line_crosses_a_gap_or_joins_simulated_to_real():
    points = [Point(x, y, "hint", x > 4) for x, y in enumerate([1, 2, None, 3, 4, 5, 6, 7])]
    shapes = lay_out(chart_of(*points)).shapes
    dots = [shape for shape in shapes if isinstance(shape, Dot) and shape.hint]
    centres = [dot.centre for dot in dots]
    lines = [s.points for s in shapes if isinstance(s, Stroke) and s.points[0] in centres]
    assert [[centres.index(end) for end in line] for line in lines] == [[0, 1], [2, 3], [4, 5, 6]]
    assert [dot.fill == BLUE for dot in dots] == [True] * 4 + [False] * 3


def test_a_point_stands_level_with_its_tick():
    for value, top in ((40, 66), (66, 66), (0, None), (0.4, None), (3000, None)):
        shapes = lay_out(chart_of(Point(0, value), top=top)).shapes
        dot = next(shape for shape in shapes if isinstance(shape, Dot))
        tick = next(s for s in shapes if isinstance(s, Label) and s.text == f"{value:g}")
        assert abs(tick.at[1] - 4 - dot.centre[1]) < 1e-6


def test_text_stays_text_in_svg():
    text = '"><script>alert(1)</script>&'
    chart = Chart(text, "", (Series(text, (Point(0, 1, text),)),), ((0, text),))
    root = ElementTree.fromstring(to_svg(chart))
    assert root.find(".//script") is None
    assert root.find(".//title").text == text and root.get("aria-label").startswith(text)


def test_an_emulated_dose_is_never_added_to_a_real_one(clinic, therapist):
    add_patient(clinic)
    emulated = ("squeeze", summary(on_person=False, current_ma=30))
    add_visit(clinic, 0, ("two-hands", summary()), ("squeeze", summary(current_ma=14)), emulated)
    add_visit(clinic, 1, emulated)
    add_visit(clinic, 2, ("squeeze", summary(current_ma=None)))
    course = load_course(clinic, therapist, "P001")
    current, charge = (chart.series[0] for chart in course_charts.dose_charts(course))
    assert (values(current), values(charge)) == ([14, 30, None], [21, 10.5, None])
    assert [point.simulated for point in charge.points[:2]] == [False, True]
    assert tables.visits_table(course).rows[0][2] == (
        "56 stimulations, left 12 to 14 mA, 21.0 mC; "
        "28 stimulations, left 30 mA, 10.5 mC (on nobody)"
    )


def test_an_interrupted_session_without_figures_is_marked_and_its_dose_unknown(clinic, therapist):
    add_patient(clinic)
    add_visit(clinic, 0, ("two-hands", summary()), ("two-hands", {}))
    course = load_course(clinic, therapist, "P001")
    assert tables.visits_table(course).rows[0][2].endswith("; not known for 1 session")
    assert "cut short" in to_svg(course_charts.level_charts(course.sessions)[0])


def test_a_score_from_another_day_than_its_heading_says_so(clinic, therapist):
    add_patient(clinic)
    assess(clinic, "fma_ue", 0, motor=20)
    assess(clinic, "fma_ue", 1, motor=22, sensation=9)
    table = tables.change_table(load_course(clinic, therapist, "P001").scales[0])
    assert table.header[1:3] == ("First, 4 Mar 2024", "Latest, 5 Mar 2024")
    assert [row[1:3] for row in table.rows] == [("20", "22"), ("9 (5 Mar 2024)", "9")]


def test_the_band_lies_on_the_better_side_of_the_first_score(clinic, therapist):
    add_patient(clinic)
    assess(clinic, "fma_ue", 0, motor=20)
    assess(clinic, "nhpt", 0, affected_unfinished=1)
    assess(clinic, "nhpt", 9, affected_s=100)
    assess(clinic, "mmse", 0, total=25)
    scales = load_course(clinic, therapist, "P001").scales
    arm, pegs, mind = (scale_charts(history)[0] for history in scales)
    assert (arm.band.low, arm.band.high, pegs.band.low, mind.band) == (24.25, 27.25, 67.2, None)
    assert "detectable" in pegs.band.name and "Could not finish on 4 Mar 2024" in pegs.caption


def test_the_overview_keeps_simulated_sessions_apart(clinic, therapist):
    add_patient(clinic)
    add_visit(clinic, 0, ("two-hands", summary(hit_rate=0.4, accuracy=0.66)))
    few = [{"outcome": each} for each in ["hit"] * 3 + ["miss"] * 2 + ["rested", "void"]]
    add_visit(clinic, 1, ("two-hands", summary(hit_rate=0.6, trials=few)))
    add_visit(clinic, 2, ("two-hands", summary(hit_rate=1.0, simulated=True)))
    said = overview(load_course(clinic, therapist, "P001"))
    assert (
        "Two hands: hits in 40% of 40 attempts at first and 60% of 5 attempts in the latest "
        "session, against 10% with no attempt. Accuracy beat luck in 1 of 2 sessions."
    ) in said
    assert any(line.startswith("Two hands (simulated): hits in 100%") for line in said)


@pytest.mark.parametrize(("n_trials", "luck", "n_beaten"), [(9, 100, 0), (10, 81, 1)])
def test_too_few_trials_beat_luck_nowhere(clinic, therapist, n_trials, luck, n_beaten):
    add_patient(clinic)
    add_visit(clinic, 0, ("two-hands", summary(accuracy=1.0, chance_bound=0.81, n_trials=n_trials)))
    course = load_course(clinic, therapist, "P001")
    charts = by_title(course_charts.level_charts(course.levels["two-hands"]))
    assert values(charts["Accuracy against chance"].series[1]) == [luck]
    assert tables.sessions_table(course).rows[0][2:4] == (f"100% of {n_trials}", f"{luck}%")
    assert f"Accuracy beat luck in {n_beaten} of 1 session." in " ".join(overview(course))


def test_the_overview_names_a_scale_that_has_no_main_score(clinic, therapist):
    add_patient(clinic)
    assess(clinic, "mrc", 0, wrist_flexors=2, wrist_extensors=1)
    said = overview(load_course(clinic, therapist, "P001"))
    assert "MRC: assessed 1 time. Its table has each score." in said


def test_a_clinics_own_level_goes_by_its_title_and_a_deleted_one_by_its_name(clinic, therapist):
    (clinic.folder / "levels").mkdir()
    (clinic.folder / "levels" / "ball.toml").write_text('name = "ball"\ntitle = "Pick it up"')
    add_patient(clinic)
    add_visit(clinic, 0, ("ball", summary()), ("gone", summary()))
    table = tables.sessions_table(load_course(clinic, therapist, "P001"))
    assert [row[1] for row in table.rows] == ["Pick it up", "gone"]
