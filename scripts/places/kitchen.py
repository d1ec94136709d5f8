"""A cottage kitchen, whose shelves, bowls and herb pots fill."""

from dataclasses import replace
from itertools import cycle, product

import numpy as np
from numpy.random import Generator

from . import furniture, plants
from . import kitchenware as ware
from . import palette as hue
from .daylight import indoors
from .design import FLOOR, Design
from .finishes import cloth, glaze, paint, thin, wood
from .forms import box, slab, tube
from .furniture import BOARD
from .model import Finish, group, in_a_row
from .room import SIDE, SILL, WALL, curtain, room, rug

_TOP, _FRONT = -0.035, 0.66
_SHELVES = (0.052, 0.168, 0.45, 0.72)
_LAMP = (0.9, 0.82, _TOP)
_CUPBOARD = "86a892"
_PRESERVES = ("b8283a", hue.ORANGE, "6a2f66", hue.MUSTARD, "d8502f", "8fa83e")
_CHINA = (hue.BLUE, hue.CORAL, hue.MUSTARD, hue.TEAL, hue.RED)


def design() -> Design:
    random = np.random.default_rng(1)
    kitchen = Design(indoors((_LAMP[0], _LAMP[1], _TOP + 0.16)))
    _build(kitchen)
    _fill_shelves(kitchen, random)
    _bake(kitchen)
    _harvest(kitchen, random)
    _fill_window(kitchen, random)
    _lay_table(kitchen, random)
    _furnish_the_rest(kitchen, random)
    return kitchen


def _build(kitchen: Design) -> None:
    walls, floor = Finish("f4daa4", "clay", repeat=1), Finish("c9825a", "tile", repeat=2)
    tiles = Finish("d2ebe6", "tile", gloss=0.2, glow=0.1, repeat=0.36, casts=False)
    worktop, tiled = wood("e0c294", 0.8), (WALL - 0.006, WALL)
    blue, pale = cloth("6289a8"), cloth("e6dcc4")
    kitchen.add(
        room(walls, floor, (-0.39, 0.39), hue.WHITE),
        furniture.table(
            wood("c08c58"), blue, [(0.005, blue), (0.009, pale), (0.004, blue), (0.003, pale)]
        ),
        furniture.cupboards((-SIDE, -0.16), (_FRONT, WALL), _TOP, _CUPBOARD, worktop),
        furniture.cupboards((0.16, SIDE), (_FRONT, WALL), _TOP, _CUPBOARD, worktop),
        box((-0.165, 0.165), (0.88, WALL), (_TOP - 0.026, _TOP + 0.0005), worktop, 0.001),
        box((-0.16, 0.16), (_FRONT + 0.02, WALL), (FLOOR, -0.16), paint(_CUPBOARD), detail=0.2),
        box((-0.41, 0.41), tiled, (_TOP, SILL - 0.01), tiles, 0.002),
        tube([(-0.48, WALL - 0.035, 1.1), (0.48, WALL - 0.035, 1.1)], 0.014, wood(hue.WALNUT)),
        ware.sink().at(0, _FRONT, _TOP),
        ware.hob().at(-0.86, 0.78, _TOP),
        furniture.table_lamp(hue.TEAL).at(*_LAMP),
    )
    for side in (-1, 1):
        shelves = [
            furniture.shelf((side * 0.46, side * 1.45), WALL, z, wood(), 0.085) for z in _SHELVES
        ]
        kitchen.add(
            box((side * 0.41, side * SIDE), tiled, (_TOP, _SHELVES[1] - 0.01), tiles, 0.002),
            curtain((side * 0.3, side * 0.44), "d9634a"),
            *shelves,
        )


def _fill_shelves(kitchen: Design, random: Generator) -> None:
    y, (low, high) = WALL - 0.055, _SHELVES[:2]
    jams = [
        ware.jar(colour, lid, 0.023, random.uniform(0.058, 0.078))
        for colour, lid in zip(_PRESERVES * 2, cycle((hue.RED, hue.WHITE, hue.MUSTARD)))
    ]
    mugs = [ware.mug(colour).turned(z=-20) for colour in (*_CHINA, hue.SAGE)]
    spices = [ware.jar(colour, hue.OAK, 0.015, 0.045) for colour in _PRESERVES[::-1]]
    bowls = [ware.bowl(0.036, colour) for colour in _CHINA]
    plates = [ware.plate(0.05, colour).turned(78) for colour in _CHINA]
    kitchen.grow(in_a_row(jams[:7], (-0.495, y, low), -0.051), 0.02, 0.9, present=2)
    kitchen.grow(in_a_row(jams[7:], (-0.5, y, high), -0.06), 0.3, 1, present=2)
    kitchen.grow(in_a_row(mugs, (0.5, y, low), 0.06), 0.05, 0.95, present=2)
    kitchen.grow(in_a_row(plates, (0.53, WALL - 0.02, high + 0.05), 0.105), 0.2, 1, present=3)
    kitchen.grow(in_a_row(spices, (-0.48, 0.91, _TOP), -0.036), 0.1, 0.85, present=1)
    kitchen.grow([bowl.at(0.62, 0.89, _TOP + 0.011 * i) for i, bowl in enumerate(bowls)], present=1)
    kitchen.add(furniture.books(list(_CHINA)).scaled(0.85).at(-1.08, y, low))
    for side in (-1, 1):
        ivy = plants.pot(0.028) + plants.bush(random, (0.045, 0.035, 0.026), 0.022).at(z=0.055)
        kitchen.add(ivy.at(side * 0.9, y, low))
        trail = [
            plants.foliage(random, (0.016, 0.004, 0.006), 0.02, plants.GREEN, 6).at(
                side * x, WALL - 0.096, low - 0.01
            )
            for x in np.linspace(0.88, 0.48, 16)
        ]
        kitchen.grow(trail, 0.15, 1, present=3)


