"""Electrodes chosen by where they lie, and maps of a value over them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import mne
import numpy as np
from matplotlib.axes import Axes

from regrasp.research.analysis.figures import DIVERGING
from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array
from regrasp.signals.electrode_sites import seen_from_above, standard_places, standard_sites
from regrasp.signals.errors import InputError

Places = Mapping[str, Array]  # unit vectors: x to the right ear, y to the nose, z up

HEAD_RADIUS = 0.095  # m
MOTOR_SITES = ("C3", "Cz", "C4")
LEAST_FOR_MAP = 5
_STAND_IN_DEGREES = 27  # as far as FC3, CP3, C1 and C5 are from C3


def places_of(info: mne.Info, names: Sequence[str]) -> dict[str, Array]:
    """By label, or from the recording's own positions where those cover more electrodes."""
    by_label = standard_places(names)
    own = {each["ch_name"]: each["loc"][:3] for each in info["chs"] if each["ch_name"] in names}
    own = {name: at for name, at in own.items() if np.isfinite(at).all() and at.any()}
    if len(own) <= max(len(by_label), LEAST_FOR_MAP - 1):
        return by_label
    points = np.array(list(own.values()))
    sphere = np.linalg.lstsq(np.c_[2 * points, np.ones(len(points))], (points**2).sum(axis=1))[0]
    offsets = points - sphere[:3]
    return dict(zip(own, offsets / np.linalg.norm(offsets, axis=1, keepdims=True), strict=True))


def nearest_site(direction: Array) -> str:
    """The site of the 10–10 system that lies closest above a point."""
    sites = standard_sites()
    names = [name for name in sites if re.fullmatch(r"[A-Za-z]{1,2}(z|\d+)", name)]
    return max(names, key=lambda name: float(sites[name] @ direction))


def stand_in(site: str, places: Places) -> str | None:
    """The electrode at a standard site, or else its nearest neighbour."""
    at = standard_sites()[site]
    cosines = {name: float(place @ at) for name, place in places.items()}
    best = max(cosines, key=lambda name: cosines[name], default=None)
    return best if best and cosines[best] >= np.cos(np.radians(_STAND_IN_DEGREES)) else None


@cache
def mirror_image(name: str) -> str | None:
    """The site across the midline: C4 for C3, Cz for Cz. None if the label is no standard one."""
    if not (found := standard_places([name])):
        return None
    sites, mirrored = standard_sites(), found[name] * (-1, 1, 1)
    return max(sites, key=lambda site: float(sites[site] @ mirrored))


def find_channels(wanted: Sequence[str], names: Sequence[str], setting: str) -> list[str]:
    """The recording's own spelling of each."""
    spelling = {canonical(name): name for name in names}
    if missing := [name for name in wanted if canonical(name) not in spelling]:
        raise InputError(
            f"The setting {setting} names {', '.join(missing)}, which is missing, flat or of "
            f"another kind. Choose from {', '.join(names)}."
        )
    return list(dict.fromkeys(n if n in names else spelling[canonical(n)] for n in wanted))


def motor_channels(names: Sequence[str], places: Places) -> list[str]:
    """C3, Cz and C4 or their neighbours; the first three channels if there is none such."""
    near = [name for site in MOTOR_SITES if (name := stand_in(site, places))]
    return list(dict.fromkeys(near)) or list(names[: len(MOTOR_SITES)])


def left_to_right(names: Iterable[str]) -> list[str]:
    """Each name once, in the order of the head; those of no standard place come last."""
    once = list(dict.fromkeys(names))
    at = standard_places(once)
    return sorted(once, key=lambda name: at[name][0] if name in at else np.inf)


def why_no_map(places: Places) -> str:
    """Empty if these electrodes can carry a map."""
    if len(places) < LEAST_FOR_MAP:
        return (
            f"There is no scalp map: it needs {LEAST_FOR_MAP} electrodes of known position, and "
            f"there are {len(places)}."
        )
    flat = seen_from_above(np.array(list(places.values())))
    length, width = np.linalg.svd(flat - flat.mean(axis=0), compute_uv=False)
    return "There is no scalp map: the electrodes lie in a row." if width < 0.1 * length else ""


def draw_map(axes: Axes, values: Mapping[str, float], places: Places, limit: float) -> Any:
    """The image, for a colour bar; None if too few electrodes have a value.

    Colour stops near the outermost electrodes, as nothing is known beyond them.
    """
    shown = {name: at for name, at in places.items() if np.isfinite(values.get(name, np.nan))}
    if why_no_map(shown):
        axes.set_axis_off()
        axes.text(0.5, 0.5, "too few data", ha="center", fontsize=8, transform=axes.transAxes)
        return None
    image, _ = mne.viz.plot_topomap(
        np.array([values[name] for name in shown]),
        HEAD_RADIUS * seen_from_above(np.array(list(shown.values()))),
        axes=axes,
        cmap=DIVERGING,
        vlim=(-limit, limit),
        sphere=HEAD_RADIUS,
        extrapolate="local",
        contours=0,
        res=96,
        show=False,
    )
    return image
