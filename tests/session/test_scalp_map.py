import io
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from matplotlib import pyplot
from mne.channels import make_standard_montage
from PIL import Image

from regrasp.decoding.calibration import Calibration
from regrasp.session.keeping.scalp_map import scalp_map, scalp_map_png

EIGHT = ["Fc3.", "EEG C3-Ref", "CP3", "Cz", "FC4", "c4..", "CP4", "Pz"]


def calibration(names, quiet=("c4..", "EEG C3-Ref"), classes=("left", "right")):
    patterns = {
        label: {name: -3.0 if name == where else 0.0 for name in names}
        for label, where in zip(classes, quiet, strict=True)
    }
    return Calibration(60, 0.8, 0.63, [1, 3], patterns=patterns)


def test_each_hand_shows_on_its_own_side_on_one_scale():
    figure = scalp_map(calibration(EIGHT), "P017")
    assert figure.get_suptitle() == "P017\nUsable, but its false activations are unknown."
    for axes, side in zip(figure.axes[:2], (1, -1), strict=True):
        (image,) = axes.images
        values = np.ma.masked_invalid(image.get_array())
        column = np.unravel_index(values.argmin(), values.shape)[1]
        assert np.sign(column - values.shape[1] / 2) == side
        assert image.get_clim() == (-3, 3)
    assert "dB" in figure.axes[2].get_xlabel()


@pytest.mark.parametrize(
    ("names", "is_head"),
    [
        (["C3", "Cz", "C4"], False),
        (["C5", "C3", "C1", "Cz", "C2", "C4", "C6"], False),
        ([f"E{number}" for number in range(128)], False),
        (make_standard_montage("brainproducts-RNP-BA-128").ch_names[:128], True),
    ],
)
def test_bars_stand_in_where_a_head_would_mislead(names, is_head):
    axes = scalp_map(calibration(names, quiet=names[:2]), "").axes[0]
    assert bool(axes.images) == is_head
    assert is_head or len(axes.patches) == len(names)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("names", [[*EIGHT, "$x_$"], ["$x_$", "C3"]])
def test_a_thread_draws_any_text_and_leaves_no_figure_behind(names):
    drawn = calibration(names, classes=(r"$\no$", "b"))
    drawn.patterns["b"][names[1]] = math.nan
    before = pyplot.get_fignums()
    with ThreadPoolExecutor(1) as worker:
        png = worker.submit(scalp_map_png, drawn, r"$\frac$").result()
    assert Image.open(io.BytesIO(png)).format == "PNG"
    assert pyplot.get_fignums() == before


def test_with_no_patterns_there_is_no_picture():
    assert scalp_map_png(Calibration(60, 0.8, 0.63, [1, 3]), "P017") is None
