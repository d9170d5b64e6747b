"""Files at their own values, files as people have them, and damaged ones."""

import json
import re
import warnings
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from programs import gdal_colors, gmt_colors
from support import levels_apart, program, run, screen, table

from cetmaps import (
    CyclicNorm,
    audit,
    cm,
    cyclic_norm,
    diverging_norm,
    get_cmap,
    read_cmap,
    read_scale,
    write_cmap,
)
from cetmaps._formats.files import FORMATS

BLUE, GREEN, RED, WHITE = (0, 0, 255), (0, 255, 0), (255, 0, 0), (255, 255, 255)
GREY = 128, 128, 128
COAST = "-9000 0 0 70\n-0.01 160 200 250\n0 40 110 60\n20 100 160 80\n7000 255 255 255"
few = settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])


def painted(path, values):
    cmap, norm = read_scale(path)
    return cmap(norm(np.array(values, float)))[..., :3]


def qml(method, *items, more=""):
    rows = "".join(f'<item value="{value}" color="{color}" alpha="255"/>' for value, color in items)
    ramp = '<colorramp name="[source]" type="gradient"><prop k="color1" v="9,9,9,255"/></colorramp>'
    shader = f'<colorrampshader colorRampType="{method}" {more}>{ramp}{rows}</colorrampshader>'
    return f"<qgis>{shader}</qgis>"


@few
@given(st.integers(0, 999), st.integers(2, 12))
def test_uneven_stops_paint_as_in_gdal_and_gmt_also_after_a_round_trip(tmp_path, seed, count):
    rng = np.random.default_rng(seed)
    stops = (np.cumsum(10 ** rng.uniform(-1.5, 3, count)) - 40).round(3)
    colors = [" ".join(map(str, color)) for color in rng.integers(0, 256, (count, 3))]
    rules = [f"{stop} {color}" for stop, color in zip(stops, colors, strict=True)]
    (tmp_path / "a.txt").write_text("\n".join([*rules, "nv 0 0 0 0"]))
    (tmp_path / "a.cpt").write_text("\n".join(f"{a} {b}" for a, b in pairwise(rules)) + "\n")
    values = np.float32(stops[:-1] + np.diff(stops) * rng.uniform(0.01, 0.99, (9, 1))).ravel()
    theirs = gdal_colors("a.txt", values, tmp_path)[:, :3]
    assert (
        levels_apart(painted(tmp_path / "a.cpt", values), gmt_colors("a.cpt", values, tmp_path))
        <= 2
    )
    for extension in "txt", "cpt", "json", "qml":
        cmap, norm = read_scale(tmp_path / "a.txt")
        write_cmap(cmap, tmp_path / f"b.{extension}", norm=norm)
        assert levels_apart(painted(tmp_path / f"b.{extension}", values), theirs) <= 2
    assert levels_apart(gdal_colors("b.txt", values, tmp_path)[:, :3], theirs) <= 2
    assert levels_apart(gmt_colors("b.cpt", values, tmp_path), theirs) <= 2


