"""A woodworker's tools. Those that hang have their peg at the origin and face -y."""

import numpy as np

from .finishes import BRASS, IRON, STEEL, glaze, paint, thin, wood
from .forms import ball, block, box, disc, lathe, slab, surface, tube
from .model import Finish, Model, group
from .palette import CREAM, INK, PINE, WALNUT


def hammer(colour: str) -> Model:
    head = tube(
        [(-0.03, 0, -0.012), (0.004, 0, -0.008), (0.034, 0, -0.02)],
        (0.011, 0.008, 0.011, 0.006, 0.002),
        STEEL,
        8,
    )
    shaft = tube([(0, 0, -0.005), (0, 0, -0.08)], 0.0055, wood(PINE))
    return (
        head
        + ball(0.011, STEEL, 8).scaled(0.4, 1, 1).at(-0.03, 0, -0.012)
        + shaft
        + _grip(colour).at(z=-0.125)
    )


def mallet(colour: str) -> Model:
    head = disc(0.019, 0.062, wood(WALNUT), 12).turned(y=90).at(-0.031, 0, -0.019)
    return (
        head + tube([(0, 0, -0.02), (0, 0, -0.08)], 0.0055, wood(PINE)) + _grip(colour).at(z=-0.125)
    )


def screwdriver(colour: str, length: float = 0.105) -> Model:
    shank = tube([(0, 0, -0.05), (0, 0, -length)], (0.0025, 0.0025, 0.0035), STEEL, 5)
    return _grip(colour).at(z=-0.05) + shank


def chisel(colour: str, width: float) -> Model:
    blade = block(width, 0.003, 0.052, STEEL, 0.001).at(z=-0.107)
    return _grip(colour).at(z=-0.05) + disc(0.007, 0.008, BRASS, 8).at(z=-0.056) + blade


def spanner(length: float) -> Model:
    def ring(start: float, end: float, radius: float) -> Model:
        angle = np.radians(np.linspace(start, end, 9))
        return tube(radius * np.c_[np.sin(angle), 0 * angle, -np.cos(angle)], 0.004, STEEL, 5, 12)

    shank = block(0.009, 0.005, length - 0.03, STEEL, 0.002).at(z=0.017 - length)
    return ring(0, 360, 0.008).at(z=-0.007) + shank + ring(55, 305, 0.011).at(z=0.008 - length)


def pliers(colour: str) -> Model:
    parts = [ball(0.008, STEEL, 8).scaled(1, 0.6, 1).at(z=-0.032)]
    for side in (-1, 1):
        jaw = [(0.002 * side, 0, 0), (0.007 * side, 0, -0.02), (0, 0, -0.034)]
        arm = [(0, 0, -0.034), (0.016 * side, 0, -0.065), (0.014 * side, 0, -0.105)]
        parts += [tube(jaw, (0.002, 0.005), STEEL), tube(arm, 0.0048, glaze(colour))]
    return group(parts)


def saw(colour: str) -> Model:
    blade = slab([(-0.012, -0.17), (0.01, -0.17), (0.026, -0.04), (-0.018, -0.04)], 0.002, STEEL)
    teeth = [
        block(0.006, 0.001, 0.006, STEEL, 0.0002)
        .turned(y=45)
        .at(0.007 + 0.015 * t, 0, -0.168 + 0.12 * t)
        for t in np.linspace(0, 1, 13)
    ]
    loop = [
        (-0.012, 0, -0.045),
        (-0.014, 0, -0.01),
        (0.005, 0, 0),
        (0.022, 0, -0.015),
        (0.02, 0, -0.045),
        (-0.012, 0, -0.045),
    ]
    return blade + group(teeth) + tube(loop, 0.007, glaze(colour))


def try_square(colour: str) -> Model:
    stock = block(0.016, 0.009, 0.085, paint(colour)).at(-0.02, 0, -0.085)
    return stock + block(0.07, 0.003, 0.015, BRASS, 0.001).at(0.012, 0, -0.017)


def brush(colour: str) -> Model:
    return (
        tube([(0, 0, 0), (0, 0, -0.06)], (0.003, 0.007, 0.004, 0.008), paint(colour))
        + block(0.026, 0.008, 0.016, STEEL).at(z=-0.074)
        + block(0.028, 0.007, 0.028, paint(CREAM)).at(z=-0.1)
    )


