"""Crockery, pans and food. Each stands on the origin."""

import numpy as np

from .finishes import BRASS, COPPER, IRON, cloth, glaze, paint, wood
from .forms import ball, block, box, disc, lathe, tube
from .model import Finish, Model, group, in_a_row, ramp
from .palette import CREAM, INK, PINE, PINK, RED, WHITE
from .plants import DEEP, GREEN, leaf


def jar(contents: str, lid: str, radius: float = 0.025, height: float = 0.065) -> Model:
    side = [(0.7, 0), (1, 0.02), (1, 0.3), (1, 0.72), (0.8, 0.82), (0.8, 0.9)]
    body = lathe(np.array(side) * (radius, height), Finish(contents, gloss=1, glow=0.15), 12)
    label = lathe([(1.02 * radius, z * height) for z in (0.24, 0.56)], Finish(CREAM), 12, soften=0)
    label = label.painted(contents, lambda x, y, z: np.abs(x) > 0.75 * radius)
    return body + label + disc(0.92 * radius, 0.16 * height, paint(lid), 12).at(z=0.86 * height)


def bottle(colour: str, height: float = 0.11) -> Model:
    side = [(0.015, 0), (0.019, 0.03), (0.019, 0.55), (0.007, 0.7), (0.007, 0.92)]
    cork = disc(0.007, 0.012, paint(PINE), 8).at(z=0.9 * height)
    return lathe(np.array(side) * (1, height), glaze(colour), 12) + cork


def mug(colour: str) -> Model:
    side = [(0.014, 0), (0.022, 0.004), (0.024, 0.043), (0.021, 0.043), (0.019, 0.01), (0, 0.008)]
    body = lathe(side, glaze(colour), 14).painted(WHITE, lambda x, y, z: ramp(z, 0.037, 0.042))
    handle = [(0.021, 0, 0.034), (0.035, 0, 0.033), (0.035, 0, 0.017), (0.02, 0, 0.011)]
    return body + tube(handle, 0.0035, glaze(colour), 5)


def plate(radius: float, colour: str) -> Model:
    rim = [(0.6, 0), (1, 0.12), (0.98, 0.15), (0.92, 0.14), (0.9, 0.135), (0.72, 0.09), (0.7, 0.08)]
    dish = lathe([*rim, (0.6, 0.04), (0.3, 0.04), (0, 0.04)], glaze(WHITE), 22, soften=0)
    return dish.painted(colour, lambda x, y, z: np.abs(np.hypot(x, y) - 0.81) < 0.1).scaled(radius)


def bowl(radius: float, colour: str) -> Model:
    side = [(0.45, 0), (0.45, 0.06), (0.85, 0.2), (1.02, 0.5), (0.96, 0.5), (0.78, 0.24), (0, 0.14)]
    dish = lathe(side, glaze(colour), 24)
    return dish.painted(WHITE, lambda x, y, z: ramp(z, 0.42, 0.48)).scaled(radius)


def jug(colour: str) -> Model:
    side = [
        (0.024, 0),
        (0.038, 0.012),
        (0.036, 0.05),
        (0.019, 0.075),
        (0.027, 0.095),
        (0.015, 0.08),
    ]
    handle = [(0.021, 0, 0.082), (0.046, 0, 0.08), (0.052, 0, 0.052), (0.034, 0, 0.03)]
    return lathe(side, glaze(colour), 18) + tube(handle, 0.0045, glaze(colour))


def teapot(colour: str) -> Model:
    finish = glaze(colour)
    handle = [(0.038, 0, 0.06), (0.07, 0, 0.064), (0.074, 0, 0.034), (0.042, 0, 0.02)]
    return (
        ball(0.05, finish, 20).scaled(1, 1, 0.8).at(z=0.038)
        + ball(0.026, glaze(WHITE), 14).scaled(1, 1, 0.45).at(z=0.073)
        + ball(0.007, finish, 8).at(z=0.089)
        + tube(handle, 0.005, finish)
        + tube(
            [(-0.04, 0, 0.026), (-0.064, 0, 0.042), (-0.078, 0, 0.07)], (0.013, 0.006), finish, 8
        )
    )