@pytest.mark.parametrize(
    ("extension", "text", "expected"),
    [
        ("txt", COAST, {-5: (160, 200, 250), 0: (40, 110, 60), 10: (70, 135, 70), 9e3: WHITE}),
        ("txt", "0 white\n1 red\n10 green\n1e6 blue", {1: RED, 10: GREEN}),
        ("txt", "0 blue\n5 blue\n5 red\n9 red", {5: BLUE, 5.01: RED}),
        ("txt", "0% blue\n1% green\n100% red", {100: BLUE, 101: GREEN, 200: RED}),
        (
            "txt",
            "% 0 90\n0:0:0:255 30:0:255:0\n30:0:255:0 90:255\n*:255:0:0",
            {30: GREEN, 90: WHITE, 99: RED},
        ),
        (
            "txt",
            "INTERPOLATION:DISCRETE\n5,0,0,255,255,<= 5\n7,0,255,0,255,b\ninf,255,0,0,255,> 7",
            {-99: BLUE, 5: BLUE, 5.1: GREEN, 7: GREEN, 1e9: RED},
        ),
        ("txt", "INTERPOLATION:EXACT\n11,0,0,255,255,a\n41,0,255,0,255,b", {11: BLUE, 41: GREEN}),
        ("cpt", "0 blue 5 blue\n5 red 9 red\nF white", {4.99: BLUE, 5: RED, 9: RED, 9.1: WHITE}),
        (
            "cpt",
            "# RANGE = -8/2\n# HARD_HINGE\n-1 blue 0 white\n0 green 1 red",
            {-8: BLUE, 0: GREEN, 2: RED},
        ),
        ("cpt", "# CYCLIC\n0 blue 4 blue\n4 red 9 red", {-1: RED, 10: BLUE}),
        ("txt", "10% black\n90% white", {0: (0, 0, 0), 20: (32, 32, 32), 100: WHITE}),
        ("txt", "20% black\n90% white\ndefault red", {0: RED, 19: RED, 55: GREY, 100: RED}),
        ("txt", "nan 0 255 0\n0 red\n10 blue", {np.nan: GREEN, 10: BLUE}),
        ("cpt", "# COLOR_MODEL = CMYK\n0 50 20 0 30 10 0 50 80 10", {1: (103, 140, 165)}),
        ("cpt", "1 red\n2 green\n5 blue\nN white", {0: WHITE, 2: GREEN, 4: WHITE, 9: WHITE}),
        ("cpt", "3 blue ;lake\n8 green ;wood", {3: BLUE, 8: GREEN}),
        ("cpt", "# COLOR_MODEL = HSV\n0 240 1 1 2 0 1 1", {1: (128, 0, 128)}),
        ("cpt", "# COLOR_MODEL = hsv\n0 0/0/255 2 255/0/0", {1: GREEN}),
        ("qml", qml("INTERPOLATED", (4, "#0000ff"), (6, "#ff0000")), {4: BLUE, 5: (128, 0, 128)}),
        ("qml", qml("DISCRETE", (4, "#0000ff"), ("inf", "#ff0000")), {4: BLUE, 50: RED}),
        (
            "qml",
            '<qgis><colorPalette><paletteEntry value="2" color="#00ff00"/></colorPalette></qgis>',
            {2: GREEN},
        ),
        (
            "xml",
            '<ColorMaps><ColorMap space="RGB"><Point x="3" r="0" g="0" b="1"/><Point x="7" r="1" '
            'g="0" b="0"/><NaN r="0" g="1" b="0"/></ColorMap></ColorMaps>',
            {3: BLUE, 7: RED, np.nan: GREEN},
        ),
        ("csv", "value,red,green,blue\n-40,0,0,255\n0,0,255,0\n1,255,0,0", {0: GREEN}),
        ("rgb", "ncolors= 3\n 0\t0   255\n0 255 0  # \n255 0 0 # ", {0: BLUE, 1: GREEN, 2: RED}),
        (
            "rgb",
            "; made by hand\n0 0 255 ; sea\n0 255 0 light, green\n255 0 0 /* hot */",
            {0: BLUE, 1: GREEN, 2: RED},
        ),
        ("txt", "sea,0,0,255\nland,0,255,0", {0: BLUE, 1: GREEN}),
        ("txt", "0,0,255,255\n255,0,0,255\n0,255,0,255", {0: BLUE, 1: RED, 2: GREEN}),
        ("txt", "0,5;0;0;255\n2.000;255;0;0\n9.000,5;0;0;0", {0.5: BLUE, 2000: RED}),
        ("txt", "0;0;0;255\n2 000;255;0;0\n9 000;0;0;0", {0: BLUE, 2000: RED}),
        ("csv", 'value,r,g,b\n500,0,0,255\n"2,000",255,0,0\n"9,000",0,0,0', {2000: RED}),
        ("txt", "0 0,0,255\n100 255,100,100\n900,255 0 0", {100: (255, 100, 100), 900: RED}),
        ("csv", "-5,0,0,255\n0,0,255,0\n90,255,0,0", {0: GREEN}),
        ("csv", "0,0,0,255\n10,0,255,0\n90,255,0,0", {10: GREEN}),
        ("txt", "0 0 0 0\n0.5 1 0 0\n1 1 1 1", {0.5: RED, 1: WHITE}),
        ("txt", "-80 0 0 1\n0 0 1 0\n900 1 0 0", {0: GREEN}),
        ("txt", "0 0 0 1 1\n0.1 0 1 0 1\n1 1 0 0 1", {0.1: GREEN}),
        ("csv", "R (%),G (%),B (%)\n0,0,100\n100,0,0", {0: BLUE, 1: RED}),
        ("csv", "# values in percent\n0,0,100\n100,0,0", {0: BLUE, 1: RED}),
    ],
)
def test_colours_at_values(saved, extension, text, expected):
    assert (
        levels_apart(painted(saved(extension, text), [*expected]), np.array([*expected.values()]))
        <= 1.01
    )


