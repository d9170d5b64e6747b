"""Large grids in the browser."""

import subprocess
import sys

import holoviews as hv
import numpy as np
import pytest
import xarray as xr
from bokeh.plotting import figure
from scipy.ndimage import gaussian_filter
from support import jacksboro, levels_apart, pixels

from cetmaps import auto_colors, bokeh, colorize, cyclic_norm, holoviews as ops, shade_relief

hv.extension("bokeh", "matplotlib")
Z = np.tile(jacksboro(), (4, 3))[:1200, :1200].astype("f4")


APP = """
import holoviews as hv, numpy as np, panel, xarray as xr, cetmaps
z = np.load("z.npy")
places = {"depth <i>": ("depth <i>", [0, 10], {"units": "<b>m</b>"})}
places |= {"y": np.arange(1200)[::-1] + 0.5, "x": np.arange(1200) + 0.5}
series = xr.DataArray([z, 2 * z], places, name="z").chunk({"depth <i>": 1})
explored = cetmaps.holoviews.auto(series, kind="height", vmin=200, vmax=1100)
image = hv.Image(z, bounds=(0, 0, 1200, 1200))
shaded = cetmaps.holoviews.relief(image, dynamic=True).opts(frame_width=300, frame_height=300)
apps = {"explored": lambda: explored, "shaded": lambda: shaded}
quiet = {"show": False, "start": False, "verbose": False}
server = panel.serve(apps, port=0, address="localhost", **quiet)
server.start()
print(server.port, flush=True)
server.io_loop.start()
"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Serve two zoomable figures on a free port of this machine."""
    folder = tmp_path_factory.mktemp("server")
    np.save(folder / "z.npy", Z)
    command = [sys.executable, "-c", APP]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f"http://localhost:{int(server.stdout.readline())}"
        finally:
            server.kill()


def zoomed(page, side):
    """Zoom a picture of so many pixels to 30 × 30 cells. Return the figure's id when they come."""
    plot = page.models("Figure") + "[0]"
    width = f"{plot}.renderers[0].data_source.data.image[0].shape[1]"
    page.page.wait_for_function(f"{width} == {side}")
    page.page.evaluate(
        f"""() => {{
            const plot = {plot}
            plot.x_range.setv({{start: 600, end: 630}})
            plot.y_range.setv({{start: 300, end: 330}})
            Bokeh.index.get_one(plot).trigger_ranges_update_event()
        }}"""
    )
    page.page.wait_for_function(f"{width} == 30")
    return page.page.evaluate(f"{plot}.id")


