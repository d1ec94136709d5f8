"""A toymaker's workshop, whose tool board and shelves fill."""

from itertools import cycle

import numpy as np
from numpy.random import Generator

from . import furniture, plants, tools, toys
from . import palette as hue
from .cat import cat
from .daylight import indoors
from .design import FLOOR, Design
from .finishes import BRASS, COPPER, STEEL, paint, wood
from .forms import ball, block, box, disc, tube
from .furniture import BOARD
from .kitchenware import jar, mug
from .model import Finish, group, in_a_row
from .room import SIDE, SILL, WALL, room, rug

_TOP, _FRONT = -0.04, 0.66
_SHELVES = (0.035, 0.155, 0.42, 0.7)
_CUPBOARD, _GREEN = "a85a44", "6aa84f"
_PAINTS = (hue.RED, hue.MUSTARD, hue.BLUE, _GREEN, hue.ORANGE, hue.TEAL, hue.CORAL)
_RAINBOW = (hue.RED, hue.ORANGE, hue.MUSTARD, _GREEN, hue.BLUE, hue.LILAC)


def design() -> Design:
    random = np.random.default_rng(3)
    workshop = Design(indoors((0.78, 0.8, _TOP + 0.13)))
    _build(workshop)
    _hang_tools(workshop)
    _fill_shelves(workshop)
    _fill_window(workshop)
    _couple_train(workshop)
    _fill_bench(workshop)
    _lay_table(workshop, random)
    _furnish_the_rest(workshop, random)
    return workshop


def _build(workshop: Design) -> None:
    walls, floor = Finish("5a92a0", "boards", repeat=0.9), Finish("b98652", "boards", repeat=1.4)
    pegboard = Finish("ecd3a6", "pegboard", repeat=0.36, casts=False)
    frame, rim, ink = wood(hue.WALNUT), (WALL - 0.022, WALL), Finish("cfe0c8", casts=False)
    mat = Finish("4d877e", "cutting_mat", repeat=0.4)
    workshop.add(
        room(walls, floor, (-1.08, -0.44), hue.CREAM),
        furniture.table(wood("dcb682"), mat, [(0.009, mat), (0.003, ink)]),
        furniture.cupboards((-SIDE, SIDE), (_FRONT, WALL), _TOP, _CUPBOARD, wood("b08660", 0.8)),
        box((-0.36, 0.42), (WALL - 0.012, WALL), (0, 0.62), pegboard, detail=1.3),
        *(box((-0.375, 0.435), rim, (z, z + 0.016), frame) for z in (-0.012, 0.615)),
        *(box((x, x + 0.015), rim, (0, 0.62), frame) for x in (-0.375, 0.42)),
        *(furniture.shelf((0.47, 1.5), WALL, z, wood(hue.PINE), 0.08) for z in _SHELVES),
        tools.bench_lamp(hue.MUSTARD).scaled(0.85).at(0.93, 0.8, _TOP),
        cat("e8963f", "c4682a").at(-0.82, 0.82, _TOP),
    )
    for i in range(-22, 23):
        length = 0.006 if i % 5 else 0.011
        workshop.add(block(0.0012, length, 0.0009, ink, 1e-4).at(0.02 * i, 0.433 - length / 2))


