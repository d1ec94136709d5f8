"""Writes the arm to the path given, or to its place among the assets."""

import sys
from pathlib import Path

from .glb import encode
from .nails import nails
from .skin import coarse, creases, skin
from .sleeve import sleeve

default = Path(__file__).parents[2] / "assets" / "models" / "arm.glb"
path = Path(sys.argv[1]) if len(sys.argv) > 1 else default
hand = skin()
parts = {"skin": hand, "skin-coarse": coarse(hand), "nails": nails(hand), "sleeve": sleeve()}
path.write_bytes(encode(parts, creases()))
print(f"Wrote {path} ({path.stat().st_size // 1024} KiB)")
