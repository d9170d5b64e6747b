"""Figures in the manner of the galleries of matplotlib, xarray, seaborn and GeoPandas.

Each is model-labelled. A bad one has the code that it must get, and takes the keywords of its fix.
"""

import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import scipy
import seaborn as sns
import xarray as xr
from cmcrameri import cm as crameri
from matplotlib import colors
from matplotlib.cbook import get_sample_data
from shapely import box
from support import jacksboro

import cetmaps
from cetmaps import cyclic_norm, diverging_norm, equalized_norm

RNG = np.random.default_rng(0)
DEM = jacksboro()[:120, :150].astype(float)
TOPO = get_sample_data("topobathy.npz")["topo"]
Y, X = np.mgrid[-2:2:60j, -3:3:80j]
BUMPS = 6 * np.exp(-(X**2) - Y**2) - 2 * np.exp(-((X - 1.5) ** 2) - (Y - 1) ** 2) * 1.4
RATIO = 2.0**BUMPS
PHASE = np.angle(np.exp(1j * (3 * X + Y**2)))
FIELD = xr.DataArray(BUMPS, {"y": Y[:, 0], "x": X[0]}, name="anomaly")
ANGLES = FIELD.copy(data=PHASE)
SHADE = colors.LightSource().hillshade(DEM, dx=90, dy=90)
PX, PY = RNG.uniform(-2, 2, (2, 3000))
HEADING = (PX * 150 + PY * 60) % 360
TABLE = pd.DataFrame(
    RNG.normal(size=(40, 8)) + RNG.normal(size=(40, 1)) * [1, 1, 2, -1, 0, 1, 0, 2]
).corr()
AREAS = gpd.GeoDataFrame(
    {"change": np.linspace(-2, 9, 48), "kind": np.arange(48) % 14, "few": list("abcd") * 12},
    geometry=[box(i % 8, i // 8, i % 8 + 1, i // 8 + 1) for i in range(48)],
)
RADIANS = {"cmap": "cet_C2", "norm": cyclic_norm()}
DEGREES = {"cmap": "twilight", "vmin": 0, "vmax": 360}
EDGES = [-2, -1, 0, 2, 4, 6]


def show(method, *data, **options):
    """Return a figure of one call on an Axes, with a colorbar."""

    def draw(**fix):
        given = {
            k: v for k, v in options.items() if not ("norm" in fix and k in ("vmin", "vmax"))
        } | fix
        extend = (
            {"extend": given.pop("extend")} if "extend" in given and method != "contourf" else {}
        )
        plt.colorbar(getattr(plt.gca(), method)(*data, **given), **extend)

    return draw


def call(function, *data, **options):
    return lambda **fix: function(*data, **options | fix)


def panels(*scales, one_bar=False, **options):
    def draw(extend="neither"):
        figure, axes = plt.subplots(1, len(scales))
        own = {name: value() if callable(value) else value for name, value in options.items()}
        images = [ax.imshow(BUMPS * scale, **own) for ax, scale in zip(axes, scales, strict=True)]
        for image in images[:1] if one_bar else images:
            figure.colorbar(image, ax=axes if one_bar else image.axes, extend=extend)

    return draw


def layers(*calls):
    return lambda: [each() for each in calls]


def under(data, **options):
    return lambda: plt.imshow(data, **options)


def shared(**options):
    return panels(1, 10, cmap="cet_D1", **options)


GOOD = {
    "image": show("imshow", DEM),
    "mesh": show("pcolormesh", X, Y, RATIO, cmap="magma", norm=colors.LogNorm()),
    "contours": show("contourf", DEM, cmap="cividis"),
    "centred contours": show("contourf", BUMPS, cmap="RdBu_r", levels=np.arange(-6, 7)),
    "contour lines": show("contour", BUMPS, cmap="viridis"),
    "symmetric": show("imshow", BUMPS, cmap="coolwarm", vmin=-6, vmax=6),
    "centred": show("imshow", BUMPS, cmap="RdBu", norm=colors.CenteredNorm()),
    "two slopes": show("imshow", BUMPS, cmap="BrBG", norm=colors.TwoSlopeNorm(0)),
    "symlog": show("imshow", BUMPS, cmap="cet_D1", norm=colors.SymLogNorm(0.1, vmin=-6, vmax=6)),
    "ratio": show("imshow", RATIO, cmap="cet_D1", norm=diverging_norm(1, scale="log")),
    "even logs": show("imshow", RATIO, cmap="RdBu_r", norm=colors.LogNorm(1 / 64, 64)),
    "equalised": show("imshow", DEM, norm=equalized_norm()),
    "arrows": show("imshow", DEM, vmin=450, vmax=700, extend="both"),
    "uneven classes": show(
        "imshow", BUMPS, cmap="cet_D1", norm=diverging_norm(0, levels=[-3, *EDGES])
    ),
    "boundaries": show(
        "imshow", DEM, cmap="Blues", norm=colors.BoundaryNorm(range(300, 1001, 100), 256)
    ),
    "categories": show("imshow", (DEM // 100 - 3).astype(int), cmap="tab10"),
    "own categories": show("imshow", DEM > 500, cmap=colors.ListedColormap(["tan", "green"])),
    "coast": show("imshow", TOPO, cmap=crameri.oleron, norm=colors.TwoSlopeNorm(0)),
    "our coast": lambda: xr.DataArray(TOPO).cet.relief(),
    "phase": show("pcolormesh", PHASE, **RADIANS),
    "gouraud": show("pcolormesh", X, Y, PHASE, shading="gouraud", **RADIANS),
    "headings": show("scatter", PX, PY, c=HEADING, **DEGREES),
    "sectors": lambda: cetmaps.plot.cyclic(PHASE, norm=cyclic_norm(levels=8)),
    "noisy phase": show("imshow", RNG.uniform(0, 360, (40, 40)), **DEGREES),
    "hexagons": show("hexbin", PX, PY, gridsize=15),
    "see-through points": layers(
        under(SHADE, cmap="gray"), lambda: plt.scatter(PX, PY, c=PX, alpha=0.5)
    ),
    "photograph": under(plt.imread(get_sample_data("grace_hopper.jpg"))),
    "baked viridis": under(plt.get_cmap("viridis")(plt.Normalize()(DEM))),
    "relief": lambda: plt.colorbar(cetmaps.plot.relief(DEM, tone="bright")),
    "fitted": shared(norm=lambda: diverging_norm(0).fit(BUMPS, 10 * BUMPS), one_bar=True),
    "our contours": call(FIELD.cet.plot, contourf=True, contour=True, stipple=FIELD > 2),
    "our sectors": call(ANGLES.cet.plot, contourf=True),
    "our fading": call(FIELD.cet.plot, amplitude=abs(FIELD)),
    "our comparison": call(cetmaps.plot.compare, FIELD + 9, 2 * FIELD + 9),
    "sea floor": call(cetmaps.plot.relief, DEM - 4000, cmap="cet_linear_sea"),
    "xarray": call(FIELD.plot),
    "xarray robust": call(FIELD.plot, robust=True),
    "xarray levels": call(FIELD.plot, levels=9),
    "xarray contours": call(FIELD.plot.contourf),
    "xarray our levels": call(
        FIELD.plot.contourf, cmap="cet_D1", norm=diverging_norm(0, levels=EDGES)
    ),
    "xarray facets": call(xr.concat([FIELD, FIELD / 2], "t").plot, col="t"),
    "heatmap": call(sns.heatmap, TABLE.abs()),
    "centred heatmap": call(sns.heatmap, TABLE, cmap="vlag", center=0),
    "density": call(sns.histplot, x=PX, y=PY, cmap="mako", cbar=True),
    "choropleth": call(AREAS.plot, "change", legend=True),
    "kinds": call(AREAS.plot, "few", legend=True),
}
BAD = {
    "jet": ("uneven-map", show("imshow", DEM, cmap="jet")),
    "rainbow mesh": ("uneven-map", show("pcolormesh", DEM, cmap="gist_rainbow")),
    "hot": ("uneven-map", show("hexbin", PX, PY, cmap="hot", gridsize=15)),
    "terrain": ("uneven-map", show("imshow", DEM, cmap="terrain")),
    "jet contours": ("uneven-map", show("contourf", DEM, cmap="jet")),
    "spectral points": ("uneven-map", show("scatter", PX, PY, c=PX, cmap="nipy_spectral")),
    "xarray jet": ("uneven-map", call(abs(FIELD).plot, cmap="jet", levels=10)),
    "our jet contours": ("uneven-map", call(abs(FIELD).cet.plot, cmap="jet", contourf=True)),
    "seaborn turbo": ("uneven-map", call(sns.heatmap, TABLE, cmap="gist_ncar")),
    "geopandas jet": ("uneven-map", call(AREAS.plot, "change", cmap="jet", legend=True)),
    "autoscaled": ("off-center", show("imshow", BUMPS, cmap="RdBu_r")),
    "limits": ("off-center", show("pcolormesh", BUMPS, cmap="coolwarm", vmin=-3, vmax=6)),
    "ratio": ("off-center", show("imshow", RATIO, cmap="RdBu_r", norm=colors.LogNorm())),
    "symlog": ("off-center", show("imshow", BUMPS, cmap="cet_D1", norm=colors.SymLogNorm(1))),
    "contours": ("off-center", show("contourf", BUMPS, cmap="RdBu_r", levels=np.arange(-3, 7))),
    "classes": (
        "off-center",
        show("imshow", BUMPS, cmap="BrBG", norm=colors.BoundaryNorm(range(-3, 7), 256)),
    ),
    "false coast": ("off-center", show("imshow", TOPO, cmap=crameri.oleron)),
    "xarray levels": (
        "off-center",
        lambda **fix: FIELD.plot(cmap="RdBu_r", **fix or {"levels": range(-3, 7)}),
    ),
    "correlations": ("off-center", call(sns.heatmap, TABLE, cmap="coolwarm")),
    "centred twice": (
        "off-center",
        call(sns.heatmap, BUMPS, cmap="cet_D1", center=0, norm=diverging_norm(0)),
    ),
    "choropleth": ("off-center", call(AREAS.plot, "change", cmap="RdBu", legend=True)),
    "dropped levels": (
        "merged-classes",
        call(FIELD.plot, levels=EDGES, cmap="cet_D1", norm=diverging_norm(0)),
    ),
    "few colours": (
        "merged-classes",
        show("contourf", DEM, levels=12, cmap=plt.get_cmap("viridis", 5)),
    ),
    "many kinds": ("merged-classes", call(AREAS.plot, "kind", cmap="tab10")),
    "saturated": ("clipped", show("imshow", DEM, vmax=600)),
    "wrong arrow": ("clipped", show("imshow", DEM, vmin=450, vmax=600, extend="min")),
    "blank tops": ("clipped", show("contourf", DEM, levels=range(300, 701, 50))),
    "shared norm": ("clipped", shared(norm=lambda: diverging_norm(0))),
    "geopandas limits": (
        "clipped",
        call(AREAS.plot, "change", vmin=0, vmax=5, legend=True, legend_kwds={"extend": "neither"}),
    ),
    "one bar": ("wrong-colorbar", panels(1, 3, one_bar=True)),
    "stretched": (
        "cyclic-range",
        show("imshow", HEADING.reshape(50, 60) / 2 + 40, cmap="twilight"),
    ),
    "unwrapped": ("cyclic-range", show("imshow", X * 200, **DEGREES)),
    "linear phase": ("not-cyclic", show("pcolormesh", PHASE)),
    "bicubic": ("wrap-seam", show("imshow", PHASE, interpolation="bicubic", **RADIANS)),
    "triangles": ("wrap-seam", show("tripcolor", PX, PY, HEADING, **DEGREES)),
    "binned": ("wrap-seam", show("hexbin", PX, PY, HEADING, gridsize=20, **DEGREES)),
    "zoomed": ("wrap-seam", show("pcolormesh", scipy.ndimage.zoom(PHASE, 3, order=1), **RADIANS)),
    "coarsened": ("wrap-seam", call(ANGLES.coarsen(x=2, y=2).mean().plot, **RADIANS)),
    "baked jet": ("baked-map", under(plt.get_cmap("jet")(plt.Normalize()(DEM)))),
    "washed": ("washed-relief", layers(under(SHADE, cmap="gray"), under(DEM, alpha=0.5))),
    "veiled": ("washed-relief", layers(under(DEM), under(SHADE, cmap="gray", alpha=0.4))),
}

# These were written after the rules, to test them afresh.
CELLS = scipy.ndimage.gaussian_filter(RNG.normal(size=(90, 90)), 4) * 60
WIND = np.degrees(np.arctan2(Y + 0.3, X - 0.4)) % 360
LATER_GOOD = {
    "hist2d": lambda: plt.colorbar(plt.hist2d(PX, PY, 20, norm=colors.LogNorm())[3]),
    "spectrogram": lambda: plt.colorbar(plt.specgram(np.sin(np.arange(4e3) ** 2 / 9e3) + PX[0])[3]),
    "streams": lambda: plt.streamplot(X[0], Y[:, 0], Y, -X, color=np.hypot(X, Y), cmap="plasma"),
    "arrows by direction": show(
        "quiver", X[::5, ::5], Y[::5, ::5], 1, 1, WIND[::5, ::5], cmap="twilight", clim=(0, 360)
    ),
    "triangle contours": show("tricontourf", PX, PY, PX * PY, 14, cmap="inferno"),
    "power": show("imshow", CELLS**2, norm=colors.PowerNorm(0.5), cmap="magma"),
    "scan with overlay": layers(
        under(np.exp(-(X**2) - Y**2), cmap="gray"), under(np.ma.masked_less(BUMPS, 3), alpha=0.6)
    ),
    "extended contours": show(
        "contourf", CELLS, levels=np.linspace(-6, 6, 7), cmap="PuOr", extend="both"
    ),
    "xarray centre": call((FIELD + 273).plot, center=273),
    "xarray uneven levels": call(abs(FIELD).plot, levels=[0, 0.1, 0.5, 1, 3], cmap="YlGnBu"),
    "xarray asinh": call(FIELD.plot, cmap="cet_D1", norm=diverging_norm(0, scale="asinh")),
    "clustermap": call(sns.clustermap, TABLE, cmap="vlag", vmin=-1, vmax=1),
    "kde": call(sns.kdeplot, x=PX[:300], y=PY[:300], fill=True, cmap="rocket", gridsize=30),
    "centred choropleth": call(
        AREAS.plot, "change", cmap="RdBu", norm=colors.CenteredNorm(), legend=True
    ),
}
LATER_BAD = {
    "hsv heights": ("uneven-map", show("imshow", DEM, cmap="hsv", vmin=300, vmax=1000)),
    "rainbow kde": (
        "uneven-map",
        call(sns.kdeplot, x=PX[:300], y=PY[:300], fill=True, cmap="rainbow", gridsize=30),
    ),
    "own rainbow": (
        "uneven-map",
        show(
            "imshow",
            DEM,
            cmap=colors.LinearSegmentedColormap.from_list("mine", ["b", "c", "g", "y", "r"]),
        ),
    ),
    "turbo triangles": ("uneven-map", show("tricontourf", PX, PY, PX * PY, 14, cmap="turbo")),
    "signed points": ("off-center", show("scatter", PX, PY, c=PX + 1, cmap="BrBG")),
    "xarray limits": ("off-center", call(FIELD.plot, vmin=-3, vmax=6, cmap="RdBu_r")),
    "uneven anomalies": (
        "off-center",
        lambda **fix: FIELD.plot.contourf(
            cmap="coolwarm", **fix or {"levels": [-3, -1, 0, 1, 2, 3, 4, 6]}
        ),
    ),
    "robust heatmap": ("clipped", call(sns.heatmap, CELLS, robust=True)),
    "log floor": ("clipped", show("pcolormesh", RATIO, norm=colors.LogNorm(1, 70))),
    "wind contours": ("wrap-seam", show("contourf", WIND, np.arange(0, 361, 30), cmap="twilight")),
    "smoothed wind": (
        "wrap-seam",
        show("imshow", scipy.ndimage.uniform_filter(WIND, 3), **DEGREES),
    ),
    "wind in plasma": ("not-cyclic", call(FIELD.copy(data=WIND).plot, cmap="plasma")),
    "baked bytes": ("baked-map", under(cetmaps.colorize(CELLS, "nipy_spectral", bytes=True))),
    "washed contours": (
        "washed-relief",
        layers(under(SHADE, cmap="Greys_r"), lambda: plt.contourf(DEM, alpha=0.6)),
    ),
}
