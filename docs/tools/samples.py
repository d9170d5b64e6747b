"""Write the files that the manual's examples read, in place of the reader's own data."""

import matplotlib.pyplot as plt
import numpy as np
import rasterio
from matplotlib.cbook import get_sample_data
from rasterio.transform import from_origin


def write_samples():
    dem = get_sample_data("jacksboro_fault_dem.npz")["elevation"].astype(np.float32)
    y, x = np.indices(dem.shape)
    bowl = np.exp(-((x - 230) ** 2 + (y - 160) ** 2) / 110**2)
    write("dem.tif", dem)
    write("later.tif", dem - 40 * bowl)
    write("phase.tif", 6 * np.pi * bowl + x / 150)
    write("coherence.tif", np.clip(8 * bowl, 0, 1))
    write("scene.tif", dem, *np.gradient(dem))
    np.save("dem.npy", dem)
    for name, cmap in ("jet.png", "jet"), ("manuscript.pdf", "viridis"):
        plt.colorbar(plt.imshow(dem, cmap, vmin=200, vmax=1100))
        plt.savefig(name)
        plt.close()


def write(name, *bands):
    """Write a GeoTIFF with the georeferencing of the Jacksboro DEM."""
    rows, columns = bands[0].shape
    layout = {
        "dtype": "float32",
        "crs": "EPSG:4326",
        "transform": from_origin(-84.414, 36.733, 1 / 1200, 1 / 1200),
    }
    with rasterio.open(name, "w", "GTiff", columns, rows, len(bands), **layout) as file:
        file.write(np.array(bands, np.float32))
