"""Files as other programs and people write them."""

import json

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st
from support import levels_apart, table

from cetmaps import read_cmap, write_cmap
from cetmaps._formats.files import FORMATS

RED, GREEN, BLUE, BLACK, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0), (255, 255, 255)


@pytest.fixture
def read(saved):
    return lambda suffix, content, **options: read_cmap(saved(suffix, content), **options)


def qgis(kind="gradient", **properties):
    properties = {"color1": "255,0,0,255", "color2": "0,0,255,255,rgb:0,0,1,1"} | properties
    options = "".join(
        f'<Option name="{key}" value="{value}"/>' for key, value in properties.items()
    )
    ramp = f'<colorramp name="a" type="{kind}"><Option>{options}</Option></colorramp>'
    return f"<qgis_style><colorramps>{ramp}</colorramps></qgis_style>"


def paraview(space, *points):
    return json.dumps([{"Name": "a", "ColorSpace": space, "RGBPoints": points}])


@pytest.mark.parametrize(
    ("suffix", "content", "expected"),
    [
        ("cpt", "0 red 1 green\n1 green 4 blue L ;high", {0.25: GREEN, 0.625: (0, 128, 128)}),
        (
            "cpt",
            "0 255 0 0 1 255 0 0\n1 0 0 255 4 0 0 0 # old",
            {0.24: RED, 0.25001: BLUE, 1: BLACK},
        ),
        (
            "cpt",
            "0 255 0 0 1 blue\n1 0/100/100/0 2 #ffffff",
            {0: RED, 0.499: BLUE, 0.501: RED, 1: WHITE},
        ),
        ("cpt", "# COLOR_MODEL = +HSV\n0 0 1 1 1 240 1 1", {0.5: GREEN}),
        ("cpt", "0 0-1-1 1 240-1-1", {0.5: (128, 0, 128)}),
        (
            "cpt",
            "0 gray50 1 128\n1 bisque2 2 darkorange3",
            {0: (127,) * 3, 0.50001: (238, 213, 183), 1: (205, 102, 0)},
        ),
        (
            "cpt",
            "# RANGE = -300/100\n# HARD_HINGE\n-1 red 0 red\n0 blue 1 blue",
            {0.74: RED, 0.76: BLUE},
        ),
        ("cpt", "forest green ;trees\nlake blue\nN red", {0.2: GREEN, 0.7: BLUE}),
        (
            "txt",
            "Heights\n3500 white\n500 0:255:0\n-500,0,0,255\nnv 0 0 0 0\nend",
            {0: BLUE, 0.25: GREEN, 1: WHITE},
        ),
        ("txt", "0% red\n25% aqua\n100 % 0 0 0\ndefault white", {0.25: (0, 191, 191), 1: BLACK}),
        ("txt", "0;255;0;0\n0,5;0;255;0\n2;0;0;255", {0.25: GREEN}),
        (
            "txt",
            "INTERPOLATION:INTERPOLATED\n0,255,0,0,255,low\n4,0,0,255,255,4 m",
            {0: RED, 1: BLUE},
        ),
        ("txt", "1 0 0\n0 0.5 1", {0: RED, 1: (0, 128, 255)}),
        ("clr", "1 255 0 0\n2 0 0 255", {0: RED, 1: BLUE}),
        (
            "clr",
            "ColorMap 1 1\n0 255 0 0\n25 255 0 0\n25 0 0 255\n100 0 0 0",
            {0.24: RED, 0.25001: BLUE},
        ),
        (
            "clr",
            "ColorMap 3 0 2 3\n0 255 0 0\n100 0 0 255\n0 1\n25 0.2\n100 1",
            {0.25: (191, 0, 64, 51)},
        ),
        (
            "tbl",
            "{ blk cyn mag yel }\n000 000 255 255\n055 100 000 255",
            {0: RED, 1: (100, 200, 0)},
        ),
        ("lut", "Index\tRed\tGreen\tBlue\n0\t1\t0\t0\n1\t0\t0\t9", {0: (1, 0, 0), 1: (0, 0, 9)}),
        ("lut", b"ICOL\0\0\0\2" + bytes(24) + b"\xff\0\0\0\0\xff", {0: RED, 1: BLUE}),
        ("lut", "LookUpTable Begin\nLUT = { 0 65535 0 0\n4 0 0 65535 }", {0.5: (128, 0, 128)}),
        ("csv", "b,g,r,note\n255,0,0,low\n0,0,255,high", {0: BLUE, 1: RED}),
        ("csv", "value,red,green,blue\n4,0,0,1\n1,0,1,0\n0,1,0,0", {0: RED, 0.25: GREEN, 1: BLUE}),
        ("csv", "0,255,0,0\n1,0,255,0\n2,0,0,255", {0: RED, 0.5: GREEN, 1: BLUE}),
        ("csv", "255,0,0,255\n0,0,255,51", {0: RED, 1: (0, 0, 255, 51)}),
        ("csv", '"#FF0000", "#0000ff"', {0: RED, 1: BLUE}),
        ("csv", "color,value\n#ff0000,0\n#00ff00,1\n#0000ff,4", {0.25: GREEN}),
        ("csv", "#ff0000,0\n#00ff00,1\n#0000ff,4", {0.25: GREEN}),
        ("csv", "0,#ff0000,low\n1,#00ff00,\n4,#0000ff,high", {0.25: GREEN}),
        ("csv", "depth,r,g,b,h,s\n0,1,0,0,0,1\n1,0,1,0,120,1\n4,0,0,1,240,1", {0.25: GREEN}),
        ("csv", "depth,r,g,b\n0,1,0,0\n1,0,1,0\n4,0,0,1", {0.25: GREEN}),
        ("txt", "0;255;0;0\n0.500;0;255;0\n2.000;0;0;255", {0.25: GREEN}),
        ("csv", "0,0,255,#0000ff\n0,255,0,#00ff00\n255,0,0,#ff0000", {0.3: BLUE, 0.6: GREEN}),
        ("csv", "#NOTE! made by hand\n# no #N/A here\n255,0,0\n0,0,255", {0: RED, 1: BLUE}),
        ("csv", "at,colour\n0,#ff0000\n1,#00ff00\n4,#0000ff", {0.25: GREEN}),
        (
            "xml",
            qgis(stops="0.25;0,255,0,255,rgb:0,1,0,1;rgb;ccw:0.5;0,0,0,255"),
            {0.25: GREEN, 0.5: BLACK, 1: BLUE},
        ),
        ("xml", qgis(stops="0.25;0,255,0,255", discrete=1), {0.24: RED, 0.26: GREEN, 0.99: GREEN}),
        (
            "xml",
            qgis("preset", preset_color_0="0,0,0,255", preset_color_1="0,255,0,255"),
            {0: BLACK, 1: GREEN},
        ),
        ("json", paraview("HSV", 0, 0, 0, 1, 9, 1, 0, 0), {0.5: GREEN}),
        ("json", paraview("Wrapped", 0, 0, 0, 1, 9, 1, 0, 0), {0.5: (255, 0, 255)}),
        ("json", paraview("Lab", 0, 0, 0, 0, 9, 1, 1, 1), {0.5: (119, 119, 119)}),
        ("json", paraview("Step", 0, 0, 0, 0, 1, 1, 0, 0, 4, 0, 0, 1), {0.2: RED, 0.3: BLUE}),
        # The quarter points of Moreland's published cool-to-warm table.
        (
            "json",
            paraview("Diverging", 0, 0.23, 0.299, 0.754, 1, 0.706, 0.016, 0.15),
            {0.25: (141, 176, 254), 0.75: (244, 154, 123)},
        ),
        ("json", '{"IndexedColors": [1, 0, 0, 0, 0, 1]}', {0: RED, 1: BLUE}),
    ],
)
def test_colours_at_positions(read, suffix, content, expected):
    cmap = read(suffix, content)
    cmap = cmap.resampled(100001) if not hasattr(cmap, "colors") else cmap
    for position, color in expected.items():
        assert levels_apart(cmap(float(position)), np.array([*color, 255][:4])) <= 1.1, position


SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without bom": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n \n"),
}
TEXT_FORMATS = [format for format in FORMATS if format != "imagej"]


@pytest.mark.parametrize("how", SAVED_AS)
@pytest.mark.parametrize("format", TEXT_FORMATS)
def test_encodings_and_line_ends(read, tmp_path, format, how):
    suffix = FORMATS[format].extensions[0][1:]
    write_cmap("cet_L8", clean := tmp_path / f"clean.{suffix}", format)
    assert read(suffix, SAVED_AS[how](clean.read_text())) == read_cmap(clean)


@pytest.mark.parametrize(
    "content",
    [
        "0,2;0;1\n1;0,6;0",
        '"0,2","0","1"\n"1","0,6","0"',
        "0,2\t0\t1\n1\t0,6\t0",
        "0,2 0 1\n1 0,6 0",
        "sep=;\nMy map 2026;;\n;;\nRot;Grün;Blau\n51;0;255\n;;\n255;153;0".encode("cp1252"),
        "# comment\n,R,G,B,\n0, 51 ,0,255,\n1,255,153,0,",
        ",51,0,255\n,255,153,0 # orange",
        "2e-1  0.0  1.\n1  .6  0",
        "Colour\n#3300ff\n#FF9900",
    ],
)
def test_spreadsheets(read, content):
    assert (
        levels_apart(table(read("csv", content)), np.array([[51, 0, 255, 255], [255, 153, 0, 255]]))
        < 1e-6
    )


