"""Whole sessions of both arms, judged at the emulated devices and at the console's end."""

import json
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from regrasp.cli.report import report
from regrasp.research.replay import replay_session
from regrasp.session import play as playing
from regrasp.session import screen
from regrasp.session.keeping.model_archive import ModelArchive
from regrasp.session.options import PlayOptions
from regrasp.session.play import play
from regrasp.session.remote import engine, process
from regrasp.session.remote.console import Console
from regrasp.session.remote.messages import SetDifficulty, Stop
from regrasp.session.sham.blinding import operator_summary
from regrasp.session.sham.timing import (
    TIMING_FILE,
    DonorError,
    borrow_timing,
    can_be_sham,
    load,
    save,
)
from regrasp.signals.errors import InputError
from tests.hardware.sources.amplifier import Amplifier
from tests.session.test_remote_engine import Therapist, assert_no_pulse_in_a_pause
from tests.session.worn import prescribed
from tests.support import PROFILE, QUICK_LEVEL, events, pulses, streams

TRIES, IDLE = "simulated:channels=16,skill=0.7", "simulated:channels=16,skill=0"
WORN = """
[exoskeleton]
sides = ["right"]
joints.wrist = { min_deg = 0, max_deg = 35, target_deg = 30 }
max_speed_deg_s = 60
max_current_ma = 250
"""


class Listener(Therapist):
    def __init__(self, script):
        super().__init__(script)
        self.heard = []

    def send(self, status):
        super().send(status)
        self.heard.append(status)


@pytest.fixture(scope="module", autouse=True)
def no_scalp_maps():
    """Each session would start a process to draw them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ModelArchive, "_draw", lambda *_: None)
        yield


def sit(options, script=lambda desk: iter(())):
    """A fast session under a console, as its own process runs it."""
    desk = Listener(script)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engine, "STATUS_EVERY_S", 0.0)
        patch.setattr(screen, "Child", lambda module: desk.game)
        process._play(SimpleNamespace(receive=lambda timeout: options), Console(desk))
    folder = desk.status.folder
    summary = json.loads((folder / "summary.json").read_bytes()) | {"session": str(folder)}
    assert summary["ended"] == "completed", summary["fault"]
    return SimpleNamespace(options=options, folder=folder, summary=summary, heard=desk.heard)


def harder(desk):
    yield from desk.until(lambda status: status.trial == 6)
    yield [SetDifficulty(0.2)]


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    out = tmp_path_factory.mktemp("arms")
    (level := out / "quick.toml").write_text(QUICK_LEVEL)
    options = PlayOptions(level=str(level), source=TRIES, fast=True, headless=True, out=out)
    options = replace(options, trials=8, runs=1, seed=3, blind=True, success_rate=0.7, bar=True)
    options = replace(options, stimulator="rehastim2:emulated", rehearse=True)
    return sit(replace(options, current_ma={"left": 14, "right": 20}), harder)


@pytest.fixture(scope="module")
def sham(real):
    """Of a patient who does not try, and has other currents."""
    own = {"source": IDLE, "current_ma": {"left": 9, "right": 11}}
    return sit(
        replace(real.options, sham=real.folder, model=str(real.folder / "model-1.json"), **own),
        harder,
    )


def short(real, **changes):
    usual = {"sham": real.folder, "model": str(real.folder / "model-1.json"), "trials": 2}
    return replace(real.options, **usual | changes)


def wire_times(session, times):
    """From the session's first cue."""
    markers = streams(session.folder)["Markers"]
    stamped = zip(markers["time_series"], markers["time_stamps"], strict=True)
    return np.array(times) - next(stamp for row, stamp in stamped if row[0].startswith("cue/"))


def donor_like(real, tmp_path, change):
    summary = json.loads(json.dumps(real.summary))
    change(summary)
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    return tmp_path


