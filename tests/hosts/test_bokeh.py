import altair as alt
import numpy as np
import plotly.express as px
import pytest
import xarray as xr
from bokeh.models import DatetimeTickFormatter
from bokeh.plotting import figure
from matplotlib.colors import Normalize
from numpy.testing import assert_array_equal
from support import jacksboro

from cetmaps import bokeh, cm, cyclic_norm, diverging_norm, palette, shade_relief

Z = jacksboro()[:8, :9]


def test_mapper_limits_and_extremes():
    mapper = bokeh.color_mapper(cm.D1.with_extremes(over="lime", bad="gray"), diverging_norm(20, 5))
    assert (mapper.low, mapper.high, mapper.palette) == (15, 25, palette("cet_D1"))
    assert (mapper.low_color, mapper.high_color, mapper.nan_color) == (
        None,
        "#00ff00ff",
        "#808080ff",
    )
    assert bokeh.color_mapper([(1, 0, 0, 0.2), "blue"]).palette == ("#ff000033", "#0000ffff")
    constant = bokeh.color_mapper("gray", Normalize(), data=[3, 3])
    assert constant.low == 3 < constant.high


def test_a_mapper_that_would_mislead_is_refused():
    with pytest.raises(ValueError, match="pass the values as data="):
        bokeh.color_mapper("cet_D1", diverging_norm(0))
    with pytest.raises(ValueError, match="use cyclic_cmap or cyclic_image"):
        bokeh.color_mapper("cet_C2", cyclic_norm(), data=[0, 1e4])
    mapper = bokeh.color_mapper("cet_C2", cyclic_norm(start=-np.pi), data=[-1, np.nan, 1])
    assert mapper.palette == palette(np.roll(cm.C2.colors, 128, axis=0))


def test_cyclic_bar_has_quarter_ticks():
    bar = bokeh.color_bar("cet_C2", cyclic_norm(), title="phase")
    assert [bar.major_label_overrides[tick] for tick in bar.ticker.ticks] == [
        "0",
        "π/2",
        "π",
        "3π/2",
        "2π",
    ]


def test_relief_has_a_bar_values_to_hover_and_any_extent():
    data = bokeh.relief(f := figure(), Z, dx=30).data_source.data
    assert (f.right[0].color_mapper.low, f.right[0].color_mapper.high) == (Z.min(), Z.max())
    assert_array_equal(data["value"][0], Z[::-1])
    renderer = bokeh.relief(f := figure(), Z, extent=(9, 0, 8, 0), colorbar=False)
    assert (renderer.glyph.x, renderer.glyph.dw, f.right) == (0, 9, [])
    pixels = renderer.data_source.data["image"][0][..., None].view(np.uint8)
    assert np.abs(pixels - 255 * shade_relief(Z)[:, ::-1]).max() <= 0.501
    assert "value" not in bokeh.relief(figure(), Z, drape=np.ones((8, 9, 3))).data_source.data


def test_plotly_and_altair_take_a_palette():
    colors = palette("cet_linear_kry")
    scale = px.imshow(Z, color_continuous_scale=colors).layout.coloraxis.colorscale
    assert tuple(color for _, color in scale) == colors
    chart = (
        alt.Chart(alt.Data(values=[{"z": 1}]))
        .mark_rect()
        .encode(alt.Color("z:Q", scale=alt.Scale(range=colors)))
    )
    assert tuple(chart.to_dict()["encoding"]["color"]["scale"]["range"]) == colors


def test_hover_shows_the_value_with_its_name_and_unit():
    import xarray as xr
    from bokeh.models import HoverTool

    heights = xr.DataArray(np.eye(3), attrs={"long_name": "height", "units": "m"})
    for plot, options in (figure(tools="hover"), {}), (figure(), {"hover": True}):
        bokeh.relief(plot, heights, **options)
        assert [tool.tooltips[-1][0] for tool in plot.select(HoverTool)] == ["height (m)"]


def test_a_time_axis_is_in_bokehs_milliseconds():
    days = np.arange("2020-01-01", "2020-01-09", dtype="datetime64[D]").astype("datetime64[ns]")
    data = xr.DataArray(Z, {"time": days, "x": np.arange(9.0)}, ("time", "x"))
    plot = figure()
    glyph = bokeh.relief(plot, data).glyph
    assert np.datetime64(int(glyph.y), "ms") == np.datetime64("2019-12-31T12:00")
    assert glyph.dh == 8 * 86_400_000
    assert isinstance(plot.yaxis[0].formatter, DatetimeTickFormatter)
