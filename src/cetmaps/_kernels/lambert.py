"""Lambertian shading: the cosine between the normal of the ground and the light.

The slopes come as rises to the east and to the south over one `run`. Several lights are blended
after R. K. Mark (1992), U.S. Geological Survey Open-File Report 92-422, as GDAL blends them.
"""

import math

import numpy as np

from .._base.types import Array, Azimuth

FOUR_LIGHTS = (225, 270, 315, 360)
"""The azimuths of ``azimuth="multi"``."""


def light_direction(azimuth: float) -> tuple[float, float]:
    """Return the unit vector (east, south) that points toward the light."""
    angle = math.radians(azimuth)
    return math.sin(angle), -math.cos(angle)


def lambert(
    east: Array, south: Array, run: float, azimuth: Azimuth, altitude: float, white: float
) -> Array:
    """Return `white` times the cosine, which may be negative. This overwrites the rises."""
    up, level = math.sin(math.radians(altitude)), math.cos(math.radians(altitude))
    if azimuth == "multi":
        lit = _blended(east, south, up * run, level) * white
        east *= east
        east += south * south
    else:
        x, y = light_direction(azimuth)
        lit = east * (-(x * level) * white)
        east *= east
        east += south * south
        south *= y * level * white
        lit -= south
        lit += up * white * run
    east += run * run
    lit /= np.sqrt(east, out=east)
    return np.asarray(lit)


def facing(east: Array, south: Array, azimuth: Azimuth) -> Array:
    """Return how steeply the ground faces the light. Of four lights, each counts by its square."""
    if azimuth == "multi":
        slopes = (facing(east, south, light) for light in FOUR_LIGHTS)
        total = sum(slope * slope * slope for slope in slopes)
        return np.asarray(total / (2 * (east * east + south * south) + 1e-30))
    x, y = light_direction(azimuth)
    slope = east * -x
    slope += south * -y
    return slope


def _blended(east: Array, south: Array, up: float, level: float) -> Array:
    """Weigh four lights by the square of the slope along each."""
    total, weights = np.zeros_like(east), np.zeros_like(east)
    for azimuth in FOUR_LIGHTS:
        slope = facing(east, south, azimuth)
        weight = slope * slope + 1e-20
        weights += weight
        total += weight * np.maximum(slope * level + up, 0)
    return np.asarray(total / weights)
