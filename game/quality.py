"""The quality tiers, and which one a renderer gets. No graphics."""

from dataclasses import dataclass

from regrasp.signals.preferences import Quality


@dataclass(frozen=True)
class Tier:
    name: Quality
    coarse: bool  # the arms' simpler skin
    samples: int  # of each pixel, for smooth edges on all that moves
    place_samples: int  # the same for the place, which is seldom drawn


LOW = Tier("low", coarse=True, samples=0, place_samples=4)
MEDIUM = Tier("medium", coarse=False, samples=4, place_samples=4)
HIGH = Tier("high", coarse=False, samples=8, place_samples=8)
TIERS = {tier.name: tier for tier in (LOW, MEDIUM, HIGH)}

# Words in the names that drivers give their renderers.
_PROCESSORS = ("llvmpipe", "softpipe", "swrast", "software", "gdi generic", "basic render", "tiny")
_GRAPHICS_CARDS = ("nvidia", "geforce", "quadro", "radeon rx", "radeon pro", "arc(tm)", "apple m")


def pick_tier(quality: Quality, renderer: str, *, is_paced: bool) -> Tier:
    """`is_paced` says that frames must keep up with the clock."""
    if quality != "auto":
        return TIERS[quality]
    if draws_on_processor(renderer):
        return LOW if is_paced else MEDIUM
    return HIGH if any(word in renderer.lower() for word in _GRAPHICS_CARDS) else MEDIUM


def draws_on_processor(renderer: str) -> bool:
    return any(word in renderer.lower() for word in _PROCESSORS)
