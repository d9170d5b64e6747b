"""The figure of ``cetmaps demo``."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import scipy
from matplotlib.cbook import get_sample_data
from matplotlib.figure import Figure

from .._norms.cyclic import cyclic_norm
from .._norms.diverging import diverging_norm
from ._images import relief

_CELL = 1 / 1200  # of the Jacksboro DEM, in degrees


def demo() -> Figure:
    """Draw mountains, a coast and fringes over terrain, from matplotlib's sample data."""
    dem = _sample("jacksboro_fault_dem.npz", "elevation").astype(float)
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(12, 5), layout="constrained")
    bar: dict[str, Any] = {"location": "bottom", "shrink": 0.85, "pad": 0.03, "aspect": 30}
    frame = (-84.41375, -84.41375 + 403 * _CELL, 36.73292 - 344 * _CELL, 36.73292)
    light: dict[str, Any] = {"tone": "bright", "dx": 74.5, "dy": 92.5, "vert_exag": "auto"}

    image = relief(dem, "cet_linear_gow", ax=left, extent=frame, **light)
    figure.colorbar(image, label="elevation (m)", **bar)
    left.set_title("Cumberland Mountains, Tennessee")

    # The grid is coarse. Interpolating the heights, and not the colours, keeps the coast sharp.
    coast, lon, lat = (_sample("topobathy.npz", key) for key in ("topo", "longitude", "latitude"))
    rows = np.interp(np.linspace(lat[0], lat[-1], 6 * len(lat)), lat, np.arange(len(lat)))
    columns = np.linspace(0, 85, 6 * 85)
    places = np.meshgrid(rows, columns, indexing="ij")
    finer = scipy.ndimage.map_coordinates(coast, places, mode="nearest")
    land = scipy.ndimage.map_coordinates(np.sign(coast), places, mode="nearest") > 0
    coast = np.where(land, finer.clip(1), finer.clip(None, -1))
    coarse: dict[str, Any] = light | {"dx": 406, "dy": 402}
    image = relief(
        coast,
        "cet_hinged_land_sea",
        diverging_norm(0, symmetric=False),
        ax=middle,
        origin="lower",
        extent=(lon[0] - 360, lon[85] - 360, lat[0], lat[-1]),
        ambient=0.35,
        **coarse,
    )
    figure.colorbar(image, label="height above sea level (m)", **bar)
    middle.set_title("Vancouver Island and its sea floor")

    phase, coherence = _interferogram(dem)
    norm = cyclic_norm(start=-np.pi)
    fringes: dict[str, Any] = {"drape": phase, "coherence": coherence, "toward": "terrain"}
    image = relief(
        dem, "cet_cyclic_universal", norm, ax=right, extent=frame, ambient=0.3, **fringes, **light
    )
    figure.colorbar(image, label="phase (rad)", **bar)
    right.set_title("Simulated fringes, faded by coherence")
    for ax in left, middle, right:
        ax.locator_params(nbins=4, steps=[1, 2, 5, 10])
        ax.xaxis.set_major_formatter(lambda x, _: f"{-x:g}°W")
        ax.yaxis.set_major_formatter(lambda y, _: f"{y:g}°N")
        ax.tick_params(labelsize="small")
    return figure


def _interferogram(dem: Any) -> tuple[Any, Any]:
    """Return the phase over a source that swells under the ground, and a patchy coherence."""
    south, east = np.indices(dem.shape)
    x, y, depth = (east - 225) * 74.5, (south - 165) * 92.5, 7000
    phase = 34 * (depth + 0.6 * x) * depth**2 / (x**2 + y**2 + depth**2) ** 1.5 + dem / 900
    return phase, np.clip((900 - scipy.ndimage.gaussian_filter(dem, 3)) / 260, 0, 1)


def _sample(file: str, key: str) -> Any:
    with np.load(str(get_sample_data(file, asfileobj=False))) as arrays:
        return arrays[key]
