"""Units, axes and titles are worded as the data declares them."""

import numpy as np
import pandas as pd
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from hypothesis import given, strategies as st

from cetmaps._raster import sources
from cetmaps._raster.labels import axis_labels, panel_titles, quantity_label, typeset_unit


@pytest.mark.parametrize(
    ("unit", "written"),
    [
        ("m s**-1", "m s⁻¹"),
        ("kg/m^2/s", "kg m⁻² s⁻¹"),
        ("mm per day", "mm day⁻¹"),
        ("1/s", "s⁻¹"),
        ("W.m-2", "W m⁻²"),
        ("m2 s-2", "m² s⁻²"),
        ("J K-1", "J K⁻¹"),
        ("K^2", "K²"),
        ("degrees Celsius", "°C"),
        ("deg C/decade", "°C decade⁻¹"),
        ("degK", "K"),
        ("degrees", "°"),
        ("Meters", "m"),
        ("meter2 second-1", "m² s⁻¹"),
        ("1e-3", "10⁻³"),
        ("1e-6 s-1", "10⁻⁶ s⁻¹"),
        ("um", "µm"),
        ("uM", "µM"),
        ("ug/m3", "µg m⁻³"),
        ("unknown", ""),
    ],
)
def test_known_units_are_typeset(unit, written):
    assert typeset_unit(unit) == written


@pytest.mark.parametrize(
    "unit",
    [
        *["mGal", "nA", "NA", "UM", "mM", "Mm", "kg CO2 m-2", "gCO2", "mol N2 m-2", "mg PO4/L"],
        *["m NAVD88", "m EGM96", "USD2015", "m a.s.l", "a.u", "C14", "W/m2 K", "0.01 K", "mm/3hr"],
        *["m-2.5", "1e-3 widgets", "m of water equivalent", "days since 2000-01-01"],
    ],
)
def test_other_units_are_left_alone(unit):
    assert typeset_unit(unit) == unit


@given(st.text("mMsKuC2", max_size=4), st.sampled_from(["m-2", "s"]))
def test_one_unknown_word_keeps_a_whole_unit_as_it_is(word, known):
    unit = f"{known} q{word}/um"
    assert typeset_unit(unit) == unit


def test_a_unit_is_not_written_twice():
    assert quantity_label("Topography [m]", "m") == "Topography (m)"
    assert quantity_label("", "nT") == "nT"


@pytest.mark.parametrize(
    ("values", "titles"),
    [
        (pd.to_datetime(["2020-01-01", "2020-02-01"]), ["2020-01-01", "2020-02-01"]),
        (
            pd.to_datetime(["2020-01-01 00:00", "2020-01-01 06:00"]),
            ["2020-01-01 00:00", "2020-01-01 06:00"],
        ),
        (pd.to_timedelta([0, 6], "h"), ["step = 0 h", "step = 6 h"]),
        (["DJF", "JJA"], ["DJF", "JJA"]),
        (np.float32([-0.1, 850]), ["step = −0.1", "step = 850"]),
    ],
)
def test_panel_titles(values, titles):
    if hasattr(values, "as_unit"):  # older xarray warns about any other unit
        values = values.as_unit("ns")
    assert panel_titles(xr.DataArray(values, dims="step", name="step")) == titles


def on_axes(y, x):
    """Return a field on two axes, each a name, a first value, a step and a unit."""
    coords = {
        name: (name, first + step * np.arange(20), {"units": unit} if unit else {})
        for name, first, step, unit in (y, x)
    }
    return xr.DataArray(np.eye(20), coords, list(coords))


def labels_of(array, **options):
    return axis_labels(sources.read("data", array, True, False), **options)


@pytest.mark.parametrize(
    ("y", "x", "texts"),
    [
        (("depth", 0, 100, "m"), ("distance", 0, 10, "km"), ["distance (km)", "depth (m)"]),
        (("depth", 0, 100, "m"), ("distance", 0, 1e4, "m"), ["distance (km)", "depth (m)"]),
        (("y", 0, 1000, "m"), ("x", 0, 1, "km"), ["x (km)", "y (m)"]),
        (("channel", 0, 1, None), ("offset", 0, 1, "m"), ["offset (m)", "channel"]),
        (("frequency", 0, 10, "Hz"), ("range", 0, 1, "km"), ["range (km)", "frequency (Hz)"]),
        (("omega", 33, 0.1, "deg"), ("two_theta", 68, 0.1, "deg"), ["two theta (°)", "omega (°)"]),
        (("y", 0, 0.5, "um"), ("x", 0, 0.5, "um"), ["x (µm)", "y (µm)"]),
        (("y", 4e6, 30, "m"), ("x", 5e4, 30, "m"), ["x (km)", "y (km)"]),
        (("z", 0, 1, "nm"), ("path_coordinate", 0, 1, "nm"), ["path coordinate (nm)", "z (nm)"]),
        (("y", 4e6, 1, "m"), ("x", 5e5, 1, "m"), ["x (m)", "y (m)"]),
    ],
)
def test_each_axis_has_its_own_name_and_unit(y, x, texts):
    labels = labels_of(on_axes(y, x), kilometers=True)
    assert [label.text for label in labels] == texts
    assert not any(label.hemispheres for label in labels)
    for label, (*_, unit) in zip(labels, (x, y), strict=True):
        assert label.unit == (1000 if unit == "m" and "(km)" in label.text else 1)


def test_a_crs_names_its_axes_and_their_unit():
    array = on_axes(("y", 4e6, 100, None), ("x", 5e5, 100, None))
    for crs, unit in (32616, "km"), (2227, "ft"):
        labels = labels_of(array.rio.write_crs(crs), kilometers=True)
        assert [label.text for label in labels] == [f"easting ({unit})", f"northing ({unit})"]
    labels = labels_of(array.rio.write_crs(32616), plain=True)
    assert [label.text for label in labels] == ["x (m)", "y (m)"]
