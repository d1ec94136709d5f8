"""Whether a session may be played in a controlled study, and with whose timing."""

from collections.abc import Sequence

from regrasp.hardware.safety.orders import MotionOrder, Order
from regrasp.hardware.sources.source import Source
from regrasp.levels.schema import Level
from regrasp.session.options import PlayOptions
from regrasp.session.sham.timing import DonorError, Timing, can_be_sham, load, misfit
from regrasp.signals.errors import InputError


def admit(options: PlayOptions, level: Level, orders: Sequence[Order]) -> Timing | None:
    """The timing that it is to follow, if any. What a sham cannot do, neither arm may."""
    if not (options.sham or options.blind):
        return None
    if reason := can_be_sham(level):
        raise InputError(reason)
    if any(isinstance(o, MotionOrder) and o.exercise.mode == "proportional" for o in orders):
        raise InputError(
            "In proportional mode the decoder sets how far the limb goes, which a study can "
            'neither hide nor borrow. Set the exoskeleton\'s mode to "triggered".'
        )
    if options.sham is None:
        return None
    timing = load(options.sham)
    if reason := misfit(timing, level):
        raise DonorError(reason)
    return timing


def check_recipient(timing: Timing, source: Source, *, on_person: bool) -> None:
    """A person who only watches the avatar is a person too."""
    if timing.simulated and (on_person or (source.live and not source.origin.simulated)):
        raise DonorError(
            "The donor is the simulated patient, whose timing must not drive a person. "
            "Choose a session that a person played."
        )