def test_the_shams_pulses_have_the_donors_times_and_the_patients_own_current(real, sham):
    lent, given = pulses(real.folder), pulses(sham.folder)
    assert {"hit", "miss"} <= {row["outcome"] for row in real.summary["trials"]}
    assert len(lent) > 100
    assert [pulse.channel for pulse in given] == [pulse.channel for pulse in lent]
    times = [wire_times(s, [p.time for p in train]) for s, train in ((real, lent), (sham, given))]
    assert np.abs(times[0] - times[1]).max() < 0.002
    for train, highest in ((lent, [14, 20]), (given, [9, 11])):
        assert [max(p.current_ma for p in train if p.channel == n) for n in (1, 2)] == highest


def test_a_patient_who_does_not_try_gets_the_donors_score_and_no_accuracy(real, sham):
    for key in ("score", "longest_streak", "stimulations", "difficulty"):
        assert sham.summary[key] == real.summary[key], key
    for key in ("accuracy", "hit_rate", "false_activation_rate"):
        assert sham.summary[key] is None and real.summary[key] is not None, key
    assert (real.summary["sham"], sham.summary["sham"]) == (False, True)
    assert (len(events(real.folder, "sham")), len(events(sham.folder, "sham"))) == (0, 8)
    decided = [np.array(streams(each.folder)["Decisions"]["time_series"]) for each in (real, sham)]
    assert decided[0].shape == decided[1].shape and not np.allclose(*decided, atol=0.2)


def test_the_folder_keeps_the_timing_with_no_dose_code_or_signal(real, sham):
    kept = sham.folder / TIMING_FILE
    assert load(kept) == borrow_timing(real.folder) == load(real.folder)
    keys = set(re.findall(r'"([\w.]+)":', kept.read_text()))
    of_a_trial = {"earned", "movements_s", "detection_s", "steadiness"}
    of_the_level = {"format", "level", "shape", "simulated", *load(kept).shape}
    assert keys == {"attempts", "rests"} | of_a_trial | of_the_level


def test_both_arms_send_a_blind_console_the_same_kinds_of_message(real, sham):
    def kinds(session):
        filled = {key for each in session.heard for key, value in vars(each).items() if value}
        lines = {re.sub(r"[\d.]+", "N", line) for each in session.heard for line in each.lines}
        told = session.heard[-1].summary
        return filled, lines, {key: value is None for key, value in told.items()}

    assert kinds(real) == kinds(sham)
    filled, lines, is_withheld = kinds(sham)
    assert not filled & {"confidence", "threshold", "outcomes", "score"}
    assert {"Model N: UsableN", "    Difficulty set to N"} <= lines
    assert all(is_withheld[key] for key in ("sham", "score", "accuracy", "hit_rate", "progress"))
    for session in (real, sham):
        assert all(status.blind for status in session.heard)
        last = session.heard[-1]
        said = {line for status in session.heard for line in status.lines}
        told = json.dumps([*said, last.warnings, last.summary | {"settings": 0, "quality": 0}])
        told = told.replace(str(real.options.out), "")
        assert not re.search(r'%|"(hit|miss|rested|false)"|\b(hit|miss|sham)[ :]', told)
        assert last.summary["settings"]["options"]["sham"] is None


def test_a_blind_console_is_told_the_truth_about_the_stimulation(sham):
    devices = [status.devices[0] for status in sham.heard if status.devices]
    n_seen = np.count_nonzero(np.diff([int(device.acting) for device in devices]) == 1)
    assert n_seen == devices[-1].count == len(events(sham.folder, "delivered/")) > 0
    assert devices[-1].current_ma == {"left": 9, "right": 11}
    charge_mc = sum(pulse.current_ma * pulse.width_us * 1e-6 for pulse in pulses(sham.folder))
    assert devices[-1].charge_mc == pytest.approx(charge_mc, rel=0.08)
    assert sham.heard[-1].quality and sham.heard[-1].summary["dose"] == sham.summary["dose"]


