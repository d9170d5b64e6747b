"""``cetmaps plot``."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pypdfium2
import pytest
import rioxarray  # noqa: F401
import xarray as xr
from support import jacksboro


@pytest.fixture
def survey(cli):
    dem = jacksboro()[:60, :80]
    coords = {"lat": 36.7 - np.arange(60) / 1200, "lon": -84.4 + np.arange(80) / 1200}
    heights = xr.DataArray(dem, coords, attrs={"units": "m"})
    gravity = (heights - 500.0).assign_attrs(long_name="gravity anomaly", units="mGal")
    rain = xr.concat([heights / 9, heights / 5], xr.DataArray([1, 2], dims="month"))
    rain.attrs = {"units": "mm/day"}
    xr.Dataset({"elevation": heights, "gravity": gravity, "rain": rain}).to_netcdf("survey.nc")
    bands = xr.concat([heights + 9 * n * heights % 50 for n in range(5)], "band")
    bands.rename(lat="y", lon="x").rio.write_crs(4326).rio.to_raster("bands.tif")
    heights.rename(lat="y", lon="x").rio.write_crs(4326).rio.to_raster("dem.tif")


pytestmark = pytest.mark.usefixtures("survey")


def test_it_says_what_it_chose_and_keeps_text_as_text(cli):
    said = cli("plot survey.nc --variable gravity -o map.pdf").out
    assert said.count("\n") == 1
    assert all(part in said for part in ("anomaly", "--kind", "cet_diverging_bwr", "--relief"))
    text = pypdfium2.PdfDocument("map.pdf")[0].get_textpage().get_text_bounded()
    assert "gravity anomaly (mGal)" in text
    assert b"/Type3" not in Path("map.pdf").read_bytes()
    assert Path("map.pdf").stat().st_size < 300_000

    assert "height" in cli("plot dem.tif -o map.svg --label 'Height above sea'").out
    assert ">Height above sea<" in Path("map.svg").read_text("utf-8")


def test_a_width_alone_gets_the_height_that_fits(cli):
    cli("plot dem.tif -o map.png --size 3.5 --dpi 100")
    picture = plt.imread("map.png")
    inked = np.flatnonzero((picture[..., :3] < 1).any(axis=(1, 2)))
    assert picture.shape[1] == 350
    assert len(picture) - np.ptp(inked) < 30


def test_the_size_and_the_resolution(cli):
    cli("plot dem.tif -o map.png --size 3.5 3 --dpi 60 --no-relief --kind magnitude")
    assert plt.imread("map.png").shape[:2] == (180, 210)


def test_drapes_bands_panels_and_projections(cli):
    def plot(arguments):
        return cli(f"plot {arguments} -o map.svg --dpi 40").out

    assert "shaded (--no-relief)" in plot("survey.nc --variable gravity --relief dem.tif")
    assert "period 360" in plot("survey.nc --variable rain --band 2 --kind angle")
    plot("bands.tif --band 5 3 1")
    assert ">band 5<" in Path("map.svg").read_text("utf-8")
    plot("survey.nc --variable rain --col month --projection mercator")
    assert ">month = 2<" in Path("map.svg").read_text("utf-8")


def test_overlays_take_files_or_other_variables(cli):
    with xr.open_dataset("survey.nc") as survey:
        survey.assign(high=survey.elevation > 500).to_netcdf("more.nc")
    overlays = "--contourf --contour dem.tif --contour-levels 450,600 --stipple high --title Survey"
    cli(f"plot more.nc --variable rain --row month {overlays} --x lon --y lat -o map.svg")
    assert all(f">{text}<" in Path("map.svg").read_text("utf-8") for text in ("Survey", "450"))
    said = cli("plot more.nc --variable gravity --period 90 --amplitude elevation -o map.svg").out
    assert "period 90" in said
    assert ">elevation (m)<" in Path("map.svg").read_text("utf-8")


def test_compare_is_titled_by_its_files(cli):
    with xr.open_dataset("survey.nc") as survey:
        (survey + 1).to_netcdf("later.nc")
    assert "anomaly" in cli("compare survey.nc later.nc --variable gravity -o change.svg").out
    assert ">later − survey<" in Path("change.svg").read_text("utf-8")


def test_a_page_for_a_browser(cli):
    cli("plot survey.nc --variable gravity -o map.html")
    assert "gravity anomaly (mGal)" in Path("map.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("dem.tif -o map.tif", ".png, .pdf, .svg"),
        ("survey.nc -o map.png", "--variable"),
        ("survey.nc --variable rain -o map.png", "--col month"),
        ("bands.tif -o map.png", "--band"),
        ("bands.tif --band 1 2 -o map.png", "one band, or three"),
        ("dem.tif --projection flat -o map.png", "Robinson"),
        ("dem.tif --size 0 3 -o map.png", "--size"),
    ],
)
def test_mistakes_are_explained(cli, arguments, message):
    assert message in cli(f"plot {arguments}", 2).err
    assert not Path("map.png").exists()
