import copy
import pickle
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
import seaborn as sns
import xarray as xr
from matplotlib.colors import Normalize
from numpy.testing import assert_allclose
from support import cursor_text, levels_apart, rendered_at

from cetmaps import CyclicNorm, cm, cyclic_norm, diverging_norm

DATA = np.linspace(-2.1, 9.3, 12).reshape(3, 4)
NORMS = {
    "symmetric": (cm.D1, partial(diverging_norm, 2)),
    "two slopes": (cm.D1, partial(diverging_norm, 0, symmetric=False)),
    "cyclic": (cm.C2, cyclic_norm),
    "turned": (cm.C2, partial(cyclic_norm, np.pi, shift=0.3, start=-1)),
}
ROWS, COLUMNS = np.indices(DATA.shape).reshape(2, -1)


def heatmap(ax, **style):
    sns.heatmap(DATA, ax=ax, **style)
    return ax.collections[0]


DRAW = {
    "imshow": lambda ax, **style: ax.imshow(DATA, **style),
    "pcolormesh": lambda ax, **style: ax.pcolormesh(DATA, shading="nearest", **style),
    "scatter": lambda ax, **style: ax.scatter(COLUMNS, ROWS, 200, DATA.ravel(), **style),
    "xarray": lambda ax, **style: xr.DataArray(DATA).plot(ax=ax, **style),
    "heatmap": heatmap,
}


def assert_true_colors(bar, cmap, norm):
    low, high = sorted(bar.long_axis.get_view_interval())
    values = low + np.linspace(0.02, 0.98, 41) * (high - low)
    points = np.column_stack([np.full(41, 0.5), values])
    points = points if bar.orientation == "vertical" else points[:, ::-1]
    screen = bar.ax.transData.transform(points)
    assert_allclose(np.diff(screen, 2, axis=0), 0, atol=1e-6)
    # A screen pixel spans up to two entries of the map.
    near = cmap(norm(values[:, None] + np.linspace(-1, 1, 9) * (high - low) / 250))[..., :3] * 255
    assert np.abs(rendered_at(bar.ax, points)[:, None] - near).max(axis=2).min(axis=1).max() <= 2


@pytest.mark.parametrize("draw", DRAW)
@pytest.mark.parametrize("kind", NORMS)
def test_pixels_of_artist_and_colorbar(kind, draw):
    cmap, norm = NORMS[kind][0], NORMS[kind][1]()
    figure, ax = plt.subplots()
    artist = DRAW[draw](ax, cmap=cmap, norm=norm)
    bar = artist.colorbar or figure.colorbar(artist)
    points = np.column_stack([COLUMNS, ROWS]) + 0.5 * (draw == "heatmap")
    assert levels_apart(rendered_at(ax, points), cmap(norm(DATA.ravel()))[:, :3]) <= 1
    assert_true_colors(bar, cmap, norm)
    if isinstance(norm, CyclicNorm):
        assert bar.ax.get_ylim() == pytest.approx((norm.start, norm.start + norm.period))
    else:
        assert norm(norm.reference) == 0.5


@pytest.mark.parametrize("kind", NORMS)
def test_contourf(kind):
    cmap, norm = NORMS[kind][0], NORMS[kind][1]()
    figure, ax = plt.subplots()
    contours = ax.contourf(DATA, np.arange(-3, 11), cmap=cmap, norm=norm)
    middles = np.arange(-3, 10) + 0.5
    assert_allclose(contours.get_facecolor(), cmap(norm(middles)))
    drawn = rendered_at(figure.colorbar(contours).ax, [(0.5, value) for value in middles])
    assert levels_apart(drawn, cmap(norm(middles))[:, :3]) <= 1


def test_xarray_contours_cover_cyclic_data_of_any_range():
    contours = xr.DataArray(DATA).plot.contourf(cmap="cet_C2", norm=cyclic_norm())
    assert contours.levels[0] <= DATA.min() < DATA.max() <= contours.levels[-1]


@pytest.mark.parametrize(
    ("norm", "labels"),
    [
        (cyclic_norm(), "0 π/2 π 3π/2 2π"),
        (cyclic_norm(start=-np.pi), "−π −π/2 0 π/2 π"),
        (cyclic_norm(np.pi, shift=0.25), "0 π/4 π/2 3π/4 π"),
        (cyclic_norm(360, start=-180), "−180 −90 0 90 180"),
        (cyclic_norm(24, start=1), "6 12 18 24"),
    ],
)
def test_cyclic_ticks(norm, labels):
    figure, ax = plt.subplots()
    bar = figure.colorbar(plt.cm.ScalarMappable(norm, "cet_C2"), ax=ax, orientation="horizontal")
    assert_true_colors(bar, cm.C2, norm)
    assert [label.get_text() for label in bar.ax.get_xticklabels()] == labels.split()


def test_own_ticks_survive_and_the_bar_follows_changes():
    image = plt.imshow(DATA, cmap="cet_C2", norm=cyclic_norm())
    bar = plt.colorbar(image, ticks=[1, np.pi])
    image.set(cmap="cet_C1", clim=(1, 2))
    assert_true_colors(bar, cm.C1, cyclic_norm())
    assert [label.get_text() for label in bar.ax.get_yticklabels()] == ["1", "π"]
    for norm, limits in [
        (cyclic_norm(24), (0, 24)),
        (Normalize(-5, 5), (-5, 5)),
        (cyclic_norm(2), (0, 2)),
    ]:
        image.set_norm(norm)
        assert bar.ax.get_ylim() == limits
        assert_true_colors(bar, cm.C1, norm)
    bar.remove()
    image.set_norm(Normalize(0, 1))
    assert image.colorbar is None


def test_an_unreachable_colorbar_is_told():
    with pytest.warns(UserWarning, match="cannot reach this colorbar"):
        plt.gca().set_yscale(cyclic_norm()._scale)


@pytest.mark.parametrize("value", [np.nan, 0, 5, 1e-30])
@pytest.mark.parametrize("kind", NORMS)
def test_constant_and_missing_data(kind, value):
    cmap, norm = NORMS[kind][0], NORMS[kind][1]()
    image = plt.imshow(np.full((2, 2), value), cmap=cmap, norm=norm)
    assert_true_colors(plt.colorbar(image), cmap, norm)
    text = cursor_text(image, 0, 0).strip("[]")
    assert text == "" if np.isnan(value) else float(text) == pytest.approx(value, abs=0.01)


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
@pytest.mark.parametrize("kind", NORMS)
def test_copies(kind, clone):
    norm = plt.imshow(DATA, norm=NORMS[kind][1]()).norm
    plt.colorbar()
    expected, twin = norm(DATA), clone(norm)
    assert_allclose(twin(DATA), expected)
    limits = norm.vmin, norm.vmax
    twin.vmax = 99
    assert (twin.vmax, norm.vmin, norm.vmax) == (99, *limits)
    assert_allclose(norm(DATA), expected)
