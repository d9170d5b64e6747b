import io

import cartopy.crs as ccrs
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import Normalize
from numpy.testing import assert_allclose
from support import cursor_text, jacksboro, levels_apart, rendered_at

from cetmaps import cm, colorize, cyclic_norm, plot, shade_relief, ternary

Z = jacksboro()[100:112, 100:116].astype(float)
GRID = xr.DataArray(Z, {"lat": 61 - np.arange(12) / 10, "lon": 20 + np.arange(16) / 10})
CELLS = np.indices(Z.shape)[::-1].reshape(2, -1).T


def assert_shows(image, expected, points=CELLS):
    """Compare the screen with an RGBA image, over a white page."""
    expected = np.asarray(expected).reshape(-1, 4)
    on_white = expected[:, :3] * expected[:, 3:] + 1 - expected[:, 3:]
    assert levels_apart(rendered_at(image.axes, points), on_white) <= 1.01


def places(grid):
    x, y = xr.broadcast(grid.lon, grid.lat)
    return np.column_stack([c.transpose(*grid.dims).data.ravel() for c in (x, y)])


@pytest.mark.parametrize("origin", ["upper", "lower"])
def test_relief_shows_shade_relief_and_knows_its_data(origin):
    z = np.where(Z[2, 2] == Z, np.nan, Z)
    options = {
        "origin": origin,
        "ambient": 0.2,
        "coherence": np.full(Z.shape, 0.8),
        "toward": "white",
    }
    image = plot.relief(z, **options)
    assert_shows(image, shade_relief(z, **options))
    assert plt.colorbar(image).ax.get_ylim() == (np.nanmin(z), np.nanmax(z))
    assert float(cursor_text(image, 5, 3).strip("[]")) == Z[3, 5]
    assert cursor_text(image, 2, 2) == "[]"
    image.set(cmap="cet_L12", clim=(500, 700))
    assert_shows(image, shade_relief(z, "cet_L12", Normalize(500, 700), **options))


def test_the_picture_is_a_snapshot_and_takes_new_data():
    z = Z.copy()
    image = plot.relief(z, vmin=0)
    z[:] = 0
    assert_shows(image, shade_relief(Z, norm=Normalize(vmin=0)))
    image.set_data(Z[::-1])
    options = {"norm": image.norm, "vert_exag": image.vert_exag}
    assert_shows(image, shade_relief(Z[::-1], **options))
    assert image.get_clim() == (0, Z.max())


@pytest.mark.parametrize("origin", ["upper", "lower"])
@pytest.mark.parametrize(
    "grid",
    [
        GRID,
        GRID[::-1, ::-1].T,
        GRID.chunk(5),
        GRID.assign_coords(lat=61 - np.arange(12) ** 1.3 / 20, lon=20 + np.arange(16) ** 1.2 / 20),
    ],
)
def test_coordinates_place_each_cell(grid, origin):
    image = plot.relief(grid, origin=origin)
    assert_shows(image, shade_relief(grid), places(grid))
    assert image.axes.get_aspect() == pytest.approx(1 / np.cos(np.radians(60.45)), rel=0.01)
    assert not image.axes.yaxis_inverted()


def test_extent_and_aspect_of_plain_arrays():
    image = plot.relief(Z, dx=30, dy=60)
    assert (list(image.get_extent()), image.axes.get_aspect()) == ([0, 480, 0, 720], 1)
    assert plot.relief(Z, dx=30, dy=60, extent=(0, 16, 0, 12)).axes.get_aspect() == 2
    plt.clf()
    image = plot.relief(Z, extent=(-0.5, 15.5, 23, -1))
    assert_shows(image, shade_relief(Z, dx=1, dy=2, vert_exag="auto"), CELLS * [1, 2])
    with pytest.raises(ValueError, match="extent must be"):
        plot.relief(Z, extent=(0, 0, 0, 1))


@pytest.mark.parametrize(
    "projection", [ccrs.PlateCarree(), ccrs.Orthographic(0, 50)], ids=["same", "warped"]
)
@pytest.mark.parametrize("origin", ["upper", "lower"])
def test_on_cartopy_axes(projection, origin):
    _, axes = plt.subplots(2, subplot_kw={"projection": projection}, figsize=(8, 10))
    points = projection.transform_points(ccrs.PlateCarree(), *places(GRID).T)[:, :2]
    image = plot.relief(GRID, ax=axes[0], origin=origin, interpolation="nearest", shade=Z / Z.max())
    assert_shows(image, shade_relief(GRID, shade=Z / Z.max()), points)
    assert float(cursor_text(image, *points[20]).strip("[]")) == Z.flat[20]
    frame = {"extent": (19.95, 21.55, 59.85, 61.05), "transform": ccrs.PlateCarree()}
    image = plot.ternary(Z, -Z, Z % 9, ax=axes[1], interpolation="nearest", **frame)
    assert_shows(image, ternary(Z, -Z, Z % 9), points)


@pytest.mark.parametrize("interpolation", ["none", "auto"])
def test_vector_files_hold_the_shaded_picture(interpolation):
    from base64 import b64decode

    image = plot.relief(Z, "cet_I1", interpolation=interpolation)
    files = {kind: io.BytesIO() for kind in ["svg", "pdf"]}
    for kind, file in files.items():
        image.figure.savefig(file, format=kind)
    assert b"/Subtype /Image" in files["pdf"].getvalue()
    embedded = files["svg"].getvalue().split(b"base64,")[1].split(b'"')[0]
    picture = plt.imread(io.BytesIO(b64decode(embedded)))
    assert_allclose(
        picture.mean(axis=(0, 1)), shade_relief(Z, "cet_I1").mean(axis=(0, 1)), atol=0.01
    )


def test_a_finished_image_as_drape():
    photo = colorize(Z % 7, "viridis", bytes=True)
    assert_shows(plot.relief(Z, drape=photo), shade_relief(Z, drape=photo))


@pytest.mark.parametrize("interpolation", ["auto", "bilinear", "lanczos"])
@pytest.mark.parametrize("repeats", [1, 400])
def test_no_false_seam(interpolation, repeats):
    angle = np.tile([[-3.14, 3.14]], (2 * repeats, repeats))
    image = plot.cyclic(angle, interpolation=interpolation, extent=(0, 1, 0, 1))
    line = np.column_stack([np.linspace(0.02, 0.98, 99), np.full(99, 0.5)])
    sides = 255 * cm.C2([126, 129])[:, :3]  # Lanczos overshoots the two entries at the wrap
    assert (
        levels_apart(rendered_at(image.axes, line), sides.mean(axis=0) / 255)
        <= np.ptp(sides, axis=0).max()
    )


def test_cyclic_takes_complex_data():
    wave, norm = Z * np.exp(1j * Z / 40), cyclic_norm(360)
    image = plot.cyclic(wave, norm=norm, coherence=0.9)
    assert_shows(image, colorize(wave, "cet_C2", norm, coherence=0.9))
    assert float(cursor_text(image, 1, 0).strip("[]")) == pytest.approx(
        np.angle(wave[0, 1], deg=True), abs=0.5
    )
    with pytest.raises(TypeError, match="norm must come from cyclic_norm"):
        plot.cyclic(Z, norm=Normalize())


def test_ternary_shows_its_bands_at_the_cursor():
    image = plot.ternary(Z, Z / 4, -Z, clip=5, origin="lower")
    assert_shows(image, ternary(Z, Z / 4, -Z, clip=5))
    assert cursor_text(image, 3, 1) == f"[{Z[1, 3]:g}, {Z[1, 3] / 4:g}, {-Z[1, 3]:g}]"