def _bake(kitchen: Design) -> None:
    stand, board, eggs = (0.69, 0.75, _TOP), (-0.51, 0.74, _TOP), (-0.28, 0.715, _TOP)
    kitchen.add(
        ware.cake_stand().at(*stand),
        ware.chopping_board(0.2, 0.11).at(*board),
        ware.loaf(0.068, 0.032).at(-0.02, 0.022, 0.012).at(*board),
        ware.teapot(hue.MUSTARD).turned(z=15).at(0.485, 0.87, _TOP),
        ware.spoons(hue.BLUE).at(-0.405, 0.89, _TOP),
        furniture.crate(0.13, 0.075, 0.014, hue.OAK).at(*eggs),
    )
    icings = cycle((hue.PINK, hue.WHITE, "8a5236"))
    cakes = [
        ware.cupcake(next(icings)).at(0.054, 0, 0.042).turned(z=60 * i) for i in (2, 1, 3, 0, 4, 5)
    ]
    cakes.insert(4, ware.cupcake(hue.MUSTARD).at(z=0.046))
    kitchen.grow([cake.at(*stand) for cake in cakes], 0.1, 0.95, present=2)
    bun = ware.loaf(0.021, 0.019).at(*board)
    kitchen.grow(
        [bun.at(0.075, 0.025, 0.012), *in_a_row([bun] * 4, (0.07, -0.032, 0.012), -0.045)],
        0.03,
        0.8,
    )
    shells = cycle((hue.WHITE, "e2b080", "f0d8b8"))
    nests = product((0.018, -0.018), np.linspace(-0.044, 0.044, 4))
    kitchen.grow([ware.egg(next(shells)).at(x, y, 0.005).at(*eggs) for y, x in nests], present=2)


def _harvest(kitchen: Design, random: Generator) -> None:
    bowl, jug, crate = (0.29, 0.78, _TOP), (-0.27, 0.85, _TOP), (0.495, 0.715, _TOP)
    kitchen.add(
        ware.bowl(0.095, hue.BLUE).at(*bowl),
        ware.jug(hue.WHITE).at(*jug),
        furniture.crate(0.16, 0.075, 0.018, hue.OAK).at(*crate),
    )
    apples = [ware.apple(colour) for colour in (hue.RED, hue.ORANGE, "9cc04a", "d8352f")]
    kinds = cycle([*apples, ware.pear("c9c84a")])
    heap = [(0.057, 60 * i + 20, 0.026) for i in (1, 3, 5, 0, 2, 4)]
    heap += [(0.028, 120 * i + 80, 0.052) for i in range(3)] + [(0, 0, 0.078)]
    fruit = [next(kinds).at(out, 0, z).turned(z=turn).at(*bowl) for out, turn, z in heap]
    kitchen.grow(fruit, 0.08, 1, present=3)
    colours = [hue.CORAL, hue.MUSTARD, hue.RED, hue.PINK] * 4
    tulips = plants.posy(random, plants.tulip, colours, 0.016, 0.08, 0.075)
    kitchen.grow([each.at(*jug).at(z=0.075) for each in tulips], 0, 0.9, present=3)
    tomatoes = [
        ware.apple("e0452a" if y < 0 else "f09a2a", 0.0145).at(x, y, 0.008).at(*crate)
        for y, x in product((0.018, -0.018), np.linspace(-0.06, 0.06, 5))
    ]
    kitchen.grow(tomatoes, 0.05, 0.92, present=1)


