"""The keys and the tooltips of Bokeh and HoloViews are true, on every route to them."""

import pickle

import holoviews as hv
import hvplot.pandas
import hvplot.xarray  # noqa: F401
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from bokeh.models import ColorBar, GlyphRenderer
from bokeh.plotting import figure
from holoviews.operation.datashader import datashade
from hypothesis import given, settings, strategies as st
from matplotlib.colors import (
    BoundaryNorm,
    LogNorm,
    Normalize,
    SymLogNorm,
    TwoSlopeNorm,
    to_rgba_array,
)
from support import jacksboro, levels_apart, pixels

from cetmaps import auto_colors, bokeh, cm, cyclic_norm, diverging_norm, holoviews as ops

hv.extension("bokeh", "matplotlib")
Z = jacksboro()[100:120, 100:130].astype(float)
pytestmark = pytest.mark.usefixtures("no_hook_fails")


def grid(values, name="z", **attrs):
    coords = {"y": np.arange(len(values))[::-1] + 0.5, "x": np.arange(len(values[0])) + 0.5}
    return xr.DataArray(values, coords, name=name, attrs=attrs)


def ramp(low, high):
    return grid(np.tile(np.linspace(low, high, 101), (2, 1)))


def colors_at(mapper, values):
    """Return what a linear mapper does in the browser."""
    palette = list(mapper.palette)
    rows = np.floor((np.array(values) - mapper.low) / (mapper.high - mapper.low) * len(palette))
    colors = [mapper.low_color or palette[0], *palette, mapper.high_color or palette[-1]]
    return to_rgba_array([colors[int(row) + 1] for row in rows.clip(-1, len(palette))])


def marks(bar):
    """Return the colour of each block beyond the ends, by its label."""
    labels = bar.major_label_overrides.items()
    return {text: colors_at(bar.color_mapper, [at])[0] for at, text in labels if text[0] in "<>≤"}


OPEN = diverging_norm(0, levels=[-1, -0.1, 0, 0.1, 1, 5], extend="both")


@pytest.mark.parametrize(
    ("norm", "data", "expected"),
    [
        (OPEN, None, {"< −1": -2, "> 5": 6}),
        (BoundaryNorm([0, 1, 10], 256, extend="max"), None, {"> 10": 11}),
        (Normalize(0, 1.97), [0, 9.8], {"> 1.97": 9.8}),
        (Normalize(0, 0.1), np.float32([0, 0.1]), {}),
        (LogNorm(1e-3, 1e6), [1e-4, 1], {"< 0.001": 1e-4}),
        (TwoSlopeNorm(0, -1, 30), [-2, 40], {"< −1": -2, "> 30": 40}),
    ],
)
def test_a_bar_has_a_block_for_each_open_class_and_for_data_beyond_an_end(norm, data, expected):
    cmap = cm.D1.with_extremes(over="lime")
    found = marks(bokeh.color_bar(cmap, norm, data=data))
    assert set(found) == set(expected)
    for text, value in expected.items():
        assert levels_apart(found[text], cmap(norm(np.array([value])))[0]) <= 1


def test_blocks_leave_each_tick_at_its_value():
    bar = bokeh.color_bar("cet_L8", Normalize(0, 80), data=[-5, 100])
    ticks = {at: text for at, text in bar.major_label_overrides.items() if text.isdigit()}
    assert list(ticks) == [float(text) for text in ticks.values()]
    assert levels_apart(colors_at(bar.color_mapper, list(ticks)), cm.L8(np.r_[*ticks] / 80)) <= 3


def test_under_a_slider_the_bar_marks_a_later_step_that_lies_beyond_it():
    def step(top):
        return hv.Image(ramp(0, top), ["x", "y"])

    frames = hv.DynamicMap(step, kdims="top").redim.values(top=[1.97, 9.8])
    options = ops.opts("cet_L8", data=[0, 1.97])
    for view in (
        ops.relief(frames, colorbar=True),
        frames.opts(**options, colorbar=True, backend="bokeh", clone=True),
    ):
        plot = hv.renderer("bokeh").get_plot(view)
        (bar,) = plot.state.select(ColorBar)
        assert not marks(bar)
        plot.update((9.8,))
        assert list(marks(bar)) == ["> 1.97"]


