"""Grids as text: x, y, z tables, matrices and ASCII grids, as people and programs save them."""

import csv
import gzip
import io
import os
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import xarray as xr
from hypothesis import HealthCheck, given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import jacksboro, program, run, save_raster

from cetmaps import colorize, hillshade, ternary
from cetmaps._cli.main import main
from cetmaps._raster.rasters import Raster
from cetmaps._raster.stack import Stack
from cetmaps._raster.text import cells, layout

Z = jacksboro()[:7, :9] * 2.25 - 100.5  # on both sides of 1000, and with fractions
X, Y = 500_075 + 150.0 * np.arange(9), 3_999_925 - 150.0 * np.arange(7)
HEADER = "ncols 3\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -9999\n"
SMALL = [[1, 2, 3], [4, np.nan, 6.5]]
many = settings(
    max_examples=60,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(path, text=None):
    if text is not None:
        Path(path).write_bytes(text if isinstance(text, bytes) else text.encode())
    return Stack({"z": path}, "upper")


def assert_grid(stack, z=Z, x=X, y=Y):
    assert_allclose(stack.plain("z"), z, rtol=1e-6)
    if x is None:
        assert stack.geometry is None
    else:
        assert_allclose(stack.geometry.x.centers, x, rtol=1e-9)
        assert_allclose(stack.geometry.y.centers, y, rtol=1e-9)


def points(z=Z, x=X, y=Y):
    return [[x[j], y[i], value] for (i, j), value in np.ndenumerate(z)]


def lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


@st.composite
def spreadsheets(draw):
    """Draw a function that saves rows in one of the ways that people and programs do."""
    delimiter, decimal = draw(st.sampled_from(",;\t |")), draw(st.sampled_from(".,"))
    form = draw(st.sampled_from([".10g", ".2f", ".10e", ",.2f"]))
    hole = draw(st.sampled_from(["", "NaN", "n/a", "NA", "#DIV/0!", "#N/A", "#WERT!", "-", "null"]))
    hole = hole or ("nan" if delimiter == " " else "")
    title = draw(
        st.sampled_from(
            [
                [],
                [["North field; survey of 2024, by GPS"]],
                [["# by hand"], ["Höhenmodell"], ["Datum", "12.05.2024"], []],
            ]
        )
    )
    options = {
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n", "\r"])),
    }
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    padded = draw(st.booleans()) and delimiter != " "
    marks = str.maketrans(".,", ",.") if decimal == "," else {}

    def cell(value):
        if isinstance(value, str):
            return value
        return hole if np.isnan(value) else format(value, form).translate(marks)

    def save(rows):
        width = (len(rows[-1]) + 1) * padded
        text = io.StringIO()
        table = [[*map(cell, row), *[""] * (width - len(row))] for row in [*title, *rows, []]]
        csv.writer(text, delimiter=delimiter, **options).writerows(table)
        return text.getvalue().encode(encoding)

    return save


@st.composite
def with_holes(draw):
    z = Z.copy()
    z.flat[draw(st.lists(st.sampled_from([0, 1, 8, 9, 20, 31, 62]), max_size=3))] = np.nan
    return z


@many
@given(
    save=spreadsheets(),
    z=with_holes(),
    header=st.sampled_from(
        [
            [],
            [["x", "y", "z"]],
            [["X (m)", "Y (m)", "Height (m)"]],
            [["Easting", "Northing", "TMI"], ["m", "m", "nT"]],
            [["a", "b", "c"]],
        ]
    ),
    order=st.sampled_from(["rows", "south first", "columns", "any"]),
)
def test_a_table_of_points_is_read_however_it_is_saved(save, z, header, order):
    rows = points(z)
    if order == "any":
        rows = np.random.default_rng(0).permutation(rows).tolist()
    elif order != "rows":
        rows.sort(key=lambda row: row[1] if order == "south first" else row[0])
    assert_grid(opened("survey.csv", save(header + rows)), z)


@many
@given(save=spreadsheets(), z=with_holes(), labels=st.sampled_from([None, "", "y\\x", "names"]))
def test_a_matrix_is_read_however_it_is_saved(save, z, labels):
    rows = z.tolist()
    if labels == "names":
        rows = [[f"V{j + 1}" for j in range(9)], *rows]
    elif labels is not None:
        rows = [[labels, *X], *([y, *row] for y, row in zip(Y, rows, strict=True))]
    assert_grid(opened("matrix.txt", save(rows)), z, X if labels in ("", "y\\x") else None)


@many
@given(save=spreadsheets(), z=with_holes())
def test_an_ascii_grid_is_read_however_it_is_saved(save, z):
    header = [["ncols", "9"], ["nrows", "7"], ["xllcenter", X[0]], ["yllcenter", Y[-1]]]
    assert_grid(opened("dem.asc", save([*header, ["cellsize", 150], *z.tolist()])), z)


ARRAY = xr.DataArray(Z, {"y": Y, "x": X}, ("y", "x"), name="gravity")


@pytest.mark.parametrize(
    "text",
    [
        ARRAY.to_dataframe().to_csv(),
        ARRAY.to_dataframe().reset_index().to_csv(),
        ARRAY.assign_coords(band=1, spatial_ref=0).to_dataframe().to_csv(),
        ARRAY.expand_dims(time=["2020-01-01"]).to_dataframe().to_csv(),
        ARRAY.to_dataframe().reset_index().to_string(),
        ARRAY.to_pandas().to_csv(),
        ARRAY.T.to_pandas().to_csv(),
        ARRAY[::-1, ::-1].to_pandas().to_csv(sep=";", decimal=","),
        lines([[9, *X], *([y, *row] for y, row in zip(Y, Z, strict=True))], " "),  # gnuplot
        "# y x z\n" + lines([[y, x, z] for x, y, z in points()], " "),  # numpy.savetxt
        '"x" "y" "z"\n' + lines([[f'"{i + 1}"', *row] for i, row in enumerate(points())], " "),  # R
        lines([[i + 1, *row] for i, row in enumerate(points())]),
        lines([[f"P{i}", *row, "stake; wood"] for i, row in enumerate(points())]),
        lines([[*row, 17, 0.5] for row in points()], "\t"),
        "POINT_X,POINT_Y,error,grid_Z\n" + lines([[x, y, 1, z] for x, y, z in points()]),
        "sep=;\nRechtswert;Hochwert;Höhe\n" + lines(points(), ";") + "Quelle: Landesamt\n",
        "Origin,500000,4000000\nCell,150,150\nx,y,z\n" + lines(points()),
        "> row\n" + lines(points()[:9], " ") + "\n> row\n" + lines(points()[9:], " "),
        lines(points(), ", ").replace("\n", " # checked\n"),
        lines(points(), "\t").replace("\t", "\t\t", 5),
        lines(points() + points()[:9]),
        "x,y,z\n-,-,-\n" + lines(points()),
        lines([[f'"{x} {y} {z}"'] for x, y, z in points()]),
        lines([[x + i % 3 * 1e-8, y, z] for i, (x, y, z) in enumerate(points())]),
    ],
    ids=lambda text: text[:24],
)
def test_the_tables_of_other_programs(text):
    assert_grid(opened("table.csv", text))


@pytest.mark.parametrize(
    "options",
    [{}, {"index": False}, {"header": False}, {"header": False, "index": False}, {"sep": " "}],
    ids=str,
)
def test_the_index_of_a_data_frame_is_no_data_and_no_coordinate(options):
    assert_grid(opened("frame.csv", pd.DataFrame(Z).to_csv(**options)), x=None)


@pytest.mark.parametrize(
    "z",
    [
        np.arange(48.0).reshape(6, 8),
        np.where(np.arange(48) > 0, np.arange(48.0) + 7, np.nan).reshape(6, 8),
        np.add.outer(np.arange(9.0) ** 2, np.arange(7.0)),
        np.random.default_rng(0).integers(0, 3, (40, 5)).astype(float),
        jacksboro()[:90, :4].astype(float),
        np.where(np.arange(7)[:, None] == 3, np.nan, Z),
    ],
    ids=["plane", "plane with a hole", "trough", "classes", "strip", "empty row"],
)
def test_no_row_or_column_of_a_bare_matrix_is_taken_for_labels(z):
    assert_grid(opened("z.csv", pd.DataFrame(z).to_csv(header=False, index=False)), z, None)


def test_the_columns_of_values_are_bands_and_variables():
    Path("a.csv").write_text("x,y,K,Th,U\n" + lines([[x, y, z, -z, z * z] for x, y, z in points()]))
    assert_array_equal(opened(Raster("a.csv", variable="Th")).plain("z"), -Z)
    assert_array_equal(ternary("a.csv"), ternary(Z, -Z, Z * Z))
    for wrong, message in ({"band": 4}, "no band 4"), ({"variable": "z"}, "values are K, Th, U"):
        with pytest.raises(ValueError, match=message):
            opened(Raster("a.csv", **wrong))


def test_whole_numbers_with_holes_can_be_classes():
    geology = np.random.default_rng(0).choice([1.0, 5, 9], (7, 9)).repeat(3, 0).repeat(3, 1)
    geology[0, 0] = np.nan
    assert opened("a.csv", lines(geology)).reference.classes


def test_cells_and_whole_rows_without_a_point_are_holes():
    z = Z.copy()
    z[2], z[:, 4], z[0, :2] = np.nan, np.nan, np.nan
    assert_grid(opened("a.xyz", lines([row for row in points(z) if row[2] == row[2]], " ")), z)


def test_uneven_coordinates_are_kept():
    x = 100 * 1.4 ** np.arange(9.0)
    assert_grid(opened("a.xyz", lines(points(x=x), " ")), x=x)


def test_rounded_degrees_give_the_slopes_of_the_true_ones():
    lon, lat = 179.995 + np.arange(9) / 1200, 60 - np.arange(7) / 1200
    rows = points(x=((lon + 180) % 360 - 180).round(5), y=lat.round(5))
    Path("a.csv").write_text("lat,lon,elevation\n" + lines([[y, x, z] for x, y, z in rows]))
    true = xr.DataArray(Z, {"lat": lat, "lon": lon}, ("lat", "lon"))
    assert_allclose(hillshade("a.csv", vert_exag=1), hillshade(true, vert_exag=1), atol=1e-3)


@pytest.mark.parametrize("header", ["x (km),y [m],z_ft", "x,y,z\nkm,m,ft", "x,y,z\n(km),(m),(ft)"])
def test_units_in_the_header_give_true_slopes(header):
    Path("a.csv").write_text(f"{header}\n" + lines(points(Z / 0.3048, X / 1000)))
    assert_allclose(hillshade("a.csv", vert_exag=1), hillshade(Z, vert_exag=1, dx=150), atol=1e-5)


def test_a_result_has_its_rows_in_the_order_of_the_file_as_with_gdal():
    Path("a.xyz").write_text(lines(points(Z[::-1], y=Y[::-1]), " "))
    with rasterio.open("a.xyz") as theirs:
        assert_array_equal(colorize("a.xyz", "gray"), colorize(theirs.read(1), "gray"))


@pytest.mark.parametrize(
    ("text", "z"),
    [
        ("1.250;987\n2.000;450\n3.000;1.020", [[1250, 987], [2000, 450], [3000, 1020]]),
        ('"1,250",987\n450,"1,020"', [[1250, 987], [450, 1020]]),
        ("1,250;2,987\n3,450;1,020", [[1.25, 2.987], [3.45, 1.02]]),
        ("1.250\t2.987\n3.450\t1.020", [[1.25, 2.987], [3.45, 1.02]]),
        ("1 250,5;\u22122\n1\xa0000;1'020", [[1250.5, -2], [1000, 1020]]),
        ("1.5D+02 -1.#IND\n***** inf", [[150, np.nan], [np.nan, np.nan]]),
        ("1;2;2;1\n" * 900 + "1;2;2;1,5", [[1, 2, 2, 1]] * 900 + [[1, 2, 2, 1.5]]),
    ],
    ids=range(7),
)
def test_decimal_and_thousands_marks(text, z):
    assert_grid(opened("a.csv", text), z, None)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "1 2 3\n4 -9999 6.5",
        HEADER + "1 2 3\n4 n/a 6.5\nEnd of the data of 2024",
        HEADER + "1 2\n3 4\n#DIV/0! 6.5",
        HEADER.replace("-9999", "-3.40282346639e+038") + "1 2 3 4 -3.402823e+38 6.5",
        HEADER.replace("cellsize 10", "dx 10\ndy 10").upper() + "1\t2\t3\t\n4\t\t6.5\t\n",
        "north: 220\nsouth: 200\neast: 130\nwest: 100\nrows: 2\ncols: 3\n1 2 3\n4 * 6.5",
        "north: 220\nsouth: 200\neast: 130\nwest: 100\nrows: 2\ncols: 3\nnull: 0\nmultiplier: 0.5\n"
        "2 4 6\n8 0 13",
        "DSAA\n3 2\n105 125\n205 215\n1 6.5\n4 1.70141e38 6.5\n\n1 2 3",
    ],
    ids=range(8),
)
def test_ascii_grids_of_esri_grass_and_surfer(text):
    assert_grid(opened("a.grd", text), SMALL, [105, 115, 125], [215, 205])


