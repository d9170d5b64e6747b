"""Each option of `shade_relief` gives the same pixels in every front end."""

import inspect
import io

import holoviews as hv
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from bokeh.plotting import figure
from matplotlib.colors import LogNorm, Normalize
from PIL import Image
from support import jacksboro, levels_apart, pixels, save_raster

import cetmaps
from cetmaps import cyclic_norm, diverging_norm, shade_relief
from cetmaps._cli.main import main

hv.extension("bokeh")
Z = jacksboro()[100:140, 100:150].astype("f4")
FADE = np.linspace(0.1, 1, Z.size, dtype="f4").reshape(Z.shape)


def grid(values, cell=30):
    y, x = (cell * (np.arange(n) + 0.5) for n in values.shape)
    coords = {"y": ("y", 4e6 - y, {"units": "m"}), "x": ("x", 5e5 + x, {"units": "m"})}
    return xr.DataArray(values, coords, ("y", "x"))


# Each option, and the others that it needs in order to show.
OPTIONS = {
    "cmap": {"cmap": "cet_L4"},
    "norm": {"norm": diverging_norm(500)},
    "drape": {"drape": FADE},
    "resampling": {"resampling": "nearest", "drape": FADE[::2, ::2] * Z[::2, ::2]},
    "amplitude": {"amplitude": Z},
    "coherence": {"coherence": FADE},
    "toward": {"toward": "white", "coherence": FADE},
    "vmin": {"vmin": 600},
    "vmax": {"vmax": 600},
    "robust": {"robust": True},
    "amplitude_limits": {"amplitude_limits": (100, 700), "amplitude": Z},
    "tone": {"tone": "bright"},
    "shadows": {"shadows": True, "altitude": 10},
    "generalize": {"generalize": 4},
    "shade": {"shade": FADE},
    "ambient": {"ambient": 0.5},
    "azimuth": {"azimuth": 100},
    "altitude": {"altitude": 20},
    "dx": {"dx": 90},
    "dy": {"dy": 10, "dx": 90},
    "vert_exag": {"vert_exag": 3},
}
COMMON = {"cmap": "cet_linear_gow_65_90", "tone": "deep"}  # the accessor has other defaults