@pytest.mark.parametrize("route", ["call", "opts", "rasterize"])
@pytest.mark.parametrize("levels", [None, 5])
def test_each_panel_of_a_layout_keeps_its_centre_and_its_edges(route, levels):
    panels, norms = [], []
    for data in ramp(-2, 8), ramp(-8, 2):
        norms.append(diverging_norm(0, symmetric=False, levels=levels))
        options = ops.opts("cet_D1", norms[-1], data=data)
        if route == "opts":
            panels.append(data.hvplot.image().opts(**options, backend="bokeh"))
        else:
            panels.append(data.hvplot.image(**options, rasterize=route == "rasterize"))
    renderers = hv.render(panels[0] + panels[1], "bokeh").select({"type": GlyphRenderer})
    mappers = sorted((r.glyph.color_mapper for r in renderers), key=lambda mapper: -mapper.low)
    values = np.array([-1.9, -0.01, 0.01, 1.9])
    for mapper, norm in zip(mappers, norms, strict=True):
        assert levels_apart(colors_at(mapper, values), cm.D1(norm(values))) <= 3


def test_hvplots_own_call_keeps_the_open_classes_of_points_and_their_bar():
    table = pd.DataFrame({"x": [0, 1], "y": [0, 1], "v": [-3, 9]})
    plot = hv.render(table.hvplot.points("x", "y", c="v", **ops.opts("cet_D1", OPEN)), "bokeh")
    mapper = plot.renderers[0].glyph.fill_color.transform
    assert levels_apart(colors_at(mapper, [-3, 9]), cm.D1(OPEN([-3, 9]))) <= 1
    assert set(marks(plot.right[0])) == {"< −1", "> 5"}


def test_limits_ticks_and_hooks_of_the_callers_own_are_respected():
    image, options, seen = hv.Image(ramp(-9, 9), ["x", "y"]), ops.opts("cet_D1", OPEN), []
    for own in {"clim": (0, 1)}, {"cticks": [0, 1]}, {"hooks": [lambda *_: seen.append(1)]}:
        styled = image.options(**options | own, colorbar=True, backend="bokeh")
        plot = hv.render(styled, "bokeh")
        assert plot.right[0].color_mapper is plot.renderers[0].glyph.color_mapper
    assert seen


def test_datashader_may_not_change_a_norm_in_silence():
    data = ramp(-2, 8)
    with pytest.raises(ValueError, match="use rasterize=True"):
        data.hvplot.image(datashade=True, **ops.opts("cet_D1", diverging_norm(0), data=data))
    with pytest.raises(ValueError, match="use rasterize=True"):
        datashade(hv.Image(data), dynamic=False, **ops.opts("cet_D1", diverging_norm(0, 8)))
    with pytest.warns(UserWarning, match="averages angles"):
        data.hvplot.image(rasterize=True, **ops.opts("cet_C2", cyclic_norm()))
    shaded = (data**2).hvplot.image(datashade=True, dynamic=False, **ops.opts("cet_L8"))
    assert levels_apart(pixels(shaded)[0], cm.L8(data.values[0] ** 2 / 64)) <= 3


def test_pickled_options_keep_their_bar():
    options = pickle.loads(pickle.dumps(ops.opts("cet_D1", OPEN)))
    image = hv.Image(ramp(0, 1), ["x", "y"]).opts(**options, colorbar=True, backend="bokeh")
    assert len(marks(hv.render(image, "bokeh").right[0])) == 2


def test_a_very_uneven_norm_gets_its_bar_from_options_that_carry_no_key():
    options = ops.opts("cet_D1", SymLogNorm(1, vmin=-1e9, vmax=1e9))
    options["cmap"].key = None  # as in the pickles of 0.3.0
    image = hv.Image(ramp(0, 1), ["x", "y"]).opts(**options, colorbar=True, backend="bokeh")
    assert hv.render(image, "bokeh").right[0].major_label_overrides[128] == "0"


