"""Seeded figures whose true values are known at every pixel. The benchmarks use them too."""

import io
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap
from matplotlib.figure import Figure
from PIL import Image

from cetmaps import power_law_noise

MAPS = (
    "viridis jet magma RdBu_r coolwarm turbo cet_L4 hot Spectral cividis terrain Blues bwr "
    "YlGnBu gray rainbow cet_D1 own own"
)


class Made(NamedTuple):
    image: Image.Image
    truth: np.ndarray
    """From 0 to 1, and NaN off the field."""
    bar: np.ndarray
    cmap: str
    bands: int
    quality: int


def pixels(figure):
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())[..., :3]


def made(seed):
    rng = np.random.default_rng(seed)
    name = str(rng.choice(MAPS.split()))
    if name == "own":
        colors = rng.random((4, 3)) * 0.45 + np.linspace(0, 0.55, 4)[:, None]
        cmap = LinearSegmentedColormap.from_list("own", colors)
    else:
        cmap = mpl.colormaps[name]
    rows, columns = [(1, 1), (1, 1), (1, 2), (2, 2)][rng.integers(4)]
    figure = Figure(
        (rng.uniform(5, 8), rng.uniform(4, 6)), rng.choice([72, 100, 150]), layout="constrained"
    )
    FigureCanvasAgg(figure)
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    bands = int(rng.integers(5, 15)) if rng.random() < 0.25 else 0
    norm = (
        BoundaryNorm(np.linspace(0, 1, bands + 1), cmap.N) if bands else mpl.colors.Normalize(0, 1)
    )
    fields, marks = [], []
    for ax in axes:
        z = power_law_noise(
            (size := int(rng.choice([24, 60, 200])), size), rng.uniform(1.7, 2.5), rng=rng
        )
        z = (z - z.min()) / np.ptp(z) * 0.998 + 0.001
        if rng.random() < 0.2:
            z[size // 5 : size // 2, : size // 3] = np.nan
        ax.imshow(z, cmap, norm, aspect="auto", interpolation="nearest", extent=(0, 1, 0, 1))
        ax.set(title="Surface anomaly", xlabel="distance (km)", xlim=(0, 1), ylim=(0, 1))
        fields.append(z)
        if rng.random() < 0.6:
            ink = rng.choice(["black", "white", "red"])
            marks.append(ax.text(*rng.uniform(0.1, 0.6, 2), "Station A", color=ink))
            marks += ax.plot(
                np.linspace(0, 1, 30), 0.5 + rng.normal(0, 0.04, 30).cumsum(), color=ink
            )
            marks.append(ax.annotate("", (0.8, 0.8), (0.6, 0.9), arrowprops={"arrowstyle": "->"}))
    bar = figure.colorbar(
        axes[0].images[0],
        ax=axes,
        location=rng.choice(["right", "right", "bottom", "left", "top"]),
        extend=rng.choice(["neither", "neither", "both", "max"]),
        shrink=rng.uniform(0.6, 1),
        aspect=rng.uniform(12, 35),
        drawedges=bool(bands and rng.random() < 0.5),
        label="value",
    )
    bar.outline.set_visible(rng.random() < 0.8)
    bar.ax.tick_params(direction=rng.choice(["out", "out", "in"]))
    image = Image.fromarray(pixels(figure))
    left, bottom, right, top = bar.ax.bbox.extents
    box = np.array([left, image.height - top, right, image.height - bottom])

    # The same figure again, with the values spelt out in two channels.
    figure.set_layout_engine("none")
    for ax, z in zip(axes, fields, strict=True):
        code = np.nan_to_num(z * 65535).astype(int)
        ax.images[0].set_data(
            np.dstack([code >> 8, code & 255, np.where(np.isnan(z), 0, 7)]).astype("u1")
        )
    for artist in [*marks, bar.ax, *(spine for ax in axes for spine in ax.spines.values())]:
        artist.set_visible(False)
    red, green, blue = np.moveaxis(pixels(figure).astype(int), -1, 0)
    truth = np.where((blue == 7) & ((red != 7) | (green != 7)), (red * 256 + green) / 65535, np.nan)
    quality = int(rng.integers(60, 96)) if rng.random() < 0.5 else 0
    if quality:
        image.save(file := io.BytesIO(), "jpeg", quality=quality)
        image = Image.open(file)
    return Made(image, truth, box, name, bands, quality)


def score(figure, recovery):
    """Return whether the bar is found, the shares kept and within error, and the median miss."""
    length = np.ptp(figure.bar.reshape(2, 2), axis=0).max()
    found = (
        recovery.colorbar is not None
        and np.abs(figure.bar - recovery.colorbar).max() < 3 + 0.02 * length
    )
    kept, field = ~recovery.values.mask, np.isfinite(figure.truth)
    miss = np.abs(recovery.values.data - figure.truth)[kept]
    return (
        found,
        kept[field].mean(),
        (miss <= recovery.error.data[kept] + 1e-4).mean(),
        np.nanmedian(miss),
    )
