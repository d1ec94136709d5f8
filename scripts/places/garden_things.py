"""What stands in a garden besides its plants."""

import numpy as np
from numpy.random import Generator

from .finishes import SOIL, glaze, paint, wood
from .forms import Span, ball, block, box, disc, lathe, surface, tube
from .model import Array, Finish, Model, group, ramp, unit
from .palette import INK, MUSTARD, ORANGE, TEAL, WALNUT, WHITE
from .plants import bush

STONE = Finish("ddd0b4", "clay", repeat=0.6)


def raised_bed(x: Span, y: Span, z: Span) -> Model:
    """Its soil lies just below its rim."""
    timber, top = wood("b08a62", 0.7), z[1]
    parts = [box(x, y, (z[0], top - 0.015), SOIL, detail=0.5)]
    for high in np.arange(top, z[0], -0.105):
        board, detail = (high - 0.102, high), 0.8 if high > top - 0.25 else 0.15
        parts += [box(x, (at - 0.014, at + 0.014), board, timber, 0.005, detail) for at in y]
        parts += [box((at - 0.014, at + 0.014), y, board, timber, 0.005, detail / 2) for at in x]
    for at in x:
        for end in y:
            post = (at - 0.022, at + 0.022), (end - 0.022, end + 0.022), (z[0], top + 0.012)
            parts.append(box(*post, wood("96704c"), 0.007, 0.5))
    return group(parts)


def fence(length: float, height: float, colour: str = WHITE, gap: float = 0.115) -> Model:
    """From the origin along x."""
    finish = paint(colour)
    outline = np.array([(-1, 0), (1, 0), (1, 0.9), (0, 1), (-1, 0.9)]) * (0.03, height)
    back, front = np.insert(outline, 1, 0.008, axis=1), np.insert(outline, 1, -0.008, axis=1)
    picket = _prism(back, front, finish)
    rails = [
        box((0, length), (0.008, 0.025), (share * height, share * height + 0.04), finish, detail=0)
        for share in (0.2, 0.65)
    ]
    pickets = [picket.at(x) for x in np.linspace(0.04, length - 0.04, int(length / gap))]
    return group(pickets + rails)


def _prism(back: Array, front: Array, finish: Finish) -> Model:
    rings = [
        np.tile(back.mean(0), (len(back), 1)),
        back,
        front,
        np.tile(front.mean(0), (len(back), 1)),
    ]
    grid = np.stack([np.vstack([ring, ring[:1]]) for ring in rings])
    normals = (
        np.zeros_like(grid) + np.array([(0, 1, 0), (0, 1, 0.2), (0, -1, 0.2), (0, -1, 0)])[:, None]
    )
    return surface(grid, finish, normals=unit(normals))


def tree(random: Generator, height: float, radius: float, colour: str, size: float) -> Model:
    """The middle of its crown is `height` up."""
    bark = Finish("8a6444", "wood")
    trunk = tube(
        [(0, 0, 0), (0.03, 0, 0.5 * height), (0, 0, height)],
        (0.16 * radius, 0.1 * radius, 0.09 * radius),
        bark,
        8,
    )
    crown = bush(random, (0.8 * radius, 0.8 * radius, 0.72 * radius), size, colour)
    crown = crown.at(z=height + 0.15 * radius)
    fork = [(0.02, 0, 0.35 * height), (0.35 * radius, 0, 0.6 * height), (0.6 * radius, 0, height)]
    for turn in (200, 335, 90):
        leaves = bush(random, (0.55 * radius, 0.55 * radius, 0.45 * radius), size, colour)
        leaves = leaves.at(0.62 * radius, 0, height - 0.15 * radius)
        crown += (leaves + tube(fork, 0.05 * radius, bark)).turned(z=turn)
    return trunk + crown


def bird_bath() -> Model:
    side = [
        (0.11, 0),
        (0.1, 0.04),
        (0.04, 0.07),
        (0.055, 0.16),
        (0.03, 0.27),
        (0.13, 0.3),
        (0.18, 0.36),
        (0.15, 0.36),
        (0.13, 0.33),
    ]
    return lathe(side, STONE, 20) + disc(0.148, 0.006, glaze("8fcbe0"), 20).at(z=0.342)


