"""How the game is fitted to one patient, and to one station."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from regrasp.signals.movement import Side

Language = Literal["en", "de", "es"]
ArmSize = Literal["small", "medium", "large"]
ViewMode = Literal["screen", "side-by-side", "headset"]
Quality = Literal["auto", "low", "medium", "high"]
Corner = Literal["top-left", "top-right", "bottom-left", "bottom-right"]
N_SKIN_TONES = 6


@dataclass(frozen=True)
class Body:
    skin_tone: int = 2  # from 1, the lightest, to N_SKIN_TONES
    arm_size: ArmSize = "medium"
    affected: Side | None = None
    mirror: bool = False  # the affected arm shows what the sound one does


@dataclass(frozen=True)
class Needs:
    language: Language = "en"
    neglect: Side | None = None  # the side that the patient does not attend to, or cannot see
    wordless: bool = False  # signs and numbers alone, for aphasia
    spoken: bool = True
    voice: Path | None = None  # a folder of the clinic's own recordings


@dataclass(frozen=True)
class Viewing:
    mode: ViewMode = "screen"
    display: int | None = None  # fill this display, counted from 1; None for a window
    quality: Quality = "auto"
    patch: Corner | None = None  # for a photodiode
