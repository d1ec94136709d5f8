"""Playing one session: its parts are checked and opened here, and nothing is written yet."""

import secrets
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

from threadpoolctl import threadpool_limits

from regrasp.hardware.sources.lsl import LslOptions
from regrasp.hardware.sources.opening import is_stream, open_source, side_requests
from regrasp.hardware.sources.paced import Playback
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import LESSON
from regrasp.session.game_setup import doubts_about, game_setup
from regrasp.session.keeping.portable import stored_name
from regrasp.session.options import PlayOptions
from regrasp.session.prescription import prescribe
from regrasp.session.profile import load_profile
from regrasp.session.protocols import prepare
from regrasp.session.provenance import check_provenance
from regrasp.session.remote.console import Console
from regrasp.session.screen import Screen
from regrasp.session.sitting import Parts, Say, Sitting
from regrasp.signals.errors import InputError
from regrasp.signals.movement import Movement


def play(
    options: PlayOptions, say: Say = lambda line: None, console: Console | None = None
) -> dict[str, Any]:
    """Play a session and return its summary, whose `ended` says whether a fault cut it short.

    Raises InputError, SettingsError or FaultError if it cannot begin.
    """
    level = options.load_level()
    if not options.source:
        if level.protocol != LESSON:
            raise InputError(f"{level.name} needs a signal. Add --source lsl, or a recording.")
        options = replace(options, source="simulated")  # its samples keep the time
    profile = load_profile(options.patient) if options.patient else None
    prescription = prescribe(options, profile, level)
    setup, seed = game_setup(options, level, profile), _seed(options)
    with ExitStack() as stack:
        screen = stack.enter_context(closing(Screen(setup)))
        source = stack.enter_context(closing(_open_source(options, seed, setup.movement)))
        prescription.check_source(source)
        # One thread: small products are faster so, and the sums come out the same everywhere.
        stack.enter_context(threadpool_limits(1))
        code = profile.code if profile else None
        preparation, begin = prepare(options, level, source, seed, code, say, prescription.timing)
        on_person = prescription.on_person
        doubts = check_provenance(preparation.fitted_on, preparation.origin, on_person=on_person)
        preparation.warnings.extend([*prescription.warnings, *doubts])
        preparation.warnings.extend(doubts_about(setup, has_devices=bool(prescription.orders)))
        preparation.warnings.extend(screen.wait_until_ready())
        if isinstance(source, Playback):  # a fault quotes the name, and is recorded
            source.name = stored_name(source.name)
        parts = Parts(options, level, profile, prescription, seed, source, screen, preparation)
        return Sitting(parts, begin, say, stack, console).run()


def _seed(options: PlayOptions) -> int:
    """A patient must not learn the order of the cues; anything else should repeat."""
    if options.seed is not None:
        return options.seed
    return secrets.randbits(31) if is_stream(options.source) else 0


def _open_source(options: PlayOptions, seed: int, task: Movement) -> Source:
    wants_markers = options.markers != "none" and bool(options.cues or options.markers)
    lsl = LslOptions(
        network=options.network,
        markers=(options.markers or "") if wants_markers else None,
        markers_optional=bool(options.calibrate) and not options.markers,  # --cues is for the files
        channels=tuple(options.channels),
        unit=options.unit,
        joined=side_requests(options.joined),
    )
    return open_source(
        options.source,
        realtime=not options.fast,
        seed=seed,
        lsl=lsl,
        sfreq=options.sfreq,
        task=task,
    )