@settings(max_examples=25, derandomize=True)
@given(st.floats(-5, 5), st.floats(0.1, 4), st.sampled_from([None, 5]), st.floats(-1, 1))
def test_a_mapper_takes_angles_of_any_range(first, turns, levels, start):
    norm = cyclic_norm(360, start=round(180 * start), levels=levels)
    angles = 360 * (first + np.linspace(0, turns, 37)) + 0.0123
    mapper = bokeh.color_mapper("cet_C2", norm, data=angles)
    assert levels_apart(colors_at(mapper, angles), cm.C2(norm(angles))) <= 5


def test_a_mapper_takes_np_angle_without_data_and_is_grey_far_beyond():
    angles = np.angle(np.exp(1j * np.linspace(-3.14, 3.14, 50)))
    mapper = bokeh.color_mapper("cet_C2", cyclic_norm())
    assert levels_apart(colors_at(mapper, angles), cm.C2(cyclic_norm()(angles))) <= 1
    assert np.ptp(colors_at(mapper, [-20, 20])[:, :3]) == 0


FIELDS = {
    "height": grid(8 * (Z - 600), "elevation", units="m"),
    "magnitude": grid(10 ** (Z / 100), "concentration"),
    "anomaly": grid(Z - 650, "anomaly"),
    "angle": grid(np.angle(np.exp(1j * Z / 20)), "phase", units="rad"),
    "classes": grid(Z // 100 * 10, flag_values=[40, 50, 60, 70, 80], flag_meanings="a b c d e"),
}
ODD = "US$m @STP <b>x</b>"


def test_auto_colors_of_every_kind_angles_and_odd_units_in_chromium(visit):
    figures, expected = [], []
    unwrapped = grid(Z * 7)
    cases = [(data, auto_colors(data, kind=kind)) for kind, data in FIELDS.items()]
    for data, colors in [*cases, (unwrapped, auto_colors(unwrapped, period=360))]:
        size = {"frame_width": 240, "frame_height": 160}
        figures.append(hv.render(data.hvplot.image(**ops.opts(**colors), **size), "bokeh"))
        figures.append(figure(x_range=(0, 30), y_range=(0, 20), **size))
        mapper = bokeh.color_mapper(**colors, data=data if data is unwrapped else None)
        figures[-1].image([data.values[::-1]], x=0, y=0, dw=30, dh=20, color_mapper=mapper)
        figures[-1].add_layout(bokeh.color_bar(**colors), "right")
        expected += [colors.cmap(colors.norm(data.values.ravel()))[:, :3]] * 2
    bokeh.relief(
        odd := figure(x_range=(0, 30), y_range=(0, 20)), grid(Z, "cost", units=ODD), hover=True
    )
    with visit([*figures, odd]) as page:
        frames = page.pixels(*(page.box(plot.id) for plot in figures))
        assert page.hover(odd.id, 8.5 / 30, 6.5 / 20)[f"cost ({ODD})"] == f"{Z[6, 8]:g}"
    for frame, colors in zip(frames, expected, strict=True):
        assert levels_apart(frame[4::8, 4::8].reshape(-1, 3), colors) <= 5
    assert list(figures[8].right[0].major_label_overrides.values()) == list("abcde")


@pytest.mark.parametrize(
    ("draw", "pictures"),
    [
        (lambda plot: bokeh.cyclic_image(plot, Z), 0),
        (lambda plot: bokeh.cyclic_image(plot, Z, convention="compass"), 1),
        (lambda plot: bokeh.cyclic_image(plot, Z, amplitude=Z), 1),
        (lambda plot: bokeh.relief(plot, Z, coherence=Z / 1000), 1),
    ],
)
def test_a_wheel_or_a_fading_is_a_picture_beside_the_figure(draw, pictures):
    draw(plot := figure())
    assert (len(plot.elements), len(plot.right)) == (pictures, 1)


def test_a_drape_of_declared_classes_gets_their_names():
    classes = FIELDS["classes"]
    bokeh.relief(plot := figure(), grid(Z), drape=classes, **auto_colors(classes))
    assert list(plot.right[0].major_label_overrides.values()) == list("edcba")
