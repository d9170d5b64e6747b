"""The ripple test of shading: what each tone hides, beside GMT's ``grdimage -I+d``.

Usage: python benchmarks/ripple.py [GRID ...]

A colour map is tested with a faint sine wave on a ramp. Shading is tested here with a faint sine
wave on real terrain, while the colours and the exaggeration stay as they are. docs/relief.md
explains the columns. A grid is any raster without holes; its cells are taken to be square.
"""

import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
import xarray as xr
from common import heading, row
from matplotlib.cbook import get_sample_data
from PIL import Image
from scipy.ndimage import gaussian_filter
from skimage.color import rgb2lab
from skimage.measure import block_reduce

import cetmaps

CMAP = "cet_linear_gow_65_90"
WAVELENGTHS = 4, 8, 16, 32  # in cells
BEARINGS = np.radians(np.arange(0, 180, 22.5))
RIPPLE_SLOPE = 0.25  # of the median slope of the terrain
BLOCK = 16  # the side, in cells, of the squares in which contrast is measured
LANDFORM = 4  # the sigma, in cells, of the blur that leaves only landforms
COLUMNS = "hidden", "weakest", "contrast", "form", "burnt", "chroma added", "hue shift"


class Terrain:
    """A grid of heights, and the tests of a function that draws it as sRGB."""

    def __init__(self, z):
        self.z = z.astype(float)
        self.unshaded = rgb2lab(cetmaps.colorize(self.z, CMAP)[..., :3])
        slopes = np.hypot(*np.gradient(self.z))
        self.typical_slope = np.median(slopes[slopes > 0])

    def drawn_in(self, tone):
        """Return a function that shades other heights under this grid's colours."""
        vert_exag = cetmaps.auto_exaggeration(self.z, tone=tone)
        return partial(cetmaps.shade_relief, drape=self.z, tone=tone, vert_exag=vert_exag)

    def drawn_by_gmt(self, heights):
        """Return GMT's picture of other heights under this grid's colours."""
        with tempfile.TemporaryDirectory() as folder:
            for name, values in ("colored", self.z), ("heights", heights):
                grid = xr.DataArray(np.flipud(values).astype("f4"), dims=("y", "x"), name="z")
                coordinates = {dim: np.arange(float(size)) for dim, size in grid.sizes.items()}
                grid.assign_coords(coordinates).to_netcdf(Path(folder, f"{name}.nc"))
            cetmaps.write_cmap(CMAP, Path(folder, "map.cpt"), vmin=self.z.min(), vmax=self.z.max())
            command = "gmt grdimage colored.nc -Cmap.cpt -Iheights.nc+d -JX10 -Aout.ppm -nn"
            subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
            with Image.open(Path(folder, "out.ppm")) as picture:
                return np.asarray(picture.convert("RGB")) / 255

    def contrasts(self, draw, wavelength):
        """Return a ripple's rms change of L*, with a row per bearing and a column per block."""
        wavenumber = 2 * np.pi / wavelength
        height = RIPPLE_SLOPE * self.typical_slope / wavenumber
        south, east = np.indices(self.z.shape)
        found = []
        for bearing in BEARINGS:
            ripple = height * np.sin(
                wavenumber * (east * np.sin(bearing) - south * np.cos(bearing))
            )
            up, down = (lab(draw(self.z + sign * ripple))[..., 0] for sign in (1, -1))
            squares = block_reduce(((up - down) / 2) ** 2, BLOCK, np.mean)
            found.append(np.sqrt(squares[:-1, :-1]).ravel())  # the last blocks may be incomplete
        return np.array(found)

    def measure(self, draw):
        """Return the figures by name. Those of the ripple have a value for each wavelength."""
        contrasts = np.array([self.contrasts(draw, wavelength) for wavelength in WAVELENGTHS])
        median, by_bearing = np.median(contrasts, axis=(1, 2)), contrasts.mean(axis=2)
        shaded = lab(draw(self.z))
        lightness = shaded[..., 0]
        down, across = np.gradient(gaussian_filter(self.z, LANDFORM))
        lightened = gaussian_filter(lightness - self.unshaded[..., 0], LANDFORM)
        after, before = shaded @ [0, 1, 1j], self.unshaded @ [0, 1, 1j]
        has_hue = np.minimum(abs(after), abs(before)) > 5
        return {
            "hidden": np.mean(contrasts < median[:, None, None] / 3, axis=(1, 2)),
            "weakest": by_bearing.min(axis=1) / by_bearing.max(axis=1),
            "contrast": median,
            "form": np.corrcoef((down + across).ravel(), lightened.ravel())[0, 1] * lightened.std(),
            "burnt": np.mean((lightness < 20) | (lightness > 95)),
            "chroma added": np.percentile(abs(after) - abs(before), 99.5),
            "hue shift": np.percentile(abs(np.angle(after * before.conj(), deg=True))[has_hue], 95),
        }


def lab(picture):
    return rgb2lab(picture[..., :3])


def cells(figures, of_gmt):
    """Format figures at their worst wavelength, with contrast and form as shares of GMT's."""
    return (
        f"{figures['hidden'].max():.1%}",
        f"{figures['weakest'].min():.2f}",
        f"{(figures['contrast'] / of_gmt['contrast']).min():.2f}",
        f"{figures['form'] / of_gmt['form']:.2f}",
        f"{figures['burnt']:.1%}",
        f"{max(figures['chroma added'], 0):.1f}",
        f"{figures['hue shift']:.1f}°",
    )


def grids(paths):
    """Yield the name and the heights of each file, or else of matplotlib's sample DEM."""
    if not paths:
        yield "Jacksboro", get_sample_data("jacksboro_fault_dem.npz")["elevation"]
    for path in map(Path, paths):
        with rasterio.open(path) as file:
            z = file.read(1, masked=True)
        if np.ma.is_masked(z) or not np.isfinite(z).all():
            sys.exit(f"{path} has holes; cut out a part that has none")
        yield path.stem, z.data


def main(paths=()):
    if not shutil.which("gmt"):
        print("\ngmt is not installed, so the ripple test is left out.")
        return
    heading("The ripple test", "grid", "shading", *COLUMNS)
    for name, z in grids(paths):
        terrain = Terrain(z)
        of_gmt = terrain.measure(terrain.drawn_by_gmt)
        row(name, "GMT", *cells(of_gmt, of_gmt))
        for tone in "even", "bright":
            row("", tone, *cells(terrain.measure(terrain.drawn_in(tone)), of_gmt))


if __name__ == "__main__":
    main(sys.argv[1:])