def kettle(colour: str) -> Model:
    finish = glaze(colour)
    side = [(0.055, 0), (0.068, 0.008), (0.064, 0.05), (0.04, 0.082), (0.028, 0.085), (0, 0.095)]
    handle = [
        (-0.04, 0, 0.075),
        (-0.04, 0, 0.125),
        (0, 0, 0.143),
        (0.04, 0, 0.125),
        (0.04, 0, 0.075),
    ]
    return (
        lathe(side, finish, 22)
        + ball(0.009, paint(INK), 8).at(z=0.099)
        + tube(handle, (0.003, 0.004, 0.008, 0.004, 0.003), paint(INK))
        + tube([(0.055, 0, 0.03), (0.082, 0, 0.05), (0.1, 0, 0.082)], (0.015, 0.007), finish, 8)
    )


def saucepan() -> Model:
    side = [(0.045, 0), (0.055, 0.004), (0.055, 0.055), (0.06, 0.058), (0.04, 0.07), (0, 0.074)]
    handle = tube([(-0.05, 0, 0.048), (-0.14, 0, 0.062)], (0.004, 0.007, 0.006), IRON)
    return lathe(side, COPPER, 20) + ball(0.009, BRASS, 8).at(z=0.08) + handle


def spoons(colour: str) -> Model:
    side = [(0.024, 0), (0.03, 0.005), (0.03, 0.07), (0.026, 0.07), (0.024, 0.03)]
    spoon = tube([(0, 0, 0), (0, 0, 0.11)], 0.0035, wood(PINE))
    spoon += ball(0.014, paint(PINE), 9).scaled(1, 0.3, 1.5).at(z=0.12)
    leaning = [spoon.turned(x, y) for x, y in ((4, -15), (-9, 0), (6, 14))]
    return lathe(side, glaze(colour)) + group(leaning)


def cake_stand() -> Model:
    foot = lathe([(0.04, 0), (0.012, 0.01), (0.01, 0.03), (0.03, 0.038)], glaze(WHITE))
    return foot + plate(0.085, PINK).at(z=0.036)


def cupcake(icing: str) -> Model:
    case = lathe([(0.012, 0), (0.018, 0.018)], paint("c98a4b"), 10, soften=0)
    swirl = [(0.017, 0.017), (0.022, 0.023), (0.012, 0.028), (0.014, 0.033), (0, 0.04)]
    return case + lathe(swirl, paint(icing), 10) + ball(0.005, glaze(RED), 6).at(z=0.042)


def loaf(length: float, radius: float) -> Model:
    dough = ball(1, Finish("e5b46c", gloss=0.15), 30 if length > 0.03 else 12).turned(y=90)
    dough = dough.painted("b3662a", lambda x, y, z: ramp(z, -0.3, 0.8))
    if length > 0.03:
        dough = dough.painted(
            "f6e0b0", lambda x, y, z: ramp(np.cos(13 * x + 3 * y), 0.3, 0.9) * (z > 0.4)
        )
    return dough.scaled(length, radius, 0.8 * radius).at(z=0.6 * radius)


def apple(colour: str, radius: float = 0.022) -> Model:
    side = [(0, 0.1), (0.55, -0.05), (1.1, 0.9), (0.85, 1.8), (0.25, 1.85), (0, 1.55)]
    fruit = lathe(side, Finish(colour, gloss=0.5), 10)
    fruit = fruit.painted("f2c14a", lambda x, y, z: 0.3 * ramp(z - x, 1.2, 2.6))
    stalk = tube([(0, 0, 1.6), (0.15, 0, 2.15)], 0.06, paint("6b4020"), 3)
    blade = leaf(0.9, 0.5, GREEN, rows=4).turned(30, 0, 70).at(z=1.85)
    return (fruit + stalk + blade).scaled(radius)


def pear(colour: str) -> Model:
    side = [(0, 0), (0.018, 0), (0.024, 0.02), (0.011, 0.037), (0.009, 0.052), (0, 0.054)]
    stalk = tube([(0, 0, 0.05), (0.003, 0, 0.064)], 0.0012, paint("6b4020"), 3)
    return lathe(side, Finish(colour, gloss=0.3), 10) + stalk


