"""Pegs, a music box, jars, a lamp and a bell tower."""

from dataclasses import replace

import numpy as np

from regrasp.game.meshes import Mesh, blend, joined, scaling, tube
from regrasp.game.outlines import Colour, arc, circle
from regrasp.game.props.parts import (
    BEECH,
    BLUE,
    BRASS,
    CREAM,
    GOLD,
    GREEN,
    RED,
    SLATE,
    TEAL,
    WALNUT,
    drum,
    hoop,
    mm,
    rod,
    skywards,
)
from regrasp.game.skeleton import Array, rotation, translation
from regrasp.game.solids import Box, Mark, Prop, Solid, Sphere, Turned

_ORANGE = (0.98, 0.56, 0.13)
_LAMPLIGHT = (1.0, 0.95, 0.62)


def _placed(solids: tuple[Solid, ...], place: Array) -> Mesh:
    return joined(solid.mesh() for solid in solids).at(place)


def _peg(colour: Colour, n_sides: int) -> tuple[Solid, ...]:
    return Sphere(0.014, colour, n_sides), drum(5, -52, -8, BEECH, 10)


BOARD_HEIGHT, PEG_DEPTH = 0.02, 0.012
_HEAD, _STEM = _peg(RED, 20)
PEG, PEG_STEM = Prop((_HEAD,), 0.052, (-0.03, 0, 0.009)), Prop((_STEM,))
PEG_STAND = Prop((drum(26, 0, 20, BEECH), drum(8, 19, 20.3, SLATE, 12)), shade=(0, 0.01, 0.025))
_PEG_TOP = BOARD_HEIGHT - PEG_DEPTH + PEG.height
# Its origin is the empty hole, at the end of the row.
PEG_BOARD = Prop(
    (
        Box((0.22, 0.06, BOARD_HEIGHT), BEECH, (-0.078, 0, BOARD_HEIGHT / 2), 0.005),
        drum(14, 19, 20.3, RED, 16),
        drum(8, 19, 20.6, SLATE, 12),
        *(
            _placed(_peg(colour, 16), translation(-0.068 - 0.045 * i, 0, _PEG_TOP))
            for i, colour in enumerate([GOLD, GREEN, BLUE])
        ),
    )
)

_BOW = np.insert(arc(1, 0, 180, 25), 1, 0, axis=1)
_BANDS = (
    tube(_BOW * (0.125 - 0.012 * i), 0.0066, colour)
    for i, colour in enumerate([RED, _ORANGE, GOLD, GREEN, BLUE])
)
RAINBOW = Prop((joined(_BANDS),))
BEHIND_PEGS = translation(-0.085, 0.115, 0.003) @ rotation(pitch=-20)

KEY = Prop(
    (
        drum(19, -2, 2, GOLD),
        drum(6, -2.2, 2.2, SLATE, 12),
        Box((0.007, 0.07, 0.004), GOLD, (0, 0.05, 0), 0.0015),
        hoop(4, 0, 1.8, GOLD, 10).mesh().at(translation(0, 0.034, 0) @ rotation(pitch=90)),
    ),
    0.112,
)
# The music box's origin is the foot of its front, under the keyhole.
CHEST_WIDTH, CHEST_DEPTH, CHEST_HEIGHT = 0.17, 0.1, 0.132
_CHEST_X = -0.045
_PAINTED = (0.80, 0.22, 0.20)


def _chest() -> Prop:
    width, depth, height, x = CHEST_WIDTH, CHEST_DEPTH, CHEST_HEIGHT, _CHEST_X
    plate = drum(15, 0, 1.5, BRASS, 16), drum(5.5, 0, 1.9, SLATE, 10)
    corners = [(x + dx * (width / 2 - 0.005), y) for dx in (-1, 1) for y in (0.005, depth - 0.005)]
    return Prop(
        (
            Box((width, depth, height - 0.01), _PAINTED, (x, depth / 2, height / 2 + 0.005), 0.004),
            Box((width + 0.008, depth + 0.008, 0.014), WALNUT, (x, depth / 2, 0.007), 0.004),
            Box((width - 0.016, depth - 0.016, 0.002), SLATE, (x, depth / 2, height), 0.001),
            Box((0.09, 0.003, 0.06), CREAM, (x - 0.012, 0, 0.062), 0.001),
            _notes().at(translation(x - 0.016, -0.002, 0.054) @ scaling(1.15)),
            *(Box((0.013, 0.013, height), BRASS, (*at, height / 2)) for at in corners),
            _placed(plate, translation(0, 0, KEY.height) @ rotation(pitch=90)),
        )
    )


