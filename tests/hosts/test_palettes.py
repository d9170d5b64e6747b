"""Any norm gives matplotlib's colours in Bokeh and HoloViews, or is refused."""

from types import SimpleNamespace

import holoviews as hv
import hvplot.xarray  # noqa: F401
import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr
from bokeh.models import LogColorMapper
from hypothesis import given, settings, strategies as st
from matplotlib.colors import BoundaryNorm, PowerNorm, SymLogNorm, to_rgba_array
from matplotlib.figure import Figure
from support import levels_apart, table

from cetmaps import bokeh, cyclic_norm, diverging_norm, equalized_norm, holoviews as ops

hv.extension("bokeh", "matplotlib")
VIRIDIS = mpl.colormaps["viridis"]
RAIN = [0, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500]
edges = st.sets(st.integers(-999, 999), min_size=3, max_size=9).map(lambda e: np.sort([*e]) / 10)
sizes = st.floats(2, 1e6)
norms = st.one_of(
    st.builds(
        BoundaryNorm, edges, st.just(256), extend=st.sampled_from(["neither", "both", "max"])
    ),
    st.builds(lambda e: diverging_norm(0, levels=e), edges),
    st.builds(lambda s: SymLogNorm(1, vmin=-s, vmax=s), sizes),
    st.builds(lambda s, g: PowerNorm(g, 0, s), sizes, st.floats(0.3, 3)),
    st.builds(
        lambda s, k, n: diverging_norm(1, s, scale=k, levels=n),
        sizes,
        st.sampled_from(["log", "asinh"]),
        st.sampled_from([None, 7]),
    ),
    st.builds(
        lambda s, n: equalized_norm(levels=n).fit(np.geomspace(1, s, 99)),
        sizes,
        st.sampled_from([None, 5]),
    ),
)


def entry(rgba):
    return np.abs(np.asarray(rgba)[:, None] - table(VIRIDIS)).sum(axis=-1).argmin(axis=1)


def values_for(norm):
    inside = getattr(norm, "boundaries", None)
    inside = (
        np.ma.getdata(norm.inverse(np.linspace(0.001, 0.999, 97)))
        if inside is None
        else np.r_[inside[:-1] + np.diff(inside) * 0.01, inside[1:] - np.diff(inside) * 0.01]
    )
    return np.r_[inside, norm.vmax + 1, norm.vmin / 2 if norm.vmin > 0 else norm.vmin - 1]


def as_bokeh_colours(mapper, values):
    warp = np.log if isinstance(mapper, LogColorMapper) else np.asarray
    low, high, palette = warp(mapper.low), warp(mapper.high), list(mapper.palette)
    rows = np.floor((warp(values) - low) / (high - low) * len(palette)).clip(-1, len(palette))
    colors = [mapper.low_color or palette[0], *palette, mapper.high_color or palette[-1]]
    return to_rgba_array([colors[int(row) + 1] for row in rows])


@settings(max_examples=30)
@given(norms)
def test_within_one_entry_or_refused(norm):
    values = values_for(norm)
    expected = entry(VIRIDIS(norm(values)))
    options = ops.opts(VIRIDIS, norm)
    image = hv.Image(np.array([values] * 2)).opts(backend="matplotlib", **options)
    artist = hv.render(image, "matplotlib").axes[0].images[0]
    assert np.abs(entry(artist.to_rgba(values)) - expected).max() <= 1
    if "hooks" in options:
        with pytest.raises(ValueError, match="too uneven"):
            bokeh.color_mapper(VIRIDIS, norm)
    else:
        assert (
            np.abs(
                entry(as_bokeh_colours(bokeh.color_mapper(VIRIDIS, norm), values)) - expected
            ).max()
            <= 1
        )


def test_hard_norms_in_chromium(screenshot):
    values = np.array([-2e6, -1e5, -5, -1, 0, 0.05, 0.1, 0.15, 1, 3, 5, 499, 1e4, 2e6])
    grid = xr.DataArray([values] * 2, {"y": [0, 1], "x": np.arange(14)}, name="z")
    norms = [SymLogNorm(1.3, vmin=-1e6, vmax=1.7e6), BoundaryNorm(RAIN, 256, extend="both")]
    frame, figures = {"xlim": (-0.5, 13.5), "ylim": (-0.5, 1.5), "colorbar": True}, []
    for norm in norms:
        points = hv.Points((grid.x, 0.5 + 0 * values, values), vdims="z")
        figures += [
            grid.hvplot.image(**frame).opts(**ops.opts(VIRIDIS, norm), backend="bokeh"),
            points.opts(**ops.opts(VIRIDIS, norm, color="z"), **frame, size=8, backend="bokeh"),
        ]
    figures = [hv.render(figure, "bokeh") for figure in figures]
    sectors = cyclic_norm(7, levels=[0.1, 3, 4.5])
    figures.append(type(figures[0])(x_range=frame["xlim"], y_range=frame["ylim"]))
    source = {"x": np.arange(14), "z": values}
    figures[-1].scatter(
        "x", 0.5, size=8, color=bokeh.cyclic_cmap("z", VIRIDIS, sectors), source=source
    )
    for norm, picture in zip(
        [*np.repeat(norms, 2), sectors], screenshot(figures, 280, 200), strict=True
    ):
        assert levels_apart(picture[100, 10::20], VIRIDIS(norm(values))[:, :3]) <= 1


