"""Leaves, flowers and bushes. Each stands on the origin."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from .design import Vector
from .finishes import SOIL, TERRACOTTA, thin
from .forms import ball, lathe, surface, tube
from .model import Finish, Model, Part, group, linear, mix, ramp, unit

GREEN, FRESH, DEEP, SILVER = "5f9e45", "8fc04e", "3f7d45", "86ab7c"
Bloom = Callable[[str], Model]
_GOLDEN_DEGREES, _GOLDEN_RADIANS = 137.5, 2.39996  # the turn from one leaf or floret to the next


def leaf(length: float, width: float, colour: str, droop: float = 0.3, rows: int = 5) -> Model:
    """Points along y."""
    across, along = np.meshgrid((-0.5, 0, 0.5), np.sin(np.linspace(0, np.pi / 2, rows)) ** 1.3)
    x = across * width * (np.sin(np.pi * along).clip(0) ** 0.7 + 0.06)
    z = 0.35 * np.abs(x) - droop * length * along**2
    return surface(np.stack([x, along * length, z], -1), thin(colour))


def tuft(
    random: Generator, length: float, width: float, colour: str = GREEN, count: int = 7
) -> Model:
    """Leaves that spring from one spot, the inner ones most upright."""
    start = random.uniform(0, 360)
    leaves = []
    for i, rise in enumerate(np.linspace(42, 88, count)):
        blade = leaf(length * random.uniform(0.8, 1.1), width, colour)
        leaves.append(blade.turned(rise, 0, start + _GOLDEN_DEGREES * i))
    return group(leaves).painted("b9d66a", lambda x, y, z: 0.4 * ramp(z, 0, length))


def sprig(random: Generator, height: float, size: float, colour: str = GREEN) -> Model:
    """A stem with pairs of leaves."""
    parts = [tube([(0, 0, 0), (0, 0, height)], 0.0012, thin(colour), 3)]
    start = random.uniform(0, 90)
    for i, share in enumerate(np.linspace(0.45, 1, 3)):
        blade = leaf(size * (1.35 - 0.6 * share), size * 0.7, colour, rows=4)
        blade = blade.turned(15 + 35 * share)
        parts += [blade.turned(z=start + 90 * i + turn).at(z=height * share) for turn in (0, 180)]
    return group(parts).painted("b9d66a", lambda x, y, z: 0.35 * ramp(z, 0, height * 1.3))


def foliage(random: Generator, radii: Vector, size: float, colour: str, count: int) -> Model:
    """Leaves that lie like scales on an ellipsoid round the origin."""
    turn, up = _GOLDEN_RADIANS * np.arange(count), np.linspace(0.99, -0.75, count)
    out = np.c_[np.sqrt(1 - up**2) * np.cos(turn), np.sqrt(1 - up**2) * np.sin(turn), up]
    facing = unit(out + random.normal((0, 0, 0.55), 0.28, (count, 3)))
    across = unit(np.cross(facing, random.normal((0, 0, 1), 0.6, (count, 3))))
    axes = np.stack([across, np.cross(facing, across), facing], 1)
    right = np.array([(0.3, -0.22, 0.05), (0.28, 0.2, 0.05)])
    outline = np.vstack([(0, -0.5, 0), right, (0, 0.6, -0.06), right[::-1] * (-1, 1, 1)])
    middles = out * radii * random.uniform(0.88, 1.1, (count, 1))
    points = middles[:, None] + size * outline @ axes
    tips = random.uniform(0, 0.25, count) + 0.2 * up.clip(0)
    colours = mix(linear(colour), linear(colour) * (2.6, 1.9, 1.1), tips).clip(0, 1)
    fan = np.add.outer(6 * np.arange(count), [0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5]).reshape(-1, 3)
    normals, uv = facing.repeat(6, 0), np.zeros((6 * count, 2))
    return Model(
        (Part(points.reshape(-1, 3), normals, colours.repeat(6, 0), uv, fan, thin(colour)),)
    )


def bush(random: Generator, radii: Vector, size: float, colour: str = GREEN) -> Model:
    """Centred on the origin."""
    count = int(17 * np.prod(radii) ** (2 / 3) / size**2)
    core = ball(0.86, Finish(colour), 10).scaled(*radii)
    return core + foliage(random, radii, size, colour, count)


def pot(radius: float, finish: Finish = TERRACOTTA) -> Model:
    """Its soil lies 1.3 radii up."""
    side = [(0.66, 0), (0.8, 0.55), (0.9, 1.08), (1, 1.1), (1.03, 1.42), (0.97, 1.47), (0.9, 1.42)]
    soil = lathe([(0.9, 1.28), (0.5, 1.32), (0, 1.33)], SOIL, 10, soften=0)
    return (lathe([*side, (0.87, 1.2)], finish, 16, soften=0) + soil).scaled(radius)


def daisy(colour: str, heart: str = "f2b62e", petals: int = 10, eye: float = 0.3) -> Model:
    """Like every bloom, it has a radius of about 1 and opens upwards."""
    petal = leaf(0.9, 4.6 / petals, colour, 0.25, 4).turned(20).at(y=0.12)
    ring = group(petal.turned(z=360 * i / petals) for i in range(petals))
    return ring + ball(eye, Finish(heart), 6 if eye < 0.4 else 10).scaled(1, 1, 0.55).at(z=0.14)


def sunflower(colour: str) -> Model:
    return daisy(colour, "6b4020", 15, 0.45)


def primrose(colour: str) -> Model:
    return daisy(colour, petals=5, eye=0.22)


def tulip(colour: str) -> Model:
    angle = np.linspace(0, 2 * np.pi, 13)
    radius, height = np.array([(0, 0.5, 0.72, 0.7, 0.5), (0, 0.1, 0.55, 1.1, 1.5)])[..., None]
    height = height * (1 + 0.13 * np.cos(6 * angle) * (height > 1.2))
    grid = np.stack([radius * np.cos(angle), radius * np.sin(angle), height], -1)
    cup = surface(grid, Finish(colour, gloss=0.2, is_thin=True, glow=0.2))
    return cup.painted("fff0c8", lambda x, y, z: 0.22 * ramp(z, 0.9, 1.7))


def rose(colour: str) -> Model:
    rings = [
        leaf(size, size * 1.15, colour, -0.25, 4).turned(rise, 0, 72 * i + 100 * size)
        for size, rise in ((1, 5), (0.72, 32))
        for i in range(5)
    ]
    heart = ball(0.3, Finish(colour), 6).at(z=0.35)
    return (group(rings) + heart).painted(
        "fff0e0", lambda x, y, z: 0.2 * ramp(np.hypot(x, y), 0.4, 1)
    )


def spike(colour: str) -> Model:
    """Of a lupin or of lavender."""
    floret = ball(1, Finish(colour, glow=0.15), 5)
    florets = [
        floret.scaled(0.34 - 0.17 * share)
        .at(0.42 - 0.38 * share, 0, 3.2 * share)
        .turned(z=_GOLDEN_DEGREES * i)
        for i, share in enumerate(np.linspace(0, 1, 16))
    ]
    return group(florets).painted("fff0f0", lambda x, y, z: 0.3 * ramp(z, 1, 3.5))


def flower(random: Generator, bloom: Bloom, colour: str, size: float, tip: Vector) -> Model:
    """On a leafy stem that reaches `tip`. A flat bloom nods towards the seat."""
    end = np.array(tip)
    middle = end * (0.35, 0.35, 0.55)
    nod = 4 if bloom in (tulip, spike) else 58 if bloom is sunflower else 38
    lean = np.degrees(np.arctan2(end[0], end[2])) + random.normal(0, 6)
    head = bloom(colour).scaled(size).turned(z=random.uniform(0, 90)).turned(nod, lean)
    blade = leaf(min(0.45 * end[2], 2 * size), 0.75 * size, GREEN, rows=4).turned(42)
    turn = random.uniform(50, 130)
    leaves = blade.turned(z=turn).at(*middle) + blade.turned(z=-turn).at(*middle * 0.72)
    stem = tube([0 * end, middle, end], 0.001 + 0.05 * size, thin(FRESH), 3, 4)
    return head.at(*end) + stem + leaves


def posy(
    random: Generator, bloom: Bloom, colours: list[str], size: float, spread: float, height: float
) -> list[Model]:
    """Flowers from one spot, in a dome that shows each of them to the seat."""
    flowers = []
    for i, colour in enumerate(colours):
        out, turn = np.sqrt((i + 0.3) / len(colours)), _GOLDEN_RADIANS * i
        x, y = spread * out * np.cos(turn), spread * out * np.sin(turn)
        tip = x, 0.6 * y, height - 0.25 * spread * out**2 + 0.55 * y
        flowers.append(flower(random, bloom, colour, size, tip))
    return flowers
