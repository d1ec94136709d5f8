"""How much signal the engine gets through: a recording with --fast, and a large live stream."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
import psutil
import tomli_w

from benchmarks.endurance.amplifier import CountingAmplifier
from benchmarks.endurance.counted_signal import Tally
from benchmarks.endurance.fast_play import LEVEL, CountedSource, play_fast
from benchmarks.endurance.processes import in_new_process
from benchmarks.speed.calibration import rehearsed, two_hands
from benchmarks.speed.closed_loop.patient import CueFollower
from benchmarks.speed.closed_loop.sessions import SHORT_TRIALS, alone
from benchmarks.speed.figure import Figure
from regrasp.clinic.planning.steps import level_for
from regrasp.research.loading import load_session
from regrasp.session.options import PlayOptions
from regrasp.signals.channels import Layout
from regrasp.signals.clock import now

TIMES_REAL = 50
_N_CHANNELS, _SFREQ, _BLOCK = 256, 2048.0, 32


def measure(quick: bool) -> Iterator[Figure]:
    with TemporaryDirectory() as scratch:
        yield from _fast(Path(scratch), *((30, 10) if quick else (80, 120)))
    with TemporaryDirectory() as scratch:
        yield from _large_stream(Path(scratch), 10.0 if quick else 45.0)


def _fast(folder: Path, n_calibrating: int, n_played: int) -> Iterator[Figure]:
    before, today = folder / "before_raw.fif", folder / "today_raw.fif"
    in_new_process(partial(_record, before, n_calibrating, day=1))
    length_s = in_new_process(partial(_record, today, n_played, day=2))
    command = [sys.executable, "-u", "-m", "regrasp.cli", "play", LEVEL, "--fast", "--headless"]
    command += ["--source", str(today), "--calibrate", str(before), "--out", str(folder)]
    began = now()
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as session:
        assert session.stdout is not None
        said = [(now(), line.decode()) for line in session.stdout]
    whole_s = now() - began
    trials_at = [at for at, line in said if line.startswith("  trial ")]
    if session.returncode or len(trials_at) != n_played:
        raise RuntimeError("".join(line for _, line in said[-20:]))
    play_s = trials_at[-1] - next(at for at, line in said if line.startswith("Run 1:"))
    for part, seconds in (
        ("play alone, with a refit after each trial", play_s),
        (f"the whole command, with start-up and calibration on {n_calibrating} trials", whole_s),
    ):
        yield Figure(
            f"`--fast` on a simulated recording of {length_s / 60:.0f} min: {part}",
            f"{length_s / seconds:.0f} times real time ({seconds:.1f} s)",
            target=f"{TIMES_REAL} times",
            met=length_s / seconds >= TIMES_REAL,
        )


def _record(path: Path, n_trials: int, day: int) -> float:
    """Returns its length in seconds."""
    recording = rehearsed(two_hands("adaptive"), n_trials, day)
    layout, markers = recording.layout, recording.markers
    info = mne.create_info(list(layout.ch_names), layout.sfreq, list(layout.ch_types))
    raw = mne.io.RawArray(recording.data, info, verbose="error")
    marked = zip(*((m.sample / layout.sfreq, m.duration, m.label) for m in markers), strict=True)
    raw.set_annotations(mne.Annotations(*marked), verbose="error").save(path, verbose="error")
    return float(raw.n_times / layout.sfreq)


def _large_stream(folder: Path, span_s: float) -> Iterator[Figure]:
    """To fall a second behind is a fault, and so is a quarter of one during a burst."""
    calibration = in_new_process(partial(_calibrate, folder))
    with (
        closing(CountingAmplifier(_BLOCK, _large_layout())) as amplifier,
        alone(folder, calibration, amplifier.source, "rehastim2:emulated") as running,
        closing(CueFollower(amplifier, running.recording)) as patient,
    ):
        engine, began = psutil.Process(running.pid), now()
        cpu_s = -sum(engine.cpu_times()[:2])
        while now() < began + span_s:
            running.attend()
            patient.follow()
        cpu_s += sum(engine.cpu_times()[:2])
        n_sent = amplifier.n_sent_by(now())
    session = load_session(running.recording)
    tally, kinds = Tally.of(session.samples()[-1]), session.events["trial_type"]
    faults = session.events["detail"][kinds == "fault"].tolist()
    n_decoded = kinds.isin(["outcome/hit", "outcome/miss"]).sum()
    n_bursts = (kinds == "stimulation/off").sum()
    what = f"{_N_CHANNELS} channels at {_SFREQ:,.0f} Hz over LSL, for {span_s:g} s"
    yield Figure(
        f"{what}: samples",
        str(tally),
        target="all that were sent, once",
        met=tally.is_whole and tally.last + 1 >= n_sent,
    )
    yield Figure(
        f"{what}: keeping up",
        f"{n_decoded} trials decoded, {n_bursts} bursts, {cpu_s / span_s:.0%} of a core for the "
        f"engine; {len(faults)} faults. {' '.join(dict.fromkeys(faults))}".strip(),
        target="real time",
        met=bool(n_decoded and not faults),
    )


def _large_layout() -> Layout:
    """The electrodes nearest to the top of the head, and the counter."""
    places = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    names = sorted(places, key=lambda name: -places[name][2])[:_N_CHANNELS]
    return Layout((*names, "Counter"), ("eeg",) * _N_CHANNELS + ("misc",), _SFREQ)


def _calibrate(folder: Path) -> Path:
    level = folder / "calibration.toml"
    level.write_text(tomli_w.dumps(level_for(SHORT_TRIALS).model_dump(exclude_none=True)))
    options = PlayOptions(level=str(level), source="lsl", trials=18, runs=0, break_s=0, out=folder)
    return Path(play_fast(options, CountedSource(layout=_large_layout()))["session"])
