"""The paper's two test images."""

import numpy as np

from .._messages import check_count, check_number, check_positive
from .._types import Floats


def sine_ramp(
    shape: tuple[int, int] = (256, 512),
    *,
    wavelength: float = 8,
    amplitude: float = 0.05,
    power: float = 2,
) -> Floats:
    """Return the test image for colour maps: a sine wave on a ramp, each row from 0 to 255.

    Under a good map the wave is equally plain across the top, and the bottom is featureless.

    Parameters
    ----------
    shape : (int, int)
        Rows and columns.
    wavelength : float
        In pixels. 8 is about where the eye is most sensitive, at one pixel per screen pixel.
    amplitude : float
        In the top row, as a fraction of the range. 0.05 is 10% from peak to trough.
    power : float
        The amplitude rises with this power of the distance from the bottom.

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
    # The ramp gives way to the wave, which keeps its size when the row is scaled to the range.
    span = np.ones((rows, 1))
    for _ in range(8):
        image = x / (columns - 1) + span * wave
        span = np.ptp(image, axis=1, keepdims=True)
    return np.asarray((image - image.min(axis=1, keepdims=True)) / span * 255)


def circle_sine_ramp(
    size: int = 512, *, cycles: int = 100, amplitude: float = np.pi / 10, power: float = 2
) -> Floats:
    """Return the test image for cyclic maps: a sine wave on a spiral, from 0 to 2π.

    The spiral starts pointing right and turns anticlockwise, with row 0 at the top. Outside
    the disc the image is NaN.

    Parameters
    ----------
    size : int
        Rows and columns.
    cycles : int
        The number of waves in one turn.
    amplitude : float
        At the rim, in radians.
    power : float
        The amplitude rises with this power of the radius.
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
