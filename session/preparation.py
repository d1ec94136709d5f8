"""All that is settled before the first sample: the cues, the first model and the runs."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from regrasp.decoding.base import FEWEST_TRIALS, REST, Decoder
from regrasp.decoding.registry import playable_class
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.calibration import new_decoder, rule_settings
from regrasp.session.classes import (
    TWO_CLASS_DECODERS,
    input_names,
    lacking_channels,
    learns_rest,
    repertoire_of,
)
from regrasp.session.first_model import first_model
from regrasp.session.gating.for_level import gates_for
from regrasp.session.loan import Loan
from regrasp.session.options import PlayOptions
from regrasp.session.own_folder import borrowed_calibration, replayed_changes
from regrasp.session.plan import Run, plan_runs
from regrasp.signals.channels import check_labels
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError
from regrasp.signals.movement import CUES
from regrasp.signals.origin import Origin
from regrasp.signals.roles import names_of_type

NOTHING_TO_PLAY = "With a model and no feedback runs there is nothing to play. Raise --runs."
_MOST_TRIALS = 500


@dataclass(frozen=True)
class Preparation:
    origin: Origin  # of the signal to be played
    cues: CueMap | None  # None if the protocol gives the cues
    decoder: Decoder | None  # None if calibration runs come first
    fitted_on: list[Origin]
    loan: Loan
    replayed_fit: Decoder | None  # stands in for the fit after the calibration runs
    runs: list[Run]
    warnings: list[str]
    columns: Sequence[str] = CUES  # of the recorded decisions
    difficulties: Mapping[int, float] = field(default_factory=dict)  # to replay, by trial


def prepare(
    options: PlayOptions,
    level: Level,
    source: Source,
    seed: int,
    patient: str | None,
    say: Callable[[str], None],
) -> Preparation:
    actions = repertoire_of(level).actions
    cues, warnings = CueMap.parse(options.cues, actions=actions), list(source.warnings)
    check_decoder(options, level, source)
    practice_trials = gates_for(level, source.layout).practice_trials
    n_cues = None
    if source.labels is not None:
        n_cues = cues.count(source.labels, source.name)
        if unmatched := cues.unmatched(source.labels):
            warnings.append(f"--cues names {', '.join(unmatched)}, which {source.name} never has.")
    follows_markers = n_cues is not None or source.marker_stream is not None
    if cues.given and not (follows_markers or options.calibrate):
        raise InputError(f"With {source.name}, the level gives the cues. Leave out --cues.")
    if follows_markers:
        _check_cues(cues, level, source)

    loan = Loan(options.cohort, level.decoder.name, patient, warnings.append, say)
    if options.cohort and not (patient or source.origin.patient or source.origin.simulated):
        raise InputError("--cohort must know whose own share to leave out. Add --patient FILE.")
    decoder, fitted_on = first_model(options, level, source, seed, loan, warnings.append)
    changed = replayed_changes(options, level, source)
    runs = plan_runs(
        level,
        has_model=decoder is not None,
        n_cues=n_cues,
        practice_trials=practice_trials,
        lengths=changed.lengths,
    )
    if not runs:
        raise InputError(NOTHING_TO_PLAY)
    if decoder is None:
        _check_calibration(level, 0.0 if follows_markers else runs[0].rest_share, follows_markers)
        _check_enough_cues(level, source, None if changed.lengths else n_cues)
    origin = origin_of(source, patient)
    replayed_fit = None if decoder else borrowed_calibration(options, level, source)
    marked = cues if follows_markers else None
    columns = (*actions, REST) if actions else CUES
    return Preparation(
        origin,
        marked,
        decoder,
        fitted_on,
        loan,
        replayed_fit,
        runs,
        warnings,
        columns,
        changed.difficulties,
    )


def origin_of(source: Source, patient: str | None) -> Origin:
    """A recording stays its maker's, whoever's profile it is played with."""
    return replace(source.origin, patient=patient) if source.live else source.origin


def check_decoder(options: PlayOptions, level: Level, source: Source) -> None:
    layout, name = source.layout, level.decoder.name
    playable_class(name)
    check_labels(layout.ch_names, len(layout.ch_names), source.name)
    ch_names, classes = input_names(level, layout), repertoire_of(level).classes
    if lack := lacking_channels(level, layout, ch_names):
        kind, fewest = lack
        raise InputError(
            f"{name} needs {fewest} or more {kind.upper()} channels, and {source.name} has "
            f"{len(names_of_type(layout, kind))}. Choose another source, or another --decoder."
        )
    if name in TWO_CLASS_DECODERS and len(classes) > 2:
        raise InputError(
            f"{name} tells two classes apart, and the level cues {len(classes)}. "
            "Choose another --decoder, or list two in the level's task.actions."
        )
    if options.false_rate is not None and "false_activation_rate" not in rule_settings(level):
        raise InputError(
            f"{name} cannot keep to a false activation rate. "
            "Leave out --false-rate, or add --decoder adaptive."
        )
    new_decoder(level, layout.sfreq, ch_names).check_settings()


def _check_cues(cues: CueMap, level: Level, source: Source) -> None:
    """A rest cue needs no class: it measures false activations."""
    labels = source.labels if source.labels is not None else Counter(cues.given.keys())
    coming = {cue for label in labels if (cue := cues.get(label))}
    repertoire = repertoire_of(level)
    if not (others := sorted(coming - {*repertoire.classes, REST})):
        return
    if repertoire.actions or not set(others) <= set(CUES):
        raise InputError(
            f"{source.name} cues {', '.join(others)}, and the level plays "
            f"{', '.join(repertoire.classes)}. Choose a level that plays those cues."
        )
    raise InputError(
        f"{source.name} cues {', '.join(others)}, for which a model of the "
        f"{level.task.hands} hand has no class. Add --hands both, or leave that cue out "
        "of --cues."
    )


def _check_calibration(level: Level, rest_share: float, follows_markers: bool) -> None:
    repertoire, n_runs = repertoire_of(level), level.runs.calibration
    n_classes, each = len(repertoire.classes), "action" if repertoire.actions else "hand"
    needs_rest = bool(rest_share) or not (n_classes > 1 or follows_markers or learns_rest(level))
    if needs_rest and not rest_share:
        raise InputError(
            f"With one {each}, {level.decoder.name} needs rest trials to tell it from. "
            "Raise the level's runs.calibration_rest."
        )

    def suffices(n_trials: int) -> bool:
        n_rest = round(n_trials * rest_share)
        counts = [(n_trials - n_rest) // n_classes, *[n_rest] * needs_rest]
        return n_runs * min(counts) >= FEWEST_TRIALS

    if not suffices(level.runs.trials):
        fewest = next(filter(suffices, range(level.runs.trials, _MOST_TRIALS + 1)), None)
        classes = f"each {each}{' and for rest' * needs_rest}"
        remedy = f"--trials to {fewest} or more" if fewest else "the level's runs.calibration_rest"
        raise InputError(
            f"Calibration needs {FEWEST_TRIALS} trials for {classes}. "
            f"Raise {remedy}, or give --calibrate FILE."
        )


def _check_enough_cues(level: Level, source: Source, n_cues: int | None) -> None:
    needed = level.runs.calibration * level.runs.trials
    if n_cues is not None and n_cues < needed + bool(level.runs.feedback):
        raise InputError(
            f"{source.name} has {n_cues} cues, and the level's calibration runs alone take "
            f"{needed}. Give --calibrate FILE, or shorter runs with --trials."
        )
