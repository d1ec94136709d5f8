"""`regrasp evaluate`: a decoder's figures on files that it was not fitted on."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from regrasp.decoding.registry import Kind, decoder_class, kind_of
from regrasp.levels.loader import load_level
from regrasp.levels.schema import NO_DECODER
from regrasp.research.evaluation.common import DEFAULT_LEVEL, File, as_paths
from regrasp.research.evaluation.cued import evaluate_cued
from regrasp.research.evaluation.tracking import evaluate_tracking
from regrasp.session.options import VOCABULARY
from regrasp.signals.errors import InputError
from regrasp.signals.recording import read_recording

_WHAT_IT_DOES: dict[Kind, str] = {
    "cued": "classifies cued trials",
    "onset": "finds self-paced movements",
    "continuous": "follows continuous targets",
}


def evaluate(
    train: File | Sequence[File],
    test: File | Sequence[File] = (),
    *,
    decoder: str | None = None,
    cues: str | None = None,
    adapt: str | None = None,
    level: str | None = None,
    false_rate: float | None = None,
    scheme: str | None = None,
    cohort: File | None = None,
    patient: str | None = None,
    scalp_map: File | None = None,
    windows: float | None = None,
    targets: Sequence[str] = (),
    velocity: bool = False,
    emg_gate: bool = False,
    false_per_minute: float | None = None,
    threshold: float | None = None,
    channels: Sequence[str] = (),
    unit: str = "",
    sfreq: float | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> dict[str, Any]:
    """What `regrasp evaluate --json` prints. docs/evaluate.md explains the options and the keys."""
    train_paths, test_paths = as_paths(train), as_paths(test)
    if not train_paths:
        raise InputError("There is nothing to fit on. Give --train FILE.")
    name = (
        load_level(level or DEFAULT_LEVEL, VOCABULARY).decoder.name if decoder is None else decoder
    )
    if name == NO_DECODER and decoder is None:
        raise InputError(f"{level} is a lesson, and has no decoder. Choose another --level.")
    decoder_class(name)  # refuses an unknown name
    kind = kind_of(name)
    cued = {"cues": cues, "adapt": adapt, "false_rate": false_rate, "scheme": scheme}
    options: dict[Kind, dict[str, Any]] = {
        "cued": cued
        | {"cohort": cohort, "patient": patient, "scalp_map": scalp_map, "windows": windows},
        "onset": {"cues": cues, "emg_gate": emg_gate}
        | {"false_per_minute": false_per_minute, "threshold": threshold},
        "continuous": {"targets": targets, "velocity": velocity},
    }
    _refuse_others(name, kind, options)
    own = {"decoder": name, "level": level, "progress": progress, **options[kind]}
    reading: dict[str, Any] = {"channels": channels, "unit": unit, "sfreq": sfreq}
    if kind == "onset":
        from regrasp.research.evaluation.onsets import evaluate_onsets

        figures = evaluate_onsets(train_paths, test_paths, **own, **reading)
    else:
        run = evaluate_cued if kind == "cued" else evaluate_tracking
        read = partial(read_recording, **reading, shared=True)
        figures = run(train_paths, test_paths, **own, read=read)
    return {"decoder": name, "kind": kind, **figures}


def _refuse_others(name: str, kind: Kind, options: dict[Kind, dict[str, Any]]) -> None:
    every = {key: value for each in options.values() for key, value in each.items()}
    if every["adapt"] == "none":  # which is what the other kinds do
        del every["adapt"]
    stray = [
        "--" + key.removeprefix("scalp_").replace("_", "-")
        for key, value in every.items()
        if key not in options[kind] and not (value is None or value is False or value in ((), []))
    ]
    if stray:
        raise InputError(
            f"{name} {_WHAT_IT_DOES[kind]}, so it takes no {' or '.join(stray)}. "
            "Leave that out, or choose another --decoder."
        )
