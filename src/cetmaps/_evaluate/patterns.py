"""Make the two test images of Kovesi (2015), which show where a colour map hides detail."""

from __future__ import annotations

import numpy as np

from .._base.messages import check_count, check_number, check_positive
from .._base.types import Floats


def sine_ramp(
    shape: tuple[int, int] = (256, 512),
    *,
    wavelength: float = 8,
    amplitude: float = 0.05,
    power: float = 2,
) -> Floats:
    """Return the test image for colour maps: a sine wave on a ramp.

    The wave fades from the top row to the bottom one. Under a good map it is equally visible all
    along the top, and the bottom shows no feature.

    Parameters
    ----------
    shape : (int, int), default: (256, 512)
        The numbers of rows and columns.
    wavelength : float, default: 8
        The length of the wave, in pixels. The eye is most sensitive at about 8 screen pixels.
    amplitude : float, default: 0.05
        The amplitude in the top row, as a fraction of the range. 0.05 is 10% from peak to trough.
    power : float, default: 2
        The amplitude rises with this power of the distance from the bottom.

    Returns
    -------
    ndarray
        The image. Each row runs from 0 to 255.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them. arXiv:1509.03700.

    Examples
    --------
    >>> sine_ramp().shape
    (256, 512)
    """
    rows, columns = check_shape(shape)
    x = np.arange(columns)
    height = np.linspace(1, 0, rows)[:, None] ** check_positive("power", power)
    wave = np.sin(2 * np.pi * x / check_positive("wavelength", wavelength))
    wave = check_number("amplitude", amplitude, 0, 0.4) * height * wave
    # Scaling a row to the range would shrink the wave, so enlarge the wave by the row's span first.
    # That changes the span a little, and a few rounds settle it.
    span = np.ones((rows, 1))
    for _ in range(8):
        image = x / (columns - 1) + span * wave
        span = np.ptp(image, axis=1, keepdims=True)
    return np.asarray((image - image.min(axis=1, keepdims=True)) / span * 255)


def circle_sine_ramp(
    size: int = 512, *, cycles: int = 100, amplitude: float = np.pi / 10, power: float = 2
) -> Floats:
    """Return the test image for cyclic maps: a sine wave on a ramp that goes round a disc.

    The ramp starts pointing right and turns anticlockwise, with row 0 at the top.

    Parameters
    ----------
    size : int, default: 512
        The number of rows, and of columns.
    cycles : int, default: 100
        The number of waves in one turn.
    amplitude : float, default: π / 10
        The amplitude at the edge of the disc, in radians.
    power : float, default: 2
        The amplitude rises with this power of the radius.

    Returns
    -------
    ndarray
        Angles from 0 to 2π, with NaN outside the disc.

    References
    ----------
    P. Kovesi (2015), Good Colour Maps: How to Design Them. arXiv:1509.03700.

    Examples
    --------
    >>> circle_sine_ramp(64).shape
    (64, 64)
    """
    line = (np.arange(check_count("size", size, 2)) + 0.5) / size * 2 - 1
    place = line - 1j * line[:, None]
    radius, angle = np.abs(place), np.angle(place)
    height = check_number("amplitude", amplitude, 0) * radius ** check_positive("power", power)
    image = angle + height * np.sin(check_count("cycles", cycles, 0) * angle)
    return np.where(radius <= 1, image % (2 * np.pi), np.nan)


def check_shape(shape: tuple[int, int]) -> tuple[int, int]:
    """Return a `shape` argument as rows and columns, or raise."""
    if np.shape(shape) != (2,):
        raise ValueError(f"shape must be (rows, columns), but is {shape!r}")
    return check_count("shape[0]", shape[0], 2), check_count("shape[1]", shape[1], 2)
