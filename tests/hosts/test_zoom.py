"""Large grids in the browser."""

import io
import subprocess
import sys

import holoviews as hv
import numpy as np
import pytest
from bokeh.plotting import figure
from PIL import Image
from support import jacksboro, levels_apart, pixels

from cetmaps import bokeh, colorize, cyclic_norm, holoviews as ops, shade_relief

hv.extension("bokeh", "matplotlib")
Z = np.tile(jacksboro(), (4, 3))[:1200, :1200].astype("f4")


APP = """
import holoviews as hv, numpy as np, panel, cetmaps.holoviews
hv.extension("bokeh")
image = hv.Image(np.load("z.npy"), bounds=(0, 0, 1200, 1200))
view = cetmaps.holoviews.relief(image, dynamic=True).opts(frame_width=300, frame_height=300)
quiet = {"show": False, "start": False, "verbose": False}
server = panel.serve(lambda: view, port=0, address="localhost", **quiet)
server.start()
print(server.port, flush=True)
server.io_loop.start()
"""


@pytest.fixture
def address(tmp_path):
    """Serve a zoomable relief on a free port of this machine."""
    np.save(tmp_path / "z.npy", Z)
    command = [sys.executable, "-c", APP]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f"http://localhost:{int(server.stdout.readline())}/"
        finally:
            server.kill()


def test_zooming_in_chromium_brings_the_true_cells(browser, address):
    page = browser.new_page()
    page.route(
        "**/*",
        lambda route: route.continue_() if route.request.url.startswith(address) else route.abort(),
    )
    page.goto(address)
    plot = "[...Bokeh.documents[0].all_models].find(model => model.type == 'Figure')"
    width = f"{plot}.renderers[0].data_source.data.image[0].shape[1]"
    page.wait_for_function(f"window.Bokeh?.documents[0]?.is_idle && {width} == 300")
    page.evaluate(
        f"""() => {{
            const plot = {plot}
            plot.x_range.setv({{start: 600, end: 630}})
            plot.y_range.setv({{start: 300, end: 330}})
            Bokeh.index.get_one(plot).trigger_ranges_update_event()
        }}"""
    )
    page.wait_for_function(f"{width} == 30 && Bokeh.index.get_one({plot}).is_idle")
    page.wait_for_timeout(300)
    top, left = page.evaluate(
        f"""() => {{
            const view = Bokeh.index.get_one({plot}), box = view.el.getBoundingClientRect()
            return [box.top + view.frame.bbox.top, box.left + view.frame.bbox.left].map(Math.round)
        }}"""
    )
    shot = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    page.close()
    drawn = shot[top + 5 : top + 300 : 10, left + 5 : left + 300 : 10]
    assert levels_apart(drawn, shade_relief(Z, bytes=True)[870:900, 600:630, :3]) <= 1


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
