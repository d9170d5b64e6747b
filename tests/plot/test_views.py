"""The artist that renders what the view needs."""

import io
import pickle
from base64 import b64decode

import cartopy.crs as ccrs
import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Normalize, TwoSlopeNorm
from matplotlib.transforms import Affine2D
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from support import cursor_text, jacksboro, levels_apart, rendered_at, save_raster, screen

from cetmaps import auto_exaggeration, colorize, cyclic_norm, plot, shade_relief, ternary

SMALL = jacksboro()[:20, :30].astype(float)
Z = np.pad(jacksboro(), [(0, 2056), (0, 1997)], mode="reflect").astype("f4")


def filling(draw, *data, side=300, **options):
    ax = plt.figure(figsize=(side / 100,) * 2).add_axes([0, 0, 1, 1])
    ax.set_axis_off()
    return draw(*data, ax=ax, **options)


def averaged(rgba, side=300):
    step = len(rgba) // side
    return rgba[..., :3].reshape(side, step, side, step, 3).mean(axis=(1, 3))


def zoom(image, first, count):
    image.axes.set(xlim=(first - 0.5, first + count - 0.5), ylim=(first + count - 0.5, first - 0.5))
    return screen(image.figure)


@pytest.mark.parametrize("tone", ["deep", "bright"])
def test_each_view_is_the_full_picture_averaged_down(tone):
    image, full = filling(plot.relief, Z, tone=tone), shade_relief(Z, tone=tone, bytes=True)
    for first, count in (0, 2400), (300, 1200), (700, 600), (900, 300):
        part = full[first : first + count, first : first + count]
        assert np.abs(zoom(image, first, count) - averaged(part)).mean() <= 2
    assert (image.get_clim(), image.vert_exag) == (
        (Z.min(), Z.max()),
        auto_exaggeration(Z, tone=tone),
    )
    image.set(cmap="cet_D9", clim=(400, 700))
    expected = shade_relief(Z, "cet_D9", tone=tone, vmin=400, vmax=700, bytes=True)
    assert np.abs(zoom(image, 0, 2400) - averaged(expected)).mean() <= 2


def test_fine_fringes_fade_to_their_mean_colour_with_no_more_moire_than_matplotlib():
    phase = np.indices(Z.shape, "f4")[1] * 0.71
    ours, theirs = (
        filling(plot.cyclic, phase),
        filling(lambda ax: ax.imshow(colorize(phase, "cet_C2", cyclic_norm()))),
    )
    ours, theirs = (screen(image.figure)[9:-9, 9:-9].reshape(-1, 3) for image in (ours, theirs))
    assert_allclose(ours.mean(axis=0), theirs.mean(axis=0), atol=1.5)
    assert ours.std(axis=0).max() <= theirs.std(axis=0).max() + 0.5


def test_a_large_ternary_image():
    image = filling(plot.ternary, Z, Z.T, -Z)
    assert np.abs(screen(image.figure) - averaged(ternary(Z, Z.T, -Z, bytes=True))).mean() <= 2
    assert image.get_array()[5:7, 1:4].shape == (2, 3, 4)


def test_lazy_grids_stay_where_they_are(tmp_path):
    read = []
    lazy = da.from_array(Z, 400).map_blocks(
        lambda block: read.append(block.size) or block, meta=Z[:0, :0]
    )
    np.save(tmp_path / "z.npy", Z)
    expected = zoom(filling(plot.relief, Z), 850, 100)
    for source in np.load(tmp_path / "z.npy", "r"), save_raster(tmp_path / "z.tif", Z), lazy:
        image = filling(plot.relief, source, extent=(-0.5, 2399.5, 2399.5, -0.5))
        read.clear()
        assert levels_apart(zoom(image, 850, 100), expected) <= 1
        assert float(cursor_text(image, 900, 901).strip("[]")) == Z[901, 900]
        assert_array_equal(image.get_array()[3:5, 7:9], Z[3:5, 7:9])
    assert 0 < sum(read) <= 5 * 400**2


@pytest.mark.parametrize("dpi", [100, 200])
def test_vector_files_get_their_own_resolution(dpi):
    filling(plot.relief, Z).figure.savefig(svg := io.BytesIO(), format="svg", dpi=dpi)
    embedded = np.array(
        Image.open(io.BytesIO(b64decode(svg.getvalue().split(b"base64,")[1].split(b'"')[0])))
    )
    assert (
        np.abs(embedded[::-1, :, :3] - averaged(shade_relief(Z, bytes=True), 3 * dpi)).mean() <= 2
    )


def test_a_large_grid_on_a_map():
    grid = xr.DataArray(Z, {"lat": np.linspace(60, 40, 2400), "lon": np.linspace(0, 30, 2400)})
    ax = plt.figure().add_subplot(projection=ccrs.Mercator())
    plot.relief(grid * 0 + grid.lat, "gray", ax=ax, ambient=1)
    points = ax.projection.transform_points(
        ccrs.PlateCarree(), np.full(2, 9.0), np.array([45.0, 55])
    )
    assert rendered_at(ax, points[:, :2])[:, 0].tolist() == pytest.approx([64, 191], abs=2)