def _hang_tools(workshop: Design) -> None:
    upper = [
        tools.saw(hue.RED),
        tools.hammer(hue.BLUE),
        tools.mallet(hue.RED),
        tools.pliers(hue.ORANGE),
        tools.try_square(hue.TEAL),
        tools.pliers(hue.BLUE),
        tools.hammer(hue.RED),
        tools.brush(hue.TEAL),
        tools.saw(hue.BLUE),
    ]
    lower = [tools.screwdriver(colour, 0.08 + 0.005 * i) for i, colour in enumerate(_RAINBOW[:5])]
    lower += [tools.spanner(length) for length in np.linspace(0.095, 0.065, 5)]
    lower += [tools.chisel(hue.RED, width).scaled(0.88) for width in np.linspace(0.006, 0.014, 5)]
    peg, y = ball(0.004, paint(hue.WALNUT), 6), WALL - 0.027
    for row, start, gap in (
        (upper, (-0.315, y, 0.232), 0.0856),
        (lower, (-0.255, y, 0.104), 0.0407),
    ):
        hung = in_a_row([tool.scaled(0.92) + peg for tool in row], start, gap)
        workshop.grow(hung[::3] + hung[2::3] + hung[1::3], 0, 0.85, present=len(hung) // 3)
    workshop.add(
        *in_a_row([tool.scaled(1.6) for tool in upper[1:6]], (-0.25, y - 0.01, 0.54), 0.14)
    )


def _fill_shelves(workshop: Design) -> None:
    y = WALL - 0.045
    fronts = zip(
        cycle((hue.CREAM, hue.CORAL, hue.MUSTARD, hue.WHITE, hue.PINK)),
        cycle((hue.RED, hue.WALNUT, hue.BLUE)),
    )
    village = [
        toys.fir(_GREEN, 0.075)
        if i % 3 == 2
        else toys.house(*next(fronts), 0.042 + 0.019 * (i % 2))
        for i in range(8)
    ]
    tins = [tools.tin(colour) for colour in _PAINTS]
    workshop.grow(in_a_row(village, (0.505, y, _SHELVES[0]), 0.05), 0.05, 0.8, present=3)
    workshop.grow(in_a_row(tins, (0.51, y, _SHELVES[1]), 0.058), present=4)
    workshop.add(tools.radio().at(1.14, y, _SHELVES[0]))


def _fill_window(workshop: Design) -> None:
    boats = [
        part.scaled(0.9).at(-0.51 - 0.088 * i, WALL - 0.045, SILL)
        for i, colour in enumerate(_PAINTS[:4])
        for part in (toys.hull(colour), toys.sails(colour))
    ]
    workshop.grow(boats, 0.1, 0.9, present=2)
    houses = []
    for x, z, colour in (
        (-0.5, 0.135, hue.CORAL),
        (-0.62, 0.16, hue.MUSTARD),
        (-0.75, 0.15, hue.TEAL),
    ):
        string = tube([(0, 0, 0.06), (0, 0, 1.05 - z)], 0.001, paint(hue.CREAM), 3)
        houses.append(
            (toys.birdhouse(colour, hue.WALNUT).scaled(0.62) + string).at(x, WALL - 0.02, z)
        )
    workshop.grow(houses, 0.4, 1, present=1)


def _couple_train(workshop: Design) -> None:
    y, colours = _FRONT + 0.03, (*_PAINTS[1:], hue.RED, hue.BLUE)
    wagons = in_a_row([toys.engine(hue.TEAL), *map(toys.wagon, colours)], (-0.33, y, _TOP), 0.082)
    skins = cycle(("f0c8a0", "8a5a3a", "c9905e"))
    hairs = cycle((hue.WALNUT, hue.INK, hue.INK, hue.WHITE))
    loads = []
    for i in range(len(colours)):
        for j, seat in enumerate((-0.017, 0.017)):
            colour = _PAINTS[(i + 3 * j + 3) % len(_PAINTS)]
            load = (
                toys.cube(colour) if i % 3 == 1 else toys.peg_doll(colour, next(skins), next(hairs))
            )
            loads.append(load.scaled(0.85).at(-0.248 + 0.082 * i + seat, y, _TOP + 0.026))
    workshop.grow(wagons, 0, 0.3, present=3)
    workshop.grow(loads, 0.4, 1, present=1)


def _fill_bench(workshop: Design) -> None:
    colours = cycle(_PAINTS)
    pyramid = [
        toys.cube(next(colours)).at(-0.63 + 0.031 * (i + level / 2), 0.78, _TOP + 0.028 * level)
        for level in range(6)
        for i in range(6 - level)
    ]
    workshop.grow(pyramid, 0.02, 0.98, present=3)
    rainbow = [toys.arch(0.018 + 0.0112 * i, colour) for i, colour in enumerate(_RAINBOW[::-1])]
    workshop.grow([arch.at(-0.375, 0.87, _TOP) for arch in rainbow], 0.1, 0.7, present=1)
    stack = [disc(0.042, 0.008, wood(hue.PINE)) + disc(0.005, 0.1, wood(hue.PINE), 8)]
    stack += [
        toys.ring(0.038 - 0.0042 * i, colour).at(z=0.008 + 0.014 * i)
        for i, colour in enumerate(_RAINBOW)
    ]
    workshop.grow([part.at(0.41, 0.83, _TOP) for part in stack], 0.15, 0.9, present=2)
    ducks = [toys.duck(hue.WHITE).scaled(1.3), *[toys.duck(hue.MUSTARD).scaled(0.9)] * 5]
    workshop.grow(in_a_row(ducks, (0.41, 0.7, _TOP), 0.052), 0.05, 0.85, present=2)
    tops = [toys.spinning_top(colour).turned(z=70 * i) for i, colour in enumerate(_PAINTS[1:])]
    workshop.grow(in_a_row(tops, (-0.42, 0.7, _TOP), -0.046), 0.2, 1)
    greens = cycle((_GREEN, plants.DEEP, hue.SAGE))
    forest = [toys.fir(next(greens), 0.058 + 0.012 * np.sin(2.4 * i)) for i in range(8)]
    workshop.grow(in_a_row(forest, (0.5, 0.83, _TOP), 0.037), 0.1, 1, present=1)
    metals = (BRASS.colour, STEEL.colour, COPPER.colour) * 3
    screws = [jar(colour, hue.WALNUT, 0.015, 0.036) for colour in metals]
    workshop.grow(in_a_row(screws, (-0.03, 1.0, _TOP), 0.043), 0.05, 0.9, present=2)
    abacus = toys.abacus((hue.RED, hue.MUSTARD, _GREEN, hue.BLUE))
    workshop.grow([part.at(-0.17, 0.87, _TOP) for part in abacus], present=3)
    xylophone = toys.xylophone([*_RAINBOW, hue.PINK, hue.CORAL, hue.CREAM])
    workshop.grow([part.at(0.02, 0.875, _TOP) for part in xylophone], 0, 0.5, present=2)


def _lay_table(workshop: Design, random: Generator) -> None:
    cup = (0.543, 0.42, BOARD)
    workshop.add(
        mug(hue.CREAM).scaled(1.2).turned(z=-20).at(*cup),
        tools.hand_plane().scaled(0.85).turned(z=30).at(-0.54, 0.42, BOARD),
    )
    pencils = [
        tools.pencil(colour).turned(12 * np.sin(2.4 * i), lean).at(*cup).at(z=0.012)
        for i, (colour, lean) in enumerate(zip(_PAINTS, (0, -15, 15, -8, 8, -22, 22), strict=True))
    ]
    workshop.grow(pencils, present=2)
    for side in (-1, 1):
        spots = [(side * (0.53 + 0.018 * (-1) ** i), 0.36 - 0.018 * i, BOARD) for i in range(9)]
        things = [
            toys.bobbin(colour) if side > 0 else tools.shaving()
            for colour in (*_PAINTS, hue.LILAC, hue.PINK)
        ]
        strewn = [
            thing.turned(z=random.uniform(-50, 50)).at(*spot)
            for thing, spot in zip(things, spots, strict=True)
        ]
        workshop.grow(strewn, 0.05, 0.97, present=1)


def _furnish_the_rest(workshop: Design, random: Generator) -> None:
    """What only a wide screen or a turned head sees."""
    colours, y = cycle(_PAINTS), WALL - 0.042
    for x in np.linspace(0.58, 1.4, 5):
        workshop.add(
            toys.birdhouse(next(colours), hue.WALNUT).scaled(1.4).at(x, y, _SHELVES[2]),
            tools.tin(next(colours), 0.04).at(x, y, _SHELVES[3]),
        )
    workshop.add(
        plants.pot(0.04).at(-0.97, y, SILL),
        plants.tuft(random, 0.11, 0.035, count=14).at(-0.97, y, SILL + 0.05),
        furniture.books(list(_PAINTS)).at(1.05, y, _SHELVES[1]),
        furniture.crate(0.22, 0.14, 0.07, hue.PINE).at(1.2, 0.82, _TOP),
        tools.vice(hue.BLUE).turned(z=-15).at(-1.08, 0.73, _TOP),
        toys.birdhouse(hue.RED, hue.CREAM).scaled(1.3).at(-1.28, 0.88, _TOP),
        rug("4f7590", hue.CREAM),
    )
    for side in (-1, 1):
        rack = [
            furniture.cupboards((-0.45, 0.45), (-0.4, 0), 0, _CUPBOARD, wood()),
            furniture.shelf((-0.45, 0.45), 0, 0.55, wood(hue.PINE), 0.16),
        ]
        for x, vehicle in ((-0.3, toys.engine), (0, toys.wagon), (0.3, toys.wagon)):
            colour = next(colours)
            rack.append((toys.hull(colour) + toys.sails(colour)).scaled(2.8).at(x, -0.08, 0.55))
            rack.append(vehicle(colour).scaled(3.5).at(x, -0.2))
        workshop.add(group(rack).turned(z=-90 * side).at(side * SIDE, -0.3))
    timbers = (hue.PINE, hue.OAK, hue.WALNUT) * 2
    planks = [
        block(0.11, 0.025, random.uniform(1.4, 2), wood(each, 1.2)).turned(8) for each in timbers
    ]
    workshop.add(*in_a_row(planks, (-1.75, -1.58, FLOOR), 0.12))