def pencil(colour: str) -> Model:
    point = lathe([(0.0038, 0.085), (0.0015, 0.095), (0, 0.1)], paint(PINE), 6, soften=0)
    return disc(0.004, 0.086, paint(colour), 6) + point.painted(colour, lambda x, y, z: z > 0.09)


def tin(colour: str, radius: float = 0.025) -> Model:
    """Of paint. It is 1.7 radii tall."""
    band = lathe([(1.02, 0.3), (1.02, 1.3)], glaze(colour), 14, soften=0)
    lid = disc(0.78, 0.05, glaze(colour), 14).at(z=1.68)
    return (disc(1, 1.7, STEEL, 14) + band + lid).scaled(radius)


def vice(colour: str) -> Model:
    body = Finish(colour, gloss=0.5)
    return group(
        [
            disc(0.042, 0.014, body),
            block(0.13, 0.034, 0.03, body, 0.008).at(z=0.014),
            *(block(0.028, 0.07, 0.06, body, 0.01).at(x, 0, 0.02) for x in (-0.024, 0.024)),
            block(0.018, 0.12, 0.04, wood(PINE)).at(z=0.058),
            tube([(0.06, 0, 0.03), (0.09, 0, 0.03)], 0.006, STEEL),
            tube([(0.086, -0.035, 0.01), (0.086, 0.035, 0.05)], 0.003, STEEL),
            *(ball(0.006, STEEL, 8).at(0.086, 0.035 * end, 0.03 + 0.02 * end) for end in (-1, 1)),
        ]
    )


def hand_plane() -> Model:
    return (
        block(0.11, 0.036, 0.026, wood(WALNUT), 0.006)
        + block(0.004, 0.026, 0.045, STEEL, 0.001).turned(y=35).at(z=0.02)
        + block(0.009, 0.02, 0.028, wood(PINE)).turned(y=35).at(-0.007, 0, 0.022)
        + ball(0.011, wood(PINE)).at(-0.038, 0, 0.036)
    )


def shaving() -> Model:
    turn, across = np.meshgrid(np.linspace(0, 11, 22), (-0.005, 0.005))
    radius = 0.011 - 0.0005 * turn
    curl = np.stack(
        [radius * np.sin(turn), across + 0.0012 * turn, 0.011 - radius * np.cos(turn)], -1
    )
    return surface(curl, thin("f6dca8"))


def bench_lamp(colour: str) -> Model:
    """Reaches along -x. Its bulb is at (-0.13, 0, 0.2)."""
    enamel = Finish(colour, gloss=0.7, casts=False)
    shade = lathe(
        [(0.056, -0.02), (0.05, 0.015), (0.018, 0.036), (0.016, 0.06), (0, 0.062)], enamel, 20
    )
    shade += disc(0.052, 0.002, Finish("ffe9b0", glow=1, casts=False), 20).at(z=-0.02)
    shade += ball(0.022, Finish("fffbe8", glow=1, casts=False)).at(z=-0.018)
    elbow = (0.03, 0, 0.16)
    return (
        disc(0.045, 0.014, glaze(colour), 18)
        + tube([(0, 0, 0.01), elbow], 0.005, BRASS)
        + tube([elbow, (-0.11, 0, 0.25)], 0.005, BRASS)
        + ball(0.01, IRON, 8).at(*elbow)
        + shade.turned(-24, 22).at(-0.125, 0, 0.21)
    )


def radio() -> Model:
    knobs = [
        disc(0.007, 0.008, paint(INK), 10).turned(90).at(x, -0.03, 0.018) for x in (0.022, 0.046)
    ]
    slats = [
        box((-0.055, 0.002), (-0.034, -0.03), (z, z + 0.004), paint(WALNUT), 0.001, 0)
        for z in np.linspace(0.02, 0.06, 5)
    ]
    return group(
        [
            block(0.135, 0.06, 0.085, wood("b5643a"), 0.012),
            block(0.06, 0.004, 0.06, paint(CREAM)).at(-0.026, -0.03, 0.012),
            disc(0.018, 0.004, Finish("ffe2a0", glow=0.7)).turned(90).at(0.034, -0.029, 0.052),
            *knobs,
            *slats,
        ]
    )


def _grip(colour: str) -> Model:
    side = [(0, 0), (0.008, 0), (0.006, 0.012), (0.01, 0.025), (0.009, 0.05), (0, 0.051)]
    return lathe(side, Finish(colour, gloss=0.6), 8)