@pytest.mark.parametrize(
    ("extension", "text", "cause"),
    [
        ("csv", "h,s,v\n240,100,100\n0,100,100", "HSV, not RGB"),
        ("txt", "# value L* a* b*\n0 50 20 20\n900 60 0 0", "CIELAB, not RGB"),
        ("csv", "# colour space: hsl\n0.5,1,1\n0,1,1", "HSL, not RGB"),
        ("csv", 'value,red,green,blue\n"-4,000",0,0,90\n0,9,9,9', "thousands mark"),
        ("txt", "0,0,255,255\n0,255,0,255\n255,0,0,255", "four columns"),
        ("csv", "90,0,0,255\n50,0,255,0\n0,255,0,0", "four columns"),
        ("csv", "red\n#00ff00\n#0000ff", "expected a colour"),
        (
            "tsv",
            "value\tred\tgreen\tblue\n0\t0\t0\t0\n1\t000\t9\t9\t9",
            "more numbers than the header",
        ),
        ("txt", "% 0 1\nlogarithmic\n0:0 1:255", "logarithmic is not supported"),
        ("txt", "10% black\n120% white", "120% lies outside"),
        ("cpt", "0 p8 5 -", "is no colour"),
        ("qml", "<qgis><renderer-v2/></qgis>", "vector layer"),
        ("qml", qml("INTERPOLATED", (0, "#zz"), (1, "red")), "is no colour"),
        ("csv", "1,2,3\n" * 70_000, "65,536"),
        ("cpt", "0 red 1 red\n" * 70_000, "65,536"),
        ("json", "[" + "{}," * 70_000 + "{}]", "65,536"),
    ],
    ids=lambda value: value[:16],
)
def test_refused_with_file_and_cause(saved, extension, text, cause):
    with pytest.raises(ValueError, match=rf"map\.{extension}.*{cause}"):
        read_scale(saved(extension, text))


@pytest.mark.parametrize(
    ("extension", "text", "values"),
    [
        ("cpt", "1 red\n2 green\n5 blue\nB black\nF yellow\nN white\n", [0, 1, 2, 3, 4, 5, 9]),
        ("cpt", "# COLOR_MODEL = CMYK\n0 50 20 0 30 10 0 50 80 10\n", [1, 5, 9]),
        ("cpt", "-1:30 red 0:30:36E blue\n", [-1, 0, 0.25]),
        ("cpt", "1:30W red 2:00N blue\n", [-1, 0, 1.5]),
        ("txt", "10% black\n40% red\n90% white\n", [0, 5, 20, 50, 95, 100]),
        ("txt", "nan 0 0 0 0\n0 red 255\n10 blue 128\n", [0, 5, 10]),
    ],
)
def test_rarer_forms_paint_as_in_gmt_and_gdal(saved, tmp_path, extension, text, values):
    path, values = saved(extension, text), np.array(values, float)
    theirs = (gmt_colors if extension == "cpt" else gdal_colors)(path, values, tmp_path)
    cmap, norm = read_scale(path)
    assert levels_apart(cmap(norm(values))[:, : theirs.shape[1]], theirs) <= 2


def test_exact_values_leave_the_others_clear_and_get_one_class_each(saved):
    cmap, norm = read_scale(saved("qml", qml("EXACT", (11, "#0000ff"), (41, "#00ff00"))))
    assert cmap(norm([10, 11, 12, 40, 41, 42]))[:, 3].tolist() == [0, 1, 0, 0, 1, 0]
    assert read_scale(saved("cpt", "0.1 red\n0.2 green\n0.3 blue\n0.4 white"))[0].N == 4


def test_a_pattern_for_missing_values_is_told(saved):
    with pytest.warns(UserWarning, match="line 2: a map cannot hold a pattern"):
        assert read_cmap(saved("cpt", "0 red 10 blue\nN p200/8"))(0) == (1, 0, 0, 1)


def test_lost_stops_are_told(saved):
    with pytest.warns(UserWarning, match="stops at 0 lie too close.*read_scale"):
        read_cmap(saved("txt", COAST))


def test_a_scale_has_a_true_bar_and_stretches(saved):
    image = plt.imshow([[-5, 10]], *read_scale(saved("txt", COAST)))
    assert plt.colorbar().ax.get_ylim() == (-9000, 7000)
    screen(plt.gcf())
    image.set_clim(-9, 7)
    assert levels_apart(image.to_rgba(0.01)[:3], np.array([70, 135, 70])) <= 1


def test_presets_of_one_name_and_of_many_stops(saved):
    presets = [{"Name": "Sea", "IndexedColors": color} for color in ([0, 0, 1], [1, 0, 0])]
    path = saved("json", json.dumps(presets))
    assert read_cmap(path, name="Sea (2)")(0) == (1, 0, 0, 1)
    with pytest.warns(UserWarning, match="first of its maps"):
        assert read_cmap(path)(0) == (0, 0, 1, 1)
    points = np.c_[np.arange(2560), np.arange(2560)[:, None] % 2 * [0.3, 0.1, 0.2]]
    path = saved("json", json.dumps({"ColorSpace": "Lab", "RGBPoints": points.ravel().tolist()}))
    assert levels_apart(painted(path, [2001]), points[1:2, 1:]) < 1