@pytest.mark.parametrize(
    ("suffix", "content", "message"),
    [
        ("csv", "", "no rows"),
        ("csv", "0,0,0\n0,x,0", "line 2: expected a number, but found 'x'"),
        ("csv", "0,O,0\n0,1,0", "line 1: expected a number"),
        ("csv", "0,0,0\n0,0", "line 2: expected a number"),
        ("csv", "0,0,0\n0,0,0,1", "line 2: it has more fields"),
        ("csv", "0,0,0\n0,300,0", "line 2: 300 lies outside 0..255"),
        ("csv", "0.1,0.2,0\n0.1,5,0\n0,1,1", "line 2: 5 lies outside 0..1"),
        ("csv", "0,1,0,2,0,3", "line 1: expected 3 or 4 numbers"),
        ("csv", "0,0.1,0.2,0.3\n0.5,0.3,0.2,0.9", "line 1: four columns may be"),
        ("csv", "#DIV/0!,0,0\n0,1,0\n1,1,1", "line 1: .* spreadsheet error #DIV/0!"),
        ("csv", "#ff0000\n#N/A\n#000000", "line 2: .* spreadsheet error #N/A"),
        ("txt", "0 #REF! 0 0\n1 red\n2 blue", "line 1: .* spreadsheet error #REF!"),
        ("txt", "0 n/a 0 0\n1 red\n2 blue", "line 1: expected a number"),
        ("csv", "z,c\nNaN,#ff0000\n1,#00ff00\n4,#0000ff", "line 2: expected a number"),
        ("csv", "0,#ff000\n1,#00ff00\n4,#0000ff", "line 1: expected a colour"),
        ("csv", "0,n/a\n1,#00ff00\n4,#0000ff", "line 1: expected a colour"),
        ("csv", "#ff0000\nred", "line 2: expected a colour"),
        ("csv", "#ff0000\n#ff000\n#000000", "line 2: expected a colour"),
        ("csv", b"\0\1\2\3" * 99 + b"abcdefg" * 20, "no rows|not text"),
        ("csv", b"\xff\xfe0", "cut short"),
        ("cpt", "0 red 1 blue\n2 red 3 blue", "line 2: this slice starts at 2"),
        ("cpt", "1 red 0 blue", "line 1: stops must rise"),
        ("cpt", "0 red 1 p300/9", "line 1: 'p300/9' is no colour"),
        ("cpt", "0 red 1", "line 1: expected 'z0 colour z1 colour'"),
        ("cpt", "0 red 1 blue\n2 red", "line 2: it mixes"),
        ("cpt", "# nothing", "no colours"),
        ("txt", "0% red\n500 blue", "line 2: it mixes percentages"),
        ("txt", "0 red\n1,000 0 0 255", "line 2: 1,000 may hold"),
        ("txt", "0 red\n1 mauve", "line 2: expected 'value red green blue'"),
        ("txt", "0 mauve\n1 red\n2 blue", "line 1: expected 'value red green blue'"),
        ("txt", "5 red", "two different values"),
        ("txt", "INTERPOLATION:CUBIC\n0,1,2,3,255,a", "line 1: 'CUBIC' is none"),
        ("clr", "ColorMap 1 1\n0 0 0 0\n50 1 1 1", "cut short"),
        ("clr", "ColorMap 1 1\n0 0 0", "line 2: expected 'position"),
        ("clr", "ColorMap 3 2 2 2", "set it to Linear"),
        ("clr", "ColorMap 3 0 2 2\n0 0 0 0", "promises 4 nodes"),
        ("tbl", "0 0 0", "no header"),
        ("tbl", "{red grn blu}\n0 0", "line 2: expected 3 numbers"),
        ("lut", bytes(700), "has 768 bytes"),
        ("lut", b"ICOL\0\0\1\0" + bytes(99), "cut short"),
        ("lut", "LookUpTable Begin\nLUT = {\n0 0 0 0", "no complete"),
        ("lut", "LookUpTable Begin\nLUT = {\n0 0 0\n}", "line 3: expected 'index"),
        ("lut", "LookUpTable Begin\nNrEntries = 2\nLUT = {\n0 0 0 0\n}", "line 2: NrEntries is 2"),
        ("xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "XML entities"),
        ("xml", "<a>", "not well-formed.*line 1"),
        ("xml", "<a/>", "no colour map"),
        ("xml", qgis("colorbrewer"), "save it as a gradient"),
        ("xml", qgis(spec="hsv"), "interpolated in hsv"),
        ("xml", qgis(color1="red"), "expected a colour"),
        ("json", "[" * 10000, "not valid JSON"),
        ("json", '[{"Name": "a"}, {"Name": "b"}]', "name=: 'a', 'b'"),
        ("json", paraview("RGB", 0, 1), "groups of 4"),
        ("json", paraview("XYZ"), "ColorSpace is 'XYZ'"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors_name_file_line_and_cause(read, suffix, content, message):
    with pytest.raises(ValueError, match=rf"map\.{suffix}.*({message})"):
        read(suffix, content)


def test_a_column_that_may_hold_stops_is_not_dropped_in_silence(read):
    with pytest.warns(UserWarning, match="line 2: the numbers in column 4 are left out"):
        cmap = read("csv", "r,g,b,depth\n0,0,1,0\n1,0,0,1\n0,1,0,88")
    assert levels_apart(table(cmap)[:, :3], np.array([BLUE, RED, GREEN])) == 0


def test_limits(read):
    for content, message in [
        (bytes(2**24 + 1), "16 MB"),
        ("0,0,0\n" * 65537, "65,536"),
        ("\n" * 10**6, "65,536"),
        ("0 " * 10**6, "65,536"),
        ("0,0,0\n" * 2000 + "0," * 2000, "65,536"),
    ]:
        with pytest.raises(ValueError, match=message):
            read("csv", content)
    assert read("csv", "0,0,0\n" * 65536).N == 65536


def test_one_map_of_several(read):
    presets = [
        {"Name": name, "RGBPoints": [0, 0, 0, 0, 1, *end]}
        for name, end in [("r", [1, 0, 0]), ("b", [0, 0, 1])]
    ]
    cmap = read("json", json.dumps(presets), name="b")
    assert (cmap.name, cmap(1.0)) == ("b", (0, 0, 1, 1))


@pytest.mark.filterwarnings("ignore:.*(left out|are lost|nearly black):UserWarning")
@pytest.mark.parametrize("format", FORMATS)
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 400), st.integers(0, 9), st.text('0123456789 \n\t,;.-/#@"{}%e:', max_size=4))
def test_damage_gives_a_map_or_a_message(read, tmp_path, format, place, length, patch):
    suffix = FORMATS[format].extensions[0][1:]
    write_cmap(["red", "tan", "blue"], clean := tmp_path / f"clean.{suffix}", format)
    data = clean.read_bytes()
    place %= len(data)
    try:
        outcome = table(read(suffix, data[:place] + patch.encode() + data[place + length :]))
    except ValueError as error:
        outcome = str(error)
    assert (
        f"map.{suffix}" in outcome
        if isinstance(outcome, str)
        else (np.abs(outcome - 0.5) <= 0.5).all()
    )
