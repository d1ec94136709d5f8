"""A watering can, its shower, and a butterfly."""

from dataclasses import replace

import numpy as np

from regrasp.game.meshes import Mesh, blend, curve, joined, scaling, surface, tube, two_sided
from regrasp.game.outlines import circle
from regrasp.game.props.parts import BEECH, BRASS, drum, hoop, mm, rod, skywards
from regrasp.game.skeleton import Array, rotation, translation
from regrasp.game.solids import Placed, Prop, Sphere, Turned

SPOUT_HEADING = 36  # from the line of the forearm, so that the hand does not hide the can
_SPOUT_TURN = rotation(SPOUT_HEADING)
_ENAMEL = (0.92, 0.30, 0.20)
_WATER = (0.66, 0.88, 1.0)
_INK = (0.16, 0.10, 0.12)
_AMBER = (1.0, 0.82, 0.2), (1.0, 0.42, 0.06)
_TO_BODY, _TO_ROSE = 0.08, (0, 0.162, 0.066)  # from the handle, along the spout
ROSE = (_SPOUT_TURN @ (*_TO_ROSE, 1))[:3]  # where the water leaves, in the handle's frame


def _can_body() -> Prop:
    wall = (0, -64), (39, -64), (39, -58), (34, 26), (31, 30), (24, 32), (23, 29), (23, 8), (0, 8)
    body = [
        Turned(mm(*wall), _ENAMEL, n_sides=24),
        *(hoop(radius, height, 1.8, BRASS, 24) for radius, height in [(39, -59), (34.5, 22)]),
        hoop(24, 32, 1.8, BRASS, 24),
        drum(22.5, 8, 22, (0.3, 0.55, 0.75), 16),
    ]
    rose = Turned(mm((0, -20), (5, -20), (15, -3), (15, 0), (0, 3)), BRASS, n_sides=16)
    parts = [
        *(part.mesh().at(translation(0, _TO_BODY, 0)) for part in body),
        tube(
            curve(mm((0, 110, -46), (0, 140, -30), (0, 132, 35), (0, 150, 54))),
            (0.009, 0.005),
            _ENAMEL,
        ),
        rose.mesh().at(translation(*_TO_ROSE) @ rotation(pitch=-45)),
        tube(curve(mm((0, 0, 44), (0, 0, 72), (0, 45, 72), (0, 54, 28))), 0.0045, _ENAMEL),
        rod((0, 0, -58), (0, 46, -58), 4.5, _ENAMEL),
    ]
    return Prop((joined(parts).at(translation(0, -_TO_BODY, 0)),), shade=(-0.03, 0.0, 0.037))


CAN_HANDLE = Prop((drum(10.5, -63, 46, BEECH, 12),), 0.064)
CAN_BODY = _can_body()
BODY_ON_HANDLE = _SPOUT_TURN @ translation(0, _TO_BODY, 0)

_FANS = np.vstack([circle(1.0, 7), circle(0.45, 3, 30)])


def _falling(fan: Array, shares: Array) -> Array:
    """Points along one jet, which runs along +Y from the rose and falls away."""
    across, ahead = fan
    x = across * (0.009 + 0.016 * shares)
    y = (0.04 + 0.016 * ahead) * shares
    return np.column_stack([x, y, 0.009 * ahead * (1 - shares) - 0.075 * shares**2])


_JETS = joined(tube(_falling(fan, np.linspace(0, 1, 7)), 0.0011, _WATER, 3) for fan in _FANS)
_SHOWER = Prop((replace(_JETS, opacity=0.75),))
_DROP = Prop((Sphere(0.0028, (0.85, 0.95, 1.0), 6).mesh().at(scaling(1, 1, 1.7)),))
WATER = _SHOWER, _DROP


def shower(place: Array, seconds: float, strength: float) -> tuple[Placed, ...]:
    """Water that leaves `place` along its +Y."""
    if strength <= 0:
        return ()
    shares = (1.9 * seconds + 0.618 * np.arange(len(_FANS))) % 1
    drops = np.tile(np.eye(4), (len(_FANS), 1, 1))
    drops[:, :3, 3] = _falling(_FANS.T, shares)
    return Placed(_SHOWER, place, strength), *(Placed(_DROP, at, strength) for at in place @ drops)


def _lobe(knots: Array) -> Mesh:
    """A fan from the wing's root, with a dark edge and pale spots on it."""
    edge, shares = np.insert(curve(knots, 15), 2, 0, axis=1), np.array([1, 0.8, 0.76, 0.4, 0])
    paint = blend(*_AMBER, shares)[:, None].repeat(len(edge), axis=1)
    paint[:2] = _INK
    points = shares[:, None, None] * edge
    fan = surface(points, paint, skywards(points))
    spot = two_sided(drum(1.5, -0.3, 0.3, (1.0, 0.98, 0.9), 5).mesh())
    return joined([two_sided(fan), *(spot.at(translation(*0.9 * at)) for at in edge[4:12])])


_FORE = _lobe(mm((0, 0), (42, -8), (74, 52), (16, 42), (0, 3)))
_HIND = _lobe(mm((0, -3), (4, -48), (56, -34), (38, 2), (0, 0)))
_WING = Prop((_FORE, _HIND.at(translation(0, 0, -0.0006))))
_FEELERS = (
    tube(curve(mm((0, 14, 1), (2 * x, 26, 6), (9 * x, 33, 6)), 4), (0.0005, 0.001), _INK, 4)
    for x in (-1, 1)
)
_BODY = Prop((Sphere(0.0035, _INK, 8).mesh().at(scaling(1, 5, 1)), *_FEELERS), shade=(0, 0, 0.016))
BUTTERFLY = _BODY, _WING


def butterfly(place: Array, lift: float) -> tuple[Placed, ...]:
    """With its wings raised by `lift` degrees."""
    wings = (Placed(_WING, place @ scaling(x, 1, 1) @ rotation(roll=-lift)) for x in (-1, 1))
    return Placed(_BODY, place), *wings
