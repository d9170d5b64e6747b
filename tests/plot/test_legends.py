import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import levels_apart, rendered_at

from cetmaps import TERNARY_BASIS, colorize, cyclic_norm, list_cmaps, plot


@pytest.mark.parametrize(
    ("norm", "options", "labels", "directions"),
    [
        (cyclic_norm(), {}, "0 π/2 π 3π/2", [0, 90, 180, 270]),
        (cyclic_norm(start=-np.pi), {"ticks": "degrees"}, "−180° −90° 0° 90°", [180, 270, 0, 90]),
        (cyclic_norm(360), {"convention": "compass"}, "0° 90° 180° 270°", [90, 0, 270, 180]),
        (cyclic_norm(np.pi, shift=0.25), {}, "0 π/4 π/2 3π/4 π", [0, 45, 90, 135, 180]),
        (
            cyclic_norm(180),
            {"convention": "compass", "ticks": "pi"},
            "0 π/4 π/2 3π/4 π",
            [90, 45, 0, -45, -90],
        ),
        (cyclic_norm(24), {"convention": "compass"}, "0 6 12 18", [90, 0, 270, 180]),
    ],
)
def test_each_label_stands_by_its_values_colour(norm, options, labels, directions):
    ax = plot.color_wheel("cet_C2", norm, **options).axes
    assert [text.get_text() for text in ax.texts] == labels.split()
    places = np.array([complex(*text.xy) for text in ax.texts])
    np.testing.assert_allclose(places / abs(places), np.exp(1j * np.radians(directions)), atol=1e-9)
    inner = 0.8 * places[1:4]
    expected = colorize(norm.start + np.arange(1, 4) * norm.period / 4, "cet_C2", norm)[:, :3]
    assert levels_apart(rendered_at(ax, np.c_[inner.real, inner.imag]), expected) < 6


def test_amplitude_runs_along_the_radius():
    ax = plot.color_wheel(amplitude=True).axes
    expected = colorize([np.pi / 2] * 2, "cet_C2", cyclic_norm(), coherence=[0.2, 0.9])[:, :3]
    assert levels_apart(rendered_at(ax, [(0, 0.2), (0, 0.9)]), expected) < 3


def test_ternary_legends_corners_are_the_basis():
    ax = plot.ternary_legend(["K", "Th", "U"]).axes
    assert [text.get_text() for text in ax.texts] == ["K", "Th", "U"]
    assert (
        levels_apart(rendered_at(ax, [0.96 * np.array(t.xy) for t in ax.texts]), TERNARY_BASIS) < 9
    )


def test_swatches_name_every_map():
    names = [text.get_text() for text in plot.swatches().axes.texts[::2]]
    assert sorted(names) == sorted(list_cmaps())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.color_wheel(ax=plt.subplot(projection="polar")), "ordinary axes"),
        (lambda: plot.ternary_legend("rgb"), "three bands"),
        (lambda: plot.swatches("cyclic", "linear"), "no map has all"),
        (lambda: plot.lab_path("jet", ax=plt.gca()), "three-dimensional"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
