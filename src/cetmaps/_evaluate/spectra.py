"""Measure and make images whose amplitude spectrum falls as a power of frequency.

Kovesi (2015) uses the slope of that spectrum to tell whether a drape will disturb relief shading.
"""

from __future__ import annotations

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._base.messages import check_number
from .._base.types import Floats
from .._raster.stack import Stack
from .patterns import check_shape

_SMALLEST = 16  # cells along a side; a smaller image has too few frequencies to fit a line to
_BANDS = 16  # bands of log frequency, which give each scale the same weight in the fit
_FULL_BAND = 200  # a band with this many frequencies has a steady mean, and gets full weight


def spectral_slope(image: ArrayLike) -> float:
    """Return the `p` for which an image's amplitude spectrum falls as 1/f^p.

    A line is fitted to log amplitude in equal bands of log frequency, from four cycles per
    image to two pixels per cycle. The image is tapered by a Hann window first, and its
    missing cells take their nearest neighbour's value.

    Parameters
    ----------
    image : 2-D array_like
        A grid of at least 16 by 16 cells that is not constant.

    Returns
    -------
    float
        The exponent. It is 0 for white noise, and between 1 and 2 for most terrain.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them. arXiv:1509.03700.

    Examples
    --------
    >>> round(spectral_slope(power_law_noise((512, 512), 1.2, rng=0)), 1)
    1.2
    """
    frequency, amplitude, shape = _spectrum(image)
    used = (frequency >= 4 / min(shape)) & (frequency <= 0.5) & (amplitude > 0)
    x, y = np.log(frequency[used]), np.log(amplitude[used])
    count, sum_x, sum_y = (np.histogram(x, _BANDS, weights=w)[0] for w in (None, x, y))
    some = count > 0
    # The lowest bands hold few frequencies, and count for less until they hold enough.
    weights = np.sqrt(np.minimum(count[some], _FULL_BAND))
    return -float(np.polyfit(sum_x[some] / count[some], sum_y[some] / count[some], 1, w=weights)[0])


def radial_spectrum(image: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Return bands of frequency in cycles per cell, their mean amplitude and share of power."""
    frequency, amplitude, shape = _spectrum(image)
    edges = np.geomspace(1.5 / max(shape), 0.5, 2 * _BANDS + 1)
    weights = None, frequency, amplitude**2
    count, total, power = (np.histogram(frequency, edges, weights=w)[0] for w in weights)
    some = count > 0
    return total[some] / count[some], np.sqrt(power[some] / count[some]), power[some] / power.sum()


def _spectrum(image: ArrayLike) -> tuple[Floats, Floats, tuple[int, ...]]:
    """Return the frequency and the amplitude of each Fourier term, and the image's shape."""
    values = np.array(Stack({"image": image}, "upper").plain("image"), dtype=float)
    if min(values.shape) < _SMALLEST:
        raise ValueError(
            f"image must be at least {_SMALLEST} cells each way, but is {values.shape}"
        )
    missing = ~np.isfinite(values)
    if missing.all() or not np.ptp(values[~missing]):
        raise ValueError("image has no spectrum, because it is constant or all missing")
    if missing.any():
        nearest = scipy.ndimage.distance_transform_edt(
            missing, return_distances=False, return_indices=True
        )
        values = values[tuple(nearest)]
    window = np.outer(*map(np.hanning, values.shape))
    amplitude = np.abs(np.fft.rfft2((values - np.average(values, weights=window)) * window))
    return _frequency(values.shape), amplitude, values.shape


def power_law_noise(
    shape: tuple[int, int], p: float, *, rng: np.random.Generator | int | None = None
) -> Floats:
    """Return noise whose amplitude spectrum is 1/f^p.

    Parameters
    ----------
    shape : (int, int)
        The numbers of rows and columns.
    p : float
        The exponent. 0 gives white noise. Most natural images and terrain lie between 1 and 2.
    rng : Generator or int, optional
        The source of the random phases, or its seed. By default each call gives new noise.

    Returns
    -------
    ndarray
        The noise, with mean 0 and standard deviation 1.

    Examples
    --------
    >>> noise = power_law_noise((64, 128), 1.5, rng=0)
    >>> noise.shape, round(float(noise.std()), 6)
    ((64, 128), 1.0)
    """
    shape = check_shape(shape)
    frequency = _frequency(shape)
    frequency[0, 0] = 1
    phase = np.angle(np.fft.rfft2(np.random.default_rng(rng).standard_normal(shape)))
    spectrum = np.exp(1j * phase) / frequency ** check_number("p", p, -10, 10)
    spectrum[0, 0] = 0
    noise = np.fft.irfft2(spectrum, shape)
    return np.asarray(noise / noise.std())


def _frequency(shape: tuple[int, ...]) -> Floats:
    """Return the frequency of each term of ``rfft2``, in cycles per cell."""
    return np.asarray(np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1])))