def test_a_blind_report_has_the_same_rows_in_both_arms(real, sham, capsys):
    def printed(summary, as_json=False):
        report(summary, as_json=as_json)
        return capsys.readouterr().out

    tables = [printed(each.summary).replace(str(each.folder), "") for each in (real, sham)]
    assert len({re.sub(r"[\d.\s]+", " ", table) for table in tables}) == 1
    assert "8 played" in tables[1] and "at 11 mA" in tables[1]
    assert not re.search("Score|Hits|Accuracy|Difficulty|Sham", tables[1])
    told = json.loads(printed(sham.summary, as_json=True))
    heard = json.loads(json.dumps(sham.heard[-1].summary))
    with_paths = dict.fromkeys(("session", "settings"))
    assert told | with_paths == heard | with_paths
    assert told == operator_summary(told) and told["settings"]["options"]["sham"] is None


def test_a_blind_operator_is_told_of_an_unusable_model_and_of_no_figure(real):
    lines = []
    calibrating = short(real, model=None, rehearse=False, source=IDLE, trials=10, runs=0)
    summary = play(calibrating, lines.append)
    assert "%" in events(summary["session"], "model")[0]["detail"]
    told = "\n".join(lines)
    assert "Model 1: Not usable. Calibrate" in told and "Model 1 is unusable" in told
    assert "%" not in told
    assert operator_summary(summary)["models"][0].keys() == {"model", "usable", "verdict"}


def test_an_open_sham_says_so_and_reports_no_hits(real, capsys):
    lines = []
    report(play(short(real, blind=False), lines.append), as_json=False)
    table = capsys.readouterr().out
    assert "Sham feedback" in table and not re.search("Hits|Accuracy|right  ", table)
    assert sum("sham" in line for line in lines if line.startswith("  trial")) == 2


def test_a_stop_ends_a_sham_burst_until_a_person_resumes(real):
    def script(desk):
        yield from desk.in_a_burst()
        yield [Stop("")]
        yield from desk.stays_off()
        assert desk.status.outcomes == {"void": 1}
        yield [desk.resume()]

    assert_no_pulse_in_a_pause(sit(short(real), script).summary, 1)


def test_the_patients_own_limits_cut_a_sham_short(real, tmp_path):
    own = "max_burst_s = 1\nmax_charge_mc = 1\n[stimulation]\nwidth_us = 400\nfrequency_hz = 50\n"
    (profile := tmp_path / "P017.toml").write_text(PROFILE + own)
    currents = {"left": 22, "right": 22}
    summary = play(short(real, patient=str(profile), trials=20, current_ma=currents))
    assert summary["ended"] == "fault" and "mC" in operator_summary(summary)["fault"]

    def longest_burst_s(folder):
        times = np.array([pulse.time for pulse in pulses(folder)])
        return max(map(np.ptp, np.split(times, np.flatnonzero(np.diff(times) > 0.5) + 1)))

    assert 0.9 < longest_burst_s(summary["session"]) <= 1.001 < 1.5 < longest_burst_s(real.folder)
    assert {pulse.width_us for pulse in pulses(summary["session"])} == {400}


def test_a_sham_is_replayed_exactly(sham):
    replayed = replay_session(sham.folder)
    assert replayed["differences"] == [] and replayed["compared"]["decisions"] > 500
    assert (replayed["score"], replayed["hit_rate"]) == (sham.summary["score"], None)


def test_an_unusable_model_stimulates_nobody_in_the_sham_arm(real, monkeypatch):
    def as_if_on_a_person(*arguments):
        prescription = prescribe(*arguments)
        timing = prescription.timing.model_copy(update={"simulated": False})
        return replace(prescription, on_person=True, timing=timing)

    def script(desk):
        yield from desk.until(lambda status: status.must_try_stop)
        yield [Stop("")]
        yield from desk.until(lambda status: not status.obstacle)
        yield [desk.resume()]

    prescribe = playing.prescribe
    monkeypatch.setattr(playing, "prescribe", as_if_on_a_person)
    monkeypatch.setattr("regrasp.session.prescription.Prescription.check_source", lambda *_: None)
    assert pulses(sit(short(real), script).folder)
    monkeypatch.setattr("regrasp.session.cued.trial_player.is_trusted", lambda decoder: False)
    session = sit(short(real), script)
    assert events(session.folder, "feedback/") and not pulses(session.folder)