def _fill_window(kitchen: Design, random: Generator) -> None:
    greens = cycle((plants.GREEN, plants.DEEP, plants.FRESH))
    shoots = (
        (0.04, 0),
        (0.05, -38),
        (0.05, 38),
        (0.072, -12),
        (0.085, 12),
        (0.082, -32),
        (0.082, 34),
    )
    for i, x in enumerate((-0.175, -0.07, 0.07, 0.17, 0.27)):
        spot, green = (x, WALL - 0.045, SILL), next(greens)
        pot = (
            plants.pot(0.028, glaze((hue.TEAL, hue.MUSTARD)[i // 2])) if i % 2 else plants.pot(0.03)
        )
        kitchen.add((pot + plants.tuft(random, 0.04, 0.02, green).at(z=0.037)).at(*spot))
        sprigs = [
            plants.sprig(random, height, 0.028, green).turned(28, lean).at(*spot).at(z=0.036)
            for height, lean in shoots
        ]
        kitchen.grow(sprigs, 0.03 * i, 0.8 + 0.04 * i)
    xs = np.linspace(-0.34, 0.34, 13)
    line = np.c_[xs, np.full(13, WALL - 0.06), 0.21 + 0.4 * xs**2]
    kitchen.add(tube(line, 0.0012, paint(hue.CREAM), 3))
    flags = []
    for spot, colour in zip(line[1:-1], cycle(_CHINA)):
        flag = slab([(-0.021, 0), (0, -0.04), (0.021, 0)], 0.002, replace(thin(colour), glow=0.35))
        flags.append(flag.turned(y=-45 * spot[0]).at(*spot))
    kitchen.grow([flags[i] for i in np.abs(xs[1:-1]).argsort(kind="stable")], 0.3, 1)


def _lay_table(kitchen: Design, random: Generator) -> None:
    left, right = (-0.542, 0.41, BOARD), (0.542, 0.41, BOARD)
    kitchen.add(
        plants.pot(0.034, glaze(hue.CREAM)).at(*left),
        plants.tuft(random, 0.046, 0.026, count=11).at(z=0.042).at(*left),
        ware.plate(0.052, hue.BLUE).at(*right),
    )
    blooms = plants.posy(
        random, plants.primrose, [hue.LILAC, hue.WHITE, "7d62c8"] * 3, 0.014, 0.04, 0.052
    )
    kitchen.grow([each.at(*left).at(z=0.04) for each in blooms], present=2)
    berry = ware.strawberry().at(z=-0.012).turned(-60).at(z=0.014)
    berries = [berry.at(0.026).turned(z=60 * i).at(*right) for i in range(6)]
    kitchen.grow([*berries, berry.at(z=0.014).at(*right)], 0.05, 0.9, present=1)
    for side in (-1, 1):
        spots = [(side * (0.535 + 0.018 * (-1) ** i), 0.335 - 0.026 * i, BOARD) for i in range(4)]
        treat = ware.biscuit() if side > 0 else ware.lemon()
        kitchen.grow([treat.turned(z=50 * i).at(*spot) for i, spot in enumerate(spots)], 0.2, 0.97)


def _furnish_the_rest(kitchen: Design, random: Generator) -> None:
    """What only a wide screen or a turned head sees."""
    preserves, china = cycle(_PRESERVES), cycle(_CHINA)
    for side in (-1, 1):
        for x in side * np.linspace(0.6, 1.3, 4):
            jar = ware.jar(next(preserves), hue.OAK, 0.04, random.uniform(0.1, 0.16))
            plate = ware.plate(0.09, next(china)).turned(78).at(z=0.09)
            kitchen.add(jar.at(x, WALL - 0.045, _SHELVES[2]), plate.at(x, WALL - 0.03, _SHELVES[3]))
        dresser = [
            furniture.cupboards((-0.45, 0.45), (-0.4, 0), 0.1, _CUPBOARD, wood()),
            furniture.shelf((-0.45, 0.45), 0, 0.6, wood(), 0.16),
            furniture.books([*_CHINA, hue.SAGE]).scaled(1.8).at(-0.3, -0.08, 0.6),
            ware.jug(next(china)).scaled(2).at(0.2, -0.08, 0.6),
            plants.pot(0.08).at(0.2, -0.2, 0.1),
            plants.tuft(random, 0.3, 0.09, count=14).at(0.2, -0.2, 0.2),
            ware.bowl(0.14, hue.CREAM).at(-0.2, -0.2, 0.1),
        ]
        kitchen.add(
            group(dresser).turned(z=-90 * side).at(side * SIDE, -0.3),
            ware.pumpkin(0.06, hue.ORANGE).at(side * 1.17, 0.8, _TOP),
            ware.jar(hue.CREAM, hue.OAK, 0.045, 0.11).at(side * 1.32, 0.86, _TOP),
            ware.jug(next(china)).at(side * 1.22, WALL - 0.045, _SHELVES[0]),
        )
        bottles = [ware.bottle(next(preserves)) for _ in range(3)]
        kitchen.add(*in_a_row(bottles, (side * 1.1, WALL - 0.045, _SHELVES[1]), side * 0.08))
    kitchen.add(rug("b8573f", hue.CREAM), furniture.chair(wood()).at(-0.6, -1.55))
