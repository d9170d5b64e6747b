"""Record what a release gives, for test_promises.py: run this with that release installed.

A pickled figure opens only in the matplotlib that made it, so run it once with each,
and last with the oldest NumPy, whose pickles all later ones read.
"""

import gzip
import pickle
import warnings
import zipfile
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm
from stored import FADE, FIGURES, HOLED, OBJECTS, PHOTO, WAVE, Z, labeled, summary

import cetmaps
from cetmaps import colorize, cyclic_norm, diverging_norm, hillshade, plot, shade_relief, ternary

MATPLOTLIB = "{}.{}".format(*mpl.__version_info__)


CALLS = {
    "hillshade": lambda: hillshade(HOLED),
    "true slopes": lambda: hillshade(Z, dx=75, dy=90, azimuth=100, altitude=30, origin="lower"),
    "uneven": lambda: hillshade(labeled(y=np.arange(24) ** 1.3, x=np.arange(32) ** 1.2)),
    "degrees": lambda: hillshade(
        labeled(lat=60 + np.arange(24) / 999, lon=np.arange(32) / 999), vert_exag=2
    ),
    "relief": lambda: shade_relief(HOLED),
    "relief bytes": lambda: shade_relief(HOLED, "cet_L4", LogNorm(), ambient=0.3, bytes=True),
    "fringes": lambda: shade_relief(Z, "cet_C2", cyclic_norm(), drape=WAVE, coherence=FADE),
    "whitened": lambda: shade_relief(Z, amplitude=FADE, toward="white", bytes=True),
    "photo": lambda: shade_relief(Z, drape=PHOTO, bytes=True),
    "robust": lambda: colorize(Z, "cet_D1", diverging_norm(600, robust=True), bytes=True),
    "two slopes": lambda: colorize(Z, "cet_D1", diverging_norm(600, symmetric=False)),
    "classes": lambda: colorize(Z, "viridis", BoundaryNorm([400, 600, 700, 900], 256)),
    "ternary": lambda: ternary(Z, -Z, Z % 50, clip=2, bytes=True),
}
CALLS |= {  # since 0.2.0
    "bright": lambda: shade_relief(HOLED, tone="bright", azimuth="multi"),
    "terrain": lambda: shade_relief(Z, drape=HOLED, coherence=FADE, toward="terrain"),
    "levels": lambda: colorize(Z, "cet_D1", diverging_norm(600, levels=6, scale="asinh")),
    "equalized": lambda: colorize(Z, "cet_linear_universal_cool", cetmaps.equalized_norm()),
}
CALLS |= {  # since 0.3.0
    "even": lambda: shade_relief(HOLED, tone="even"),
    "shadows": lambda: hillshade(HOLED, altitude=20, shadows=True, generalize=3),
    "sky view": lambda: cetmaps.sky_view(HOLED, dx=75, dy=90),
    "openness": lambda: cetmaps.openness(HOLED, dx=75, dy=90, negative=True) / 180,  # to 0..1
}
CALLS |= {  # since 0.4.0
    "sea": lambda: shade_relief(-Z, "cet_linear_sea", tone="even", bytes=True),
    "dry and wet": lambda: colorize(Z, "cet_diverging_dry_wet", diverging_norm(600), bytes=True),
    "coast": lambda: shade_relief(Z - 600, "cet_hinged_land_sea", tone="even", bytes=True),
    "grey": lambda: colorize(Z, "cet_D1", coherence=FADE, toward="grey", bytes=True),
    "two widths": lambda: colorize(
        Z, "cet_D1", diverging_norm(600, symmetric=False, scale="asinh", linear_width=(20, 90))
    ),
}
MAPS = {
    "linear": "cet_L4",
    "diverging": "cet_D1",
    "cyclic": "cet_C2",
    "few": ListedColormap([(1, 0, 0), (0, 0.6, 0), (0, 0.2, 1)]).with_extremes(over="white"),
}
FILES = ["cpt", "txt", "xml", "json", "lut", "clr", "tbl", "csv", "hex"]


def colors_of(cmap):
    rows = [*cmap(np.arange(cmap.N)), cmap.get_under(), cmap.get_over(), cmap.get_bad()]
    return np.float32(rows)


def figure():
    fig, axes = plt.subplots(2, 4, figsize=(6, 2))
    axes = axes.ravel()
    fig.colorbar(plot.cyclic(WAVE, ax=axes[0], toward="white"))
    fig.colorbar(plot.relief(HOLED, "cet_D1", diverging_norm(600), ax=axes[1], origin="lower"))
    plot.ternary(Z, -Z, Z % 50, ax=axes[2])
    plot.relief(Z, drape=PHOTO, ax=axes[3])
    grid = labeled(lat=60 + np.arange(24) / 999, lon=np.arange(32) / 999)
    fig.colorbar(plot.relief(grid, norm=cetmaps.equalized_norm(), tone="bright", ax=axes[4]))
    norms = diverging_norm(600, scale="log"), diverging_norm(600, levels=4), cyclic_norm(levels=5)
    for ax, norm in zip(axes[5:], norms, strict=True):
        fig.colorbar(ax.imshow(Z, "cet_D1", norm))
    for ax in fig.axes:
        ax.set_axis_off()
    return fig


def drawn(fig):
    fig.canvas.draw()
    return np.array(fig.canvas.buffer_rgba())


def save_arrays(path, arrays):
    """Write an .npz file with LZMA, which makes pickled figures far smaller than NumPy does."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_LZMA) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as file:
                np.save(file, array)


def record_pickles(makers, path):
    """Save the pickle of each object as ``name``, and its summary as ``name/part``."""
    arrays = {}
    for name, make in makers.items():
        try:
            stored = make()
        except (AttributeError, TypeError, ValueError, NotImplementedError) as error:
            print(f"left out {name}: {error}")
            continue
        content = pickle.dumps(stored)
        arrays[name] = np.frombuffer(content, np.uint8)
        arrays |= {f"{name}/{part}": array for part, array in summary(stored).items()}
    save_arrays(path, arrays)


def record(folder):
    record_pickles(FIGURES, folder / f"figures-{MATPLOTLIB}.npz")
    record_pickles(OBJECTS, folder / "objects.npz")
    results = {name: np.asarray(call()) for name, call in CALLS.items()}
    files = {}
    for name, cmap in MAPS.items():
        for extension in FILES:
            path = folder / f"{name}.{extension}"
            with warnings.catch_warnings(action="ignore"):  # some formats lose the extremes
                cetmaps.write_cmap(cmap, path)
            files[path.name] = np.frombuffer(path.read_bytes(), np.uint8)
            results[path.name] = colors_of(cetmaps.read_cmap(path))
            path.unlink()
    np.savez_compressed(folder / "results.npz", **results)
    np.savez_compressed(folder / "files.npz", **files)
    norms = (
        diverging_norm(2, vmin=0, vmax=10, symmetric=False),
        cyclic_norm(360, shift=0.25, start=-180),
    )
    (folder / "norms.pickle").write_bytes(pickle.dumps(norms))
    fig = figure()
    content = pickle.dumps((fig, drawn(fig).tolist()))
    (folder / f"figure-{MATPLOTLIB}.pickle.gz").write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    plt.switch_backend("agg")
    (folder := Path(__file__).with_name(cetmaps.__version__)).mkdir(exist_ok=True)
    record(folder)
