"""The bright tone beside GMT's ``grdimage -I+d``, with one map, on real terrain."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import scipy
import xarray as xr
from common import heading, row
from matplotlib.cbook import get_sample_data
from PIL import Image
from skimage.color import rgb2lab

import cetmaps


def jacksboro():
    with np.load(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as data:
        z, step = data["elevation"].astype("f4"), float(data["dx"])
    lat, lon = 36.7325 - step * np.arange(z.shape[0]), -84.4133 + step * np.arange(z.shape[1])
    return xr.DataArray(z, {"lat": lat, "lon": lon})


def juan_de_fuca():
    with np.load(get_sample_data("topobathy.npz", asfileobj=False)) as data:
        z, lat, lon = data["topo"], data["latitude"], data["longitude"] - 360
    lat, lon = (np.linspace(float(c[0]), float(c[-1]), len(c)) for c in (lat, lon))
    return xr.DataArray(z, {"lat": lat, "lon": lon})[::-1]


def by_gmt(dem, cmap, norm):
    """Return GMT's RGB, one pixel for each cell."""
    with tempfile.TemporaryDirectory() as folder:
        grid = dem[::-1].rename("z")
        grid.lon.attrs["units"], grid.lat.attrs["units"] = "degrees_east", "degrees_north"
        grid.to_netcdf(Path(folder, "z.nc"))
        cetmaps.write_cmap(cmap, Path(folder, "map.cpt"), norm=norm)
        command = "gmt grdimage z.nc -Cmap.cpt -Iz.nc+d -JX10 -Aout.ppm -nn"
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
        return np.asarray(Image.open(Path(folder, "out.ppm")).convert("RGB")) / 255


def measure(rgb, plain):
    """Return mean L*, the share under L* 20, local contrast, and hue shift (95th centile)."""
    lab, before = rgb2lab(rgb[..., :3]), rgb2lab(plain[..., :3])
    lightness = lab[..., 0]
    hue, was = (c[..., 1] + 1j * c[..., 2] for c in (lab, before))
    shift = np.abs(np.angle(hue * was.conj(), deg=True))[(abs(hue) > 5) & (abs(was) > 5)]
    contrast = (lightness - scipy.ndimage.gaussian_filter(lightness, 4)).std()
    return lightness.mean(), (lightness < 20).mean(), contrast, np.percentile(shift, 95)


def main():
    if not shutil.which("gmt"):
        print("\ngmt is not installed, so the looks are not compared.")
        return
    columns = "mean L*", "under L* 20", "local contrast", "hue shift"
    heading("Relief in cet_linear_gow", "terrain", "picture", *columns)
    for name, dem in {"Jacksboro": jacksboro(), "Juan de Fuca": juan_de_fuca()}.items():
        cmap, norm = "cet_linear_gow", plt.Normalize(float(dem.min()), float(dem.max()))
        plain = cetmaps.colorize(dem.values, cmap, norm)
        pictures = {
            "unshaded": plain,
            "GMT": by_gmt(dem, cmap, norm),
            "bright": cetmaps.shade_relief(dem, cmap, norm, tone="bright", bytes=True).values / 255,
            "deep": cetmaps.shade_relief(dem, cmap, norm).values,
        }
        for way, rgb in pictures.items():
            mean, dark, contrast, shift = measure(rgb, plain)
            row(name, way, f"{mean:.1f}", f"{dark:.2%}", f"{contrast:.1f}", f"{shift:.1f}°")
