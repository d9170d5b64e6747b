"""The figure of ``cetmaps demo``."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import scipy
from matplotlib.cbook import get_sample_data
from matplotlib.figure import Figure

from .._norms.cyclic import cyclic_norm
from .._norms.diverging import diverging_norm
from ._images import cyclic, relief


def demo() -> Figure:
    """Draw relief, a diverging map and a cyclic map, from matplotlib's sample data."""
    dem = _sample("jacksboro_fault_dem.npz", "elevation")[60:306]
    coast = _sample("topobathy.npz", "topo")
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(12, 3.9), layout="constrained")
    bar: dict[str, Any] = {"location": "bottom", "shrink": 0.8, "pad": 0.03, "aspect": 28}
    frame = (0, 403 * 74.5, 0, 246 * 92.5)  # the DEM's cells are 3 seconds of arc, at 36.6° N

    image = relief(dem, ax=left, ambient=0.4, altitude=50, extent=frame)
    figure.colorbar(image, label="elevation (m)", **bar)
    left.set_title("Relief shading")

    norm = diverging_norm(0, symmetric=False)
    image = relief(
        coast,
        "cet_diverging_bwg",
        norm,
        ax=middle,
        ambient=0.7,
        origin="lower",
        extent=frame,
        interpolation="bicubic",
    )
    figure.colorbar(image, label="height above sea level (m)", **bar)
    middle.set_title("Land and sea floor, centred on zero")

    south, east = np.gradient(scipy.ndimage.gaussian_filter(dem.astype(float), 1.5), 92.5, 74.5)
    facing, steepness = np.degrees(np.arctan2(-east, south)), np.hypot(east, south)
    steepness = np.minimum(steepness, np.percentile(steepness, 85))
    image = cyclic(
        facing,
        "cet_cyclic_mrybm",
        cyclic_norm(360),
        ax=right,
        amplitude=steepness,
        toward="white",
        extent=frame,
    )
    figure.colorbar(image, label="downhill direction (degrees from north)", **bar)
    right.set_title("Slope direction, faded by steepness")
    for ax in left, middle, right:
        ax.set(xticks=[], yticks=[])
    return figure


def _sample(file: str, key: str) -> Any:
    with np.load(str(get_sample_data(file, asfileobj=False))) as arrays:
        return arrays[key]
