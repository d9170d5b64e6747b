"""Which kind a field is taken for, and how its labels are written."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from cetmaps._raster.labels import quantity_label, typeset_unit
from cetmaps.plot._kinds import Field, infer_kind, is_bearing, is_depth, period
from cetmaps.plot._labels import panel_titles


def field(low, high, name="", unit=None, standard_name="", **others):
    values = low + (high - low) * np.linspace(0, 1, 500) ** 1.1
    return Field(values, standard_name, (name,) if name else (), unit, **others)


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("height", field(-50, 900, "elevation", "m")),
        ("height", field(0, 900, "z", "metres")),
        ("height", field(10, 900, "sydney_dem")),
        ("height", field(-9, 90, "Height above geoid", "ft")),
        ("height", field(-9, 900, standard_name="surface_altitude", unit="m")),
        ("height", field(9, 900, standard_name="sea_floor_depth_below_geoid", unit="m")),
        ("height", field(-9e3, 5e3, standard_name="height_above_reference_ellipsoid")),
        ("magnitude", field(0, 900, "z")),
        ("magnitude", field(0, 9, "significant wave height", "m")),
        ("magnitude", field(5e3, 6e3, "z", "m", "geopotential_height")),
        ("magnitude", field(0, 2, "snow depth", "m")),
        ("magnitude", field(9, 400, "mixed layer depth", "m")),
        ("magnitude", field(0, 60, "slope of the DEM", "degrees")),
        ("magnitude", field(0, 60, "solar elevation", "degrees")),
        ("magnitude", field(-20, 30, "air temperature", "degC")),
        ("magnitude", field(-9, 30, "SST", "C")),
        ("magnitude", Field(np.r_[np.full(20, -1.8), np.linspace(0, 30, 80)])),
        ("magnitude", field(-30, 10, "backscatter", "dB")),
        ("magnitude", field(-250, -180, "Bouguer anomaly", "mGal")),
        ("magnitude", field(-1, 40, "chlorophyll")),
        ("magnitude", field(-180, 180, "longitude", "degrees_east")),
        ("magnitude", field(5, 60, "phase", "rad")),
        ("magnitude", field(0, 1, "phase fraction")),
        ("anomaly", field(-100, 80, "geoid height", "m")),
        ("anomaly", field(-2, 1, "sea surface height", "m")),
        ("anomaly", field(-2, 1, "mean dynamic topography", "m")),
        ("anomaly", field(-30, 5, "elevation change", "m")),
        ("anomaly", field(0.1, 5, "temperature anomaly", "degC")),
        ("anomaly", field(-3, 30, standard_name="eastward_wind", unit="m s-1")),
        ("anomaly", field(-9, 12, "air temperature", "K")),
        ("anomaly", field(-9, 12)),
        ("anomaly", field(-250, 20, "LOS velocity")),
        ("anomaly", field(-50, 900, "z", "nT")),
        ("magnitude", field(-0.5, 900, "ice velocity", "m/yr")),
        ("magnitude", field(0, 20, "absolute difference", "m")),
        ("magnitude", field(-2, 1.5, "log10 chlorophyll")),
        ("height", field(3, 90, "Digital Surface Model", "m")),
        ("height", field(3, 90, "HGT", "m")),
        ("angle", field(-np.pi, np.pi)),
        ("anomaly", field(-3.1, 3.1)),
        ("anomaly", Field(np.array([-2.0, -1, 3]), names=("elevation",), unit="m")),
        ("angle", field(200, 290, standard_name="wind_from_direction", unit="degree")),
        ("angle", field(0, 360, "aspect")),
        ("angle", field(-3.14, 3.14, "wrapped phase")),
        ("angle", field(-3.14, 3.14, unit="radians")),
        ("classes", Field(np.array([1.0, 4, 9]), names=("land cover",))),
        ("classes", Field(np.array([1.0, 2]), meanings={1: "ice", 2: "rock"})),
        ("magnitude", field(0, 1, "land mask")),
    ],
)
def test_the_kind(kind, data):
    assert infer_kind(data).kind == kind


def test_periods_bearings_and_depths():
    assert period(field(0, 350, "direction")) == 360
    assert period(field(0, 3, "direction", "degrees")) == 360
    assert period(field(0, 6, "direction")) == 2 * np.pi
    assert period(field(0, 179, "fibre orientation", "degrees")) == 180
    assert period(field(5, 11, "phase")) == period(field(-90, 500)) == 2 * np.pi
    assert period(field(0, 23, "phase", "hours")) == 24
    assert is_bearing(field(0, 360, unit="degrees_true"))
    assert not is_bearing(field(0, 360, "phase", "degrees"))
    assert is_depth(field(0, 4000, "bathymetry", "m"))
    assert not is_depth(field(-4000, 0, "depth", "m"))


@pytest.mark.parametrize(
    ("unit", "written"),
    [
        ("m s**-1", "m s⁻¹"),
        ("kg/m^2/s", "kg m⁻² s⁻¹"),
        ("mm per day", "mm day⁻¹"),
        ("1/s", "s⁻¹"),
        ("W.m-2", "W m⁻²"),
        ("m2 s-2", "m² s⁻²"),
        ("degrees Celsius", "°C"),
        ("degK", "K"),
        ("1e-3", "10⁻³"),
        ("1e-6 s-1", "10⁻⁶ s⁻¹"),
        ("mGal", "mGal"),
        ("unknown", ""),
        ("kg CO2 m-2", "kg CO2 m-2"),
        ("W/m2 K", "W/m2 K"),
        ("0.01 K", "0.01 K"),
        ("mm/3hr", "mm/3hr"),
        ("m of water equivalent", "m of water equivalent"),
        ("days since 2000-01-01", "days since 2000-01-01"),
    ],
)
def test_units_are_typeset_or_left_alone(unit, written):
    assert typeset_unit(unit) == written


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