@pytest.mark.parametrize(
    ("level", "reason"),
    [("free-arm", "all the way"), ("open-hand", "all the way"), ("look-and-take", "gaze")],
)
def test_a_level_with_no_sham_is_refused_in_both_arms(real, level, reason):
    refusal = can_be_sham(PlayOptions(level=level, source="").load_level())
    assert reason in refusal
    for arm in ({"blind": True}, {"blind": True, "sham": real.folder}):
        with pytest.raises(InputError, match=re.escape(refusal)):
            prescribed(level, **arm)


def test_a_lesson_is_blind_but_never_sham(real):
    assert prescribed("first-steps", blind=True).timing is None
    with pytest.raises(InputError, match="scripted"):
        prescribed("first-steps", sham=real.folder)


def test_a_limb_that_goes_as_far_as_the_decoder_says_is_refused_in_both_arms(real):
    worn = WORN + 'mode = "proportional"\n'
    usual = {"exoskeleton": "dynamixel:emulated", "hands": "right"}
    assert prescribed("two-hands", worn, **usual).orders
    for arm in ({"blind": True}, {"sham": real.folder}):
        with pytest.raises(InputError, match="proportional"):
            prescribed("two-hands", worn, **usual, **arm)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda s: s.update(trials=[]), "no feedback trials"),
        (lambda s: [row.update(outcome="miss") for row in s["trials"]], "None of its attempts"),
        (lambda s: s.update(self_paced={"onsets_from": "events"}), "no targets"),
        (lambda s: s["settings"]["level"].update(protocol="continuous"), "has no sham"),
        (lambda s: s["trials"][0].update(movements_s=[[3, 2]]), "can be read"),
        (lambda s: s.clear(), "can be read"),
    ],
)
def test_a_donor_with_nothing_to_lend_is_refused(real, tmp_path, change, reason):
    with pytest.raises(DonorError, match=reason):
        borrow_timing(donor_like(real, tmp_path, change))


def test_a_sham_is_no_donor_and_a_damaged_timing_is_refused(real, sham, tmp_path):
    with pytest.raises(DonorError, match="own feedback was sham"):
        load(sham.folder)
    save(borrow_timing(real.folder), path := tmp_path / "timing.json")
    assert load(path) == load(real.folder)
    path.write_text(path.read_text().replace('"earned"', '"current_ma":60,"earned"'))
    for unfit in (path, tmp_path / "absent", tmp_path, real.folder / "session.xdf"):
        with pytest.raises(DonorError, match="Give the folder of a real session"):
            load(unfit)


@pytest.mark.parametrize(
    ("level", "options", "key"),
    [("elbow-ball", {}, "protocol"), ("two-hands", {"decoder": "csp-lda"}, "decoder.name")],
)
def test_a_donor_of_another_kind_of_feedback_is_refused(real, level, options, key):
    assert prescribed("two-hands", sham=real.folder, hands="left", trials=60).timing
    with pytest.raises(DonorError, match=key):
        prescribed(level, sham=real.folder, **options)


def test_a_refused_donor_does_not_tell_a_blind_console_the_arm(real, sham):
    with pytest.raises(InputError, match="Tell the researcher") as refused:
        sit(short(real, sham=sham.folder))
    assert not re.search("sham|donor|timing", str(refused.value))


def test_a_simulated_donor_never_drives_a_person(real, tmp_path, pylsl):
    with Amplifier(pylsl) as amplifier:
        options = short(real, source=f"lsl:{amplifier.name}", fast=False, out=tmp_path / "out")
        with pytest.raises(DonorError, match="must not drive a person"):
            play(options)
        person = donor_like(real, tmp_path, lambda summary: summary.update(simulated=False))
        with pytest.raises(InputError, match="Hz"):  # it gets as far as the model's check
            play(replace(options, sham=person))
    assert not options.out.exists()
