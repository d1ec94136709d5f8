"""What a user can choose about the simulated patient."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NoReturn

import numpy as np

from regrasp.hardware.simulation.head import CAPS
from regrasp.signals.errors import InputError
from regrasp.signals.movement import SIDES, Side

_RANGES = {"skill": (0, 1), "lesion": (0, 1), "sfreq": (128, 2048)}
_CHOICES = {"affected": SIDES, "mains_hz": (50, 60), "channels": tuple(CAPS)}
_PARSERS: dict[str, Callable[[str], object]] = {
    "skill": float,
    "affected": str,
    "lesion": float,
    "day": int,
    "seed": int,
    "mains_hz": float,
    "sfreq": float,
    "channels": int,
}


@dataclass(frozen=True)
class Traits:
    """One person on one day, and the equipment that records them."""

    skill: float = 0.9
    """From 0 (never tries) to 1 (tries well on every trial)."""
    affected: Side = "right"
    """The weak arm. The lesion is in the opposite hemisphere."""
    lesion: float = 0.4
    """From 0 (none) to 1 (that hemisphere and that arm no longer answer an attempt)."""
    day: int = 1
    """With `seed`, fixes the day's changes and its noise."""
    seed: int = 0
    """Fixes the person."""
    mains_hz: float = 50
    sfreq: float = 256
    channels: int = 32
    """EEG electrodes. The two EMG channels come on top."""

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if not (isinstance(value, Real) and low <= float(value) <= high):
                _refuse(name, f"a number from {low} to {high}", value)
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                _refuse(name, f"one of {', '.join(map(str, choices))}", value)
        for name in ("day", "seed"):
            value = getattr(self, name)
            if not (isinstance(value, Integral) and int(value) >= 0):
                _refuse(name, "a whole number, 0 or more", value)

    def person_rng(self, purpose: str) -> np.random.Generator:
        """Draws that are the same on every day. Each purpose has its own, so none shifts others."""
        return _rng(self.seed, 0, purpose)

    def day_rng(self, purpose: str) -> np.random.Generator:
        """Draws that are new on each day."""
        return _rng(self.seed, self.day + 1, purpose)

    def spared(self, hand: Side) -> float:
        """The share that is left of a hand's activity, in its muscle and in its hemisphere."""
        return 1 - self.lesion if hand == self.affected else 1.0


def parse_traits(text: str, **defaults: Any) -> Traits:
    """Read traits such as "skill=0.2,affected=left". What the text gives wins over `defaults`."""
    given: dict[str, Any] = {}
    for item in filter(str.strip, text.split(",")):
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or name not in _PARSERS:
            raise InputError(
                f"The simulated patient has no trait {item.strip()!r}. Write KEY=VALUE, as in "
                f"skill=0.2, with these keys: {', '.join(_PARSERS)}."
            )
        if name in given:
            raise InputError(f"The simulated patient's {name} is given twice. Give it once.")
        try:
            given[name] = _PARSERS[name](value)
        except ValueError:
            given[name] = value  # Traits refuses it and names the allowed values.
    return Traits(**(defaults | given))


def _rng(seed: int, day: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(day, *purpose.encode())))


def _refuse(name: str, allowed: str, value: object) -> NoReturn:
    raise InputError(f"The simulated patient's {name} must be {allowed}; got {value!r}.")
