"""The objects whose pickles each release records, and how each is compared after loading.

A maker raises in a release that lacks its feature, and is then left out of that release's record.
"""

import io
import tempfile
from collections.abc import Mapping
from pathlib import Path

import cartopy
import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import PIL.Image
from matplotlib.cbook import get_sample_data
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

import cetmaps
from cetmaps import cyclic_norm, diverging_norm, plot

Z = get_sample_data("jacksboro_fault_dem.npz")["elevation"][100:124, 100:132]
HOLED = np.ma.masked_where(Z % 23 == 0, Z)
FADE = np.linspace(0, 1, Z.size).reshape(Z.shape)
WAVE = Z * np.exp(1j * Z / 40)
PHOTO = np.dstack([Z % 256, Z // 5, Z % 99]).astype(np.uint8)
CARTOPY = "Cartopy " + cartopy.__version__.rpartition(".")[0]
LARGE_FILE = "/vsimem/large.tif"  # the same path on every machine


def labeled(values=Z, **coordinates):
    import xarray as xr

    return xr.DataArray(values, coordinates)


def large():
    """Return heights with so many cells that an artist leaves them in their file."""
    return np.kron(Z, np.ones((40, 40), np.int16))


def write_large_file():
    import rasterio

    place = {"crs": "EPSG:32616", "transform": rasterio.Affine(30, 0, 5e5, 0, 30, 4e6)}
    size = {"height": 960, "width": 1280, "count": 1, "dtype": "int16", "nodata": int(Z[5, 5])}
    with rasterio.open(LARGE_FILE, "w", driver="GTiff", **size, **place) as file:
        file.write(large(), 1)
    return LARGE_FILE


def on_globe():
    return labeled(lat=np.linspace(-80, 80, 24), lon=np.arange(32) * 11.25) * 100.0


def curvilinear():
    import xarray as xr

    j, i = np.mgrid[:24, :32]
    where = {"lon": 10 + i / 50 + j / 200, "lat": 50 + j / 50 - i**2 / 9000}
    return xr.DataArray(Z, {k: (("j", "i"), v) for k, v in where.items()}, ("j", "i"))


def dated():
    days = np.datetime64("2020-01-01", "ns") + np.arange(32) * np.timedelta64(3, "D")
    return labeled(Z / 7, depth=np.arange(24) ** 1.3, time=days)


def scale_from_file():
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "stops.txt")).write_text("300 blue\n600 white\n610 green\n900 red")
        return cetmaps.read_scale(path)


