"""Where on a spherical head's cortex a scalp map may come from.

The head is MNE's four concentric shells, so nothing is downloaded, and it knows no lesion.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import mne
import numpy as np
import pandas as pd

from regrasp.research.analysis.scalp import HEAD_RADIUS, Places, nearest_site, why_no_map
from regrasp.signals.chunk import Array

LEAST_ELECTRODES = 8
CORTEX_RADIUS = 0.07  # m: 25 mm under the scalp
_N_SOURCES = 800  # about 6 mm apart
_WIDEST_MM = 100  # a blur that spans both hand areas tells no side from the other
_LAMBDA2 = 1 / 9  # MNE's usual choice for an average: a signal three times the noise


@dataclass(frozen=True)
class Estimate:
    """`table` has each source's place and `strength`, from 0 to 1. `peak` sums it up."""

    table: pd.DataFrame
    peak: dict[str, Any]


def why_no_sources(places: Places, reference: str) -> str:
    if reference == "laplacian":
        return "There is no source estimate: it needs potentials. Set reference=recorded."
    if len(places) < LEAST_ELECTRODES or why_no_map(places):
        return (
            f"There is no source estimate: it needs {LEAST_ELECTRODES} electrodes of known "
            f"position, spread over the scalp, and there are {len(places)}."
        )
    return ""


def estimate(microvolts: Mapping[str, float], places: Places) -> Estimate:
    """eLORETA of one map, with sources of free orientation, against the average reference.

    `blur_mm` is the width at half height that these electrodes give to a single point at the peak.
    `under` is the site above the peak, or None if that width is too great to name one.
    """
    info = _info(places)
    forward = mne.make_forward_solution(info, None, *_head(), meg=False, verbose="error")
    noise = mne.make_ad_hoc_cov(info, verbose="error")
    inverse = mne.minimum_norm.make_inverse_operator(
        info, forward, noise, loose=1.0, depth=None, verbose="error"
    )
    unit_maps = mne.EvokedArray(np.eye(len(places)), info, verbose="error")
    kernel = mne.minimum_norm.apply_inverse(
        unit_maps, inverse, _LAMBDA2, "eLORETA", pick_ori="vector", verbose="error"
    ).data  # sources × 3 × electrodes
    points = forward["source_rr"]
    strength = _strength(kernel, np.array([microvolts[name] for name in places]))
    top = int(strength.argmax())
    outwards = points[top] / np.linalg.norm(points[top])
    point_spread = _strength(kernel, forward["sol"]["data"][:, 3 * top : 3 * top + 3] @ outwards)
    area = 2 * np.pi * CORTEX_RADIUS**2 * (point_spread >= 0.5).mean()
    blur_mm = float(2000 * np.sqrt(area / np.pi))
    table = pd.DataFrame(1000 * points, columns=["x_mm", "y_mm", "z_mm"])
    peak = {
        **{str(axis): float(mm) for axis, mm in table.iloc[top].items()},
        "under": nearest_site(outwards) if blur_mm <= _WIDEST_MM else None,
        "blur_mm": blur_mm,
        "n_electrodes": len(places),
    }
    return Estimate(table.assign(strength=strength), peak)


def _strength(kernel: Array, scalp: Array) -> Array:
    power = ((kernel @ scalp) ** 2).sum(axis=1)
    return np.asarray(power / (power.max() or 1.0))


def _info(places: Places) -> mne.Info:
    evoked = mne.EvokedArray(
        np.zeros((len(places), 1)), mne.create_info(list(places), 1.0, "eeg"), verbose="error"
    )
    on_scalp = {name: HEAD_RADIUS * at for name, at in places.items()}
    evoked.set_montage(mne.channels.make_dig_montage(on_scalp, coord_frame="head"), verbose="error")
    return evoked.set_eeg_reference(projection=True, verbose="error").info


@cache
def _head() -> tuple[mne.SourceSpaces, mne.bem.ConductorModel]:
    """Sources spread evenly, on a spiral, over the upper half of a shell; and the conductor."""
    steps = np.arange(_N_SOURCES)
    height, around = 1 - (steps + 0.5) / _N_SOURCES, steps * np.pi * (3 - np.sqrt(5))
    out = np.sqrt(1 - height**2)
    normals = np.c_[out * np.cos(around), out * np.sin(around), height]
    shell = {"rr": CORTEX_RADIUS * normals, "nn": normals}
    sources = mne.setup_volume_source_space(pos=shell, verbose="error")
    return sources, mne.make_sphere_model((0.0, 0.0, 0.0), HEAD_RADIUS, verbose="error")