def bird(back: str, breast: str) -> Model:
    """Faces -x."""
    body = ball(0.02, paint(back), 12).scaled(1.25, 0.9, 1).turned(y=25).at(z=0.027)
    body += ball(0.013, paint(back), 12).at(-0.016, 0, 0.047)
    body = body.painted(
        breast, lambda x, y, z: ramp(x + 0.35 * z, 0.008, 0) * ramp(z, 0.052, 0.045)
    )
    return group(
        [
            body,
            tube([(0.015, 0, 0.025), (0.05, 0, 0.04)], (0.009, 0.004, 0), paint(back), 5),
            tube([(-0.027, 0, 0.047), (-0.037, 0, 0.046)], (0.0035, 0), paint(MUSTARD), 4),
            ball(0.002, paint(INK), 5).at(-0.021, -0.011, 0.051),
            *(tube([(x, 0, 0), (x, 0, 0.012)], 0.001, paint(INK), 3) for x in (-0.004, 0.004)),
        ]
    )


def watering_can(colour: str) -> Model:
    finish = Finish(colour, gloss=0.6)
    side = [(0.04, 0), (0.045, 0.004), (0.04, 0.085), (0.036, 0.088), (0.034, 0.06), (0, 0.055)]
    return (
        lathe(side, finish, 18)
        + tube([(-0.04, 0, 0.015), (-0.105, 0, 0.085)], (0.009, 0.005), finish, 8)
        + lathe([(0.005, 0), (0.015, 0.016), (0, 0.02)], paint(MUSTARD), 10, soften=0)
        .turned(y=-43)
        .at(-0.103, 0, 0.083)
        + tube(
            [(0.038, 0, 0.075), (0.066, 0, 0.08), (0.072, 0, 0.045), (0.042, 0, 0.018)],
            0.004,
            finish,
        )
    )


def beehive() -> Model:
    coils = [
        (0.15 * np.cos(a) ** 0.6 * (1 - 0.07 * (i % 2)), 0.27 * np.sin(a))
        for i, a in enumerate(np.linspace(0, 1.57, 17))
    ]
    door = ball(0.03, paint("4a3020"), 8).scaled(1, 0.4, 1).at(0, -0.14, 0.02)
    skep = lathe(coils, Finish("e2b65a"), 14, soften=0) + door
    return block(0.34, 0.34, 0.08, wood(WALNUT), 0.01) + skep.at(z=0.08)


def bench(colour: str) -> Model:
    finish = paint(colour)
    parts = [
        box((-0.7, 0.7), (y, y + 0.1), (0.4, 0.43), finish, detail=0) for y in (-0.22, -0.1, 0.02)
    ]
    parts += [
        box((-0.7, 0.7), (0.14, 0.165), (z, z + 0.09), finish, detail=0) for z in (0.55, 0.68, 0.81)
    ]
    for x in (-0.62, 0.62):
        parts += [
            block(0.05, 0.05, 0.4, finish).at(x, -0.18),
            block(0.05, 0.05, 0.9, finish).at(x, 0.19),
        ]
    return group(parts)


def cottage(random: Generator) -> Model:
    """The front of the house, facing -y."""
    plaster = Finish("f6e4bc", "clay", glow=0.2, casts=False, repeat=2)
    roof = Finish("c4653f", "tile", casts=False, repeat=2)
    parts = [
        box((-2.6, 2.6), (0, 0.3), (0, 2.5), plaster, detail=0.2),
        box((-2.85, 2.85), (0, 2), (0, 0.08), roof, 0.02, 0).turned(42).at(0, -0.3, 2.3),
        box((-0.52, 0.52), (-0.03, 0), (0, 2.08), paint(WHITE), detail=0.2),
        box((-0.44, 0.44), (-0.05, 0), (0, 2), wood(TEAL, 1.5), detail=0.2),
        ball(0.035, paint(MUSTARD)).at(0.33, -0.08, 1),
    ]
    for x in (-1.55, 1.55):
        parts.append(block(0.9, 0.06, 1, paint(WHITE)).at(x, 0, 0.95))
        parts.append(block(1, 0.3, 0.16, wood(ORANGE), 0.01).at(x, -0.05, 0.78))
        parts.append(bush(random, (0.5, 0.12, 0.11), 0.1).at(x, -0.12, 0.98))
        for side in (-1, 1):
            parts.append(block(0.26, 0.06, 1, wood(TEAL)).at(x + 0.6 * side, 0, 0.95))
            parts += [
                block(0.36, 0.08, 0.41, glaze("8fb8d0")).at(x + 0.2 * side, 0, z)
                for z in (1.02, 1.47)
            ]
    return group(parts)
