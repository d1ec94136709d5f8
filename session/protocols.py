"""The protocols by name: what each settles beforehand, and how it begins."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from regrasp.decoding.adaptive.share import Share
from regrasp.decoding.base import Decoder
from regrasp.decoding.model_file import dump_model
from regrasp.decoding.registry import kind_of
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import LESSON, Level
from regrasp.session import preparation as cued
from regrasp.session.classes import repertoire_of
from regrasp.session.cued.cue_givers import MarkedCues, OwnCues
from regrasp.session.cued.models import Models
from regrasp.session.events import Log
from regrasp.session.fits import Listener
from regrasp.session.gating.for_level import gates_for
from regrasp.session.inputs import INPUTS, InputLog, model_checksum
from regrasp.session.keeping.journal import Journal
from regrasp.session.keeping.portable import stored_name
from regrasp.session.lesson import NoModels, Teaching, prepare_lesson
from regrasp.session.opening import Opening
from regrasp.session.options import PlayOptions
from regrasp.session.player import Stage
from regrasp.session.preparation import Preparation
from regrasp.session.protocol import Protocol
from regrasp.session.run_method import RunMethod
from regrasp.session.run_preparation import prepare_runs
from regrasp.session.same_arm import check_same_arm
from regrasp.session.self_paced.method import SelfPacedMethod
from regrasp.session.sham.control import Control
from regrasp.session.sham.timing import Timing
from regrasp.session.steering.method import SteeringMethod
from regrasp.signals.cue_map import CueMap
from regrasp.signals.errors import InputError

Begin = Callable[[Journal], Protocol[Any]]

BY_RUNS: dict[str, type[RunMethod[Any]]] = {"onset": SelfPacedMethod, "continuous": SteeringMethod}


def prepare(
    options: PlayOptions,
    level: Level,
    source: Source,
    seed: int,
    patient: str | None,
    say: Callable[[str], None],
    sham: Timing | None = None,
) -> tuple[Preparation, Begin]:
    method = None
    if level.protocol == LESSON:
        ready = prepare_lesson(options, level, source, patient)
    else:
        check_same_arm(options, level)
        if (kind := kind_of(level.decoder.name)) == "cued":
            ready = cued.prepare(options, level, source, seed, patient, say)
        else:
            method = BY_RUNS[kind](level, source, options.cues)
            if method.is_marked and (sham or options.blind):
                raise InputError(
                    f"{source.name} marks its own onsets, so there are no targets for a sham to be "
                    "timed from. Play a study live, with --markers none."
                )
            ready = prepare_runs(options, method, seed, patient)
    behind_model = [options.model] if options.model else options.calibrate
    opening = Opening(
        layout=source.layout,
        origin=ready.origin,
        seed=seed,
        runs=ready.runs,
        cues=options.cues,
        is_marked=method.is_marked if method else ready.cues is not None,
        onsets=method.onsets if method else [],
        difficulties=dict(ready.difficulties),
        has_model=ready.decoder is not None,
        model_checksum=_checksum(level, ready.decoder),
        calibrated_on=[stored_name(path) for path in behind_model],
        borrows=bool(ready.loan.shares or ready.replayed_fit),
        sham=sham,
        is_blind=options.blind,
    )

    def begin(journal: Journal) -> Protocol[Any]:
        lent = ready.loan.shares, ready.replayed_fit
        protocol = begin_protocol(level, opening, source, journal, journal.log, *lent)
        protocol.inputs = InputLog(partial(journal.recorder.append, INPUTS))
        protocol.inputs.write(opening.model_dump(mode="json"))
        return protocol

    return ready, begin


def begin_protocol(
    level: Level,
    opening: Opening,
    source: Source,
    listener: Listener,
    log: Log,
    shares: Sequence[Share] = (),
    replayed_fit: Decoder | None = None,
) -> Protocol[Any]:
    """For a session and for its replay alike."""
    layout, runs, seed = opening.layout, opening.runs, opening.seed
    felt, realtime = opening.origin.feedback_felt, source.realtime
    control = Control(opening.sham, blind=opening.is_blind)
    if level.protocol == LESSON:
        nothing = NoModels(listener, realtime=realtime)
        return Teaching(Stage(level, runs, layout.sfreq, nothing, log, felt, control=control), seed)
    if (kind := kind_of(level.decoder.name)) != "cued":
        method = BY_RUNS[kind](level, source, opening.cues, opening.onsets)
        return method.begin(runs, listener, log, seed, control)
    models = Models(
        level, layout, listener, realtime=realtime, shares=shares, replayed_fit=replayed_fit
    )
    stage = Stage(level, runs, layout.sfreq, models, log, felt, gates_for(level, layout), control)
    if not opening.is_marked:
        return OwnCues(stage, seed)
    cues = CueMap.parse(opening.cues, actions=repertoire_of(level).actions)
    return MarkedCues(stage, cues, opening.difficulties)


def _checksum(level: Level, decoder: Decoder | None) -> int | None:
    try:
        return model_checksum(dump_model(level.decoder.name, decoder, [])) if decoder else None
    except Exception:  # an outside decoder's state can be anything, and the archive warns of it
        return None
