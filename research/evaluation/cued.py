"""A cued decoder's figures on trials that it was not fitted on."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import Any

from regrasp.decoding.base import REST
from regrasp.decoding.calibration import Calibration
from regrasp.decoding.registry import is_outside
from regrasp.levels.loader import override
from regrasp.levels.schema import Level
from regrasp.research.evaluation import examination
from regrasp.research.evaluation.common import (
    DEFAULT_LEVEL,
    File,
    check_protocol,
    level_for,
    verdict_json,
)
from regrasp.research.evaluation.cued_options import (
    check_cohort_options,
    check_options,
    check_windows,
)
from regrasp.research.evaluation.plain_classifier import PlainClassifier
from regrasp.research.evaluation.scores import Score, confusion, counted, figures, window_figures
from regrasp.research.evaluation.trial_files import TrialFiles
from regrasp.session.calibration import UNCUED_REST, Epoch
from regrasp.session.classes import repertoire_of
from regrasp.session.keeping.scalp_map import scalp_map_png
from regrasp.session.loan import Loan
from regrasp.session.options import VOCABULARY
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.recording import Recording

_USUAL_LEVELS = {"cbpt": "squeeze"}  # it decides at a time of its own
_SORTED_RUN = 8  # trials of one class in a row, on average
_OWNER_UNKNOWN = (
    "The files do not say whose they are. If that person is in the cohort, their own share may "
    "flatter the figures: give their code with --patient."
)


def evaluate_cued(
    train_paths: list[Path],
    test_paths: list[Path],
    *,
    decoder: str,
    level: str | None,
    read: Callable[[Path], Recording],
    progress: Callable[[str], None],
    cues: str | None = None,
    adapt: str | None = None,
    false_rate: float | None = None,
    scheme: str | None = None,
    cohort: File | None = None,
    patient: str | None = None,
    scalp_map: File | None = None,
    windows: float | None = None,
) -> dict[str, Any]:
    picture = None if scalp_map is None else Path(scalp_map)
    check_options(test_paths, adapt, scheme, picture)
    check_cohort_options(cohort, patient, scheme)
    rules = _level(level, decoder, false_rate)
    check_windows(windows, rules, scheme)
    meanings = CueMap.parse(cues, any_class=True, actions=repertoire_of(rules).actions)
    files = TrialFiles(train_paths, test_paths, meanings, rules, read)
    name, n_train, notes = rules.decoder.name, len(train_paths), list(files.warnings())

    loan = Loan(cohort, name, patient, notes.append, progress)
    shares = loan.offer_to(files.origins)
    if shares and not (patient or any(o.patient or o.simulated for o in files.origins)):
        notes.append(_OWNER_UNKNOWN)

    calibration = model = verdict = None
    with _decoder_at_work(name, notes):
        if scheme:
            progress(f"Testing {name} by the scheme '{scheme}'")
            first = n_train if test_paths and scheme != "within" else 0
            adapt, (scores, fitted) = "none", examination.by_scheme(scheme, files, rules, first)
        else:
            model = examination.new_examinee(files, rules)
            adapt = _adaptation(model, name, adapt)
            fitted, groups = files.for_fit(n_train)
            _check_classes(fitted, files, n_train)
            progress(f"Fitting {name} on {len(fitted)} trials")
            examination.fit(model, fitted, groups, shares)
            notes += filter(None, [loan.shortfall(model)])
            calibration = getattr(model, "calibration_", None)  # before it adapts
            verdict = _verdict(model, calibration)
            live = _is_live(model, files, n_train, rules, notes)
            scores = []
            for index in range(n_train, len(files.sources)):
                progress(f"Testing on {files.sources[index].name}")
                scores += examination.in_order(
                    model, files, index, rules, adapt=adapt, live=live, window_s=windows
                )

    notes += _cautions(scores, fitted, files, adapt)
    saved = picture and _save_map(calibration, name, picture, notes)
    by_file = {score.file: [s for s in scores if s.file == score.file] for score in scores}
    return {
        "decoder": name,
        "level": rules.name,
        "adapt": adapt,
        "scheme": scheme,
        "simulated": files.simulated,
        "cohort": loan.figures(model),
        **figures(scores),
        "windows": windows and window_figures(scores, windows),
        "verdict": verdict,
        "calibration": calibration and asdict(calibration),
        "map": saved,
        "warnings": notes,
        "sfreq": files.sfreq,
        "ch_names": files.ch_names,
        "counts": {"train": counted(e.cue for e in fitted), "test": counted(s.cue for s in scores)},
        "confusion": confusion(scores),
        "files": [{"file": file, **figures(own)} for file, own in by_file.items()],
        "trials": [asdict(score) for score in scores],
    }


def _level(name: str | None, decoder: str, false_rate: float | None) -> Level:
    level = level_for(name or _USUAL_LEVELS.get(decoder, DEFAULT_LEVEL), decoder)
    check_protocol(level, "cued")
    if false_rate is None:
        return level
    return override(level, "feedback.false_activation_rate", false_rate, VOCABULARY, "--false-rate")


@contextmanager
def _decoder_at_work(name: str, notes: list[str]) -> Iterator[None]:
    """Adds its warnings to `notes`, and makes a sentence of an outside decoder's failure."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        try:
            yield
        except Exception as error:
            if isinstance(error, InputError) or not is_outside(name):
                raise
            raise InputError(
                f"The outside decoder '{name}' failed ({type(error).__name__}: {error}). "
                "Mend its package, or choose another decoder."
            ) from error
    for message, n in Counter(str(warning.message) for warning in caught).items():
        notes.append(message + f" ({n} times)" * (n > 1))


