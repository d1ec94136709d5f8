"""Where the electrodes of the 10–5 system lie on a spherical head, and how they look from above."""

from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np

from regrasp.signals.channels import canonical
from regrasp.signals.chunk import Array


@cache
def standard_sites() -> Mapping[str, Array]:
    """Unit vectors by their usual spelling: x to the right ear, y to the nose, z up."""
    from mne.channels import make_standard_montage

    places = make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    return {name: place / np.linalg.norm(place) for name, place in places.items()}


def standard_spelling(name: str) -> str:
    """`FCz` for `EEG Fcz-Ref`. A name outside the system stays as it is."""
    return _spellings().get(canonical(name), name)


def standard_places(names: Iterable[str]) -> dict[str, Array]:
    """Of those names that belong to the system, in any spelling."""
    sites = standard_sites()
    return {name: sites[site] for name in names if (site := standard_spelling(name)) in sites}


def seen_from_above(directions: Array) -> Array:
    """(..., 3) unit vectors as (..., 2) points, nose up, with distances from the vertex kept.

    The head's outline, through the nasion and the ears, has radius 1.
    """
    x, y, z = np.moveaxis(directions, -1, 0)
    from_vertex, around = np.arccos(np.clip(z, -1, 1)) / (np.pi / 2), np.arctan2(y, x)
    return np.stack([from_vertex * np.cos(around), from_vertex * np.sin(around)], axis=-1)


@cache
def _spellings() -> dict[str, str]:
    return {canonical(name): name for name in standard_sites()}