def _notes() -> Mesh:
    """Two quavers, upright and facing -Y."""
    head = Sphere(0.0062, SLATE, 10).mesh().at(scaling(1.2, 0.3, 0.9))
    heads = [head.at(translation(x, 0, z)) for x, z in mm((-10, -6), (10, -3))]
    stems = rod((-4, 0, -6), (-4, 0, 20), 1.3, SLATE), rod((16, 0, -3), (16, 0, 23), 1.3, SLATE)
    return joined([*heads, *stems, rod((-5, 0, 19), (17, 0, 22), 2.4, SLATE)])


def _songbird() -> Prop:
    def egg(colour: Colour, size: tuple[float, ...], at: tuple[float, ...], roll: float) -> Mesh:
        radii, centre = mm(size, at)
        place = translation(*centre) @ rotation(roll=roll) @ scaling(*radii)
        return Sphere(1.0, colour, 14).mesh().at(place)

    beak = tube(mm((24, 0, 55), (31, 0, 56), (39, 0, 57)), (0.0045, 0.0), _ORANGE)
    parts = [
        egg(GOLD, (24, 15, 16), (0, 0, 34), -25),
        egg(GOLD, (12, 11, 12), (15, 0, 54), 0),
        egg(BLUE, (18, 7, 3), (-29, 0, 31), 12),
        *(egg(BLUE, (18, 4, 9), (-6, 13 * y, 36), -20) for y in (-1, 1)),
        *(egg(SLATE, (2, 2, 2), (19, 9.5 * y, 58), 0) for y in (-1, 1)),
    ]
    return Prop((joined([*parts, beak, rod((0, 0, -20), (0, 0, 22), 2, BRASS)]),))


CHEST = _chest()
HINGE = translation(_CHEST_X, CHEST_DEPTH, CHEST_HEIGHT)
LID = Prop(
    (
        Box((CHEST_WIDTH + 0.006, CHEST_DEPTH + 0.004, 0.018), _PAINTED, (0, -0.05, 0.01), 0.007),
        Box((CHEST_WIDTH - 0.02, CHEST_DEPTH - 0.02, 0.002), CREAM, (0, -0.05, 0.001), 0.001),
        *(Box((0.012, 0.107, 0.02), BRASS, (x, -0.05, 0.01), 0.005) for x in (-0.05, 0.05)),
    )
)
SONGBIRD = _songbird()


def _jar(colour: Colour, n_sides: int) -> tuple[Solid, ...]:
    def filled(points: Array) -> Array:
        return blend(0.8 * np.array(colour), colour, 0.6 + 10 * points[:, 2])

    outline = mm((0, -56), (26, -56), (29, -51), (29, 36), (24, 44), (0, 44))
    label = drum(29.3, -28, 12, CREAM, n_sides), drum(29.5, -12, -4, colour, n_sides)
    return Turned(outline, filled, n_sides=n_sides), *label, drum(26, 44, 56, BRASS, n_sides)


JAR = Prop(_jar(BLUE, 28), 0.056, (-0.035, 0.03, 0.028))
SHELF_HEIGHT = 0.04
# Its origin is under the empty place, at the end of the row.
SHELF = Prop(
    (
        Box((0.27, 0.086, 0.01), BEECH, (-0.09, 0, SHELF_HEIGHT - 0.005)),
        *(Box((0.014, 0.076, 0.031), WALNUT, (x, 0, 0.0155)) for x in (-0.205, 0.025)),
        drum(30, 39, 40.3, CREAM),
        *(
            _placed(_jar(colour, 20), translation(x, 0, SHELF_HEIGHT + JAR.height))
            for x, colour in [(-0.115, GREEN), (-0.185, RED)]
        ),
    )
)

