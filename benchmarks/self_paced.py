"""The self-paced decoders beside a simple peer, played causally. It prints Markdown tables.

    python benchmarks/self_paced.py FOLDER [--development] [--simulated N]

FOLDER holds self-paced-foot. `--development` opens only its calibration file, and tests each half
of that on a fit of the other. `--simulated N` plays N simulated patients instead.
"""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import expit
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from regrasp.decoding.filters import BandPass
from regrasp.decoding.onset.base import Learnt, OnsetDecoder
from regrasp.decoding.onset.course import Course
from regrasp.decoding.onset.filters import Cascade, butterworth
from regrasp.decoding.onset.held_out import best, held_out, rules, within_rate
from regrasp.decoding.onset.scoring import OnsetScore
from regrasp.decoding.onset.stream import Model, windows
from regrasp.decoding.registry import make_decoder
from regrasp.hardware.simulation.patient import SimulatedPatient, Traits
from regrasp.research.evaluation.onset_playback import Rules, play_through
from regrasp.session.self_paced.calibration import ONSET, fit_on_recordings, onsets_of
from regrasp.signals.channels import Layout
from regrasp.signals.chunk import Array, Marker
from regrasp.signals.errors import InputError
from regrasp.signals.origin import Origin
from regrasp.signals.prompt import Prompt
from regrasp.signals.recording import Recording, read_recording

CREDIT = "Foot movements of one person, from the visualEEG sample data (MIT). No stroke patient."
FIRST_SEED = 200  # beyond those that the settings were chosen on
GATES = {"none": Rules(), "EMG": Rules(emg_gate=True)}
Pair = tuple[Recording, Recording]  # to fit on, and to test on


@dataclass(frozen=True)
class _LdaModel(Model):
    weights: Array

    def scores(self, signals: Array, ends: Any) -> Array:
        return np.asarray(expit(self.features(signals, ends, self.n_frames) @ self.weights - 3))

    @staticmethod
    def features(signals: Array, ends: Any, length: int) -> Array:
        return np.hstack(list(windows(signals[0], ends, length)))


class SlowLda(OnsetDecoder):
    """The peer: 1.5 s of every channel at 0.05–3 Hz through shrinkage LDA, at 2 false a minute."""

    step_s, refractory_s, _frame_hz, _model_class = 0.1, 3.0, 10.0, _LdaModel

    def __init__(self, *, sfreq: float, ch_names: Sequence[str]) -> None:
        self.sfreq, self.ch_names = sfreq, ch_names

    def _filters(self) -> list[BandPass]:
        bands = [butterworth(2, band, "bandpass", self.sfreq) for band in ((0.05, 3), (8, 30))]
        return [Cascade(self.sfreq, band) for band in bands]

    def _learn(self, course: Course) -> Learnt:
        length, ends = course.frames(1.5), course.grid(self.step_s)

        def learn(part: Course) -> _LdaModel:
            go, rest = part.only_whole(part.onsets + part.frames(0.4), length), part.rest(1, length)
            features = _LdaModel.features(part.signals, np.r_[go, rest], length)
            lda = LinearDiscriminantAnalysis("lsqr", "auto")
            weights = lda.fit(features, np.arange(len(features)) < len(go)).coef_[0]
            return _LdaModel(length, weights / (features[len(go) :] @ weights).std())

        scores = held_out(course, ends, length, lambda c, at: learn(c).scores(c.signals, at))
        tried = rules(course, ends, scores, self.refractory_s)
        return Learnt(learn(course), best(within_rate(tried, 2), lambda score: score.n_hits), {})


def _named(name: str, **settings: Any) -> Callable[..., Any]:
    return lambda **signal: make_decoder(name, **signal, **settings)


CONTESTANTS = {
    "`onset`": _named("onset"),
    "`erd-bp`": _named("erd-bp"),
    "`mrcp-svm`": _named("mrcp-svm"),
    "`mrcp-svm`, gentle high-pass": _named("mrcp-svm", high_pass_hz=0.05, high_pass_order=1),
    "peer: slow potential and LDA": SlowLda,
}


def simulated_recording(n_trials: int, **traits: Any) -> Recording:
    """A target after 4 to 5 s of rest, until 1.5 s into the first try, or for 7 s with none."""
    patient = SimulatedPatient(Traits(**{"task": "reach", **traits}))
    parts, markers = [], []

    def wait(seconds: float) -> int:
        parts.append(patient.generate(round(seconds * patient.sfreq)))
        return sum(part.shape[1] for part in parts)

    for trial in range(n_trials):
        markers.append(Marker(wait(4 + trial % 5 / 4), "cue/right"))
        patient.ask(Prompt("right", own_time=True))
        n_before = len(patient.onsets)
        for _ in range(14):
            if len(patient.onsets) == n_before:
                wait(0.5)
        wait(1.25)
        patient.ask(Prompt())
    markers += [Marker(round(onset * patient.sfreq), ONSET) for onset in patient.onsets]
    layout = Layout(tuple(patient.ch_names), tuple(patient.ch_types), patient.sfreq)
    ordered = tuple(sorted(markers, key=lambda marker: marker.sample))
    return Recording("simulated", layout, np.hstack(parts), ordered, (), Origin(simulated=True))


