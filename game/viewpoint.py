"""Where the patient's eyes are, and how the table falls on the picture. No graphics."""

from dataclasses import dataclass
from math import atan2, degrees

import numpy as np

from regrasp.game.skeleton import Array, rotation

NARROWEST = 1.5  # below this aspect ratio the picture grows taller, so nothing leaves its sides


@dataclass(frozen=True)
class Viewpoint:
    """On the midline, so that it serves either arm."""

    eye: tuple[float, float, float]
    gaze: tuple[float, float, float]
    half_height: float  # of the picture, one unit in front of the eye

    def film(self, aspect: float) -> tuple[float, float]:
        """The picture's width and height, one unit in front of the eye."""
        width = 2 * self.half_height * max(aspect, NARROWEST)
        return width, width / aspect

    def point_at(self, fractions: tuple[float, float], aspect: float, z: float) -> Array:
        """The point at height `z` that is seen at fractions of the picture, from its top left."""
        (across, down), (width, height) = fractions, self.film(aspect)
        _, ahead, up = np.subtract(self.gaze, self.eye)
        tilt = rotation(pitch=degrees(atan2(up, ahead)))[:3, :3]
        ray = tilt @ ((across - 0.5) * width, 1.0, (0.5 - down) * height)
        return np.asarray(self.eye + ray * (z - self.eye[2]) / ray[2])


SEATED = Viewpoint((0, -0.35, 0.41), (0, 0.306, 0), 0.47)
