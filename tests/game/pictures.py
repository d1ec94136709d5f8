"""Measures of the game's pictures, which are (rows, columns, RGB) arrays."""

import numpy as np


def half(picture, side):
    middle = picture.shape[1] // 2
    return picture[:, :middle] if side == "left" else picture[:, middle:]


def other(side):
    return "right" if side == "left" else "left"


def changed(before, after):
    """The share of pixels that differ plainly."""
    return (np.abs(before - after).max(axis=-1) > 24).mean()


def same(before, after):
    """Equal but for the renderer's rounding."""
    return np.abs(before - after).max() <= 1


def skin(picture):
    """Where there is lit skin: unlike the wood and the balls, it holds much blue."""
    red, green, blue = np.moveaxis(picture, -1, 0)
    return (red > 170) & (red - green > 30) & (green > blue) & (green - blue < 35)


def go_sign(picture):
    red, green, blue = np.moveaxis(picture, -1, 0)
    return (green > 220) & (red < 150) & (blue < 170)
