"""Fields of a known nature, whatever they are then called."""

import numpy as np
import scipy
import xarray as xr

from cetmaps.color import srgb_to_lab

SHAPE = 50, 70


def smooth(seed=0, shape=SHAPE, width=4):
    values = scipy.ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), width)
    return (values - values.mean()) / values.std()


def turns(seed=0):
    """Return angles from -0.5 to 0.5 that wrap along several lines."""
    return np.arctan2(smooth(seed), smooth(seed + 1)) / (2 * np.pi)


def named(values, name=None, unit=None, **attrs):
    attrs |= {"units": unit} if unit else {}
    return xr.DataArray(values, dims=("y", "x")[-np.ndim(values) :], name=name, attrs=attrs)


def lab(colors, values):
    return srgb_to_lab(colors.cmap(colors.norm(np.array(values, float)))[:, :3])