def cells_on(page, figure):
    """Return the colours of those cells, once the browser has painted them."""
    page.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 300)))")
    (shot,) = page.pixels(page.box(figure))
    cell = len(shot) // 30
    return shot[cell // 2 :: cell, cell // 2 :: cell]


def test_zooming_an_operation_in_chromium_brings_the_true_cells(visit, address):
    with visit(f"{address}/shaded") as page:
        drawn = cells_on(page, zoomed(page, 300))
    assert levels_apart(drawn, shade_relief(Z, bytes=True)[870:900, 600:630, :3]) <= 1


def test_a_zoom_and_a_slider_in_chromium_bring_the_cells_of_the_figure(visit, address):
    series = xr.DataArray([Z, 2 * Z], {"step": [0, 1], "y": -np.arange(1200), "x": range(1200)})
    images = series.cet.plot(col="step", kind="height", vmin=200, vmax=1100).ravel()
    expected = [image._scene.image((range(870, 900), range(600, 630)))[..., :3] for image in images]
    with visit(f"{address}/explored") as page:
        note = page.models("Title") + ".some(title => title.visible && /^Reduced/.test(title.text))"
        marks = f"[...{page.models('ColorBar')}[0].major_label_overrides.values()]"
        assert page.page.evaluate(note)
        figure = zoomed(page, 480)
        assert levels_apart(cells_on(page, figure), expected[0]) <= 1
        assert not page.page.evaluate(note)
        assert float(page.hover(figure, 0.05, 0.05)["height"]) == Z[871, 601]

        page.page.locator(".noUi-handle").press("ArrowRight")
        page.page.wait_for_function(f"{page.models('Title')}.some(t => t.text.includes('= 10'))")
        assert levels_apart(cells_on(page, figure), expected[1]) <= 1
        assert float(page.hover(figure, 0.05, 0.05)["height"]) == 2 * Z[871, 601]
        assert "> 1100" in page.page.evaluate(marks)
        assert page.page.get_by_text("depth <i>: 10 <b>m</b>").is_visible()


@pytest.mark.parametrize("lazy", [False, True])
def test_every_zoom_shows_the_mean_colours_and_values_of_its_cells(lazy, monkeypatch):
    monkeypatch.setattr("cetmaps._pipeline.pyramid._FEWEST_PIXELS", 2**14)
    monkeypatch.setattr("cetmaps._pipeline.pyramid._STRIP", 2**16)
    monkeypatch.setattr("cetmaps.holoviews._views._KEPT_VALUES", 2**18)
    z = gaussian_filter(Z, 8) + np.arange(1200, dtype="f4")[:, None]
    grid = xr.DataArray(z, {"y": 1199.5 - np.arange(1200), "x": np.arange(1200) + 0.5})
    view = ops.auto(grid.chunk(500) if lazy else grid, kind="magnitude")
    full = colorize(z, **auto_colors(z, kind="magnitude"), bytes=True)
    for cells in 1200, 600, 300, 200, 100:
        view.event(x_range=(0, cells), y_range=(1200 - cells, 1200), width=100, height=100)
        picture, values = view[()]
        blocks = 100, cells // 100, 100, cells // 100
        means = full[:cells, :cells].reshape(*blocks, 4).mean(axis=(1, 3))
        assert np.abs(pixels(picture) - means).mean() < 1  # our filter is softer than these boxes
        in_pixel = z[:cells, :cells].reshape(blocks)
        assert (in_pixel == values.data[:, None, :, None]).any(axis=(1, 3)).all()


def test_angles_are_averaged_as_angles_and_rasterize_is_warned_of():
    from holoviews.operation.datashader import rasterize

    angles, norm = hv.Image(np.where(np.indices(Z.shape)[1] % 2, 359.0, 1)), cyclic_norm(360)
    small = pixels(ops.cyclic(angles, norm=norm, dynamic=True)[()])
    assert small.shape == (600, 600, 4)
    assert levels_apart(small, colorize([0], "cet_C2", norm)[0]) <= 2
    with pytest.warns(UserWarning, match="averaged the angles"):
        ops.cyclic(rasterize(angles, dynamic=False), norm=norm)


def test_each_panel_of_a_layout_has_its_own_scale():
    low, high = hv.Image(Z[:30, :30]), hv.Image(Z[:30, :30] + 5000)
    assert (pixels(ops.relief(low + high).values()[1]) == pixels(ops.relief(high))).all()


def test_a_standalone_page_is_reduced_and_says_so():
    with pytest.warns(UserWarning, match="averaged to 100 × 100"):
        data = bokeh.relief(f := figure(), Z, max_pixels=10**4).data_source.data
    assert data["image"][0].shape == data["value"][0].shape == (100, 100)
    assert f.below[-1].text.startswith("1200 × 1200 cells")


def test_a_view_along_a_time_axis_shows_the_cells_of_those_dates():
    days = np.datetime64("2020-01-01", "us") + np.arange(2400) * np.timedelta64(1, "D")
    tall = np.tile(Z, (2, 1))
    image = hv.Image((np.arange(1200), days, tall))
    view = ops.relief(image, y_range=(days[100].item(), days[109].item()), width=1200, height=50)
    shown = view.dimension_values(1, expanded=False)
    assert np.abs(shown - days[100:110]).max() < np.timedelta64(1, "m")