def strawberry() -> Model:
    berry = lathe(
        [(0, 0), (0.006, 0.002), (0.013, 0.017), (0.007, 0.024), (0, 0.023)], glaze("d8352f"), 8
    )
    hull = group(leaf(0.011, 0.005, DEEP, rows=3).turned(z=72 * i) for i in range(5))
    return berry + hull.at(z=0.0255)


def pumpkin(radius: float, colour: str) -> Model:
    side = [(0, 0.1), (0.7, -0.05), (1.15, 0.7), (0.75, 1.45), (0.2, 1.38), (0, 1.2)]
    stalk = tube([(0, 0, 1.2), (0.03, 0, 1.55), (0.2, 0, 1.75)], (0.15, 0.08), paint("6c7a3a"), 5)
    return (lathe(side, Finish(colour, gloss=0.3), 32, ribs=8) + stalk).scaled(radius)


def egg(colour: str) -> Model:
    return ball(0.012, paint(colour), 9).scaled(1, 1, 1.3).at(z=0.016)


def chopping_board(width: float, depth: float) -> Model:
    handle = block(0.06, 0.03, 0.012, wood("b57a45"), 0.005).at(-width / 2 - 0.02)
    return block(width, depth, 0.012, wood("b57a45"), 0.005) + handle


def lemon() -> Model:
    side = [
        (0, -0.021),
        (0.004, -0.017),
        (0.014, -0.009),
        (0.014, 0.009),
        (0.004, 0.017),
        (0, 0.021),
    ]
    return lathe(side, Finish("f2d040", gloss=0.3), 10).turned(y=90).at(z=0.014)


def biscuit() -> Model:
    return disc(0.017, 0.007, Finish("f0d29a"), 12) + disc(0.007, 0.008, glaze("c02a3a"), 8)


def sink() -> Model:
    """The origin is the front edge of the worktop that it is set in."""
    china, z = glaze(WHITE), (-0.135, 0.008)
    spout = [
        (0, 0, 0),
        (0, 0, 0.06),
        (-0.008, -0.012, 0.095),
        (-0.035, -0.05, 0.095),
        (-0.043, -0.06, 0.065),
    ]
    tap = disc(0.011, 0.024, BRASS, 10) + ball(0.011, china, 9).scaled(1.3, 1.3, 0.7).at(z=0.03)
    taps = [tube(spout, 0.0065, BRASS, 8), disc(0.014, 0.014, BRASS), tap.at(-0.055), tap.at(0.055)]
    towel = box((0.02, 0.11), (-0.024, 0.01), (-0.115, 0.011), cloth(CREAM), 0.008, 1.6)
    return group(
        [
            *(box((-0.16, 0.16), (y, y + 0.022), z, china, 0.008) for y in (-0.018, 0.2)),
            *(box((x, x + 0.02), (-0.01, 0.215), z, china, 0.008) for x in (-0.16, 0.14)),
            box((-0.15, 0.15), (-0.01, 0.21), (-0.065, -0.04), glaze("9ccbd6")),
            group(taps).at(y=0.25),
            towel.painted(RED, lambda x, y, z: np.abs(np.abs(x - 0.065) - 0.026) < 0.005),
        ]
    )


def hob() -> Model:
    ring = lathe([(0.058, 0), (0.058, 0.008), (0.045, 0.008), (0, 0.006)], IRON, 18, soften=0)
    return group(
        [
            box((-0.17, 0.17), (-0.105, 0.1), (0, 0.012), glaze("4a5558"), 0.005),
            *(ring.at(x, 0.01, 0.012) for x in (-0.085, 0.085)),
            *in_a_row([disc(0.009, 0.012, BRASS, 8)] * 4, (-0.045, -0.085, 0.012), 0.03),
            kettle(RED).scaled(0.85).turned(z=-12).at(0.085, 0.01, 0.02),
            saucepan().turned(z=35).at(-0.085, 0.01, 0.02),
        ]
    )