def halves(recording: Recording) -> list[Pair]:
    onsets = [marker.sample for marker in recording.markers]
    cut = (onsets[len(onsets) // 2 - 1] + onsets[len(onsets) // 2]) // 2
    first = replace(recording, data=recording.data[:, :cut])
    later = tuple(replace(marker, sample=marker.sample - cut) for marker in recording.markers)
    second = replace(recording, data=recording.data[:, cut:], markers=later)
    return [(first, second), (second, first)]


def print_table(title: str, pairs: Sequence[Pair], idle: Sequence[Recording] = ()) -> None:
    """`idle` has, for each pair, a recording of the same patient not trying."""
    heads = "decoder|gate|usable|detected|chance|false a minute|in rest alone|good|latency, ms"
    heads += "|false a minute, not trying" * bool(idle)
    print(
        f"## {title}\n\n| {heads.replace('|', ' | ')} |\n" + "|---" * (heads.count("|") + 1) + "|"
    )
    for name, make in CONTESTANTS.items():
        fitted = [_fitted(make, train) for train, _ in pairs]
        usable = f"{sum(decoder.calibration_.usable for decoder in fitted)} of {len(fitted)}"
        trying = _pooled(fitted, [test for _, test in pairs], lambda test: onsets_of(test, ()))
        resting = _pooled(fitted, idle, lambda _: []) if idle else {}
        for gate, score in trying.items():
            cells = [name, gate, usable, *_cells(score)]
            if idle:
                cells.append(f"{resting[gate].false_positives_per_minute:.2f}")
            print(f"| {' | '.join(cells)} |", flush=True)


def _pooled(
    decoders: Sequence[OnsetDecoder],
    recordings: Sequence[Recording],
    onsets: Callable[[Recording], list[float]],
) -> dict[str, OnsetScore]:
    """With each gate: the sum of every decoder's score on its own recording."""
    scores = dict.fromkeys(GATES, OnsetScore())
    for decoder, recording in zip(decoders, recordings, strict=True):
        results = play_through(decoder, recording, onsets(recording), *GATES.values())
        for gate, played in zip(GATES, results, strict=True):
            scores[gate] += played.score
    return scores


def _fitted(make: Callable[..., Any], train: Recording) -> OnsetDecoder:
    decoder = make(sfreq=train.layout.sfreq, ch_names=train.layout.eeg_names)
    return fit_on_recordings(decoder, [train], (), warn=print)


def _cells(score: OnsetScore) -> list[str]:
    latency = score.latency_sd_ms and f"{score.latency_ms:+.0f} ± {score.latency_sd_ms:.0f}"
    return [
        f"{score.true_positive_rate:.0%} ({score.n_hits} of {score.n_onsets})",
        f"{score.chance_bound:.0%}",
        f"{score.false_positives_per_minute:.2f} ({score.n_false} in {score.duration_s:.0f} s)",
        f"{score.false_positives_per_rest_minute:.2f}",
        f"{score.good_trial_rate:.0%}",
        latency or "–",
    ]


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python benchmarks/self_paced.py", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path("../shared/data"))
    parser.add_argument("--development", action="store_true", help="touch no test file")
    parser.add_argument("--simulated", type=int, default=0, metavar="N")
    options = parser.parse_args(arguments)
    if options.simulated:
        people = [{"seed": FIRST_SEED + n, "channels": 32} for n in range(options.simulated)]
        days = [(simulated_recording(35, **p), simulated_recording(35, day=2, **p)) for p in people]
        idle = [simulated_recording(10, day=2, skill=0, blink=1, glance=1, **p) for p in people]
        print_table("Simulated patients, on a model of their day before", days, idle)
        return
    folder = options.folder / "self-paced-foot"
    try:
        train = read_recording(folder / "calibration_raw.fif")
        if options.development:
            print_table("self-paced-foot: halves of the calibration", halves(train))
        else:
            print_table("self-paced-foot", [(train, read_recording(folder / "test_raw.fif"))])
    except InputError as error:
        parser.error(str(error))
    print(f"\n{CREDIT}")


if __name__ == "__main__":
    main()