def located(options):
    return {
        name: grid(value, 30 * len(Z) // len(value)) if isinstance(value, np.ndarray) else value
        for name, value in options.items()
    }


def saved(image):
    image.write_png(file := io.BytesIO())
    return np.asarray(Image.open(file))


def in_arrays(options, _=None):
    return shade_relief(grid(Z), **located(options), bytes=True).values


def in_matplotlib(options, _):
    return saved(cetmaps.plot.relief(grid(Z), **located(options)))


def in_the_accessor(options, _):
    return saved(grid(Z).cet.relief(**located(options)))


def in_bokeh(options, _):
    words = cetmaps.bokeh.relief(figure(), grid(Z), **located(options)).data_source.data["image"]
    return words[0][::-1, :, None].view(np.uint8)


def in_holoviews(options, _):
    grids = {n: v for n, v in located(options).items() if isinstance(v, xr.DataArray)}
    # All dimensions of an Image lie on one grid, so here the caller has to resample.
    grids = {n: v.reindex_like(grid(Z), method="nearest") for n, v in grids.items()}
    image = hv.Image(xr.Dataset({"z": grid(Z), **grids}), ["x", "y"], ["z", *grids])
    return pixels(cetmaps.holoviews.relief(image, **options | {name: name for name in grids}))


def flags(options, folder):
    from rasterio import Affine

    words = []
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if isinstance(value, np.ndarray):
            cell = 30 * len(Z) // len(value)
            place = Affine(cell, 0, 5e5, 0, -cell, 4e6)
            words += [flag, save_raster(folder / f"{name}.tif", value, transform=place)]
        elif name == "norm":
            words += ["--center", value.reference]
        else:
            words += [flag] if value is True else [flag, *np.ravel(value)]
    return list(map(str, words))


def on_the_command_line(options, folder, command="relief"):
    files = save_raster(folder / "z.tif", Z), "-o", folder / "out.png"
    assert main([command, *map(str, files), *flags(options, folder)]) == 0
    return np.asarray(Image.open(folder / "out.png"))


def test_every_option_is_compared():
    # `origin` is for grids without coordinates, and `bytes` only chooses the type of an array.
    assert {*OPTIONS, "z", "origin", "bytes"} == set(inspect.signature(shade_relief).parameters)


@pytest.mark.parametrize("name", OPTIONS)
def test_an_option_changes_the_picture_alike_in_every_front_end(name, tmp_path):
    options = COMMON | OPTIONS[name]
    expected = in_arrays(options)
    without = COMMON | {key: value for key, value in OPTIONS[name].items() if key != name}
    assert levels_apart(expected, in_arrays(without)) > 2
    for front_end in in_matplotlib, in_the_accessor, in_bokeh, in_holoviews, on_the_command_line:
        assert levels_apart(front_end(options, tmp_path), expected) <= 1, front_end.__name__


@pytest.mark.parametrize("name", [name for name in OPTIONS if name not in ("drape", "resampling")])
def test_a_finished_figure_takes_each_option_in_python_and_in_the_shell(name, tmp_path):
    options = COMMON | {"vmin": 300, "vmax": 900} | OPTIONS[name]  # else it would choose a scale
    if name in ("norm", "robust"):
        options = COMMON | OPTIONS[name]
    image = cetmaps.plot.auto(grid(Z), kind="magnitude", relief=True, **located(options))
    assert levels_apart(saved(image), in_arrays(options)) <= 1
    on_the_command_line(options | {"relief": True, "dpi": 30}, tmp_path, "plot")
    assert levels_apart(saved(plt.gci()), in_arrays(options)) <= 1


def test_limits_that_contradict_a_norm_are_reported_and_leave_it_unchanged():
    norm = Normalize(0, 1000)
    with pytest.warns(UserWarning, match="vmin=500 takes the place of the norm's own vmin, 0"):
        picture = shade_relief(Z, norm=norm, vmin=500)
    assert (norm.vmin, levels_apart(picture, shade_relief(Z, vmin=500, vmax=1000))) == (0, 0)
    with pytest.warns(UserWarning, match="vmin=0 has no effect"):
        shade_relief(Z, norm=diverging_norm(500, levels=[400, 500, 600]), vmin=0)


def test_limits_beside_a_cyclic_norm_are_reported():
    with pytest.warns(UserWarning, match="CyclicNorm has no limits, so leave out vmin and vmax"):
        picture = shade_relief(Z, norm=cyclic_norm(360), vmin=0, vmax=90)
    assert levels_apart(picture, shade_relief(Z, norm=cyclic_norm(360))) == 0


@pytest.mark.parametrize("options", [{"levels": 6}, {"scale": "asinh"}])
def test_a_limit_beside_an_unscaled_norm_is_as_if_given_to_it(options):
    beside = shade_relief(Z, "cet_D1", diverging_norm(500, **options), vmax=612.5)
    inside = shade_relief(Z, "cet_D1", diverging_norm(500, vmax=612.5, **options))
    assert levels_apart(beside, inside) == 0


@pytest.mark.parametrize("name", ["azimuth", "altitude", "vert_exag", "dx", "generalize"])
def test_an_option_of_the_light_beside_the_callers_shade_is_reported(name):
    with pytest.warns(UserWarning, match=f"leave out {name}"):
        shade_relief(Z, shade=FADE, **{name: 30})


def test_the_name_of_a_scale_is_a_norm():
    z = Z - Z.min()  # its zero has no logarithm
    assert levels_apart(shade_relief(z, norm="log"), shade_relief(z, norm=LogNorm())) == 0
    assert levels_apart(saved(cetmaps.plot.relief(z, norm="log")), shade_relief(z, norm="log")) <= 1