def test_grass_writes_degrees_with_minutes():
    text = "north: 1N\nsouth: 0\neast: 0\nwest: 1:30W\nrows: 2\ncols: 3\n1 2 3\n4 * 6.5"
    assert_grid(opened("a.txt", text), SMALL, [-1.25, -0.75, -0.25], [0.75, 0.25])


@pytest.mark.parametrize("driver", ["AAIGrid", "XYZ", "GSAG", "ZMap"])
def test_what_gdal_writes_keeps_its_values_and_its_place(driver):
    run(program("gdal_translate"), "-of", driver, save_raster("a.tif", Z), "a.dat")
    theirs = opened("a.tif").geometry
    assert_grid(opened("a.dat"), Z, theirs.x.centers, theirs.y.centers)


def test_sidecars_give_the_crs_and_the_packing_and_reach_the_geotiff():
    Path("a.prj").write_text("Projection UTM\nZone 16\nDatum WGS84\nUnits METERS\nParameters\n")
    band = "<Scale>2</Scale><Offset>1</Offset><UnitType>ft</UnitType><NoDataValue>3</NoDataValue>"
    xml = f'<PAMDataset><PAMRasterBand band="1">{band}</PAMRasterBand></PAMDataset>'
    Path("a.asc.aux.xml").write_text(xml)
    stack = opened("a.asc", HEADER + "1 2 3\n4 n/a 6.5")
    assert_array_equal(stack.plain("z"), [[3, 5, np.nan], [9, np.nan, 14]])
    assert stack.reference.unit == "ft"
    assert main(["relief", "a.asc", "-o", "a.tif"]) == 0
    with rasterio.open("a.tif") as written:
        assert (written.crs.to_epsg(), tuple(written.bounds)) == (32616, (100, 200, 130, 220))