def test_new_frames_keep_the_scale_and_the_exaggeration():
    image = filling(plot.relief, SMALL)
    options = {"vmin": SMALL.min(), "vmax": SMALL.max(), "vert_exag": image.vert_exag}
    image.set_data(SMALL / 2 + 230)
    assert_array_equal(
        screen(image.figure), screen(filling(plot.relief, SMALL / 2 + 230, **options).figure)
    )
    image.autoscale()
    assert image.get_clim()[1] == SMALL.max() / 2 + 230
    bands = filling(plot.ternary, np.dstack([SMALL, -SMALL, SMALL % 9]))
    bands.set_data(np.dstack([SMALL] * 3))
    assert_array_equal(bands.bands[..., 1], SMALL)


def test_an_array_of_alpha_follows_the_coordinates():
    grid = xr.DataArray(SMALL, {"lat": np.arange(20.0), "lon": np.arange(30.0)})
    image = plot.relief(grid, alpha=(grid.lat > 10) * xr.ones_like(grid))
    plt.colorbar()
    assert (rendered_at(image.axes, [(9, 2), (9, 17)]) == 255).all(axis=1).tolist() == [True, False]
    image.set_alpha(None)
    assert rendered_at(image.axes, [(9, 2)]).min() < 255


def test_a_colorizer_is_shared_and_not_overwritten():
    shared = Colorizer("magma", Normalize(0, 5000))
    image = plot.relief(SMALL, colorizer=shared)
    assert (image.cmap.name, shared.get_clim(), plt.gci()) == ("magma", (0, 5000), image)
    with pytest.raises(ValueError, match="leave out the others"):
        plot.relief(SMALL, "gray", colorizer=shared)


def test_write_png_pickling_and_misspelling():
    image = filling(plot.relief, Z[:1100, :1100])
    image.write_png(file := io.BytesIO())
    assert_array_equal(Image.open(file), shade_relief(Z[:1100, :1100], bytes=True))
    assert_array_equal(screen(pickle.loads(pickle.dumps(image.figure))), screen(image.figure))
    with pytest.raises(TypeError, match="did you mean azimuth"):
        plot.relief(SMALL, azimut=9)


@pytest.mark.parametrize("side", [130, 700, 2400])
@pytest.mark.parametrize("turned", [False, True])
def test_a_view_of_classes_shows_no_other_class(side, turned):
    codes = np.random.default_rng(0).choice(np.uint8([1, 5, 9]), (side // 5, side // 5))
    units = xr.DataArray(np.kron(codes, np.ones((5, 5), "u1")), attrs={"flag_values": [1, 5, 9]})
    options = {"drape": units, "cmap": "tab10", "vmin": -0.5, "vmax": 9.5, "ambient": 1}
    image = filling(plot.relief, Z[:side, :side], **options)
    if turned:
        image.set_transform(Affine2D().rotate_deg(3) + image.axes.transData)
    shown = np.unique(screen(image.figure)[30:-30, 30:-30].reshape(-1, 3), axis=0)
    assert_array_equal(
        shown, np.unique(plt.get_cmap("tab10")([1, 5, 9], bytes=True)[:, :3], axis=0)
    )


def test_the_shade_under_reduced_classes_is_still_averaged():
    units = xr.DataArray(np.ones(Z.shape, "u1"), attrs={"flag_values": [1]})
    options = {"coherence": Z / Z.max(), "alpha": np.full(Z.shape, 0.8), "vmin": 0, "vmax": 1}
    classes, numbers = (
        filling(plot.relief, Z, drape=d, **options) for d in (units, units.values / 1)
    )
    assert np.abs(screen(classes.figure) - screen(numbers.figure).astype(float)).mean() < 1


def test_set_norm_is_as_if_the_norm_had_been_given():
    heading = xr.DataArray(SMALL, attrs={"units": "degrees"})
    changed, fresh = (
        filling(plot.cyclic, heading),
        filling(plot.cyclic, heading, "cet_C2", cyclic_norm(360)),
    )
    changed.set_norm(cyclic_norm(360))
    assert_array_equal(screen(changed.figure), screen(fresh.figure))
    bar = changed.figure.colorbar(changed)
    changed.set_norm(TwoSlopeNorm(450))
    assert (bar.vmin, bar.vmax) == (SMALL.min(), SMALL.max())


def test_opacity_is_applied_once_in_a_pdf():
    import pypdfium2

    image = filling(plot.relief, SMALL[:20, :20], alpha=0.5)
    image.axes.imshow(np.ones((20, 20, 3)), zorder=-1)
    image.figure.savefig(file := io.BytesIO(), format="pdf")
    page = np.asarray(pypdfium2.PdfDocument(file.getvalue())[0].render().to_pil().convert("RGB"))
    assert_allclose(page.mean(axis=(0, 1)), screen(image.figure).mean(axis=(0, 1)), atol=2)
