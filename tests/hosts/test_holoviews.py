import holoviews as hv
import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import Normalize
from numpy.testing import assert_array_equal
from support import jacksboro, levels_apart, pixels

from cetmaps import cm, cyclic_norm, diverging_norm, holoviews as ops, shade_relief

hv.extension("bokeh", "matplotlib")
Z = jacksboro()[:80, :100].astype(float)
GRID = xr.DataArray(Z, {"y": 79.5 - np.arange(80), "x": 0.5 + np.arange(100)}, name="z")
IMAGE = hv.Image(xr.Dataset({"z": GRID, "a": GRID**2, "b": -GRID}), ["x", "y"], ["z", "a", "b"])


@pytest.mark.parametrize(
    ("operation", "options"),
    [
        (ops.relief, {}),
        (
            ops.relief,
            {"cmap": "cet_D9", "norm": diverging_norm(500, robust=True), "amplitude": "a"},
        ),
        (ops.cyclic, {"norm": cyclic_norm(99), "amplitude": "a"}),
        (ops.ternary, {"clip": 2, "bands": ["b", "z", "a"]}),
    ],
)
def test_colours_hold_still_while_zooming(operation, options):
    view = hv.streams.RangeXY(x_range=(0, 100), y_range=(0, 80))
    source = hv.DynamicMap(
        lambda x_range, y_range: IMAGE.select(x=x_range, y=y_range), streams=[view]
    )
    result = operation(source, **options)
    whole = pixels(result[()])
    view.event(x_range=(60, 90), y_range=(10, 30))
    assert result[()].bounds.lbrt() == (60, 10, 90, 30)
    assert_array_equal(pixels(result[()])[1:-1, 1:-1], whole[51:69, 61:89])


def test_after_rasterize():
    from holoviews.operation.datashader import rasterize

    view = hv.streams.RangeXY()
    result = ops.relief(rasterize(hv.Image(GRID, ["x", "y"]), streams=[view], width=100, height=80))
    whole = pixels(result[()])
    assert levels_apart(whole, shade_relief(GRID)) <= 1
    view.event(x_range=(60, 90), y_range=(10, 30))
    assert_array_equal(pixels(result[()])[1:-1, 1:-1], whole[51:69, 61:89])
    drawn = hv.render(result, "bokeh").renderers[0].data_source.data["image"][0]
    assert_array_equal(drawn[::-1, :, None].view(np.uint8), pixels(result[()]))
    assert hv.render(result, "matplotlib").axes[0].images[0].get_array().shape == (20, 30, 4)


def test_an_empty_first_frame_sets_nothing():
    result = ops.relief(
        hv.DynamicMap(lambda k: hv.Image(GRID * [np.nan, 1][k], ["x", "y"]), kdims="k")
    )
    assert not pixels(result[0]).any()
    assert_array_equal(pixels(result[1]), shade_relief(GRID, bytes=True))


def test_degrees_nodata_and_the_callers_norm():
    grid = GRID.rename(x="lon", y="lat")
    image = hv.Image(grid, ["lon", "lat"]).redim.nodata(z=int(Z[5, 5]))
    expected = shade_relief(
        grid.where(Z[5, 5] != grid), norm=Normalize(), vert_exag=500, bytes=True
    )
    assert_array_equal(
        pixels(ops.relief(image, norm=(norm := Normalize()), vert_exag=500)), expected
    )
    assert not norm.scaled()


def test_options():
    options = ops.opts(cm.L4.with_extremes(over="white"), Normalize(vmin=0), color="z")
    assert options["clim"] == pytest.approx((0, np.nan), nan_ok=True)
    assert options["clipping_colors"] == {"NaN": "transparent", "max": "#ffffffff"}
    assert options["color"] == "z"
    assert list(ops.opts("gray")) == ["cmap", "color_levels"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ops.cyclic(IMAGE, colorbar=True, convention="up"), "convention must be one of"),
        (lambda: ops.relief(hv.Curve([1, 2])), "takes an Image, but got a Curve"),
        (lambda: ops.relief(IMAGE, azimut=3), "no option azimut"),
        (lambda: ops.relief(IMAGE, drape=Z), "drape must name one of the value dimensions"),
        (lambda: ops.ternary(hv.Image(GRID, ["x", "y"])), "needs three value dimensions"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize("operation", [ops.relief, ops.cyclic])
def test_a_colorbar_and_hover_values(operation):
    from bokeh.models import ColorBar, HoverTool

    result = operation(IMAGE, colorbar=True, hover=True)
    assert_array_equal(pixels(result.get(0)), pixels(operation(IMAGE)))
    plot = hv.render(result, "bokeh")
    (bar,), (tool,) = plot.select(ColorBar), plot.select(HoverTool)
    limits = (Z.min(), Z.max()) if operation is ops.relief else (0, 2 * np.pi)
    assert (bar.color_mapper.low, bar.color_mapper.high, bar.title) == (*limits, "z")
    assert_array_equal(tool.renderers[0].data_source.data["image"][0][::-1], Z)
    assert hv.render(result, "matplotlib").axes[1].get_ylim() == limits


def test_hover_values_follow_the_view_of_a_large_grid():
    z = np.pad(Z, [(0, 1020), (0, 1000)], "reflect")
    view = hv.streams.RangeXY()
    result = ops.relief(
        hv.Image(z, bounds=(0, 0, 1100, 1100)), hover=True, dynamic=True, streams=[view]
    )
    view.event(x_range=(0, 100), y_range=(1020, 1100))
    assert_array_equal(result[()].get(1).dimension_values(2, flat=False)[::-1], Z)