@pytest.mark.parametrize("extension", ["cpt", "txt", "json", "qml"])
@pytest.mark.parametrize(
    "norm",
    [
        LogNorm(0.5, 900),
        diverging_norm(0, vmin=-9, vmax=900, symmetric=False),
        diverging_norm(0, levels=[-9, 0, 1, 900]),
    ],
)
def test_any_norm_is_written_with_the_colours_beyond_it(tmp_path, extension, norm):
    cmap, values = (
        cm.D1.with_extremes(under="lime", over="black"),
        np.r_[np.geomspace(0.6, 890, 50), 901, norm.vmin - 0.1],
    )
    write_cmap(cmap, path := tmp_path / f"a.{extension}", norm=norm)
    assert levels_apart(painted(path, values), cmap(norm(values))[:, :3]) <= 4  # half an entry


def test_what_a_format_cannot_hold_is_told(saved, tmp_path):
    cmap, norm = read_scale(saved("txt", COAST))
    with pytest.warns(UserWarning, match="holds no data values"):
        write_cmap(cmap, tmp_path / "a.clr", norm=norm)
    assert (
        levels_apart(painted(tmp_path / "a.clr", [-9000, 10, 7000])[1], np.array([70, 135, 70]))
        <= 1.01
    )
    with pytest.warns(UserWarning, match="values out of range"):
        write_cmap(cm.L4.with_extremes(over="red"), tmp_path / "a.tbl")
    for options, cause in (
        ({"norm": Normalize()}, "no limits"),
        ({"norm": norm, "hinge": 0}, "either norm"),
    ):
        with pytest.raises(ValueError, match=cause):
            write_cmap(cmap, tmp_path / "a.cpt", **options)


def test_cycles_and_coasts_survive(tmp_path):
    write_cmap("cet_C2", path := tmp_path / "a.cpt", norm=cyclic_norm(360, start=-180))
    assert isinstance(read_scale(path)[1], CyclicNorm)
    assert levels_apart(painted(path, [10, 370]), cm.C2(cyclic_norm(360)([10, 10]))[:, :3]) <= 4
    coast = get_cmap("hinged_land_sea")
    for path in tmp_path / "b.cpt", tmp_path / "b.json":
        write_cmap(coast, path, vmin=-9, vmax=3, hinge=0)
        assert levels_apart(painted(path, [-1e-4, 0]), table(coast)[127:129, :3]) <= 1


def test_gmt_resamples_our_continuous_maps(tmp_path):
    write_cmap("cet_linear_bmy", tmp_path / "a.cpt")
    rows = run(program("gmt"), "makecpt", "-Ca.cpt", "-T0/1/0.25", "-Z", cwd=tmp_path).splitlines()
    assert sum(row[0].isdigit() for row in rows) == 4


def test_a_name_is_no_command(saved, tmp_path):
    for name in "a.cpt", "a.txt":
        write_cmap(ListedColormap(table(cm.L4), "NON_CYCLIC COLOR_MODEL HINGE"), tmp_path / name)
        assert not re.search("[A-Z]{5}", (tmp_path / name).read_text().splitlines()[0])
    cmap = read_cmap(
        saved("json", json.dumps({"Name": '"><b>$_$\x1b', "RGBPoints": [0, 0, 0, 0, 1, 1, 1, 1]}))
    )
    assert "<b>" not in cmap._repr_html_()
    assert cmap.name.isprintable()
    assert screen(audit(cmap).plot()).min() == 0


JUNK = [
    "",
    "-",
    "nan",
    "inf",
    "1e999",
    "1e308",
    "-1e308",
    "1e-320",
    "0",
    '"',
    "#",
    "<",
    "{",
    "[",
    "null",
    "[]",
    ";",
    ":",
    "/",
    "\n",
    "9" * 400,
    "²",
    "%",
    "@",
]


@pytest.mark.parametrize("format", FORMATS)
def test_a_damaged_file_gives_a_map_or_names_itself(tmp_path, format):
    rng, path = np.random.default_rng(1), tmp_path / f"map{FORMATS[format].extensions[0]}"
    write_cmap(["navy", "teal", "gold"], path, format)
    parts = re.findall(rb"[\d.]+|\w+|.", path.read_bytes(), re.DOTALL)
    for trial in range(250):
        damaged = parts[: rng.integers(1, len(parts))] if trial % 10 == 0 else list(parts)
        for at in rng.integers(len(damaged), size=rng.integers(1, 4)):
            damaged[at] = [
                rng.choice(JUNK).encode(),
                rng.bytes(1),
                parts[rng.integers(len(parts))],
            ][rng.integers(3)]
        path.write_bytes(b"".join(damaged))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            try:
                cmap, norm = read_scale(path, format if trial % 2 else None)
                outcome = np.isfinite(
                    np.r_[
                        table(read_cmap(path, format if trial % 2 else None)), cmap(norm([0.0, 1]))
                    ]
                ).all()
            except ValueError as error:
                outcome = path.name in str(error)
        assert outcome, path.read_bytes()