@pytest.mark.parametrize(
    "name",
    [
        "/vsizip/{}/a.zip/in/z.asc",
        "/vsizip/{{a.zip}}/in/z.asc",
        "zip://a.zip!in/z.asc",
        "/vsitar/a.tgz/in/z.asc",
        "/vsigzip/in/z.asc.gz",
        "in/z.asc.gz",
    ],
)
def test_a_grid_in_an_archive_has_its_holes_and_its_crs(name):
    os.mkdir("in")
    Path("in/z.asc").write_text(HEADER + "1 2 3\n4 n/a 6.5")
    Path("in/z.prj").write_text(pyproj.CRS(32616).to_wkt("WKT1_ESRI"))
    Path("in/z.asc.gz").write_bytes(gzip.compress(Path("in/z.asc").read_bytes()))
    with zipfile.ZipFile("a.zip", "w") as zipped, tarfile.open("a.tgz", "w:gz") as tar:
        tar.add("in")
        for member in "in/z.asc", "in/z.prj":
            zipped.write(member)
    stack = opened(name.format(Path.cwd()))
    assert_array_equal(stack.plain("z"), SMALL)
    assert ".gz" in name or stack.geometry.crs.pyproj.to_epsg() == 32616


def test_a_large_grid_is_read_in_blocks_into_a_temporary_file(monkeypatch):
    monkeypatch.setattr(layout, "_MOST_CELLS_IN_MEMORY", 1000)
    monkeypatch.setattr(cells, "_BLOCK_CHARACTERS", 30_000)
    z = jacksboro()[:150].astype(float)
    z[140, 7] = np.nan
    body = lines(z, " ").replace("nan", "n/a")
    header = HEADER.replace("ncols 3\nnrows 2", "ncols 403\nnrows 150")
    assert_array_equal(opened("a.asc", header + body).plain("z"), z)
    with pytest.raises(ValueError, match=r"line 147: .* column 8, but found 'lake'"):
        opened("a.asc", header + body.replace("n/a", "lake"))