def _adaptation(model: examination.Examinee, name: str, asked: str | None) -> str:
    adapt = asked or ("cued" if model.adapts else "none")
    if adapt != "none" and isinstance(model, PlainClassifier) and not model.can_adapt:
        raise InputError(f"{name} has no partial_fit, so it cannot adapt. Use --adapt none.")
    return adapt


def _check_classes(fitted: Sequence[Epoch], files: TrialFiles, n_train: int) -> None:
    known = {epoch.cue for epoch in fitted}
    for source, trials in zip(files.sources[n_train:], files.trials[n_train:], strict=True):
        if unknown := sorted({trial.whole.cue for trial in trials} - known - {REST}):
            raise InputError(
                f"{source.name} has trials of {', '.join(unknown)}, and the training files have "
                f"only {', '.join(sorted(known)) or 'unusable ones'}. Train on every class, or "
                "choose the classes with --cues."
            )


def _is_live(
    model: examination.Examinee, files: TrialFiles, n_train: int, level: Level, notes: list[str]
) -> bool:
    """Trial arrays with no rest are for the forced choice alone."""
    tested = [trial for own in files.trials[n_train:] for trial in own]
    has_rest = any(trial.whole.cue == REST for trial in tested)
    reason = examination.why_no_live_rule(model, files, n_train, level)
    if reason and has_rest:
        notes.append(f"There are no hit and false activation rates, as {reason}.")
    return not reason and (has_rest or any(trial.onset is not None for trial in tested))


def _cautions(
    scores: Sequence[Score], fitted: Sequence[Epoch], files: TrialFiles, adapt: str
) -> Iterator[str]:
    if any(epoch.uncued for epoch in fitted):
        yield UNCUED_REST
    if n_cut := sum(
        trial.undisturbed is None or trial.undisturbed.data.shape != trial.whole.data.shape
        for own in files.trials
        for trial in own
    ):
        yield (
            f"{n_cut} trials are cut where feedback or stimulation began, for fitting and for the "
            "forced choice. The live rule sees them whole, so its hit rate may flatter."
        )
    cues = [score.cue for score in scores if score.cue != REST]
    n_runs = 1 + sum(one != other for one, other in pairwise(cues))
    if adapt != "none" and 1 < n_runs <= len(cues) / _SORTED_RUN:
        yield (
            "The test trials are sorted by class, so adapting gives the next one away, or takes "
            "its class for drift. Use --adapt none."
        )
    bound = figures(scores)["chance_bound"]
    if bound and (share := max(Counter(cues).values()) / len(cues)) > bound:
        yield f"The classes are uneven: always choosing the commonest would score {share:.0%}."


def _verdict(model: examination.Examinee, calibration: Calibration | None) -> dict[str, Any] | None:
    if calibration is None or isinstance(model, PlainClassifier):
        return None
    return verdict_json(model.verdict())


def _save_map(
    calibration: Calibration | None, name: str, path: Path, notes: list[str]
) -> str | None:
    """A map that fails does not cost the figures."""
    if calibration is None or (png := scalp_map_png(calibration, name)) is None:
        notes.append(f"{name} gives no patterns, so there is no scalp map.")
        return None
    try:
        path.write_bytes(png)
    except OSError as error:
        notes.append(f"The scalp map was not saved in {path}: {error.strerror}. Check the path.")
        return None
    return str(path)