@pytest.mark.parametrize("symmetric", [True, False])
def test_filled_contours_of_hvplot_use_the_whole_map(symmetric):
    field = xr.DataArray(
        np.linspace(-2, 6, 400).reshape(20, 20), {"y": range(20), "x": range(20)}, name="z"
    )
    options = ops.opts("cet_D1", diverging_norm(0, symmetric=symmetric), data=field)
    palette = (
        hv.render(field.hvplot.contourf(levels=8, **options), "bokeh")
        .renderers[0]
        .glyph.fill_color.transform.palette
    )
    assert (len(palette), palette[0], palette[-1]) == (8, options["cmap"][0], options["cmap"][-1])


CONTOURED = xr.DataArray(
    np.linspace(-1, 3, 400).reshape(20, 20), {"y": range(20), "x": range(20)}, name="z"
)


@pytest.mark.parametrize("backend", ["bokeh", "matplotlib"])
@pytest.mark.parametrize("levels", [8, [-1, -0.1, 0, 0.3, 3]])
@pytest.mark.parametrize(
    "norm",
    [
        None,
        diverging_norm(0, 3),
        diverging_norm(0, vmin=-1, vmax=3, symmetric=False),
        diverging_norm(0, 3, scale="asinh"),
        diverging_norm(0, levels=[-0.6, 0, 0.9, 2.1], extend="both"),
    ],
    ids=["none", "symmetric", "two slopes", "asinh", "classes"],
)
def test_filled_contours_get_the_colours_of_matplotlibs(norm, levels, backend):
    if backend == "bokeh":
        contours = CONTOURED.hvplot.contourf(levels=levels, symmetric=False)
    else:
        contours = hv.operation.contours(hv.Image(CONTOURED), levels=levels, filled=True)
    figure = hv.render(contours.opts(**ops.opts(VIRIDIS, norm), backend=backend), backend)
    middles = contours.dimension_values("z", expanded=False)
    if backend == "bokeh":
        drawn = as_bokeh_colours(figure.renderers[0].glyph.fill_color.transform, middles)
    else:
        drawn = figure.axes[0].collections[0].to_rgba(middles)
    edges = [contours.vdims[0].range[0]]
    for middle in middles:
        edges.append(2 * middle - edges[-1])
    expected = Figure().subplots().contourf(CONTOURED, edges, cmap=VIRIDIS, norm=norm)
    assert np.abs(entry(drawn) - entry(expected.get_facecolor())).max() <= 1


def test_hvplots_own_call_complains_only_where_it_drops_an_option_that_matters(caplog):
    options = ops.opts(VIRIDIS, diverging_norm(0, 3))
    CONTOURED.hvplot.image(**options)
    assert not caplog.text
    CONTOURED.hvplot.contourf(**options)
    assert "write contourf(...).opts(**options)" in caplog.text


def test_a_hook_that_finds_nothing_to_recolour_says_so():
    (hook,) = ops.opts(VIRIDIS, SymLogNorm(1, vmin=-1e9, vmax=1e9))["hooks"]
    with pytest.warns(UserWarning, match="cannot apply this very uneven norm to Curve"):
        hook(SimpleNamespace(handles={}), hv.Curve([]))


def test_a_coast_stays_on_zero():
    norm = diverging_norm(0, vmin=-10_723.4, vmax=6_071.9, symmetric=False)
    mapper, shore = bokeh.color_mapper("cet_hinged_land_sea", norm), np.array([-0.01, 0.01])
    expected = mpl.colormaps["cet_hinged_land_sea"](norm(shore))
    assert levels_apart(as_bokeh_colours(mapper, shore), expected) <= 0.5


@pytest.mark.parametrize("vmin", [-100, -1400])
def test_a_two_slope_bar_has_labels_on_both_sides(vmin):
    bar = bokeh.color_bar("cet_D1", diverging_norm(0, vmin=vmin, vmax=2205, symmetric=False))
    labels = list(bar.major_label_overrides.values())
    assert 0 < labels.index("0") < len(labels) - 1


def test_bars_of_bent_norms_are_ticked_at_their_values():
    bar = bokeh.color_bar("cet_D1", diverging_norm(0, levels=[-1, 0, 10, 100]))
    assert (len(bar.color_mapper.palette), bar.major_label_overrides) == (
        3,
        {0: "−1", 1: "0", 2: "10", 3: "100"},
    )
    labels = bokeh.color_bar("cet_D1", diverging_norm(1, 100, scale="log")).major_label_overrides
    assert {round(place): text for place, text in labels.items()}.items() >= {
        64: "0.1",
        128: "1",
    }.items()