SCATTERED = np.random.default_rng(0).uniform([0, 0, 300, 0], [1000, 1000, 400, 1], (200, 4))
PLAIN = "x,y,z\n0,0,1\n1,0,2\n0,1,3\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table of numbers"),
        ("x,y,z\n", "no table of numbers"),
        ("1,2,3,4,5", "no grid: it has 1 rows"),
        (lines(SCATTERED[:, :3]), "200 scattered points.*gdal_grid"),
        (lines(SCATTERED[:, :3].round()), "200 scattered points"),
        (lines(SCATTERED), "200 scattered points"),
        ("x,y,z\n0,0,1\n1,0,2\n2,0,3", "points on one line"),
        (lines(SCATTERED[:, :2]), "no grid: it has 200 rows of 2"),
        ("x,y,z\n0,0,\n1,0,\n0,1,\n1,1,", "holds no values"),
        (ARRAY.to_pandas().to_csv().replace("500225.0", "n/a"), "must be numbers that rise"),
        ("x,y\n0,0\n1,0\n0,1\n1,1", "no column of values"),
        (PLAIN + "1,1,about 4", "line 5: expected a number in column 3, but found 'about 4'"),
        ("0,0,4 m\n1,0,2\n0,1,3\n1,1,4", "line 1: expected a number"),
        ("x,y,z\nzero,0,1\n1,0,2\n0,1,3\n1,1,4", "line 2: expected numbers for x and y"),
        (PLAIN + "1,n/a,4", "line 5: expected numbers for x and y"),
        (PLAIN + "1,1,4,5", "line 5: it has more than the 3 cells"),
        (PLAIN + "1,1,4\n1,1,5", "lines 5 and 6 give different values"),
        ("0;0;1,5\n1;0;2,5\n0;1;3.5\n1;1;4", "line 3: 3.5 has another decimal mark"),
        ("1,250\t2,987\n3,450\t1,020", "line 1: 1,250 may hold a decimal or a thousands mark"),
        ("5 2 3 4\n5 6 7\n1 2 3 1", "line 2: it has 3 cells, but other lines have 4"),
        ("5 2 3 4\n5 x 7 1\n1 2 3 1", "line 2: expected a number in column 2"),
        (HEADER + "1 2 3\n4 5", "promises 2 rows of 3 values.* 5 follow"),
        (HEADER + "1 2 3 4\n5 6 7 8", "but 8 follow"),
        (HEADER.replace("cellsize 10\n", "") + "1 2 3 4 5 6", "no line for cellsize"),
        (HEADER.replace("size 10", "size 0") + "1 2 3 4 5 6", "must have a size"),
        (HEADER.replace("ncols 3", "ncols three"), "line 1: expected a number"),
        (HEADER.replace("ncols 3", "ncols 1e15"), "cannot have"),
        ("DSAA\n3 2\n", "DSAA must be followed"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_the_file_and_the_cause(text, message):
    with pytest.raises(ValueError, match=rf"survey\.txt.*{message}"):
        opened("survey.txt", text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN + "1,1,4\nTotal,,10", "line 6: 'Total,,10' is no row"),
        ("x,y,u,v\n0,0,1,5\n1,0,2,5\n0,1,3,5\n1,1,4,5", "has the columns u, v, and u is read"),
        ("1.250;2.987\n3.450;1.020", "read as a decimal mark"),
        (lines([X, *Z]), "first row is taken for labels"),
    ],
    ids=range(4),
)
def test_a_guess_gets_a_warning(text, message):
    with pytest.warns(UserWarning, match=rf"survey\.txt.*{message}"):
        opened("survey.txt", text)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "text",
    [PLAIN + "1,1,4\n", ARRAY[:4, :4].to_pandas().to_csv(), HEADER + "1 2 3\n4 5 6"],
    ids=range(3),
)
@many
@given(
    st.lists(
        st.tuples(st.integers(0, 99), st.integers(0, 9), st.text('019 \n\t,;.-#"ex', max_size=3)),
        max_size=3,
    )
)
def test_damage_gives_a_grid_or_a_message(text, patches):
    for place, length, patch in patches:
        text = text[:place] + patch + text[place + length :]
    try:
        outcome = opened("survey.txt", text).plain("z").ndim == 2
    except ValueError as error:
        outcome = "survey.txt" in str(error)
    assert outcome