BUTTON = Prop((drum(21, -16, 0, RED),), 0.04)
BUTTON_BASE = Prop((drum(31, 0, 26, CREAM), hoop(31, 4, 3, SLATE)), shade=(0.01, 0.02, 0.031))
_GLOBE = 0.046
LAMP = Prop(
    (
        Turned(
            mm((0, 0), (42, 0), (42, 7), (16, 16), (8, 30), (13, 48), (7, 66), (7, 76), (0, 76)),
            CREAM,
        ),
        drum(17, 74, 94, BRASS),
        *(hoop(17, height, 1.6, BRASS) for height in (79, 85, 91)),
    ),
    shade=(0.01, 0.13, 0.034),
)
BULB_HEIGHT = 0.134
DARK_BULB = Prop((Sphere(_GLOBE, (0.62, 0.70, 0.78)).mesh(),))


def _shining(mesh: Mesh, opacity: float = 1.0) -> Mesh:
    """All of it faces the sky, so none of it is shaded."""
    return replace(mesh, normals=skywards(mesh.points), opacity=opacity)


def _rays(inner: float, outer: float, angles: Array) -> Mesh:
    """Upright, and leaning back to face the patient."""
    ends = [((inner * x, 0, inner * z), (outer * x, 0, outer * z)) for x, z in angles]
    return _shining(joined(rod(*pair, 2.6, GOLD) for pair in ends).at(rotation(pitch=-25)))


LIT_BULB = Prop(
    (
        _shining(Sphere(_GLOBE + 0.001, _LAMPLIGHT).mesh()),
        *(_shining(Sphere(_GLOBE * k, _LAMPLIGHT, 24).mesh(), 0.22) for k in (1.15, 1.32)),
    )
)
RAYS = Prop((_rays(68, 92, arc(1, -25, 205, 9)),))
LAMP_POOL = Mark(((circle(0.115), _LAMPLIGHT),))

TOWER_BALL = Prop((Sphere(0.028, RED), hoop(27.2, 0, 1.6, CREAM)), 0.028, (0, 0, 0.028))
TOWER_FOOT = Prop(
    (drum(62, 0, 12, BEECH), drum(30, 12, 18, TEAL), hoop(62, 5, 2, BRASS)), 0.018, (0, 0, 0.055)
)
# One metre high, to be scaled to the ball's way.
TOWER = Prop(
    (
        *(rod((x, 0, 0), (x, 0, 1000), 3.5, BRASS) for x in (-48, 48)),
        Box((0.07, 0.008, 1.0), CREAM, (0, 0.04, 0.5)),
        *(
            Box((0.03 + 0.006 * i, 0.003, 0.075), tuple(colour), (0, 0.035, 0.2 + 0.115 * i), 0.001)
            for i, colour in enumerate(blend(TEAL, (0.55, 0.8, 0.25), np.linspace(0, 1, 6)))
        ),
    )
)
_ARCH = np.insert(arc(0.048, 0, 180, 13) * (1, 0.5), 1, 0, axis=1)
TOWER_ARCH = Prop((tube(_ARCH, 0.0045, BRASS), rod((0, 0, 24), (0, 0, 0), 2, BRASS)))
BELL_HEIGHT = 0.052
_BELL = (0, -44), (27, -50), (31, -52), (31, -48), (23, -38), (19, -16), (13, -5), (0, -1)
_CLAPPER = Sphere(0.007, WALNUT, 10).mesh().at(translation(0, 0, -0.05))
BELL = Prop((Turned(mm(*_BELL), GOLD), _CLAPPER))
CHIME = Prop((_rays(62, 84, np.vstack([arc(1, -20, 40, 3), arc(1, 140, 200, 3)])),))
_HALO = hoop(58, 0, 4.5, GOLD, 36).mesh(), hoop(64, -1, 3, SLATE, 36).mesh()
HALO = Prop((_shining(joined(_HALO)).at(rotation(pitch=60)),))