def refilled(ax):
    image = plot.relief(Z, ax=ax, amplitude=FADE)
    image.set_data(Z // 2 + 200)
    image.set_cmap("cet_L4")
    return image


def draped(ax):
    heights = labeled(y=np.arange(24.0), x=np.arange(32.0))
    # Whole degrees can lie on the edge between two colours, where NumPy's rounding would decide.
    angles = labeled(Z[::2, ::2].T + 0.1, x=np.arange(16) * 2.0, y=np.arange(12) * 2.0)
    return plot.relief(
        heights, "cet_C2", cyclic_norm(), drape=angles.assign_attrs(units="deg"), ax=ax
    )


IMAGES = {
    "relief": lambda ax: plot.relief(HOLED, "cet_D1", diverging_norm(600), ax=ax, origin="lower"),
    "sized": lambda ax: plot.relief(Z, dx=30, dy=60, ambient=0.3, azimuth=100, ax=ax),
    "photo": lambda ax: plot.relief(Z, drape=PHOTO, extent=(0, 3, 5, 9), ax=ax),
    "phase": lambda ax: plot.cyclic(WAVE, ax=ax, toward="white"),
    "ternary": lambda ax: plot.ternary(Z, -Z, Z % 50, clip=2, ax=ax),
    "sectors": lambda ax: plot.cyclic(Z / 40, norm=cyclic_norm(levels=6), ax=ax),
    "terrain": lambda ax: plot.relief(Z, drape=HOLED, coherence=FADE, toward="terrain", ax=ax),
    "own shade": lambda ax: plot.relief(Z, shade=FADE, alpha=FADE[::-1], robust=True, ax=ax),
    "globe": lambda ax: plot.relief(on_globe(), ax=ax),
    "uneven": lambda ax: plot.relief(labeled(Z.T, x=np.arange(32) ** 1.2, y=np.arange(24)), ax=ax),
    "curvilinear": lambda ax: plot.relief(curvilinear(), ax=ax),
    "refilled": refilled,
    "draped": draped,
    "large file": lambda ax: plot.relief(Path(write_large_file()), ax=ax),
    "even": lambda ax: plot.relief(HOLED, tone="even", shadows=True, generalize=2, ax=ax),
}
NORMS = {
    "diverging": lambda: diverging_norm(600),
    "two slopes": lambda: diverging_norm(500, symmetric=False, robust=True),
    "cyclic": lambda: cyclic_norm(360, shift=0.25, start=-180),
    "ratios": lambda: diverging_norm(600, scale="log"),
    "asinh": lambda: diverging_norm(600, scale="asinh"),
    "diverging classes": lambda: diverging_norm(600, levels=4),
    "cyclic classes": lambda: cyclic_norm(levels=5),
    "equalized": lambda: cetmaps.equalized_norm(),
    "equalized classes": lambda: cetmaps.equalized_norm(levels=4),
    "extended classes": lambda: diverging_norm(600, levels=[500, 600, 800], extend="both"),
}


def figure(draw):
    """Return a small figure with its axes on, and with a colorbar if `draw` makes an image."""
    fig, ax = plt.subplots(figsize=(3, 2), dpi=60)
    artist = draw(ax)
    if isinstance(artist, AxesImage) and artist.get_array().ndim == 2:
        fig.colorbar(artist)
    plt.close(fig)
    return fig


def finished(*data, draw=plot.auto, **options):
    """Return a small figure of `plot.auto`, which lays out a figure of its own."""
    with plt.rc_context({"figure.dpi": 60}):
        fig = np.ravel(np.array(draw(*data, figsize=(3.5, 2.5), **options), object))[0].figure
    plt.close(fig)
    return fig


def projected(values=Z, **attrs):
    grid = labeled(values, y=4e6 - 90 * np.arange(24), x=5e5 + 90 * np.arange(32))
    return grid.assign_attrs(crs="EPSG:32616", **attrs)


def alone(draw):
    """Return an image that was taken off its axes, which any matplotlib can load."""
    image = figure(draw).axes[0].images[0]
    image.colorbar = None
    image.remove()
    image.set_transform(None)
    image.set_clip_box(None)
    return image


def coarse(fig):
    """Thin out the picture of a legend, which would take a megabyte."""
    for image in fig.findobj(lambda artist: type(artist) is AxesImage):
        image.set_data(image.get_array()[::8, ::8])
    return fig


def scaled(norm):
    norm.autoscale_None(Z)
    return norm


def published(cmap):
    fig, ax = plt.subplots(figsize=(3, 2), dpi=80)
    fig.colorbar(ax.imshow(Z, cmap))
    plt.close(fig)
    return pixels(fig)


FIGURES = {name: lambda draw=draw: figure(draw) for name, draw in IMAGES.items()}
FIGURES |= {
    f"{name} bar": lambda norm=norm: figure(lambda ax: ax.imshow(Z, "cet_D1", norm()))
    for name, norm in NORMS.items()
}
FIGURES |= {
    "wheel": lambda: coarse(figure(lambda ax: plot.color_wheel(ax=ax, amplitude=True))),
    "ternary legend": lambda: coarse(figure(lambda ax: plot.ternary_legend(ax=ax))),
    "accessor": lambda: figure(lambda ax: on_globe().cet.relief(ax=ax, tone="deep") and None),
    "finished heights": lambda: finished(projected(Z - 600, units="m"), kind="height"),
    "finished classes": lambda: finished(projected(Z // 200), kind="classes"),
    "finished bearings": lambda: coarse(finished(projected(Z % 360, long_name="aspect"))),
    "finished facets": lambda: finished(on_globe().expand_dims(year=[1990, 2020]), col="year"),
}
FIGURES |= {
    "finished magnitude": lambda: finished(Z * 1.5, kind="magnitude", robust=True),
    "finished decades": lambda: finished(10.0 ** (Z / 60), norm="log"),
    "finished anomaly": lambda: finished(on_globe() - 6e4, kind="anomaly"),
    "finished heavy tails": lambda: finished(np.sinh((Z - 600) / 25), kind="anomaly"),
    "finished steps": lambda: finished(Z * 1.5, kind="magnitude", levels=5),
    "finished anomaly steps": lambda: finished(Z - 600.5, kind="anomaly", levels=6),
    "finished equalized": lambda: finished(Z * 1.5, norm=cetmaps.equalized_norm()),
    "finished phase": lambda: coarse(finished(WAVE)),
    "finished bands": lambda: coarse(finished(np.dstack([Z, -Z, Z % 50]) / 7, kind="bands")),
    "finished drape": lambda: finished(projected(Z % 50 / 7), relief=projected(), coherence=FADE),
    "finished dates": lambda: finished(dated()),
    "stops bar": lambda: figure(lambda ax: ax.imshow(Z, *scale_from_file())),
}
FIGURES |= {  # since 0.4.0
    "contours": lambda: finished(Z - 600.5, contourf=True, contour=Z, title="Change"),
    "stipple": lambda: finished(on_globe() / 7, contour=True, stipple=on_globe() > 6e4),
    "contoured angles": lambda: coarse(finished(Z % 360 + 0.1, period=360, contourf=True)),
    "fading bar": lambda: coarse(finished(Z - 600.5, coherence=FADE)),
    "comparison": lambda: finished(Z / 7, Z[::-1] / 7, draw=plot.compare),
    "zeros on a log scale": lambda: finished(10.0 ** (Z / 60) * (Z % 99 > 0)),
    "named axes": lambda: finished(labeled(Z[:3] / 7, y=["a", "b", "c"], x=np.arange(32))),
    "finer drape": lambda: finished(projected() % 50 / 7, relief=projected()[::2, ::2]),
    "flood": lambda: finished(np.ma.masked_less(600.5 - Z, 0), relief=Z),
    "chosen colours": lambda: figure(lambda ax: ax.imshow(Z, **cetmaps.auto_colors(Z, levels=4))),
}
# Cartopy's own pickles do not outlive its versions, so these bear the version in their names.
MAPS = {
    "world": lambda: finished(on_globe(), projection=ccrs.Robinson()),
    "polar cap": lambda: finished(on_globe()[18:], projection=ccrs.NorthPolarStereo()),
    "relief on a map": lambda: finished(projected(), kind="height", projection=ccrs.Mercator()),
    "contours on a map": lambda: finished(
        on_globe(), contourf=True, stipple=on_globe() > 6e4, projection=ccrs.Mollweide()
    ),
    "coastlines": lambda: finished(on_globe(), coastlines=True, projection=ccrs.Robinson()),
}
FIGURES |= {f"{name}, {CARTOPY}": make for name, make in MAPS.items()}
OBJECTS = {f"{name} norm": lambda norm=norm: scaled(norm()) for name, norm in NORMS.items()}
OBJECTS |= {f"{name} image": lambda draw=draw: alone(draw) for name, draw in IMAGES.items()}
OBJECTS |= {
    "audit of jet": lambda: cetmaps.audit("jet"),
    "audit of a cyclic map": lambda: cetmaps.audit("cet_C2"),
    "finding": lambda: cetmaps.audit("jet").findings[0],
    "finding in a picture": lambda: cetmaps.audit_image(published("jet"))[0],
    "recovery": lambda: cetmaps.recover(published("jet"), vmin=0, vmax=9),
    "choice": lambda: cetmaps.auto_colors(projected(Z - 600.5, units="K"), robust=True),
    "choice of classes": lambda: cetmaps.auto_colors(Z // 100, kind="classes"),
    "choice of decades": lambda: cetmaps.auto_colors(np.exp(Z / 30) * (Z % 99 > 0)),
    "two widths norm": lambda: scaled(
        diverging_norm(600, symmetric=False, scale="asinh", linear_width=(20, 90))
    ),
    "optimized map": lambda: cetmaps.optimize_cmap(["navy", "gold"]),
}


def pixels(fig):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    canvas = FigureCanvasAgg(fig)
    canvas.draw()
    return np.array(canvas.buffer_rgba())


def summary(stored):
    """Return what a user sees of an object, as arrays by name. Colours are bytes."""
    if isinstance(stored, Figure):
        return {"pixels": pixels(stored)}
    if isinstance(stored, AxesImage):
        stored.write_png(buffer := io.BytesIO())
        return {"pixels": np.array(PIL.Image.open(buffer)), "extent": np.array(stored.get_extent())}
    if isinstance(stored, Normalize):
        return {"positions": np.ma.getdata(stored(np.linspace(400, 900, 50)[1:-1]))}
    if isinstance(stored, Colormap):
        return {"pixels": stored(np.linspace(0, 1, 50), bytes=True)}
    if isinstance(stored, Mapping):  # a ColorChoice
        values = np.r_[0, np.linspace(stored.norm.vmin, stored.norm.vmax, 50) * 1.001]
        words = np.array([stored.kind, stored.reason, stored.label])
        return {"words": words, "pixels": stored.cmap(stored.norm(values), bytes=True)}
    if isinstance(stored, cetmaps.Audit):
        codes = [finding.code for finding in stored.findings]
        return {"words": np.array([stored.name, stored.kind, *codes]), "L": stored.lightness}
    if isinstance(stored, cetmaps.Finding):
        return {"words": np.array([stored.code, stored.message, str(stored.fault)])}
    return {
        "values": np.ma.filled(stored.values, np.nan),
        "pixels": stored.recolor("viridis", bytes=True),
    }
